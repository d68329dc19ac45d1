"""From a path that the user gives to the files that it stands for."""

import glob
import os
import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from treemine._core.errors import InputError
from treemine._data.cache import cache_folder
from treemine._data.unpacking import hidden

_NEVER_DATA = re.compile(r"mlruns|mlartifacts|mlflow\.db(-\w+)?|__pycache__")
#: By the name of a file: how it starts if treemine wrote it, and what treemine writes beside it.
_OUTPUTS = {
    "summary.json": (
        r'(?s)\A\{\s*"format_version": \d+,(?=.*"status")(?=.*"minsup")',
        # Earlier releases wrote the files of two analyses without listing them.
        r"(summary|digest)\.json|contrast\.(json|tsv)|patterns\.\w+|report\.html|matches\.jsonl",
    ),
    "multirun.yaml": (r"treemine|minsup", r"multirun\.yaml|table\.csv|\w+\.png"),
    "report.html": (r"· treemine</title>", r"report\.html|tables|figures"),
}
_FILES_OF_ANALYSIS = re.compile(r'"files": \[([^]]*)\],\s*"exit_code"')  # in a summary


def written_beside(name: str, head: str) -> str | None:
    """If a file shows that treemine wrote into its folder, a pattern for the names that it used."""
    start, names = _OUTPUTS.get(name, ("", None))
    if names is None or not re.search(start, head):
        return None
    listed = re.findall(r'"([^"]+)"', "".join(_FILES_OF_ANALYSIS.findall(head)))
    return "|".join([names, *map(re.escape, listed)])


def files_at(given: str | os.PathLike[str]) -> list[Path]:
    """The file itself, or the files in a folder or matching a glob, in order of name.

    What treemine wrote is among them only if it is the very file that is given.
    """
    path = Path(os.path.expanduser(given))  # noqa: PTH111 (Path's fails on an unknown user)
    is_output = _output_test()
    try:
        if path.exists():
            files = list(_below(path, is_output, frozenset()))
        else:
            files = [
                file
                for match in _matches(path)
                if not any(map(is_output, _wild_steps(match, path)))
                for file in _below(match, is_output, frozenset())
            ]
    except OSError as error:
        raise InputError(f"{error.filename or path}: {error.strerror}") from None
    if not files:
        raise InputError(f"{path}: it holds no files, other than hidden ones and treemine's output")
    return list(dict.fromkeys(files))


def _matches(pattern: Path) -> list[Path]:
    if matches := glob.glob(str(pattern), recursive=True):  # noqa: PTH207
        return sorted(map(Path, matches))
    near = [other.name for other in pattern.parent.glob("*")]
    guess = "".join(f" Did you mean {n!r}?" for n in get_close_matches(pattern.name, near, 1))
    raise InputError(f"{pattern}: no such file or folder, and no file matches it.{guess}")


def _wild_steps(match: Path, pattern: Path) -> list[Path]:
    """The match, and those of its folders that the pattern does not spell out."""
    return [step for step in (match, *match.parents) if step not in pattern.parents]


def _below(path: Path, is_output: Callable[[Path], bool], above: frozenset[Path]) -> Iterator[Path]:
    if not path.is_dir():
        yield path
    elif (real := path.resolve()) not in above:
        for entry in sorted(path.iterdir()):
            if not (hidden(entry.name) or is_output(entry) or entry.is_fifo() or entry.is_socket()):
                yield from _below(entry, is_output, above | {real})


def _output_test() -> Callable[[Path], bool]:
    """Tells whether treemine wrote a file or folder. The user's files beside a result are not."""
    kept = cache_folder().resolve()

    @cache
    def written_in(folder: Path) -> re.Pattern[str]:
        patterns = [written_beside(name, _head(folder / name)) for name in _OUTPUTS]
        return re.compile("|".join(filter(None, [_NEVER_DATA.pattern, *patterns])))

    def is_output(path: Path) -> bool:
        is_cache = path.name == kept.name and path.resolve() == kept
        return is_cache or bool(written_in(path.parent).fullmatch(path.name))

    return is_output


def _head(path: Path) -> str:
    if not os.path.isfile(path) or not os.access(path, os.R_OK):  # noqa: PTH113 (never raises)
        return ""
    with path.open(encoding="utf-8", errors="replace") as file:
        return file.read(1 << 16)
