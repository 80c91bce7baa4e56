"""Solves committees.mzn from Python, after `pip install` of Lenlex."""

from pathlib import Path

import lenlex
import minizinc

model = minizinc.Model(Path(__file__).with_suffix(".mzn"))
result = minizinc.Instance(lenlex.solver(), model).solve(free_search=True)
print(result.status)
print(result.solution)
