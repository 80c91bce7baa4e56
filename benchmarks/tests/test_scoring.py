"""Verdicts and scores of invented runs."""

import pytest

from harness.judge import judge, judge_case
from harness.results import CaseRecord, Results, Run, Settings, SolverRecord
from harness.scores import borda, score

LIMIT = 100


def run(solver, claim, objective=None, seconds=1, case="c", ending="finished", **fields):
    goal = fields.pop("goal", "satisfy" if objective is None else "minimize")
    measured = {"objective": objective, "solve_seconds": seconds}
    return Run(case, solver, ending, goal=goal, claim=claim, **measured, **fields)


def outcomes(runs, expected=None):
    return [verdict.outcome for verdict in judge_case(runs, expected).values()]


@pytest.mark.parametrize(
    ("own", "expected", "outcome"),
    [
        (run("a", "unsat"), "unsat", "unsat"),
        (run("a", "unsat"), "sat", "wrong"),
        (run("a", "unsat"), 0, "wrong"),
        (run("a", "unsat", solutions=1), None, "wrong"),
        (run("a", "unsat", ending="time"), "unsat", "timeout"),
        (run("a", "solution"), "unsat", "wrong"),
        (run("a", "optimal", 5), 5, "optimal"),
        (run("a", "optimal", 6), 5, "wrong"),
        (run("a", "optimal", 5, ending="time"), 5, "feasible"),
        (run("a", "solution", 6), 5, "feasible"),
        (run("a", "solution", 4), 5, "wrong"),
        (run("a", "solution", 4, goal="maximize"), 5, "feasible"),
        (run("a", "solution", 6, goal="maximize"), 5, "wrong"),
    ],
)
def test_claims_are_set_against_the_expected_answer(own, expected, outcome):
    assert outcomes([own], expected) == [outcome]


def test_only_credible_solutions_refute_a_proof():
    proof = run("a", "unsat")
    assert outcomes([proof, run("b", "solution")]) == ["wrong", "sat"]
    assert outcomes([proof, run("b", "solution", rejected="no")]) == ["unsat", "wrong"]
    assert outcomes([proof, run("b", "solution", unchecked="?")], "unsat") == ["unsat", "wrong"]


@pytest.mark.parametrize(
    ("first", "second", "points"),
    [
        (run("a", "solution", seconds=1), run("b", "solution", seconds=3), (0.75, 0.25)),
        (run("a", "unsat", compile_seconds=2), run("b", "unsat"), (0.25, 0.75)),
        (run("a", "optimal", 5, seconds=90), run("b", "solution", 5), (1, 0)),
        (run("a", "solution", 6), run("b", "solution", 5), (0, 1)),
        (run("a", "solution", 5, seconds=101), run("b", "solution", 5, seconds=100), (0.5, 0.5)),
        (run("a", "solution", 5, ending="error"), run("b", "solution", 6), (0, 1)),
        (run("a", "none"), run("b", "none"), (0, 0)),
    ],
)
def test_borda_points(first, second, points):
    a, b = judge_case([first, second], None).values()
    assert (borda(a, b, LIMIT), borda(b, a, LIMIT)) == points


def test_ratios_charge_the_limit_and_skip_unfinished_cases():
    runs = [
        run("a", "unsat", case="1", seconds=1),
        run("b", "unsat", case="1", seconds=4),
        run("c", "none", case="1", seconds=101, ending="time"),
        run("a", "unsat", case="2", seconds=1),
        run("b", "none", case="2", seconds=0.1, ending="error"),
        run("c", "unsat", case="2", seconds=25),
        run("a", "unsat", case="3", seconds=50),
    ]
    results = Results(
        Settings("suite", "2.6.4", LIMIT, 10, 100, 1, "all", "gecode", ""),
        [SolverRecord(name, name, "1", "") for name in "abc"],
        [CaseRecord(name, None, "") for name in "123"],
        left_out=[],
        runs=runs,
    )
    a, b, c = score(results, judge(results))
    assert (a.solved, b.solved, c.solved, b.errors) == (2, 1, 1, 1)
    assert a.time_ratios == pytest.approx({"b": 1 / 20, "c": 1 / 50})
    assert a.time_ratio_to_best_other == pytest.approx(1 / 10)
    assert a.borda == pytest.approx(4 / 5 + 1 + 1 + 25 / 26)
