"""Sums verdicts up into solved counts, ratios of time and memory, and Borda scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from harness.judge import Verdict, Verdicts
from harness.results import Results, improves

# Keeps ratios defined; no process starts and ends this quickly.
SHORTEST_SECONDS = 1e-6


@dataclass(frozen=True)
class Score:
    solver: str
    solved: int
    wrong: int
    errors: int
    unchecked: int
    borda: float
    time_ratios: dict[str, float]
    """This solver's solve time over each other's; below 1 is faster."""
    time_ratio_to_best_other: float | None
    memory_ratios: dict[str, float]
    """This solver's peak memory over each other's, on the cases that both started."""


def complete_cases(results: Results, verdicts: Verdicts) -> list[dict[str, Verdict]]:
    """The cases that every solver has run; only they compare fairly."""
    return [case for case in verdicts.values() if len(case) == len(results.solvers)]


def score(results: Results, verdicts: Verdicts) -> list[Score]:
    names = [solver.name for solver in results.solvers]
    cases = complete_cases(results, verdicts)
    limit = results.settings.time_limit_seconds
    return [
        _score(name, [other for other in names if other != name], cases, limit) for name in names
    ]


def _score(
    name: str, others: Sequence[str], cases: Sequence[dict[str, Verdict]], limit: float
) -> Score:
    def ratio(rivals: Sequence[str]) -> float:
        return geometric_mean(
            charged_seconds(case[name], limit)
            / min(charged_seconds(case[rival], limit) for rival in rivals)
            for case in cases
        )

    own = [case[name] for case in cases]
    return Score(
        solver=name,
        solved=sum(verdict.solved for verdict in own),
        wrong=sum(verdict.outcome == "wrong" for verdict in own),
        errors=sum(verdict.outcome == "error" for verdict in own),
        unchecked=sum(verdict.run.unchecked is not None for verdict in own),
        borda=sum(borda(case[name], case[other], limit) for case in cases for other in others),
        time_ratios={other: ratio([other]) for other in others if cases},
        time_ratio_to_best_other=ratio(others) if others and cases else None,
        memory_ratios={
            other: geometric_mean(ratios)
            for other in others
            if (ratios := list(_memory_ratios(name, other, cases)))
        },
    )


def _memory_ratios(name: str, other: str, cases: Sequence[dict[str, Verdict]]) -> Iterator[float]:
    for case in cases:
        own, theirs = case[name].run.peak_memory_mib, case[other].run.peak_memory_mib
        if own and theirs:
            yield own / theirs


def charged_seconds(verdict: Verdict, limit: float) -> float:
    """The solve time, or the limit for a case that is not solved."""
    return max(verdict.run.solve_seconds or 0.0, SHORTEST_SECONDS) if verdict.solved else limit


def borda(own: Verdict, other: Verdict, limit: float) -> float:
    """The points that the MiniZinc Challenge gives `own` against `other` on one case."""
    if not own.answered:
        return 0.0
    if not other.answered or _is_better(own, other):
        return 1.0
    if _is_better(other, own):
        return 0.0
    own_seconds, other_seconds = (
        verdict.run.compile_seconds + charged_seconds(verdict, limit) for verdict in (own, other)
    )
    return other_seconds / (own_seconds + other_seconds)


def _is_better(own: Verdict, other: Verdict) -> bool:
    if own.solved != other.solved:
        return own.solved
    return improves(own.run.goal, own.run.objective, other.run.objective)
