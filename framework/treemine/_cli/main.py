"""The `treemine` command. Each branch imports what it needs, so that none waits for the others'."""

import argparse
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from treemine._cli.exits import exit_code
from treemine._config.commands import command_keys, commands
from treemine._config.files import split
from treemine._config.keys import as_help, keys_help
from treemine._core.errors import ConfigError
from treemine._core.options import shown
from treemine._plugins.registry import registry
from treemine._render.console import warn

_USAGE = """\
treemine FILE... [KEY=VALUE ...]          mine files, folders or globs, at minsup=auto
{commands}\
       treemine [-m] [KEY=VALUE ...]             any run, or with -m a sweep, logged to MLflow
       treemine count PATTERN FILE...            the support of any pattern, such as 'a(b,c)'
       treemine locate PATTERN FILE...           where in the data it occurs
       treemine plugins [FILE.py ...]            the datasets, formats and parts to choose from
       treemine ui [--port PORT]                 MLflow's UI, on the logged runs"""

_EXAMPLES = """\
examples:
  treemine                                      mine the built-in demo
  treemine orders.xml
  treemine logs/ kind=induced dataset.values=true
  treemine -m algorithm=eager,prune dataset=cslogs minsup=1000,400,250"""

_INFO = ("all", "config", "defaults", "defaults-tree", "plugins", "searchpath")


def main(arguments: Sequence[str] | None = None) -> None:
    """Runs a command, and exits with its code."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a scheduler's stop is a Ctrl-C
    if isinstance(sys.stdout, io.TextIOWrapper):  # stderr does this by itself
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(50_000)  # this process mostly imports libraries, which makes no garbage
    code = _run(sys.argv[1:] if arguments is None else arguments, own_process=arguments is None)
    gc.freeze()  # or the exit spends most of a second collecting what MLflow imported
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Runs a command in this process, and returns its code. Each job still has its own process."""
    return _run(arguments, own_process=False)


def _run(arguments: Sequence[str], own_process: bool) -> int:
    try:
        return int(exit_code(lambda: _dispatch(list(arguments), own_process)))
    except SystemExit as ending:  # argparse's, after --help or a flag that it does not know
        return int(ending.code or 0)


def _dispatch(arguments: list[str], own_process: bool) -> int:
    match arguments:
        case ["count" | "locate" as command, *rest]:
            parser = _parser(command, f"{command.title()} a pattern's matches in a dataset.")
            parser.add_argument("pattern", help="pattern text, such as 'a(b,c(d))'")
            parser.add_argument("keys", nargs="*", metavar="FILE|KEY=VALUE", help="the data")
            given = parser.parse_args(rest)
            from treemine._cli.lookup import look_up

            look_up(command, given.pattern, given.keys)
        case ["plugins", *rest]:
            parser = _parser("plugins", "List the plugins, where each is from, and its options.")
            parser.add_argument("files", nargs="*", metavar="FILE.py", help="list these too")
            files = parser.parse_args(rest).files
            from treemine._cli.listing import list_plugins

            list_plugins(files)
        case ["ui", *rest]:
            parser = _parser("ui", "Serve MLflow's UI on 127.0.0.1, and open it on the runs.")
            parser.add_argument("--port", type=int, help="default: 5000, or any free one")
            parser.add_argument("--no-browser", action="store_true", help="only print the address")
            given = parser.parse_args(rest)
            from treemine._tracking.ui import serve

            serve(given.port, browse=not given.no_browser)
        case [name, *rest] if _is_analysis(name, rest):
            return _mine([f"command={name}", *rest], _mining_parser(name), own_process)
        case _:
            return _mine(arguments, _mining_parser(), own_process)
    return 0


def _is_analysis(name: str, rest: list[str]) -> bool:
    """A path with the name of an analysis's command is mined, unless other data is named."""
    if name not in commands():
        return False
    if not os.path.lexists(name) or {"-h", "--help"} & set(rest):
        return True
    paths, keys = split(_mining_parser().parse_intermixed_args(rest).keys)
    if not paths and not any(key.startswith(("dataset=", "dataset.path=")) for key in keys):
        return False
    warn(f"{name} is taken as the command. To mine the path of that name, write ./{name}")
    return True


def _mine(arguments: list[str], parser: argparse.ArgumentParser, own_process: bool) -> int:
    given = parser.parse_intermixed_args(arguments)
    if given.version:
        from importlib.metadata import version

        print("treemine", version("treemine"))
        return 0
    if given.shell_completion:
        from treemine._cli.completion import complete

        complete(given.keys)
        return 0
    if (given.resolve or given.package) and not given.cfg:
        raise ConfigError("--resolve and --package say how to show the config: add --cfg job")
    from treemine._cli.single import run_single
    from treemine._config.app import open_app

    fork = own_process and bool(split(given.keys)[0])
    sources = {key: value for key, value in vars(given).items() if key.startswith("config_")}
    with open_app(given.keys, sweep=given.multirun, **sources) as app:
        if given.cfg:
            print(app.as_yaml(given.cfg, given.package, resolve=given.resolve), end="")
        elif given.info:
            app.show_info(given.info)
        elif app.sweep:
            from treemine._cli.sweep import run_sweep

            return run_sweep(app)
        else:
            return run_single(app, fork=fork)
    return 0


def _mining_parser(command: str = "") -> argparse.ArgumentParser:
    """That of `treemine` itself, or of the command of an analysis."""
    parser = argparse.ArgumentParser(
        prog=f"treemine {command}".strip(), formatter_class=argparse.RawDescriptionHelpFormatter
    )
    texts = _command_help(command) if command else _help()
    parser.usage, parser.description, parser.epilog = texts
    add = parser.add_argument
    add("keys", nargs="*", help=argparse.SUPPRESS)
    add("--version", action="store_true", help="show the version")
    add("-m", "--multirun", action="store_true", help="sweep over KEY=A,B,C")
    add("-r", "--run", action="store_true", help=argparse.SUPPRESS)
    add("-c", "--cfg", choices=["job", "hydra", "all"], help="show the config")
    add("--resolve", action="store_true", help="with --cfg: fill in each ${...}")
    add("-p", "--package", metavar="KEY", help="with --cfg: show only this")
    add("-i", "--info", nargs="?", const="all", choices=_INFO, metavar="TOPIC", help="as in Hydra")
    add("-cn", "--config-name", metavar="NAME", help="take keys from NAME.yaml")
    add("-cp", "--config-path", type=Path, metavar="DIR", help="where that file is")
    add("-cd", "--config-dir", type=Path, metavar="DIR", help="more experiment/, dataset/ YAML")
    add("-sc", "--shell-completion", action="store_true", help="with install=bash|zsh|fish")
    add("--hydra-help", action="help", help=argparse.SUPPRESS)
    return parser


def _help() -> tuple[str, str, str]:
    """The usage, the description and the keys."""
    usages = "".join(
        f"       {f'treemine {name} {command.paths}':<42}{_in_passing(_summary(name))}\n"
        for name, command in commands().items()
    )
    description = "Mine closed and maximal patterns from tree data."
    usage = _USAGE.format(commands=usages.replace("%", "%%"))
    return usage, description, f"{keys_help()}\n{_EXAMPLES}"


def _command_help(name: str) -> tuple[str, str, str]:
    command, keys = commands()[name], as_help(command_keys(name))
    if defaults := " ".join(f"{key}={shown(value)}" for key, value in command.defaults.items()):
        keys += f"\nUnless you give other values, it sets {defaults}."
    return f"treemine {name} {command.paths} [KEY=VALUE ...]", _summary(name), keys


def _in_passing(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:].removesuffix(".")


def _summary(name: str) -> str:
    return registry().entry("analysis", name).summary


def _parser(command: str, description: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(prog=f"treemine {command}", description=description)
