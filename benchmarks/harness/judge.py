"""Gives each run a verdict by setting it against the expected answer and the other runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from harness.results import Results, Run, improves
from harness.suite import Answer, reaches_target, solution_count

Outcome = Literal[
    "sat",
    "unsat",
    "optimal",
    "all",
    "reached",
    "feasible",
    "unknown",
    "timeout",
    "memory",
    "error",
    "wrong",
]


@dataclass(frozen=True)
class Verdict:
    run: Run
    outcome: Outcome
    reason: str | None = None
    """Why the answer is wrong."""

    @property
    def solved(self) -> bool:
        return self.outcome in ("sat", "unsat", "optimal", "all", "reached")

    @property
    def answered(self) -> bool:
        return self.solved or self.outcome == "feasible"


Verdicts = dict[str, dict[str, Verdict]]
"""By case, then by solver, both in the race's order."""


def judge(results: Results) -> Verdicts:
    recorded = {(run.case, run.solver): run for run in results.runs}
    verdicts: Verdicts = {}
    for case in results.cases:
        keys = [(case.name, solver.name) for solver in results.solvers]
        runs = [recorded[key] for key in keys if key in recorded]
        verdicts[case.name] = judge_case(runs, case.expected)
    return verdicts


def judge_case(runs: Sequence[Run], expected: Answer | None) -> dict[str, Verdict]:
    witnesses = [
        run
        for run in runs
        if run.claim in ("solution", "optimal", "all") and not run.rejected
        # A solution that is unconfirmed and contradicts the table convicts nobody else.
        if not (run.unchecked and _against_expected(run, expected))
    ]
    verdicts = {}
    for run in runs:
        reason = run.rejected or _against_expected(run, expected) or _refutation(run, witnesses)
        verdicts[run.solver] = Verdict(run, "wrong" if reason else _outcome(run, expected), reason)
    return verdicts


def _against_expected(run: Run, expected: Answer | None) -> str | None:
    if expected is None or run.claim == "none":
        return None
    if run.claim == "unsat":
        return None if expected == "unsat" else f"claims unsat, but {expected} is expected"
    check = "unchecked" if run.unchecked else "confirmed by the re-check"
    if expected == "unsat":
        return f"found a solution ({check}), but unsat is expected"
    count = solution_count(expected)
    if count and (run.solutions > count or (run.claim == "all" and run.solutions < count)):
        return f"printed {run.solutions} solutions, but {count} are expected"
    if run.claim == "optimal" and reaches_target(expected, run.objective) is False:
        return f"claims that {run.objective} is optimal, but {expected} is known"
    if isinstance(expected, int):
        if improves(run.goal, run.objective, expected):
            return f"found {run.objective} ({check}), better than the expected optimum {expected}"
        if run.claim == "optimal" and run.objective != expected:
            return f"claims that {run.objective} is optimal, but {expected} is expected"
    return None


def _refutation(run: Run, witnesses: Sequence[Run]) -> str | None:
    if run.claim == "unsat" and run.solutions:
        return "claims unsat after printing a solution"
    for witness in witnesses:
        caveat = " (unchecked)" if witness.unchecked else ""
        if run.claim == "unsat":
            return f"claims unsat, but {witness.solver} found a solution{caveat}"
        if run.claim == "optimal" and improves(run.goal, witness.objective, run.objective):
            found = f"{witness.solver} found {witness.objective}{caveat}"
            return f"claims that {run.objective} is optimal, but {found}"
    return None


def _outcome(run: Run, expected: Answer | None) -> Outcome:
    if run.ending == "error":
        return "error"
    if run.ending == "finished":
        if run.claim in ("unsat", "optimal", "all"):
            return run.claim
        if run.claim == "solution" and run.goal == "satisfy" and not solution_count(expected):
            return "sat"
    if run.objective is not None:
        return "reached" if reaches_target(expected, run.objective) else "feasible"
    if run.ending == "time":
        return "timeout"
    return "memory" if run.ending == "memory" else "unknown"
