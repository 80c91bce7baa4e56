"""The steps that MiniZinc performs around a solver: compiling and reading solutions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.flatzinc import output_variables
from harness.minizinc import MiniZinc, Solver
from harness.process import Execution, Limits, Supervisor
from harness.results import Goal
from harness.solver_output import SOLUTION_END, parse_solver_output
from harness.suite import Case

ASSIGNED = re.compile(r"(\w+)\s*=")
METHOD = re.compile(r'"method"\s*:\s*"(sat|min|max)"')
GOALS: dict[str, Goal] = {"sat": "satisfy", "min": "minimize", "max": "maximize"}


class StepFailedError(Exception):
    def __init__(self, execution: Execution) -> None:
        super().__init__(execution.describe_failure())
        self.execution = execution


class MalformedSolutionError(Exception):
    """A solver printed something that does not assign the output variables."""


@dataclass(frozen=True)
class Compiled:
    flatzinc: Path
    output_model: Path
    output_variables: frozenset[str]
    goal: Goal
    seconds: float


@dataclass(frozen=True)
class Toolchain:
    minizinc: MiniZinc
    supervisor: Supervisor
    limits: Limits
    portable_includes: Sequence[Path]

    def compile(self, case: Case, solver: Solver, folder: Path) -> Compiled:
        flatzinc = folder / ("model.fzn.json" if solver.reads_json else "model.fzn")
        output_model = folder / "model.ozn"
        instance = self.instance_arguments(case, solver)
        if (additions := case.model.parent / solver.short_id).is_dir():
            instance += ["-I", str(additions)]
        # Solutions come back as data, with the objective, so that they can be re-checked.
        as_data = ["--output-mode", "dzn", "--output-objective"]
        files = ["--fzn", str(flatzinc), "--ozn", str(output_model)]
        compilation = self.run([*instance, "--compile", *as_data, *files], folder / "compile")
        interface = self.run([*instance, "--model-interface-only"], folder / "interface")
        goal = GOALS[METHOD.findall(interface.output())[-1]]
        return Compiled(
            flatzinc, output_model, output_variables(flatzinc), goal, compilation.seconds
        )

    def solution_as_data(self, solution: str, compiled: Compiled) -> str:
        """Translates a solver's assignments into the model's own variables."""
        # MiniZinc would pass a missing variable on as `x = x`.
        if missing := compiled.output_variables - set(ASSIGNED.findall(solution)):
            raise MalformedSolutionError(f"no value for {min(missing)}")
        printed = compiled.output_model.with_name("solution.txt")
        printed.write_text(f"{solution}{SOLUTION_END}\n")
        arguments = ["--ozn-file", str(compiled.output_model)]
        try:
            translation = self.run(arguments, printed.with_name("translate"), stdin=printed)
        except StepFailedError as failure:
            raise MalformedSolutionError(str(failure)) from None
        translated = parse_solver_output(translation.output()).solutions
        if not translated:
            raise MalformedSolutionError("MiniZinc found no solution in it")
        return translated[0]

    def instance_arguments(self, case: Case, solver: Solver) -> list[str]:
        # Lenlex's own library must not be shadowed by the portable one.
        includes = () if solver.is_lenlex else self.portable_includes
        search = [word for folder in includes for word in ("-I", str(folder))]
        return ["--solver", solver.selector, *search, *case.arguments]

    def run(self, arguments: Sequence[str], log: Path, stdin: Path | None = None) -> Execution:
        command = [self.minizinc.executable, *arguments]
        execution = self.supervisor.run(command, self.limits, log, stdin)
        if not execution.succeeded:
            raise StepFailedError(execution)
        return execution
