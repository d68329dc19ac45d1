"""Which code is running."""

import hashlib
import subprocess
import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

from treemine._core.conf import CONF
from treemine._plugins.registry import registry

_CODE = (".py", ".so")


@cache
def code_version() -> dict[str, str | None]:
    """The package's version and, in a checkout, the commit, with `-dirty` if files were edited."""
    commit = _git("rev-parse", "HEAD") if (CONF.parent / ".git").exists() else None
    if commit and _git("status", "--porcelain", "--untracked-files=no"):
        commit += "-dirty"
    return {"version": version("treemine"), "commit": commit}


def _git(*arguments: str) -> str | None:
    command = ["git", "--no-optional-locks", *arguments]
    try:
        git = subprocess.run(command, cwd=CONF, capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return git.stdout.strip()


def code_sha256(plugin_files: Iterable[str]) -> str:
    """Of the code as it is on disk: treemine, the installed plugins, and these plugin files."""
    files = [Path(file) for file in plugin_files]
    for name in sorted({"treemine", *registry().packages}):
        module = sys.modules[name]
        for folder in getattr(module, "__path__", ()):
            files += sorted(file for file in Path(folder).rglob("*") if file.suffix in _CODE)
        files.append(Path(module.__file__ or ""))
    hasher = hashlib.sha256()
    for file in filter(Path.is_file, files):
        hasher.update(hashlib.sha256(file.read_bytes()).digest())
    return hasher.hexdigest()
