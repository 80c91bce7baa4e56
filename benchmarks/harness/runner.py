"""Runs the entrants on one case: compile, solve, re-check."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.entrant import Entrant
from harness.minizinc import Solver
from harness.process import Execution, Limits
from harness.recheck import Finding, Rechecker
from harness.results import Claim, Goal, Run, Settings, improves
from harness.solver_output import COMPLETE, ERROR, UNSATISFIABLE, SolverOutput, parse_solver_output
from harness.suite import Case, solution_count
from harness.toolchain import Compiled, MalformedSolutionError, StepFailedError, Toolchain

# MiniZinc gives a solver that accepts -t the same time to stop by itself.
GRACE_SECONDS = 1.0

OBJECTIVE = re.compile(r"^_objective = (-?\d+)(\.\d+)?([eE][-+]?\d+)?;$", re.MULTILINE)


@dataclass(frozen=True)
class Runner:
    toolchain: Toolchain
    checker: Solver
    settings: Settings

    def run_case(self, case: Case, entrants: Sequence[Entrant]) -> Iterator[Run]:
        by_library: dict[object, list[Entrant]] = {}
        for entrant in entrants:
            by_library.setdefault(entrant.library_key, []).append(entrant)
        with tempfile.TemporaryDirectory(prefix="race-") as name:
            folder = Path(name)
            rechecker = Rechecker(self.toolchain, self.checker, case, folder)
            for sharing in by_library.values():
                try:
                    compiled = self.toolchain.compile(case, sharing[0].solver, folder)
                except StepFailedError as failure:
                    yield from (_uncompiled(case, entrant, failure) for entrant in sharing)
                else:
                    yield from (self._run(case, each, compiled, rechecker) for each in sharing)

    def _run(self, case: Case, entrant: Entrant, compiled: Compiled, rechecker: Rechecker) -> Run:
        counts = solution_count(case.expected) is not None
        execution = self._solve(entrant, compiled, counts)
        output = parse_solver_output(execution.output())
        run = Run(
            case.name,
            entrant.name,
            ending=execution.exceeded or "finished",
            goal=compiled.goal,
            claim=_claim(output, compiled.goal, counts),
            solutions=len(output.solutions),
            compile_seconds=compiled.seconds,
            solve_seconds=execution.seconds,
            peak_memory_mib=execution.peak_memory_mib,
            failures=output.counters.get("failures", output.counters.get("conflicts")),
            nodes=output.counters.get("nodes"),
        )
        if self._has_own_clock(entrant):
            self._read_own_clock(run, execution, output)
        error = _solver_error(execution, output)
        try:
            only_last = counts or self.settings.recheck != "all"
            numbered = list(enumerate(output.solutions, start=1))
            self._recheck(run, numbered[-1:] if only_last else numbered, compiled, rechecker)
        except MalformedSolutionError as failure:
            error = error or f"malformed solution: {failure}"
            run.claim, run.objective = "none", None
        if error:
            run.ending, run.message = "error", error
        return run

    def _solve(self, entrant: Entrant, compiled: Compiled, counts: bool) -> Execution:
        seconds = self.settings.time_limit_seconds
        # An incumbent that was never printed is lost at the time limit.
        printing = ("-a",) if counts else () if compiled.goal == "satisfy" else ("-i", "-a")
        command = entrant.command(self.toolchain.minizinc, compiled.flatzinc, seconds, printing)
        grace = GRACE_SECONDS if entrant.watches_time else 0.0
        if self._has_own_clock(entrant):
            seconds += self.settings.compile_limit_seconds
        limits = Limits(seconds, self.settings.memory_limit_mib, grace)
        return self.toolchain.supervisor.run(command, limits, compiled.flatzinc.with_name("solve"))

    def _has_own_clock(self, entrant: Entrant) -> bool:
        pattern = self.settings.own_clock
        return pattern is not None and re.search(pattern, entrant.name) is not None

    def _read_own_clock(self, run: Run, execution: Execution, output: SolverOutput) -> None:
        seconds = execution.seconds if output.solve_seconds is None else output.solve_seconds
        run.solve_seconds = seconds
        if run.ending == "finished" and seconds > self.settings.time_limit_seconds:
            run.ending = "time"

    def _recheck(
        self,
        run: Run,
        solutions: Sequence[tuple[int, str]],
        compiled: Compiled,
        rechecker: Rechecker,
    ) -> None:
        """Notes in `run` the best objective, and the first solution that is not confirmed."""
        for number, solution in solutions:
            data = self.toolchain.solution_as_data(solution, compiled)
            finding = Finding() if self.settings.recheck == "none" else rechecker.check(data)
            if finding.rejected is not None:
                run.rejected = f"solution {number} violates the model: {finding.rejected}"
                return
            if finding.unchecked and not run.unchecked:
                run.unchecked = f"solution {number}: {finding.unchecked}"
            objective = _objective(data)
            if run.objective is None or improves(run.goal, objective, run.objective):
                run.objective = objective


def _uncompiled(case: Case, entrant: Entrant, failure: StepFailedError) -> Run:
    return Run(
        case.name,
        entrant.name,
        ending=failure.execution.exceeded or "error",
        message=f"compilation: {failure}",
        compile_seconds=failure.execution.seconds,
    )


def _claim(output: SolverOutput, goal: Goal, counts: bool) -> Claim:
    if UNSATISFIABLE in output.statuses:
        return "unsat"
    if not output.solutions:
        return "none"
    if COMPLETE not in output.statuses:
        return "solution"
    return "optimal" if goal != "satisfy" else "all" if counts else "solution"


def _solver_error(execution: Execution, output: SolverOutput) -> str | None:
    if execution.crashed:
        return execution.describe_failure()
    if ERROR in output.statuses:
        return f"printed {ERROR}; {execution.describe_failure()}"
    if COMPLETE in output.statuses and not output.solutions:
        return f"printed {COMPLETE} without a solution"
    if not (execution.exceeded or output.solutions or output.statuses):
        return f"printed neither a solution nor a status; {execution.describe_failure()}"
    return None


def _objective(data: str) -> float | None:
    printed = OBJECTIVE.search(data)
    if printed is None:
        return None
    whole, fraction, exponent = printed.groups(default="")
    return float(whole + fraction + exponent) if fraction or exponent else int(whole)
