"""Verdicts and scores of invented runs."""

import pytest

from harness import result_file
from harness.cli import EXIT_USAGE, EXIT_WRONG_ANSWER
from harness.judge import judge, judge_case
from harness.results import CaseRecord, Results, Run, Settings, SolverRecord
from harness.scores import borda, score

LIMIT = 100


def run(solver, claim, objective=None, seconds=1, case="c", ending="finished", **fields):
    goal = fields.pop("goal", "satisfy" if objective is None else "minimize")
    measured = {"objective": objective, "solve_seconds": seconds}
    return Run(case, solver, ending, goal=goal, claim=claim, **measured, **fields)


def results_of(runs):
    return Results(
        Settings("suite", "2.6.4", LIMIT, 10, 100, 1, "all", "gecode", ""),
        [SolverRecord(name, name, "1", "") for name in sorted({each.solver for each in runs})],
        [CaseRecord(name, None, "") for name in sorted({each.case for each in runs})],
        left_out=[],
        runs=runs,
    )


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
    results = results_of(runs)
    a, b, c = score(results, judge(results))
    assert (a.solved, b.solved, c.solved, b.errors) == (2, 1, 1, 1)
    assert a.time_ratios == pytest.approx({"b": 1 / 20, "c": 1 / 50})
    assert a.time_ratio_to_best_other == pytest.approx(1 / 10)
    assert a.borda == pytest.approx(4 / 5 + 1 + 1 + 25 / 26)


def test_memory_ratios_cover_the_cases_that_both_solvers_started():
    peaks = {"1": (10, 20), "2": (10, 80), "3": (1000, None)}
    results = results_of(
        [
            run(solver, "unsat", case=case, peak_memory_mib=peak)
            for case, pair in peaks.items()
            for solver, peak in zip("ab", pair, strict=True)
        ]
    )
    a, b = score(results, judge(results))
    assert a.memory_ratios == pytest.approx({"b": 1 / 4})
    assert b.memory_ratios == pytest.approx({"a": 4})


def test_a_report_among_some_solvers_is_still_cross_checked_by_all(arena):
    runs = [run("a:-f", "optimal", 6), run("b:-f", "solution", 7), run("witness", "solution", 5)]
    result_file.save(results_of(runs), arena.output)
    assert arena.command("report", arena.output, "--among", ":-f") == EXIT_WRONG_ANSWER
    rows = [line.split() for line in arena.stdout.splitlines()]
    assert ["a:-f", "0/1", "1", "0", "0", "0.00"] in rows
    assert ["b:-f", "0/1", "0", "0", "0", "1.00"] in rows
    assert not any(row[:1] == ["witness"] for row in rows)

    assert arena.command("report", arena.output, "--among", "nonesuch") == EXIT_USAGE
    assert "no solver" in arena.stderr
