"""The `treemine` command. Each branch imports what it needs, so that none waits for the others'."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from treemine._core.errors import ConfigError, TreemineError
from treemine._run import exits
from treemine._run.terminal import complain

_USAGE = """\
treemine [-m] [KEY=VALUE ...]
       treemine count PATTERN [KEY=VALUE ...]    the support of any pattern, such as 'a(b,c)'
       treemine locate PATTERN [KEY=VALUE ...]   where in the data it occurs
       treemine plugins [FILE.py ...]            the datasets, formats and parts to choose from
       treemine ui [--port PORT]                 MLflow's UI, on the logged runs"""

_KEYS = """\
keys:
  dataset=NAME  dataset.path=FILE   a named dataset, or your own file, folder or glob
  dataset.values=true  dataset.ignore=[a,b]  dataset.scale=0.5
  minsup=250|5%|0.05  top_k=N       a count, a share, or the N most frequent closed patterns
  report=closed|maximal|frequent    what patterns.tsv lists
  support=root|trees                count root nodes, or the trees that hold a pattern
  roots=[a,b]  require=[a]  forbid=[a]  min_size=N  max_size=N
  algorithm=NAME  backend=NAME  checker=NAME  pruning=NAME  executor=NAME  threads=N
  plugins=[idea.py]  options.PART.KEY=VALUE
  limits.seconds=S  limits.memory_mb=MB  repeats=N  resume=true
  tracking=mlflow|none  tracking.experiment=NAME  tracking.name=NAME
  output.html=true|false  output.matches=true  hydra.run.dir=FOLDER
  experiment=PRESET  hydra/launcher=joblib|ray

examples:
  treemine                                      mine the built-in demo
  treemine dataset.path=orders.xml minsup=5%
  treemine -m algorithm=eager,prune dataset=cslogs minsup=1000,400,250"""


def main(arguments: Sequence[str] | None = None) -> None:
    """Runs a command, and exits with its code."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a scheduler's stop is a Ctrl-C
    gc.set_threshold(50_000)  # this process mostly imports libraries, which makes no garbage
    try:
        code = _dispatch(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        code = exits.BY_STATUS["interrupted"]
    except BrokenPipeError:  # `treemine locate ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 128 + signal.SIGPIPE
    except (TreemineError, OSError) as error:
        complain(str(error))
        code = exits.BAD_CONFIG if isinstance(error, ConfigError) else exits.BY_STATUS["failed"]
    gc.freeze()  # or the exit spends most of a second collecting what MLflow imported
    sys.exit(code)


def _dispatch(arguments: list[str]) -> int:
    match arguments:
        case ["count" | "locate" as command, *rest]:
            parser = _parser(command, f"{command.title()} a pattern's matches in a dataset.")
            parser.add_argument("pattern", help="pattern text, such as 'a(b,c(d))'")
            parser.add_argument("keys", nargs="*", metavar="KEY=VALUE", help="dataset keys")
            given = parser.parse_args(rest)
            from treemine._run.lookup import look_up

            look_up(command, given.pattern, given.keys)
        case ["plugins", *rest]:
            parser = _parser("plugins", "List the plugins, where each is from, and its options.")
            parser.add_argument("files", nargs="*", metavar="FILE.py", help="list these too")
            files = parser.parse_args(rest).files
            from treemine._run.listing import list_plugins

            list_plugins(files)
        case ["ui", *rest]:
            parser = _parser("ui", "Serve MLflow's UI on 127.0.0.1, and open it on the runs.")
            parser.add_argument("--port", type=int, help="default: 5000, or any free one")
            parser.add_argument("--no-browser", action="store_true", help="only print the address")
            given = parser.parse_args(rest)
            from treemine._run.ui import serve

            serve(given.port, browse=not given.no_browser)
        case _:
            return _mine(arguments)
    return 0


def _mine(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="treemine",
        usage=_USAGE,
        description="Mine closed and maximal embedded patterns from tree data.",
        epilog=_KEYS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("keys", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("--version", action="version", version=f"treemine {version('treemine')}")
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep over KEY=A,B,C")
    parser.add_argument("-c", "--cfg", choices=["job", "hydra", "all"], help="show the config")
    parser.add_argument(
        "-cd", "--config-dir", type=Path, metavar="DIR", help="more experiment/, dataset/ YAML"
    )
    given = parser.parse_intermixed_args(arguments)
    from treemine._run.app import open_app
    from treemine._run.single import run_single
    from treemine._run.sweep import run_sweep

    with open_app(given.keys, sweep=given.multirun, config_dir=given.config_dir) as app:
        if given.cfg:
            print(app.as_yaml(given.cfg), end="")
            return 0
        return run_sweep(app) if app.sweep else run_single(app)


def _parser(command: str, description: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(prog=f"treemine {command}", description=description)
