"""`treemine count` and `treemine locate`: any pattern, in any dataset."""

from collections.abc import Sequence

from rich.text import Text

from treemine._api.matches import count, locate
from treemine._config.app import open_app
from treemine._core.errors import ConfigError
from treemine._core.kind import Kind
from treemine._core.pattern import Pattern
from treemine._data.datasets import load_dataset
from treemine._quoting.quote import Quote
from treemine._render.console import console, safe, say, warn


def look_up(command: str, text: str, overrides: Sequence[str], quote: bool) -> None:
    """Prints the answer alone to stdout, for a script to read; remarks go to stderr."""
    Pattern.parse(text)  # a mistake in it is reported before any other
    takes = ["dataset", "plugins", "kind", "ordered", *(["support"] if command == "count" else [])]
    with open_app(overrides) as app:
        for key in app.choices:
            if key.partition(".")[0] not in (*takes, "tracking"):
                raise ConfigError(f"{command} has no use for {key}: it takes {', '.join(takes)}")
        job = app.job()
    pattern = Pattern.parse(text, Kind.of(job.keywords["kind"], job.keywords["ordered"]))
    forest = load_dataset(job.dataset, **job.dataset_options)
    for label in sorted(set(pattern.labels) - forest.ids.keys()):
        say(f"the label {label!r} does not occur in {job.data_name}", "yellow", stderr=True)
    if command == "count":
        print(count(forest, pattern, support=job.keywords["support"]))
        return
    matches = locate(forest, pattern)
    problems: set[str] = set()
    for index, place in enumerate(matches):
        print(safe(place))
        if not quote:
            continue
        if not (quoted := matches.quote(index)).problem:
            _show(quoted)
        elif quoted.problem not in problems:
            problems.add(quoted.problem)
            warn(f"nothing is quoted, as {quoted.problem}")
    say(f"support of {pattern}: {len(matches):,}", stderr=True)


def _show(quote: Quote) -> None:
    """Indented, and on a terminal with the match in bold."""
    text, out = Text("    "), console()
    for piece, marked in quote.pieces():
        shown = safe(piece.replace("\t", "    ").replace("\n", "\n    "))
        text.append(shown, "bold cyan" if marked else None)
    with out.capture() as capture:
        out.print(text, soft_wrap=True)
    print(capture.get(), end="")
