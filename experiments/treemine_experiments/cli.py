"""The `treemine-experiments` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from treemine import ConfigError
from treemine.command import ExitCode, exit_code
from treemine_experiments.presets import PRESETS, Mode


def main(arguments: Sequence[str] | None = None) -> None:
    """Runs a command, and exits with its code."""
    given = _parser().parse_args(arguments)
    code = exit_code(lambda: given.command(given))
    if code == ExitCode.INTERRUPTED:
        print(
            "Interrupted. `treemine-experiments run --resume` skips finished jobs.", file=sys.stderr
        )
    sys.exit(code)


def _parser() -> argparse.ArgumentParser:
    """Each subcommand sets `command`: a function from the parsed arguments to an exit code."""
    parser = argparse.ArgumentParser(
        prog="treemine-experiments", description="Run the paper's evaluation, and report on runs."
    )
    commands = parser.add_subparsers(required=True)
    shared = argparse.ArgumentParser(add_help=False)
    shared.add_argument("--quick", action="store_true", help="use small data and few minsups")
    shared.add_argument("--synthetic", action="store_true", help="use generated data")
    shared.add_argument("--out", type=Path, metavar="FOLDER", help="where to write the report")

    run = commands.add_parser("run", parents=[shared], help="run presets, then write the report")
    run.add_argument("presets", nargs="*", metavar="PRESET", help=f"any of {', '.join(PRESETS)}")
    run.add_argument("--resume", action="store_true", help="skip the jobs that finished earlier")
    run.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="add this key to every sweep, such as repeats=3 or limits.seconds=600",
    )
    run.set_defaults(command=_run)

    report = commands.add_parser("report", parents=[shared], help="report on logged runs")
    report.add_argument("--sweep", help="report on this sweep: a name, a run id, or `latest`")
    report.add_argument(
        "--docs", type=Path, metavar="PAGE.md", help="also refresh this page's tables and plots"
    )
    report.set_defaults(command=_report)

    bench = commands.add_parser("benchmark", help="measure speed and memory on the real datasets")
    bench.add_argument(
        "names", nargs="*", metavar="NAME", help="by default, all but the long checks"
    )
    bench.add_argument(
        "--peer",
        action="append",
        default=[],
        metavar="NAME=BINARY",
        help="another miner to run beside; docs/benchmarks.md has the names",
    )
    bench.add_argument(
        "--sleuth",
        action="append",
        dest="peer",
        type="sleuth={}".format,
        metavar="BINARY",
        help="short for --peer sleuth=BINARY",
    )
    bench.add_argument(
        "--expected",
        type=Path,
        metavar="FOLDER",
        help="the folder of known answers, if it is not beside the data",
    )
    bench.add_argument("--out", type=Path, default=Path("evaluation/benchmarks"), metavar="FOLDER")
    bench.add_argument("--docs", type=Path, metavar="PAGE.md", help="also refresh this page")
    bench.set_defaults(command=_benchmark)
    return parser


def _run(given: argparse.Namespace) -> int:
    from treemine_experiments.commands import report_evaluation, run_presets

    mode = Mode(given.quick, given.synthetic)
    code = run_presets(given.presets, mode, given.set, resume=given.resume)
    print(f"\nThe report: {report_evaluation(mode, given.out)}")
    return code


def _report(given: argparse.Namespace) -> int:
    from treemine_experiments.commands import report_evaluation, report_sweep

    if given.sweep is None:
        page = report_evaluation(Mode(given.quick, given.synthetic), given.out, given.docs)
    elif given.quick or given.synthetic or given.docs:
        raise ConfigError("--quick, --synthetic and --docs are for the presets, not for --sweep")
    else:
        page = report_sweep(given.sweep, given.out)
    print(f"The report: {page}")
    return 0


def _benchmark(given: argparse.Namespace) -> int:
    from treemine_experiments.benchmarks.suite import run_benchmarks

    named = (peer.partition("=") for peer in given.peer)
    peers = {name: Path(program).absolute() for name, _, program in named}
    return run_benchmarks(given.names, given.out, given.expected, peers, given.docs)
