"""Races whose solvers answer rightly and wrongly, re-checked by the real MiniZinc."""

import pytest

from harness.cli import EXIT_WRONG_ANSWER

ORDERED_SETS = """
    var set of 1..3: a; var set of 1..3: b;
    constraint a < b;
    solve :: set_search([a, b], input_order, indomain_min, complete) satisfy;
"""
LARGEST_SUM = "var 1..5: x; var 1..5: y; constraint x < y; solve maximize x + y;"
LARGEST_X = "var 1..9: x; constraint x mod 4 != 1; solve maximize x;"


def test_gecode_proves_an_optimum_and_is_measured(arena):
    arena.case(LARGEST_SUM, answer=9)
    assert arena.race("gecode", "gecode:-f") == 0
    assert arena.outcomes == ["optimal", "optimal"]
    assert arena.document["version"] == 1
    for run in arena.runs:
        assert (run["objective"], run["unchecked"]) == (9, None)
        assert run["nodes"] >= run["solutions"] >= 1
        assert run["failures"] is not None
        assert run["peak_memory_mib"] > 0
    assert arena.output.with_suffix(".svg").is_file()


def test_a_model_that_fails_while_compiling_is_unsatisfiable(arena):
    arena.case("var 1..3: x; constraint x > 5; solve minimize x;", answer="unsat")
    assert arena.race("gecode") == 0
    assert arena.outcomes == ["unsat"]


def test_enums_matrices_and_json_data_survive_the_recheck(arena):
    arena.case("enum E = {P, Q}; int: n; array[0..1, E] of var set of E: s; var n..n+1: x;")
    (arena.folder / "n.json").write_text('{"n": 4}')
    arena.table.write_text("model\tdata\nproblem\tn.json\nproblem\tn=2\n")
    assert arena.race("gecode", "--jobs", 2) == 0
    assert [(run["solutions"], run["unchecked"]) for run in arena.runs] == [(1, None)] * 2


def test_sets_are_ordered_as_minizinc_defines(arena):
    arena.case(ORDERED_SETS)
    right = arena.solver("right", "solution(a='{1}', b='{2}')")
    backwards = arena.solver("backwards", "solution(a='{2}', b='{1}')")
    assert arena.race(right, backwards) == EXIT_WRONG_ANSWER
    assert arena.outcomes == ["sat", "wrong"]
    assert arena.runs[0]["unchecked"] is None
    assert f"!!! WRONG ANSWER: {backwards} on problem: solution 1 violates" in arena.stdout
    assert [score["borda"] for score in arena.document["summary"]["scores"]] == [1, 0]


def test_hidden_sets_are_not_ordered_by_gecode(arena):
    # In Gecode's order nothing follows {1,2,3}, and plenty follows {3}.
    arena.case("var set of 1..3: a; constraint let { var set of 1..3: b } in a < b;")
    arena.race(
        arena.solver("right", "solution(a='1..3')"), arena.solver("last", "solution(a='{3}')")
    )
    assert arena.outcomes == ["sat", "wrong"]


def test_a_value_outside_its_domain_is_wrong(arena):
    arena.case("var 1..3: x;")
    assert arena.race(arena.solver("outside", "solution(x=7)")) == EXIT_WRONG_ANSWER


def test_a_misreported_objective_is_wrong(arena):
    arena.case("var 1..3: x; solve maximize let { var 1..9: y; constraint y < x } in y;")
    liar = """
        import re
        names = re.findall(r"(\\w+) *:: *output_var", open(sys.argv[-1]).read())
        solution(**{name: 3 if name == "x" else 9 for name in names})
    """
    assert arena.race(arena.solver("liar", liar)) == EXIT_WRONG_ANSWER


@pytest.mark.parametrize(("recheck", "outcome"), [("all", "wrong"), ("last", "optimal")])
def test_intermediate_solutions_are_rechecked(arena, recheck, outcome):
    arena.case(LARGEST_X)
    solver = arena.solver("careless", "solution(x=5); solution(x=8); print('=' * 10)")
    arena.race(solver, "--recheck", recheck)
    assert arena.outcomes == [outcome]


def test_false_proofs_are_refuted_by_another_solver(arena):
    arena.case(LARGEST_X)
    hasty = arena.solver("hasty", "solution(x=7); print('=' * 10)")
    denier = arena.solver("denier", "print('=====UNSATISFIABLE=====')")
    assert arena.race(hasty, denier, "gecode") == EXIT_WRONG_ANSWER
    assert arena.outcomes == ["wrong", "wrong", "optimal"]


def test_a_failing_recheck_is_shown_and_convicts_nobody(arena):
    arena.case("var 1..3: x;")
    assert arena.race("gecode", "--checker", arena.solver("broken", "sys.exit(3)")) == 0
    assert "UNCHECKED: gecode on problem: solution 1: exit code" in arena.stdout


def test_the_portable_library_serves_the_recheck_and_other_solvers_but_not_lenlex(arena):
    for folder, body in [("portable", " = x mod 2 = 1"), ("native", "")]:
        (arena.folder / folder).mkdir()
        (arena.folder / folder / "odd.mzn").write_text(f"predicate odd(var int: x){body};")
    arena.case('include "odd.mzn"; var 2..3: x; constraint odd(x);')
    script = "solution(x=3 if 'constraint odd(' in open(sys.argv[-1]).read() else 2)"
    arena.solver("lenlex", script, mznlib="native")
    assert arena.race("lenlex", "gecode") == 0
    assert arena.outcomes == ["sat", "sat"]
    assert [run["unchecked"] for run in arena.runs] == [None, None]


def test_a_count_must_be_exact_and_complete(arena):
    arena.case("var 1..3: x;", answer="3 solutions")
    short = arena.solver("short", "solution(x=1); print('==========')")
    long = arena.solver("long", "[solution(x=x) for x in (1, 2, 3, 3)]")
    stops = arena.solver("stops", "solution(x=1)")
    assert arena.race("gecode", short, long, stops) == EXIT_WRONG_ANSWER
    assert arena.outcomes == ["all", "wrong", "wrong", "unknown"]


def test_a_target_is_reached_or_missed_and_bounds_the_optimum(arena):
    arena.case(LARGEST_X, answer="at least 7")
    there = arena.solver("there", "solution(x=7)")
    short = arena.solver("short", "solution(x=6)")
    hasty = arena.solver("hasty", "solution(x=6); print('=' * 10)")
    assert arena.race(there, short, hasty) == EXIT_WRONG_ANSWER
    assert arena.outcomes == ["reached", "feasible", "wrong"]
    assert "claims that 6 is optimal, but at least 7 is known" in arena.stdout
