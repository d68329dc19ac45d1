"""The flags of `treemine` and of the commands of analyses, and what `--help` says of them."""

import argparse
from pathlib import Path
from typing import Any

from treemine._config.commands import command_keys, commands
from treemine._config.keys import as_help, in_passing, keys_help
from treemine._core.options import shown
from treemine._plugins.registry import registry

_FILES = {"FILE...": "lists every closed pattern that it can reach in 10 seconds"}
_OTHERS = {
    "[-m] KEY=VALUE ...": "runs one job, or with -m a sweep, and logs it to MLflow",
    "count PATTERN FILE...": "counts how often a pattern such as 'a(b,c)' occurs",
    "locate PATTERN FILE...": "lists the places where a pattern occurs",
    "plugins [FILE.py ...]": "lists the datasets, formats and parts that you can choose",
    "ui [--port PORT]": "opens the logged runs in MLflow, in your browser",
}

_EXAMPLES = """\
examples:
  treemine explain manifests/
  treemine orders.xml minsup=5%
  treemine logs/ kind=induced dataset.values=true
  treemine -m algorithm=eager,prune dataset=cslogs minsup=1000,400,250

With no arguments, treemine mines a built-in demo. docs/guide.md is a tour for newcomers, and
docs/glossary.md explains words such as minsup, closed and embedded."""

_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")


def mining_parser() -> argparse.ArgumentParser:
    """That of `treemine` itself."""
    analyses = {
        f"{name} {command.paths}": in_passing(_summary(name))
        for name, command in commands().items()
    }
    forms = {f"treemine {form}": text for form, text in (analyses | _FILES | _OTHERS).items()}
    description = f"Finds what recurs in tree data.\n\n{as_help({'commands': forms})}"
    usage = "treemine [COMMAND] [FILE ...] [KEY=VALUE ...]"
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
    add("-m", "--multirun", action="store_true", help="run a job for each value of KEY=A,B,C")
    add("-r", "--run", action="store_true")
    add("-c", "--cfg", choices=["job", "hydra", "all"], help="show the config, and run nothing")
    add("--resolve", action="store_true", help="make --cfg fill in each ${...}")
    add("-p", "--package", metavar="KEY", help="make --cfg show only this key")
    add(
        "-i",
        "--info",
        nargs="?",
        const="all",
        choices=_INFO,
        metavar="TOPIC",
        help="show how Hydra built the config",
    )
    add("-cn", "--config-name", metavar="NAME", help="take keys from NAME.yaml")
    add("-cp", "--config-path", type=Path, metavar="DIR", help="look for NAME.yaml in DIR")
    add(
        "-cd",
        "--config-dir",
        type=Path,
        metavar="DIR",
        help="also read the YAML in DIR/experiment/ and DIR/dataset/",
    )
    add(
        "-sc",
        "--shell-completion",
        action="store_true",
        help="set up tab completion; add install=bash, zsh or fish",
    )
    add("--hydra-help", action="help")
    return parser


def _summary(name: str) -> str:
    return registry().entry("analysis", name).summary
