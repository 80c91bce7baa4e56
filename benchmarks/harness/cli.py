"""The `race` command."""

import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from harness import checkout, result_file
from harness.cactus import draw_cactus
from harness.digest import digest
from harness.entrant import Entrant, parse_entrant
from harness.errors import UsageError
from harness.judge import Verdicts, judge
from harness.minizinc import MiniZinc
from harness.options import race_parser, report_parser
from harness.process import Limits, Supervisor
from harness.report import format_report
from harness.results import CaseRecord, Results, Settings, SolverRecord
from harness.runner import Runner
from harness.schedule import complete_race
from harness.scores import score
from harness.suite import Suite, load_suite
from harness.text import printable
from harness.toolchain import Toolchain

EXIT_WRONG_ANSWER = 1
EXIT_USAGE = 2
EXIT_INTERRUPTED = 130


def main(arguments: Sequence[str]) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if arguments and arguments[0] == "report":
            return _report_again(report_parser().parse_args(arguments[1:]))
        return _race(race_parser().parse_intermixed_args(arguments))
    except (UsageError, OSError) as error:
        _tell(str(error))
        return EXIT_USAGE
    except KeyboardInterrupt:
        _tell("interrupted; repeat the command, without --fresh, to resume")
        return EXIT_INTERRUPTED


def _race(options: Namespace) -> int:
    if len(set(options.solvers)) < len(options.solvers):
        raise UsageError("the same solver and flags are given twice")
    suite = load_suite(options.suite, options.data_dir, options.filter)
    minizinc = MiniZinc(options.minizinc)
    entrants = [parse_entrant(name, minizinc) for name in options.solvers]
    checker = minizinc.solver(options.checker)
    includes = options.include or [path for path in [checkout.PORTABLE_LIBRARY] if path.is_dir()]
    settings = Settings(
        suite=suite.name,
        minizinc_version=minizinc.version,
        time_limit_seconds=options.time_limit,
        compile_limit_seconds=options.compile_limit,
        memory_limit_mib=options.memory_limit,
        jobs=options.jobs,
        recheck=options.recheck,
        checker=checker.id,
        includes_digest=digest(includes),
        own_clock=options.own_clock and options.own_clock.pattern,
    )

    path = options.output or checkout.RESULTS / f"{suite.name}.json"
    if path == _plot_path(path, options.plot):
        raise UsageError(f"the plot would overwrite the result file {path}")
    results = _plan(settings, suite, entrants)
    if path.exists() and not options.fresh:
        results = result_file.resume(results, path, may_differ=options.update)
        _tell(f"resuming {path} with {len(results.runs)} runs done")
    result_file.save(results, path)

    limits = Limits(settings.compile_limit_seconds, settings.memory_limit_mib)
    toolchain = Toolchain(minizinc, Supervisor(minizinc.environment), limits, includes)
    complete_race(results, path, Runner(toolchain, checker, settings), suite.cases, entrants)
    result_file.save(results, path, _summary(results))
    return _report(results, judge(results), path, options.plot)


def _plan(settings: Settings, suite: Suite, entrants: Sequence[Entrant]) -> Results:
    solvers = [SolverRecord(e.name, e.solver.id, e.solver.version, e.digest()) for e in entrants]
    cases = [CaseRecord(case.name, case.expected, digest(case.files)) for case in suite.cases]
    return Results(settings, solvers, cases, suite.left_out, runs=[])


def _summary(results: Results) -> dict[str, object]:
    verdicts = judge(results)
    outcomes = {
        case: {solver: verdict.outcome for solver, verdict in by_solver.items()}
        for case, by_solver in verdicts.items()
    }
    return {"outcomes": outcomes, "scores": [asdict(each) for each in score(results, verdicts)]}


def _report_again(options: Namespace) -> int:
    results = result_file.load(options.file)
    # Judged first, so that a solver left out of the comparison still refutes false claims.
    verdicts = judge(results)
    if options.among:
        solvers = [each for each in results.solvers if options.among.search(each.name)]
        if not solvers:
            raise UsageError(f"no solver in {options.file} matches {options.among.pattern}")
        results = replace(results, solvers=solvers)
        verdicts = {
            case: {each.name: by_solver[each.name] for each in solvers if each.name in by_solver}
            for case, by_solver in verdicts.items()
        }
    return _report(results, verdicts, options.file, options.plot)


def _report(results: Results, verdicts: Verdicts, path: Path, plot: Path | None) -> int:
    plot = _plot_path(path, plot)
    print(format_report(results, verdicts, score(results, verdicts)), flush=True)
    draw_cactus(results, verdicts, plot)
    _tell(f"results in {path}, plot in {plot}")
    wrong = any(each.outcome == "wrong" for case in verdicts.values() for each in case.values())
    return EXIT_WRONG_ANSWER if wrong else 0


def _plot_path(result_path: Path, chosen: Path | None) -> Path:
    return chosen or result_path.with_suffix(".svg")


def _tell(message: str) -> None:
    print(f"race: {printable(message)}", file=sys.stderr)
