"""Which code is running."""

import subprocess
from functools import cache
from importlib.metadata import version

from treemine._core.conf import CONF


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
