"""The `treemine` command. Each branch imports what it needs, so that none waits for the others'."""

import argparse
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence

from treemine._cli.exits import exit_code
from treemine._cli.usage import command_parser, mining_parser
from treemine._config.commands import commands
from treemine._config.files import split
from treemine._core.errors import ConfigError
from treemine._render.console import warn


def main(arguments: Sequence[str] | None = None) -> None:
    """Runs the `treemine` command as a program of its own. It sets the process's signal handlers.

    Args:
        arguments: The words after `treemine`. By default they are those of `sys.argv`.

    Raises:
        SystemExit: Always, with the command's exit code.

    Example:
        >>> import subprocess
        >>> script = "from treemine.command import main; main(['--version'])"
        >>> subprocess.check_output([sys.executable, "-c", script], text=True).split()[0]
        'treemine'
    """
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a scheduler's stop is a Ctrl-C
    if isinstance(sys.stdout, io.TextIOWrapper):  # stderr does this by itself
        sys.stdout.reconfigure(errors="backslashreplace")
    gc.set_threshold(200_000)  # this process mostly imports libraries, which makes no garbage
    code = _run(sys.argv[1:] if arguments is None else arguments, own_process=arguments is None)
    gc.freeze()  # or the exit spends most of a second collecting what MLflow imported
    sys.exit(code)


def run(arguments: Sequence[str]) -> int:
    """Runs the `treemine` command in this process. Each job still has a process of its own.

    Args:
        arguments: The words after `treemine`.

    Returns:
        The exit code.

    Example:
        >>> treemine.runs.write_text("order.xml", ["<order><item/></order>"])
        >>> code = run(["count", "order(item)", "order.xml"])
        1
    """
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
            parser.add_argument(
                "keys", nargs="*", metavar="FILE|KEY=VALUE", help="the data to look in"
            )
            if command == "locate":
                parser.add_argument("--quote", action="store_true", help="show each match's text")
            given = parser.parse_intermixed_args(rest)
            from treemine._cli.lookup import look_up

            look_up(command, given.pattern, given.keys, quote=getattr(given, "quote", False))
        case ["plugins", *rest]:
            parser = _parser("plugins", "List the plugins, where each is from, and its options.")
            parser.add_argument(
                "files", nargs="*", metavar="FILE.py", help="also list the plugins in these files"
            )
            files = parser.parse_args(rest).files
            from treemine._cli.listing import list_plugins

            list_plugins(files)
        case ["ui", *rest]:
            parser = _parser("ui", "Serve MLflow's UI on 127.0.0.1, and open it on the runs.")
            parser.add_argument(
                "--port", type=int, help="the default is 5000, or else any free port"
            )
            parser.add_argument("--no-browser", action="store_true", help="only print the address")
            given = parser.parse_args(rest)
            from treemine._tracking.ui import serve

            serve(given.port, browse=not given.no_browser)
        case [name, *rest] if _is_analysis(name, rest):
            return _mine([f"command={name}", *rest], command_parser(name), own_process)
        case _:
            return _mine(arguments, mining_parser(), own_process)
    return 0


def _is_analysis(name: str, rest: list[str]) -> bool:
    """A path with the name of an analysis's command is mined, unless other data is named."""
    if any(argument.startswith("plugins=") for argument in rest):
        from treemine._config.overrides import use_named_plugins

        use_named_plugins(rest)
    if name not in commands():
        return False
    if not os.path.lexists(name) or {"-h", "--help"} & set(rest):
        return True
    paths, keys = split(mining_parser().parse_intermixed_args(rest).keys)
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

    paths, _ = split(given.keys)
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
            return run_single(app, paths, fork=own_process and bool(paths))
    return 0


def _parser(command: str, description: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(prog=f"treemine {command}", description=description)
