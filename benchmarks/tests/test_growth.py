import json
import shutil
from dataclasses import replace
from pathlib import Path

from harness import result_file
from harness.cli import EXIT_WRONG_ANSWER
from harness.results import CaseRecord, Run, SolverRecord
from harness.suite import load_suite

VERSION_1 = Path(__file__).parent / "fixtures" / "results-version-1.json"


def growth_table(report):
    """The rows below the title and the header, split into cells."""
    table = next(part for part in report.split("\n\n") if part.startswith("Growth"))
    return [line.split() for line in table.splitlines()[2:]]


def report_on(arena, measured):
    """Reports on runs given as (case, solver, seconds, MiB), where no seconds mean a timeout."""
    runs = [
        Run(case, solver, "finished", goal="satisfy", claim="solution", solve_seconds=seconds)
        if seconds
        else Run(case, solver, "time", goal="satisfy", solve_seconds=5)
        for case, solver, seconds, _ in measured
    ]
    results = replace(
        result_file.load(VERSION_1),
        solvers=[
            SolverRecord(name, f"org.example.{name.partition(':')[0]}", "1", "")
            for name in dict.fromkeys(run.solver for run in runs)
        ],
        cases=[CaseRecord(name, "sat", "") for name in dict.fromkeys(run.case for run in runs)],
        runs=[replace(run, peak_memory_mib=m[3]) for run, m in zip(runs, measured, strict=True)],
    )
    result_file.save(results, arena.output)
    assert arena.command("report", arena.output) == 0
    return arena.stdout


def test_a_row_is_set_against_gecode_with_its_flags_and_against_the_small_size(arena):
    measured = [
        ("m/n=5", "other", 0.1, 10),
        ("m/n=5", "other:-f", 0.2, 10),
        ("m/n=5", "gecode", 0.05, 20),
        ("m/n=5", "gecode:-f", 0.4, 40),
        ("m/n=50", "other", 3, 50),
        ("m/n=50", "other:-f", None, 70),
        ("m/n=50", "gecode", 0.5, 100),
        ("m/n=50", "gecode:-f", 0.8, 40),
    ]
    assert [" ".join(row) for row in growth_table(report_on(arena, measured))] == [
        "m other sat 5 0.100 10.0 2.00 0.50 - -",
        "m other:-f sat 5 0.200 10.0 0.50 0.25 - -",
        "m gecode sat 5 0.050 20.0 - - - -",
        "m gecode:-f sat 5 0.400 40.0 - - - -",
        "m other sat 50 3.000 50.0 6.00 0.50 30.00 5.00",
        "m other:-f timeout 50 5.000 70.0 - - - -",
        "m gecode sat 50 0.500 100.0 - - 10.00 5.00",
        "m gecode:-f sat 50 0.800 40.0 - - 2.00 1.00",
    ]


def test_other_sizes_make_no_growth_table(arena):
    assert "Growth" not in report_on(arena, [("m/n=5", "other", 1, 9), ("m/n=6", "other", 2, 9)])


def test_each_model_of_the_suite_has_a_size_and_ten_times_that():
    sizes = {}
    for case in load_suite("growth").cases:
        sizes.setdefault(case.model, []).append(int(case.inline_data.removeprefix("n=")))
    assert set(sizes) == set(next(iter(sizes)).parent.glob("*.mzn"))
    assert all(large == 10 * small for small, large in sizes.values())


def test_a_race_can_do_without_the_recheck(arena):
    arena.case("var 1..3: x; constraint x != 2;")
    careless = arena.solver("careless", "solution(x=2)")
    assert arena.race(careless, "--recheck", "none") == 0
    assert "No solution was re-checked." in arena.stdout
    assert arena.race(careless, "--fresh") == EXIT_WRONG_ANSWER


def test_a_result_file_of_version_1_opens(arena):
    shutil.copy(VERSION_1, arena.output)
    recorded = json.loads(VERSION_1.read_text())
    assert recorded["version"] == 1
    assert arena.command("report", arena.output) == 0
    shown = [row[4] for row in growth_table(arena.stdout)]
    assert sorted(shown) == sorted(f"{run['solve_seconds']:.3f}" for run in recorded["runs"])


def test_a_folder_beside_the_model_adds_to_one_solvers_library(arena):
    arena.case('include "extra.mzn"; var 1..3: x; constraint is_large(x);')
    (arena.folder / "gecode").mkdir()
    (arena.folder / "gecode" / "extra.mzn").write_text("predicate is_large(var int: x) = x > 2;")
    arena.race("gecode", arena.solver("other", "solution(x=3)"), "--recheck", "none")
    assert arena.outcomes == ["sat", "error"]
