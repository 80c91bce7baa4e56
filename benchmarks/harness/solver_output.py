"""Splits a FlatZinc solver's output into solutions, a status and statistics."""

import re
from dataclasses import dataclass, field

SOLUTION_END = "----------"
COMPLETE = "=========="
UNSATISFIABLE = "=====UNSATISFIABLE====="
ERROR = "=====ERROR====="

STATUS = re.compile(r"={10}|={5}[A-Za-z]+={5}")
COUNTER = re.compile(r"%%%mzn-stat:?\s*(\w+)\s*=\s*(\d{1,20})")

SOLVE_TIME = re.compile(r"%%%mzn-stat:?\s*solveTime\s*=\s*(\d{1,9}(\.\d*)?([eE]-\d+)?)")


@dataclass
class SolverOutput:
    solutions: list[str] = field(default_factory=list)
    statuses: set[str] = field(default_factory=set)
    counters: dict[str, int] = field(default_factory=dict)
    """The last value of each whole-number statistic."""
    solve_seconds: float | None = None


def parse_solver_output(text: str) -> SolverOutput:
    """Drops an unfinished last solution, which is what stopping a solver leaves."""
    output = SolverOutput()
    assignments: list[str] = []
    for line in map(str.strip, text.splitlines()):
        if line == SOLUTION_END:
            output.solutions.append("".join(assignments))
            assignments = []
        elif STATUS.fullmatch(line):
            output.statuses.add(line)
        elif solve_time := SOLVE_TIME.fullmatch(line):
            output.solve_seconds = float(solve_time[1])
        elif counter := COUNTER.fullmatch(line):
            output.counters[counter[1]] = int(counter[2])
        elif line and not line.startswith("%"):
            assignments.append(line + "\n")
    return output
