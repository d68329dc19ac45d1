// The tables: those of the analyses, and all the rows a page at a time.

const PAGE = 50;

// `data.texts` has the patterns of each listing, and then all the rows.
const entries = data.texts.map((pattern, at) => (
  { pattern, start: data.starts[at], size: data.starts[at + 1] - data.starts[at] }
));
const listings = data.listings.map(({ caption, columns, cells, outlines }) => ({
  caption,
  columns,
  rows: entries.splice(0, cells.length).map((row, at) => (
    { ...row, cells: cells[at], outline: outlines[at] }
  )),
}));
const patterns = entries.map((row, at) => (
  Object.assign(row, { support: data.supports[at], maximal: data.maximals[at] })
));
const view = { key: "support", falling: true, page: 0, rows: [], chosen: null };

function choose(row) {
  view.chosen = row;
  for (const line of $("rows").children) line.ariaCurrent = line.row === row ? "true" : null;
  $("detail").style.visibility = row ? "" : "hidden";
  if (!row) return;
  $("text").textContent = indented(row.pattern);
  const images = data.examples?.images.slice(row.start, row.start + row.size) ?? [-1];
  const boxes = images[0] < 0 ? [] : exampleBoxes(images);
  $("place").textContent = data.examples?.places[images[0]]
    ?? "This page has no example of this pattern.";
  $("example").replaceChildren(tree(boxes));
  fit([$("example")]);
  if (!$("gaps")) return;
  $("gaps").textContent = boxes.length > row.size
    ? "This match skips levels, as it may: an edge of a pattern means “somewhere below”."
    : "An edge of a pattern means “somewhere below”, so other matches may skip levels.";
  $("gaps").hidden = !boxes.length;
}

function line(row) {
  const flag = row.maximal === null ? "" : row.maximal ? "yes" : "no";
  const cells = row.cells ?? [figure(row.support), figure(row.size), flag];
  const picture = row.size > data.settings.largestDrawn
    ? []
    : [element("div", { className: "picture" }, tree(patternBoxes(row.pattern)))];
  return element(
    "tr",
    { row, tabIndex: 0, onclick: () => choose(row), onfocus: () => choose(row) },
    ...cells.map((cell) => element("td", {}, cell)),
    element("td", {}, ...picture, element("pre", {}, row.outline ?? indented(row.pattern))),
  );
}

function showRows(rows) {
  $("rows").replaceChildren(...rows.map(line));
  fit($("rows").querySelectorAll(".picture"));
  $("scroller").scrollTop = 0;
  choose(rows.includes(view.chosen) ? view.chosen : rows[0]);
}

function showPage(page) {
  view.page = page;
  const first = page * PAGE;
  const shown = view.rows.slice(first, first + PAGE);
  $("status").textContent = shown.length
    ? `${figure(first + 1)}–${figure(first + shown.length)} of ${figure(view.rows.length)}`
    : "no pattern fits";
  $("previous").disabled = page === 0;
  $("next").disabled = first + PAGE >= view.rows.length;
  showRows(shown);
}

// A whole label selects that label alone; anything else, the labels that contain it.
function hasLabel(typed) {
  if (!typed) return () => true;
  const part = typed.trim().toLowerCase();
  const whole = [...labels].filter(([, shown]) => shown === typed);
  const found = whole.length
    ? whole
    : [...labels].filter(([, shown]) => shown.toLowerCase().includes(part));
  const wanted = new Set(found.map(([token]) => token));
  return (row) => (row.tokens ??= row.pattern.match(TOKENS)).some((token) => wanted.has(token));
}

function sortButton(key) {
  const onclick = () => {
    view.falling = key === view.key ? !view.falling : key !== "pattern";
    view.key = key;
    update();
  };
  const head = element("th", { onclick }, element("button", { title: `Sort by ${key}` }, key));
  head.dataset.key = key;
  return head;
}

function update() {
  const kind = $("kind").value;
  const { key, falling } = view;
  view.rows = patterns
    .filter((row) => kind === "all" || row.maximal === (kind === "maximal"))
    .filter(hasLabel($("label").value))
    .sort((a, b) => ((a[key] > b[key]) - (a[key] < b[key])) * (falling ? -1 : 1));
  for (const head of $("columns").children) {
    head.ariaSort = head.dataset.key !== key ? null : falling ? "descending" : "ascending";
  }
  showPage(0);
}

// A tab shows an analysis's own HTML, or the next of the listings. The last has all the rows.
function showTab(chosen) {
  for (const tab of tabs) {
    tab.ariaCurrent = tab === chosen ? "true" : null;
    if (tab.dataset.part) $(tab.dataset.part).hidden = tab !== chosen;
  }
  const listing = listings[tabs.filter((tab) => !tab.dataset.part).indexOf(chosen)];
  const empty = !listing && !patterns.length;
  document.querySelector("body > main").hidden = Boolean(chosen.dataset.part) || empty;
  if (chosen.dataset.part) return;
  $("controls").hidden = Boolean(listing);
  $("caption").hidden = !listing;
  if (listing) {
    $("caption").textContent = listing.caption;
    const columns = [...listing.columns, "pattern"];
    $("columns").replaceChildren(...columns.map((name) => element("th", {}, name)));
    showRows(listing.rows);
  } else {
    $("columns").replaceChildren(...["support", "size", "maximal", "pattern"].map(sortButton));
    update();
  }
}

const tabs = [...document.querySelectorAll("header nav button")];
for (const tab of tabs) tab.onclick = () => showTab(tab);
for (const text of [...new Set(labels.values())].slice(0, 2000).sort()) {
  $("labels").append(element("option", { value: text }));
}
$("label").oninput = $("kind").onchange = update;
$("previous").onclick = () => showPage(view.page - 1);
$("next").onclick = () => showPage(view.page + 1);
$("rows").onkeydown = (event) => {
  const line = event.target.closest("tr");
  const next = { ArrowDown: line.nextElementSibling, ArrowUp: line.previousElementSibling };
  if (!next[event.key]) return;
  event.preventDefault();
  next[event.key].focus();
};
showTab(tabs[0]);
