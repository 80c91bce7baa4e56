"""A solver with its flags: one column of the results."""

import math
import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from harness.digest import digest
from harness.errors import UsageError
from harness.minizinc import MiniZinc, Solver


@dataclass(frozen=True)
class Entrant:
    name: str
    solver: Solver
    flags: tuple[str, ...]

    @property
    def library_key(self) -> tuple[object, ...]:
        """Equal for entrants that can share one compiled FlatZinc file."""
        solver = self.solver
        # Solvers inside MiniZinc pass their own definitions to the library they share.
        built_in = None if solver.command else solver.id
        return solver.library, solver.reads_json, solver.default_flags, solver.is_lenlex, built_in

    @property
    def watches_time(self) -> bool:
        return "-t" in self.solver.standard_flags or not self.solver.command

    def command(
        self, minizinc: MiniZinc, flatzinc: Path, seconds: float, printing: tuple[str, ...]
    ) -> list[str]:
        """Of the flags in `printing`, it passes the first that the solver takes."""
        solver = self.solver
        command = list(solver.command or (minizinc.executable, "--solver", solver.selector))
        if "-s" in solver.standard_flags and "-s" not in self.flags:
            command.append("-s")
        if self.watches_time:
            command += ["-t", str(math.ceil(seconds * 1000))]
        if not set(printing) & set(self.flags):
            command += [flag for flag in printing if flag in solver.standard_flags][:1]
        return [*command, *self.flags, str(flatzinc)]

    def digest(self) -> str:
        """Changes when the solver is rebuilt or its library edited."""
        parts = [Path(part) for part in (*self.solver.command, self.solver.library)]
        return digest(part for part in parts if part.is_absolute() and part.exists())


def parse_entrant(name: str, minizinc: MiniZinc) -> Entrant:
    """Reads `SOLVER` or `SOLVER:FLAGS`."""
    parts = re.fullmatch(r"(.+?\.msc|[^:]+)(?::(.*))?", name, re.DOTALL)
    if parts is None:
        raise UsageError(f"`{name}` is not of the form SOLVER or SOLVER:FLAGS")
    try:
        flags = shlex.split(parts[2] or "")
    except ValueError as error:
        raise UsageError(f"flags of `{name}`: {error}") from None
    return Entrant(name, minizinc.solver(parts[1]), tuple(flags))
