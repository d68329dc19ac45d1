"""`--shell-completion`: Hydra's scripts for the shells, which ask treemine for the words."""

import os
import re
import sys
from collections.abc import Sequence

from treemine._config.commands import commands
from treemine._config.keys import declared, undeclared
from treemine._core.conf import CONF
from treemine._core.errors import ConfigError
from treemine._mining.plan import algorithms
from treemine._plugins.registry import registry

COMMANDS = ("count", "locate", "plugins", "ui")
_PARTS = ("dataset", "backend", "checker", "pruning", "executor")  # keys that name one


def complete(arguments: Sequence[str]) -> None:
    asked = re.fullmatch(r"(install|uninstall|query)=(bash|zsh|fish)", " ".join(arguments))
    if not asked:
        raise ConfigError(
            "--shell-completion takes install=SHELL or uninstall=SHELL, for bash, zsh or fish"
        )
    if asked[1] == "query":  # Hydra's own answer knows no plugin, and takes a file for a mistake
        print(*candidates(os.environ.get("COMP_LINE", "")), sep="\n")
        return
    from treemine._config.app import open_app

    sys.argv[0] = "treemine"  # the script is for the program of this name
    with open_app([]) as app:
        app.hydra.shell_completion(app.name, list(arguments))


def candidates(line: str) -> list[str]:
    """For the last word of a command line. With none, the shell offers files."""
    *before, word = re.split(r"\s+", line)
    key, equals, value = word.partition("=")
    if equals:
        done = word.removesuffix(value.rpartition(",")[2])
        words = [done + choice for choice in _choices(key)]
    else:
        words = [f"{key}=" for key in (*declared(), *undeclared())]
        words += [*COMMANDS, *commands()] if len(before) == 1 else ()
    # The shell expands what it is offered.
    plain = (one for one in words if re.fullmatch(r"[\w./=,-]+", one))
    return sorted({one for one in plain if one.startswith(word)})


def _choices(key: str) -> list[str]:
    if key == "algorithm":
        return algorithms()
    if key in _PARTS or key == "dataset.format":
        return list(registry().entries[key if key in _PARTS else "loader"])
    if key in ("analyses", "command"):
        return list(registry().entries["analysis"])
    if key in ("tracking", "experiment"):
        return [file.stem for file in (CONF / key).glob("*.yaml")]
    syntax = declared()[key].syntax if key in declared() else undeclared().get(key, "")
    return [choice for choice in syntax.split("|") if re.fullmatch("[a-z]+", choice)]
