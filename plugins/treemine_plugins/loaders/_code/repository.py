"""A repository as its owner sees it: the files that they wrote, and the language of most."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

from treemine import InputError
from treemine.reading import Head, sources
from treemine_plugins.loaders._code.languages import LANGUAGES

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

PYTHON_SUFFIXES = (".py", ".pyi", ".pyw")

_SUFFIXES = {"python": PYTHON_SUFFIXES} | {name: one.suffixes for name, one in LANGUAGES.items()}
_CODE = frozenset(suffix for suffixes in _SUFFIXES.values() for suffix in suffixes)
_INSTALLED = frozenset({"node_modules", "bower_components", "site-packages", "__pycache__"})
#: What marks a folder as a tool's: a virtual environment, a build cache, Go's vendored modules.
_TOOL_MARKS = frozenset({"pyvenv.cfg", "CACHEDIR.TAG", "modules.txt"})
_MINIFIED = (".min.js", ".min.mjs", ".min.cjs", "-min.js", ".bundle.js")
_PROJECT_FILES = (
    *("package.json", "pyproject.toml", "setup.py", "go.mod", "Cargo.toml", "CMakeLists.txt"),
    *("pom.xml", "build.gradle", "build.gradle.kts", "Makefile", ".csproj", ".sln", ".slnx"),
)
_NOT_DATA = frozenset(
    {
        *("", ".md", ".rst", ".txt", ".css", ".map", ".png", ".jpg", ".gif", ".svg", ".po", ".mo"),
        *(".so", ".dll", ".o", ".a", ".class", ".pyc"),
    }
)
_SCRIPTS = 20  # so many files of code may be mere scripts, beside a larger file of data
_LONG_LINE = 250  # the mean length from which nobody wrote the lines


def is_minified(text: bytes) -> bool:
    return len(text) > 4 * _LONG_LINE and len(text) > _LONG_LINE * (text.count(b"\n") + 1)


def own_files(folder: str, names: Sequence[str]) -> list[str]:
    """The files of a folder, a glob or an archive that are neither installed nor ignored."""
    top = Path(folder).expanduser()
    while names and top not in Path(names[0]).parents and top != top.parent:  # a glob
        top = top.parent
    marked = {path.parent for path in map(Path, names) if path.name in _TOOL_MARKS}
    ignored = _Ignored(top)

    @cache
    def is_own(path: Path) -> bool:
        if path in (top, path.parent):
            return True
        foreign = path.name in _INSTALLED or path in marked
        return not foreign and is_own(path.parent) and not ignored(path, "/")

    files = ((name, Path(name)) for name in names if not name.endswith(_MINIFIED))
    return [name for name, path in files if is_own(path.parent) and not ignored(path)]


class _Ignored:
    """What the `.gitignore` files in, below and above a folder exclude from it."""

    def __init__(self, top: Path) -> None:
        self._rules = cache(self._read_rules)
        self._top = top = top.absolute()
        # Rules from above count up to the work tree's root, unless they exclude the folder itself:
        # the user has asked for that.
        root = next((one for one in (top, *top.parents) if os.path.exists(one / ".git")), top)  # noqa: PTH110 (never raises)
        self._top = root
        if any(self(one, "/") for one in (top, *top.parents) if root in one.parents):
            self._top = top
            self._rules.cache_clear()

    def __call__(self, path: Path, end: str = "") -> bool:
        """A folder is given with the end `/`. The nearest rule that matches decides."""
        path = path.absolute()
        for start, rules in self._rules(path.parent):
            if (verdict := rules.check_file(str(path)[start:] + end).include) is not None:
                return verdict
        return False

    def _read_rules(self, folder: Path) -> "list[tuple[int, GitIgnoreSpec]]":
        """The rules that hold in a folder, nearest first, each with the length of its folder."""
        from pathspec import GitIgnoreSpec

        above = self._rules(folder.parent) if self._top in folder.parents else []
        try:
            lines = (folder / ".gitignore").read_text("utf-8-sig", "replace").splitlines()
        except OSError:
            return above
        rules = GitIgnoreSpec.from_lines(filter(_is_rule, lines))
        return [(len(str(folder).rstrip(os.sep)) + 1, rules), *above]


def _is_rule(line: str) -> bool:
    """Git passes over a line that makes no sense."""
    from pathspec import GitIgnoreSpec

    with suppress(ValueError):
        return bool(GitIgnoreSpec.from_lines([line]))
    return False


def main_language(paths: Sequence[Path], heads: Sequence[Head]) -> str | None:
    """The language of most files, if these folders or archives are code rather than data.

    Beside a project file such as `package.json` a little code is enough, since the rest is taken
    for its fixtures. Otherwise the code must have the most files and, if few, the most bytes.
    """
    files: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    is_project = False
    for path in paths:
        names = own_files(str(path), list(_names(path, heads)))
        top = min((name.count(os.sep) for name in names), default=0)
        for name in names:
            is_project |= name.endswith(_PROJECT_FILES) and name.count(os.sep) == top
            if (suffix := PurePath(name).suffix.lower()) not in _NOT_DATA and ".d.ts" not in name:
                files[suffix] += 1
                sizes[suffix] += _size(name)
    counts = {name: sum(files[one] for one in own) for name, own in _SUFFIXES.items()}
    main = max(counts, key=counts.__getitem__)
    data = files.keys() - _CODE
    most, largest = (max((tally[one] for one in data), default=0) for tally in (files, sizes))
    is_large = counts[main] > _SCRIPTS or sum(sizes[one] for one in _SUFFIXES[main]) > largest
    outweighs = counts[main] > most and is_large
    return (
        main if counts[main] and (outweighs or (is_project and 10 * counts[main] >= most)) else None
    )


def _names(path: Path, heads: Sequence[Head]) -> Iterator[str]:
    """The files in a folder or an archive. An archive is opened only if it seems to hold code."""
    if (path := path.expanduser()).is_dir():
        for folder, folders, files in os.walk(path):
            folders[:] = [one for one in folders if one not in _INSTALLED and one[0] != "."]
            yield from (str(Path(folder, file)) for file in files if file[0] != ".")
    elif any(
        head.name.startswith(f"{path}/") and head.name.endswith((*_CODE, *_PROJECT_FILES))
        for head in heads
    ):
        with suppress(InputError):  # reading says so
            yield from (source.name for source in sources(path))


def _size(name: str) -> int:
    try:
        return Path(name).stat().st_size
    except OSError:  # a member of an archive
        return 1
