"""Places in the checkout that the harness uses without being told."""

from pathlib import Path

BENCHMARKS = Path(__file__).resolve().parent.parent
SUITES = BENCHMARKS / "suites"
RESULTS = BENCHMARKS / "results"
SOLVER_CONFIGURATIONS = BENCHMARKS.parent / "share/minizinc/solvers"
PORTABLE_LIBRARY = BENCHMARKS.parent / "share/minizinc/portable"
