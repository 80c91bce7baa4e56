"""What a race records. Verdicts and scores are derived from it, so they can be redone."""

from dataclasses import dataclass
from typing import Literal

from harness.suite import Answer

Goal = Literal["satisfy", "minimize", "maximize"]
Claim = Literal["none", "solution", "optimal", "all", "unsat"]
Ending = Literal["finished", "time", "memory", "error"]


@dataclass(frozen=True)
class Settings:
    suite: str
    minizinc_version: str
    time_limit_seconds: float
    compile_limit_seconds: float
    memory_limit_mib: int
    jobs: int
    recheck: Literal["all", "last", "none"]
    checker: str
    includes_digest: str
    own_clock: str | None = None


@dataclass(frozen=True)
class SolverRecord:
    name: str
    id: str
    version: str
    digest: str


@dataclass(frozen=True)
class CaseRecord:
    name: str
    expected: Answer | None
    digest: str


@dataclass
class Run:
    case: str
    solver: str
    ending: Ending
    message: str | None = None
    goal: Goal | None = None
    claim: Claim = "none"
    solutions: int = 0
    objective: float | None = None
    rejected: str | None = None
    unchecked: str | None = None
    compile_seconds: float = 0.0
    solve_seconds: float | None = None
    peak_memory_mib: float | None = None
    failures: int | None = None
    nodes: int | None = None


@dataclass
class Results:
    settings: Settings
    solvers: list[SolverRecord]
    cases: list[CaseRecord]
    left_out: list[str]
    runs: list[Run]


def improves(goal: Goal | None, objective: float | None, other: float | None) -> bool:
    if objective is None or other is None:
        return False
    return objective > other if goal == "maximize" else objective < other
