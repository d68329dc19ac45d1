"""Writes a report: one page that stands alone, with its plots and tables as files beside it."""

import base64
import io
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2
import matplotlib

from treemine import InputError
from treemine.runs import Run, atomic, disagreements, write_text
from treemine_experiments.exhibits import Plot, Section, Table

PAGE = "report.html"
_BEGIN, _END = "<!-- begin results -->", "<!-- end results -->"


@dataclass(frozen=True)
class Report:
    title: str
    notes: Sequence[str]  #: what a reader must know before trusting a figure
    sections: Sequence[Section]

    def only(self, names: Collection[str]) -> "Report":
        """With no notes, and no exhibits but those named."""
        kept = [
            Section(section.title, [one for one in section.exhibits if one.name in names])
            for section in self.sections
        ]
        return Report(self.title, [], [section for section in kept if section.exhibits])

    def write(self, folder: Path) -> Path:
        """Returns the page's path."""
        images = {}
        for exhibit in (exhibit for section in self.sections for exhibit in section.exhibits):
            if isinstance(exhibit, Table):
                write_text(folder / "tables" / f"{exhibit.name}.csv", [exhibit.to_csv()])
                write_text(folder / "tables" / f"{exhibit.name}.tex", [exhibit.to_latex()])
            else:
                _save(exhibit, folder / "figures" / f"{exhibit.name}.pdf")
                png = _save(exhibit, folder / "figures" / f"{exhibit.name}.png")
                images[exhibit.name] = base64.b64encode(png).decode()
        loader = jinja2.FileSystemLoader(Path(__file__).parent)
        template = jinja2.Environment(loader=loader, autoescape=True).get_template(PAGE)
        write_text(folder / PAGE, [template.render(report=self, images=images)])
        return folder / PAGE

    def write_into(self, page: Path, order: Sequence[str] = ()) -> None:
        """Replaces the marked part of a Markdown page, and its plots in `images/` beside it.

        With an `order` of titles, the page keeps those of its sections that this report lacks.
        """
        before, begin, rest = page.read_text(encoding="utf-8").partition(_BEGIN)
        old, end, after = rest.partition(_END)
        if not end:
            raise InputError(f"{page} lacks the lines {_BEGIN} and {_END}")
        kept = (part.partition("\n") for part in old.split("\n### ")[1:])
        bodies = {title: [body.strip()] for title, _, body in kept if title in order}
        for section in self.sections:
            blocks = bodies[section.title] = []
            for exhibit in section.exhibits:
                if isinstance(exhibit, Table):
                    blocks += [exhibit.caption, exhibit.to_markdown()]
                else:
                    image = f"images/{exhibit.name}.png"
                    _save(exhibit, page.parent / image)
                    blocks += [f"![{exhibit.caption}]({image})", exhibit.caption]
        titles = [title for title in order or bodies if title in bodies]
        parts = [part for title in titles for part in (f"### {title}", *bodies[title])]
        write_text(page, [before, "\n\n".join([begin, *self.notes, *parts, end]), after])


def cautions(runs: Sequence[Run]) -> list[str]:
    """What is wrong with these runs, or with their timings."""
    notes = [
        f"DISAGREEMENT: these runs should have found the same patterns, and did not: {names}."
        for group in disagreements(runs)
        for names in ["; ".join(dict.fromkeys(run.name for run in group))]
    ]
    for run in runs:
        if run.status == "failed":
            notes.append(f"{run.name} failed: {run.outcome.error}")
        elif run.status == "interrupted":
            notes.append(f"{run.name} was interrupted, so the later jobs of its sweep are missing.")
    if stopped := sum(not run.complete for run in runs):
        notes.append(f"{stopped} of {len(runs)} runs did not finish. They are marked, not dropped.")
    if shared := sum(run.outcome.shared_machine for run in runs):
        notes.append(
            f"{shared} of {len(runs)} runs were timed while another job shared the machine."
        )
    return notes


def _save(plot: Plot, path: Path) -> bytes:
    image = io.BytesIO()
    with matplotlib.rc_context({"pdf.fonttype": 42}):  # publishers refuse the default, Type 3
        plot.figure.savefig(image, format=path.suffix[1:], dpi=120)
    plot.figure.set_layout_engine("none")  # the layout is the slow part, and now it is done
    with atomic(path) as partial:
        partial.write_bytes(image.getvalue())
    return image.getvalue()
