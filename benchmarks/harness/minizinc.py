"""Finds MiniZinc and asks it about its solvers."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from harness import checkout
from harness.errors import UsageError
from harness.text import excerpt

JSON_STRING = r'"(?:[^"\\]|\\.)*"'


@dataclass(frozen=True)
class Solver:
    """A solver configuration, as MiniZinc resolves it."""

    selector: str
    """What `--solver` takes."""
    id: str
    version: str
    command: tuple[str, ...]
    """Empty for a solver that only MiniZinc can start, such as one linked into it."""
    library: str
    reads_json: bool
    standard_flags: frozenset[str]
    default_flags: tuple[str, ...]

    @property
    def short_id(self) -> str:
        return self.id.rpartition(".")[2]

    @property
    def is_lenlex(self) -> bool:
        return self.short_id == "lenlex"


class MiniZinc:
    def __init__(self, executable: str) -> None:
        found = shutil.which(executable)
        if found is None:
            raise UsageError(f"cannot find {executable}; use --minizinc or the MINIZINC variable")
        self.executable = found
        search_path = [os.environ.get("MZN_SOLVER_PATH"), str(checkout.SOLVER_CONFIGURATIONS)]
        self.environment = os.environ | {"MZN_SOLVER_PATH": ":".join(filter(None, search_path))}
        version = re.search(r"version ([\d.]+)", self._ask("--version"))
        if version is None:
            raise UsageError(f"{executable} does not report a MiniZinc version")
        self.version = version[1]

    def solver(self, selector: str) -> Solver:
        """Looks up a solver by id, tag or the path of its .msc file."""
        configuration = json.loads(self._ask("--solver-json", selector))
        resolved = configuration.get("extraInfo", {})
        # Of several configurations with one id and version, MiniZinc silently takes the first.
        if selector.endswith(".msc") and not Path(selector).samefile(resolved["configFile"]):
            raise UsageError(f"{selector} needs another id: {resolved['configFile']} has the same")
        needs_driver = configuration.get("inputType") in ("MZN", "NL") or any(
            configuration.get(key) for key in ("supportsNL", "needsMznExecutable", "needsStdlibDir")
        )
        command: tuple[str, ...] = ()
        if executable := configuration.get("executable"):
            found = shutil.which(resolved.get("executable") or executable)
            if found is None:
                raise UsageError(f"{selector} runs {executable}, which is missing; is it built?")
            if not needs_driver:
                command = (found, *_fixed_arguments(Path(resolved["configFile"])))
        return Solver(
            selector=selector,
            id=configuration["id"],
            version=configuration["version"],
            command=command,
            library=resolved.get("mznlib") or configuration.get("mznlib", ""),
            reads_json=configuration.get("inputType") == "JSON",
            standard_flags=frozenset(configuration.get("stdFlags", [])),
            default_flags=tuple(resolved.get("defaultFlags", [])),
        )

    def _ask(self, *arguments: str) -> str:
        reply = subprocess.run(
            [self.executable, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            env=self.environment,
        )
        if reply.returncode != 0:
            raise UsageError(f"minizinc {' '.join(arguments)}: {excerpt(reply.stderr)}")
        return reply.stdout


def _fixed_arguments(configuration_file: Path) -> list[str]:
    """The rest of an `executable` list, which `--solver-json` omits.

    The file is matched rather than parsed, as MiniZinc accepts more than JSON.
    """
    pattern = rf'"executable"\s*:\s*\[((?:{JSON_STRING}|[\s,])*)\]'
    listed = re.search(pattern, configuration_file.read_text(errors="replace"))
    return [json.loads(word) for word in re.findall(JSON_STRING, listed[1])[1:]] if listed else []
