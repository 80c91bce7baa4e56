"""The command line's grammar."""

import os
import re
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from harness.cactus import FORMATS
from harness.suite import shipped_suites

LONGEST_LIMIT_SECONDS = 1_000_000


def race_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="race",
        description="Race MiniZinc solvers on a suite. Repeat a command to resume it.",
        epilog="`race report FILE` redoes the tables and the plot from a result file.",
    )
    add = parser.add_argument
    add("suite", help=f"a table, a folder or one of: {', '.join(shipped_suites())}")
    add("solvers", nargs="+", metavar="solver[:flags]", help="a solver's id, tag or .msc file")
    add("-t", "--time-limit", type=_seconds, default=60.0, metavar="S", help="per solve (60)")
    add(
        "--compile-limit",
        type=_seconds,
        default=120.0,
        metavar="S",
        help="per compilation and per re-check (120)",
    )
    add("-m", "--memory-limit", type=_count, default=4096, metavar="MIB", help="per step (4096)")
    add("-k", "--filter", type=_pattern, metavar="REGEX", help="run the cases whose name matches")
    add("-j", "--jobs", type=_count, default=1, metavar="N", help="cases at a time (1)")
    add("-o", "--output", type=Path, metavar="FILE", help="(benchmarks/results/SUITE.json)")
    earlier = parser.add_mutually_exclusive_group().add_argument
    earlier("--fresh", action="store_true", help="replace the result file instead of resuming it")
    earlier("--update", action="store_true", help="keep the runs of unchanged solvers and cases")
    _add_plot_option(parser)
    add(
        "--data-dir",
        type=_folder,
        action="append",
        default=[],
        metavar="DIR",
        help="where else a table's data files are; repeatable",
    )
    add(
        "-I",
        "--include",
        type=_folder,
        action="append",
        metavar="DIR",
        help="include path for solvers other than Lenlex and for the re-check; repeatable "
        "(share/minizinc/portable)",
    )
    add(
        "--own-clock",
        type=_pattern,
        metavar="REGEX",
        help="time the solvers whose name matches by the solveTime that they print",
    )
    add("--recheck", choices=["all", "last", "none"], default="all", help="a run's solutions (all)")
    add("--checker", default="gecode", metavar="SOLVER", help="completes re-checks (gecode)")
    add(
        "--minizinc",
        default=os.environ.get("MINIZINC") or "minizinc",
        metavar="EXECUTABLE",
        help="(the MINIZINC variable, or minizinc)",
    )
    return parser


def report_parser() -> ArgumentParser:
    parser = ArgumentParser(prog="race report", description="Report on a result file.")
    parser.add_argument("file", type=Path)
    parser.add_argument(
        "--among", type=_pattern, metavar="REGEX", help="compare the solvers whose name matches"
    )
    _add_plot_option(parser)
    return parser


def _add_plot_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--plot", type=_image, metavar="FILE", help="the cactus plot (the result file's name, .svg)"
    )


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) <= LONGEST_LIMIT_SECONDS:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"expected seconds above 0 and up to {LONGEST_LIMIT_SECONDS}")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise ArgumentTypeError("expected a positive whole number")
    return int(text)


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise ArgumentTypeError(f"not a regular expression: {error}") from None


def _folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise ArgumentTypeError(f"{text} is not a folder")
    return Path(text).resolve()


def _image(text: str) -> Path:
    if Path(text).suffix not in FORMATS:
        raise ArgumentTypeError(f"expected a name ending in {', '.join(FORMATS)}")
    return Path(text)
