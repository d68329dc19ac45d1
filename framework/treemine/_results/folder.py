"""A result folder: `patterns.tsv`, and the `summary.json` that vouches for it."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from treemine._core.errors import InputError
from treemine._core.files import StrPath, atomic, write_text
from treemine._core.forest import Forest
from treemine._core.found import Found, RowsOnDisk, row_type
from treemine._core.kind import Kind
from treemine._mining.answer import Answer
from treemine._results.summary import FORMAT_VERSION, Summary

PATTERNS, SUMMARY = "patterns.tsv", "summary.json"
REPORT, MATCHES = "report.html", "matches.jsonl"
#: What a release wrote whose summary did not yet list the files of its analyses.
_UNLISTED = ("digest.json", "contrast.json", "contrast.tsv")
#: The summary vouches for the others, so it is the first to go and the last to come.
FILES = (SUMMARY, PATTERNS, REPORT, MATCHES, *_UNLISTED)

_NEEDED = ("rows", "digest", "minsup", "report", "support", "closed", "maximal")
_HEADER = b"support\tsize\tmaximal\tpattern\n"
_WORDS = {True: "true", False: "false", None: ""}
_FLAGS = {word: flag for flag, word in _WORDS.items()}


def result_files(summary: Summary) -> list[str]:
    """The names of the files that may stand beside this summary."""
    listed = (file for facts in summary.analyses.values() for file in facts["files"])
    return [PATTERNS, *(Path(file).name for file in listed), REPORT, MATCHES]


def write_patterns(answer: Answer, folder: StrPath) -> str:
    """Streams the rows to `patterns.tsv`, and returns their SHA-256."""
    hasher = hashlib.sha256()
    lines = (f"{n}\t{size}\t{_WORDS[maximal]}\t{text}\n" for n, size, maximal, text in answer)
    with atomic(Path(folder, PATTERNS)) as partial, partial.open("wb") as file:
        file.write(_HEADER)
        while block := "".join(islice(lines, 4096)).encode():
            hasher.update(block)
            file.write(block)
    return hasher.hexdigest()


def write_summary(summary: Summary, folder: StrPath) -> None:
    """Writes `summary.json`. Call it last: it is what says that a run is complete."""
    text = json.dumps(summary.to_json(), indent=2, ensure_ascii=False)
    write_text(Path(folder, SUMMARY), [text, "\n"])


def read_summary(folder: StrPath) -> Summary:
    """Reads the `summary.json` of a result folder, however the run ended.

    Args:
        folder: The result folder.

    Returns:
        The summary.

    Raises:
        InputError: There is no such file, it is damaged, or a newer release wrote it.

    Example:
        >>> treemine.mine(treemine.Forest.parse(["a(b)", "a(b)"]), 2).save("run", html=False)
        >>> read_summary("run").closed
        1
    """
    return Summary.from_json(_read_json(folder))


def _read_json(folder: StrPath) -> dict[str, Any]:
    path = Path(folder, SUMMARY)
    try:
        summary = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{folder} is not a result folder: {path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(summary, dict) or not isinstance(summary.get("format_version"), int):
        raise InputError(f"{path} has no format_version, so treemine did not write it")
    if summary["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {summary['format_version']}, and this treemine reads "
            f"up to {FORMAT_VERSION}: upgrade treemine"
        )
    return summary


def read_answer(folder: StrPath, forest: Forest | None = None) -> Answer:
    """The answer in a folder, if its run finished and its rows are as they were written."""
    keys = _read_json(folder)
    summary = Summary.from_json(keys)
    if not summary.complete:
        raise InputError(
            f"the run in {folder} has status {summary.status!r}, not 'complete', "
            "so it has no result"
        )
    if summary.command:
        raise InputError(f"{folder} holds no patterns: its rows are in {summary.command}.json")
    if forest is not None and summary.dataset.sha256 not in ("", forest.sha256):
        raise InputError(
            f"the result in {folder} was mined from other data than this forest: "
            "load the same files with the same options"
        )
    for key in sorted(set(_NEEDED) - keys.keys()):
        raise InputError(f"{Path(folder, SUMMARY)} lacks the key {key!r}")
    kind = summary.pattern_kind
    rows = _Rows(Path(folder, PATTERNS).absolute(), summary.rows, summary.sha256, kind)
    rows.check()
    return Answer(
        rows=rows if summary.report == "frequent" else list(rows),
        minsup=summary.minsup or 0,
        report=summary.report,
        support=summary.support,
        closed=summary.closed,
        maximal=summary.maximal,
        counters=summary.counters,
        seconds=summary.mine_seconds,
        forest=forest,
        note=summary.note,
        limited_by=summary.limited_by,
        instead=summary.instead,
        kind=kind,
    )


@dataclass(frozen=True)
class _Rows(RowsOnDisk):
    """The rows of a `patterns.tsv`, read as they are asked for."""

    path: Path
    count: int
    sha256: str
    kind: Kind

    def check(self) -> None:
        hasher, count = hashlib.sha256(), 0
        try:
            with self.path.open("rb") as file:
                header = file.read(len(_HEADER))
                while block := file.read(1 << 20):
                    hasher.update(block)
                    count += block.count(b"\n")
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror}") from None
        if (header, count, hasher.hexdigest()) != (_HEADER, self.count, self.sha256):
            how = "its content differs" if count == self.count else f"it has {count:,} rows"
            raise InputError(
                f"{self.path} is not the file of {self.count} rows that {SUMMARY} describes "
                f"({how}): it was edited, cut short or replaced"
            )

    def __iter__(self) -> Iterator[Found]:
        self.check()  # each time: another run may have reused the folder
        row = row_type(self.kind)
        with self.path.open(encoding="utf-8", newline="\n") as file:
            for line in islice(file, 1, None):
                support, size, maximal, text = line[:-1].split("\t")
                yield row(int(support), int(size), _FLAGS[maximal], text)

    def __len__(self) -> int:
        return self.count
