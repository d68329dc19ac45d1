"""The one writer of result folders: files are written aside, and then put in place together."""

import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from treemine._analysis.output import Output
from treemine._core.errors import InputError, TreemineError
from treemine._core.files import atomic, write_text
from treemine._mining.answer import Answer
from treemine._results.folder import (
    FILES,
    MATCHES,
    PATTERNS,
    REPORT,
    SUMMARY,
    read_summary,
    result_files,
    write_patterns,
    write_summary,
)
from treemine._results.matches import write_matches
from treemine._results.summary import Summary

_STAGING = ".partial"

#: Each analysis's name and output. A generator does each one's work only when its turn comes.
Outputs = Iterable[tuple[str, Output | None]]


@dataclass(frozen=True)
class Contents:
    """What a result folder is to hold."""

    answer: Answer | None  #: None where an analysis ran alone
    outputs: Outputs
    title: str  #: of the page
    html: bool = True
    matches: bool = False


def save(contents: Contents, summary: Summary, folder: Path) -> None:
    """Writes a whole folder. What it held before stays until all the new files are ready."""
    with staged(folder) as staging:
        for so_far in write_files(contents, summary, staging):
            summary = so_far
        publish(staging, folder, summary)


def write_files(contents: Contents, summary: Summary, staging: Path) -> Iterator[Summary]:
    """Writes all but the summary, which it yields each time that it has more to say."""
    answer, shown = contents.answer, []
    if answer is not None:
        summary = summary.with_answer(answer, write_patterns(answer, staging))
        yield summary
    for name, output in contents.outputs:
        facts = {"rows": 0, "files": [], "exit_code": 0}
        if output is not None:
            shown.append(output)
            files = _write_output(name, output, staging)
            facts = {"rows": len(output), "files": files, "exit_code": int(output.exit_code)}
        summary = replace(summary, analyses=summary.analyses | {name: facts})
        yield summary
    if contents.html:
        from treemine._render.page import Part, write_page  # Jinja is slow to import

        parts = [Part(output.listing(), output.html()) for output in shown]
        write_page(answer, staging / REPORT, contents.title, parts)
    if contents.matches and answer is not None:
        write_matches(answer, staging / MATCHES)


def _write_output(name: str, output: Output, folder: Path) -> list[str]:
    keys = {"format_version": output.version, **output.to_json()}
    files = {
        f"{name}.json": f"{json.dumps(keys, indent=2, ensure_ascii=False)}\n",
        **output.files(),
    }
    for file, content in files.items():
        if file != Path(file).name or file in (SUMMARY, PATTERNS, REPORT, MATCHES):
            raise TreemineError(f"the analysis {name!r} cannot have a file named {file!r}")
        if isinstance(content, str):
            write_text(folder / file, [content])
        else:
            with atomic(folder / file) as partial:
                partial.write_bytes(content)
    return list(files)


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """An empty folder inside `folder`, which is removed afterwards."""
    staging = folder / _STAGING
    shutil.rmtree(staging, ignore_errors=True)
    try:
        staging.mkdir(parents=True)
    except OSError as error:
        raise TreemineError(f"cannot write {folder}: {error.strerror}") from error
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def publish(staging: Path, folder: Path, summary: Summary) -> None:
    """Replaces an earlier result. A run that is not complete leaves only its summary."""
    clear(folder)
    for name in result_files(summary) if summary.complete else ():
        if (staging / name).exists():
            (staging / name).replace(folder / name)
    write_summary(summary, folder)


def clear(folder: Path) -> None:
    """Removes what an earlier run left, which would pass for the next one's."""
    names = list(FILES)
    with suppress(InputError):
        names += result_files(read_summary(folder))
    for name in names:
        (folder / name).unlink(missing_ok=True)
