"""Races MiniZinc solvers on suites of models, checks their answers and scores them."""
