"""Has MiniZinc confirm a solution against the model, without the solver or its library."""

import re
from dataclasses import dataclass
from pathlib import Path

from harness.flatzinc import drop_search_and_objective
from harness.minizinc import Solver
from harness.solver_output import UNSATISFIABLE, parse_solver_output
from harness.suite import Case
from harness.text import excerpt
from harness.toolchain import StepFailedError, Toolchain

# The compiler evaluates constraints on printed variables, and the checking solver completes the
# hidden ones. Gecode orders sets unlike MiniZinc, so it only sees their Boolean decomposition.
WITHOUT_SETS = 'include "nosets.mzn";\n'

# Newer MiniZinc versions report a value outside its domain as an error, not as unsatisfiable.
OUT_OF_DOMAIN = re.compile(r"parameter (value )?out of range")
FLOAT = re.compile(r"\d\.\d")


@dataclass(frozen=True)
class Finding:
    """Why a solution is wrong or could not be judged; neither for a confirmed one."""

    rejected: str | None = None
    unchecked: str | None = None


class Rechecker:
    """Checks the solutions of one case, each distinct one once."""

    def __init__(self, toolchain: Toolchain, checker: Solver, case: Case, folder: Path) -> None:
        self._toolchain = toolchain
        self._checker = checker
        self._flatzinc = folder / "recheck.fzn"
        self._log = folder / "recheck"
        self._data_file = folder / "solution.dzn"
        self._findings: dict[str, Finding] = {}
        without_sets = folder / "without-sets.mzn"
        without_sets.write_text(WITHOUT_SETS)
        self._arguments = [
            *toolchain.instance_arguments(case, checker),
            *("-G", "std", "--compile", "--fzn", str(self._flatzinc), "--no-output-ozn"),
            *("--output-mode", "dzn"),
            # Together these turn the printed `_objective` into a constraint on the real one.
            *("--output-objective", "--allow-multiple-assignments"),
            *(str(without_sets), str(self._data_file)),
        ]

    def check(self, data: str) -> Finding:
        if data not in self._findings:
            self._findings[data] = self._solve_with(data)
        return self._findings[data]

    def _solve_with(self, data: str) -> Finding:
        self._data_file.write_text(data)
        try:
            self._toolchain.run(self._arguments, self._log)
            # Neither matters here, and MiniZinc 2.6.4 turns `set_search` into invalid FlatZinc.
            drop_search_and_objective(self._flatzinc)
            solve = ["--solver", self._checker.selector, "-G", "std", str(self._flatzinc)]
            execution = self._toolchain.run(solve, self._log)
        except StepFailedError as failure:
            if OUT_OF_DOMAIN.search(failure.execution.diagnostics()):
                return Finding(rejected=excerpt(failure.execution.diagnostics()))
            return Finding(unchecked=str(failure))
        output = parse_solver_output(execution.output())
        if output.solutions:
            return Finding()
        if UNSATISFIABLE not in output.statuses:
            return Finding(unchecked="the checking solver gave no answer")
        if FLOAT.search(data):
            return Finding(unchecked="its floats do not satisfy the model exactly")
        return Finding(rejected=excerpt(data))
