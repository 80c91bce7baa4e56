"""Sets each solver's runs at two sizes of a model against each other, and against Gecode's."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from harness.judge import Verdict, Verdicts
from harness.results import Results, SolverRecord

FACTOR = 10
SIZED_CASE = re.compile(r"(.+)/n=(\d+)")


@dataclass(frozen=True)
class Ratios:
    """Of one run over another. Both are absent unless both runs solved their case."""

    time: float | None = None
    memory: float | None = None


@dataclass(frozen=True)
class GrowthRow:
    model: str
    size: int
    verdict: Verdict
    over_gecode: Ratios
    over_small: Ratios


def growth_rows(results: Results, verdicts: Verdicts) -> Iterator[GrowthRow]:
    """A row for each run of a model that has the cases `n=K` and `n=10K`."""
    for small in verdicts:
        sized = SIZED_CASE.fullmatch(small)
        if sized is None:
            continue
        model, size = sized[1], int(sized[2])
        large = f"{model}/n={size * FACTOR}"
        if large not in verdicts:
            continue
        for case, n, smaller in ((small, size, {}), (large, size * FACTOR, verdicts[small])):
            for solver in results.solvers:
                if verdict := verdicts[case].get(solver.name):
                    peer = _gecode_for(solver, results)
                    over_gecode = _ratios(verdict, verdicts[case].get(peer) if peer else None)
                    over_small = _ratios(verdict, smaller.get(solver.name))
                    yield GrowthRow(model, n, verdict, over_gecode, over_small)


def _gecode_for(solver: SolverRecord, results: Results) -> str | None:
    """The name of the Gecode entrant with the solver's flags, or else of the first one."""
    names = [each.name for each in results.solvers if each.id.rpartition(".")[2] == "gecode"]
    if not names or solver.name in names:
        return None
    return next((name for name in names if _flags(name) == _flags(solver.name)), names[0])


def _flags(name: str) -> list[str]:
    return name.partition(":")[2].split()


def _ratios(verdict: Verdict, other: Verdict | None) -> Ratios:
    if other is None or not (verdict.solved and other.solved):
        return Ratios()
    return Ratios(
        _quotient(verdict.run.solve_seconds, other.run.solve_seconds),
        _quotient(verdict.run.peak_memory_mib, other.run.peak_memory_mib),
    )


def _quotient(value: float | None, base: float | None) -> float | None:
    return value / base if value is not None and base else None
