"""The flags of `treemine` and of the commands of analyses, and what `--help` says of them."""

import argparse
from pathlib import Path
from typing import Any

from treemine._config.commands import command_keys, commands
from treemine._config.keys import as_help, in_passing, keys_help
from treemine._core.options import shown
from treemine._plugins.registry import registry

_FILES = {"FILE... [KEY=VALUE ...]": "mine files, folders or globs, at minsup=auto"}
_OTHERS = {
    "[-m] [KEY=VALUE ...]": "any run, or with -m a sweep, logged to MLflow",
    "count PATTERN FILE...": "the support of any pattern, such as 'a(b,c)'",
    "locate PATTERN FILE...": "where in the data it occurs",
    "plugins [FILE.py ...]": "the datasets, formats and parts to choose from",
    "ui [--port PORT]": "MLflow's UI, on the logged runs",
}

_EXAMPLES = """\
examples:
  treemine                                      mine the built-in demo
  treemine orders.xml
  treemine logs/ kind=induced dataset.values=true
  treemine -m algorithm=eager,prune dataset=cslogs minsup=1000,400,250"""

_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")


def mining_parser() -> argparse.ArgumentParser:
    """That of `treemine` itself."""
    analyses = {
        f"{name} {command.paths}": in_passing(_summary(name))
        for name, command in commands().items()
    }
    forms = _FILES | analyses | _OTHERS
    usage = "\n       ".join(f"treemine {form:<32} {text}" for form, text in forms.items())
    description = "Mine closed and maximal patterns from tree data."
    return _parser(usage, description, f"{keys_help()}\n{_EXAMPLES}", list_flags=True)


def command_parser(name: str) -> argparse.ArgumentParser:
    """That of an analysis's command. It takes the same flags, and leaves them out of its help."""
    command, keys = commands()[name], as_help(command_keys(name))
    if defaults := " ".join(f"{key}={shown(value)}" for key, value in command.defaults.items()):
        keys += f"\nUnless you give other values, it sets {defaults}."
    usage = f"treemine {name} {command.paths} [KEY=VALUE ...]"
    return _parser(usage, _summary(name), keys, list_flags=False)


def _parser(usage: str, about: str, keys: str, *, list_flags: bool) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="treemine",
        usage=usage.replace("%", "%%"),
        description=about,
        epilog=keys,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )

    def add(*names: str, help: str = "", **how: Any) -> None:
        parser.add_argument(*names, help=help if help and list_flags else argparse.SUPPRESS, **how)

    add("keys", nargs="*")
    add("--version", action="store_true", help="show the version")
    add("-m", "--multirun", action="store_true", help="sweep over KEY=A,B,C")
    add("-r", "--run", action="store_true")
    add("-c", "--cfg", choices=["job", "hydra", "all"], help="show the config")
    add("--resolve", action="store_true", help="with --cfg: fill in each ${...}")
    add("-p", "--package", metavar="KEY", help="with --cfg: show only this")
    add("-i", "--info", nargs="?", const="all", choices=_INFO, metavar="TOPIC", help="as in Hydra")
    add("-cn", "--config-name", metavar="NAME", help="take keys from NAME.yaml")
    add("-cp", "--config-path", type=Path, metavar="DIR", help="where that file is")
    add("-cd", "--config-dir", type=Path, metavar="DIR", help="more experiment/, dataset/ YAML")
    add("-sc", "--shell-completion", action="store_true", help="with install=bash|zsh|fish")
    add("--hydra-help", action="help")
    return parser


def _summary(name: str) -> str:
    return registry().entry("analysis", name).summary
