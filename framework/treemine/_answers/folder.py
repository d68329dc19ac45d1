"""A result folder: `patterns.tsv`, and the `summary.json` that vouches for it."""

import hashlib
import json
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from treemine._answers.files import StrPath, write_text
from treemine._answers.files import atomic as atomic
from treemine._answers.result import Result
from treemine._core.errors import InputError
from treemine._core.forest import Forest
from treemine._core.found import Found
from treemine._core.monitor import COUNTERS

FORMAT_VERSION = 1
PATTERNS, SUMMARY = "patterns.tsv", "summary.json"
REPORT, MATCHES = "report.html", "matches.jsonl"

_HEADER = b"support\tsize\tmaximal\tpattern\n"
_WORDS = {True: "true", False: "false", None: ""}
_FLAGS = {word: flag for flag, word in _WORDS.items()}


def write_patterns(result: Result, folder: StrPath) -> str:
    """Streams the rows to `patterns.tsv`, and returns their SHA-256 digest."""
    digest = hashlib.sha256()
    lines = (f"{n}\t{size}\t{_WORDS[maximal]}\t{text}\n" for n, size, maximal, text in result)
    with atomic(Path(folder, PATTERNS)) as partial, partial.open("wb") as file:
        file.write(_HEADER)
        while block := "".join(islice(lines, 4096)).encode():
            digest.update(block)
            file.write(block)
    return digest.hexdigest()


def write_summary(summary: Mapping[str, Any], folder: StrPath) -> None:
    """Writes `summary.json`. Call it last: it is what says that a run is complete."""
    text = json.dumps({"format_version": FORMAT_VERSION, **summary}, indent=2, ensure_ascii=False)
    write_text(Path(folder, SUMMARY), [text, "\n"])


def read_summary(folder: StrPath) -> dict[str, Any]:
    """A folder's `summary.json`, whatever its status."""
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


def describe(result: Result) -> dict[str, Any]:
    """The keys of `summary.json` that a result gives."""
    listed: Counter[int] = Counter()
    maximal: Counter[int] = Counter()
    for (size, flag), count in Counter(row[1:3] for row in result).items():
        listed[size] += count
        if flag:
            maximal[size] += count
    sizes = {result.report: listed} | ({} if result.maximal is None else {"maximal": maximal})
    return {
        "minsup": result.minsup,
        "report": result.report,
        "support": result.support,
        "closed": result.closed,
        "maximal": result.maximal,
        **result.counters,
        "frequent_labels": _frequent_labels(result),
        "mine_seconds": result.seconds,
        "rows": len(result),
        "note": result.note,
        "sizes": {kind: {str(n): by[n] for n in sorted(by)} for kind, by in sizes.items()},
    }


def _frequent_labels(result: Result) -> int | None:
    """The frequent patterns of one node, which no counter includes."""
    if result.forest is None or result.support != "root":
        return None
    nodes = np.zeros(len(result.forest.names), dtype=np.int64)
    np.add.at(nodes, result.forest.label, 1)  # bincount would copy the labels, at twice the width
    return int(np.count_nonzero(nodes >= result.minsup))


def save_result(result: Result, folder: StrPath) -> None:
    """Writes both files. An earlier result's page and matches go, as they would mislead."""
    digest = write_patterns(result, folder)
    for name in (REPORT, MATCHES):
        Path(folder, name).unlink(missing_ok=True)
    summary = {"status": "complete", **describe(result), "digest": digest}
    if result.forest is not None:
        summary["dataset"] = {"digest": result.forest.digest, **result.forest.statistics()}
    write_summary(summary, folder)


def load_result(folder: StrPath, forest: Forest | None = None) -> Result:
    """The result that a run or `Result.save` left in `folder`.

    Give the `forest` that was mined to trace the patterns to it.
    """
    summary = read_summary(folder)
    if summary.get("status") != "complete":
        raise InputError(
            f"the run in {folder} has status {summary.get('status')!r}, not 'complete', "
            "so it has no result"
        )
    mined = (summary.get("dataset") or {}).get("digest")
    if forest is not None and mined not in (None, forest.digest):
        raise InputError(
            f"the result in {folder} was mined from other data than this forest: "
            "load the same files with the same options"
        )
    try:
        rows = _Rows(Path(folder, PATTERNS).absolute(), summary["rows"], summary["digest"])
        result = Result(
            rows=rows if summary["report"] == "frequent" else list(rows),
            minsup=summary["minsup"],
            report=summary["report"],
            support=summary["support"],
            closed=summary["closed"],
            maximal=summary["maximal"],
            counters={name: summary[name] for name in COUNTERS if name in summary},
            seconds=summary["mine_seconds"],
            forest=forest,
            note=summary["note"],
        )
    except KeyError as error:
        raise InputError(f"{Path(folder, SUMMARY)} lacks the key {error}") from None
    rows.check()
    return result


@dataclass(frozen=True)
class _Rows(Collection[Found]):
    """The rows of a `patterns.tsv`, read as they are asked for."""

    path: Path
    count: int
    digest: str

    def check(self) -> None:
        digest, count = hashlib.sha256(), 0
        try:
            with self.path.open("rb") as file:
                header = file.read(len(_HEADER))
                while block := file.read(1 << 20):
                    digest.update(block)
                    count += block.count(b"\n")
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror}") from None
        if (header, count, digest.hexdigest()) != (_HEADER, self.count, self.digest):
            how = "its content differs" if count == self.count else f"it has {count:,} rows"
            raise InputError(
                f"{self.path} is not the file of {self.count} rows that {SUMMARY} describes "
                f"({how}): it was edited, cut short or replaced"
            )

    def __iter__(self) -> Iterator[Found]:
        self.check()  # each time: another run may have reused the folder
        with self.path.open(encoding="utf-8", newline="\n") as file:
            for line in islice(file, 1, None):
                support, size, maximal, text = line[:-1].split("\t")
                yield Found(int(support), int(size), _FLAGS[maximal], text)

    def __len__(self) -> int:
        return self.count

    def __contains__(self, found: object) -> bool:
        return any(row == found for row in self)
