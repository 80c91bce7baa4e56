"""Lenlex as a solver for the `minizinc` package, with no need to register it."""

import atexit
import functools
import importlib.metadata
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import minizinc

__all__ = ["executable", "solver"]


def executable() -> Path:
    """The path of the `fzn-lenlex` that was installed with this package."""
    for file in importlib.metadata.files(__name__) or []:
        if file.name in ("fzn-lenlex", "fzn-lenlex.exe"):
            return Path(file.locate()).resolve()
    raise FileNotFoundError("this installation of lenlex has no fzn-lenlex; install it again")


def solver() -> "minizinc.Solver":
    """The solver to give to `minizinc.Instance`."""
    # Importing it looks for MiniZinc, which `executable` can do without.
    import minizinc

    loaded: minizinc.Solver = minizinc.Solver.load(_configuration())
    return loaded


@functools.cache
def _configuration() -> Path:
    """Has the executable write its configuration and library, for as long as this process lives."""
    folder, owner = Path(tempfile.mkdtemp(prefix="lenlex-")), os.getpid()

    @atexit.register
    def remove() -> None:
        # A forked child must not take the folder away from its parent.
        if os.getpid() == owner:
            shutil.rmtree(folder, ignore_errors=True)

    subprocess.run([executable(), "--register", folder], check=True, stdout=subprocess.DEVNULL)
    return folder / "lenlex.msc"
