import json
from xml.etree import ElementTree

import pytest

from harness.cli import EXIT_USAGE, EXIT_WRONG_ANSWER


def test_report_repeats_the_tables_and_exit_code(arena):
    arena.case("var 1..3: x;")
    arena.table.write_text("model\tdata\tanswer\nproblem\t\tunsat\nproblem\tabsent.dzn\n")
    assert arena.race("gecode") == EXIT_WRONG_ANSWER
    tables = arena.stdout
    assert "Left out, its data file is absent (see --data-dir): problem/absent.dzn" in tables
    plot = arena.folder / "again.png"
    assert arena.command("report", arena.output, "--plot", plot) == EXIT_WRONG_ANSWER
    assert arena.stdout == tables
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_names_stay_text_in_the_table_and_the_plot(arena):
    arena.case("var 1..3: x;")
    arena.solver("_odd", "solution(x=1)")
    assert arena.race("_odd:'$\\frac$ <b> \x1b[2J'") == 0
    shown = "_odd:'$\\frac$ <b> \\x1b[2J'"
    assert shown in arena.stdout
    assert "\x1b" not in arena.stdout
    assert (
        f"{shown} (1)" in ElementTree.parse(arena.output.with_suffix(".svg")).getroot().itertext()
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nonesuch"], "no solver with tag nonesuch"),
        (["gecode", "gecode"], "given twice"),
        (["gecode:'"], "No closing quotation"),
        (["gecode", "--filter", "nothing"], "no cases to run"),
        (["gecode", "--minizinc", "nonesuch"], "cannot find nonesuch"),
        (["unbuilt"], "is it built?"),
    ],
)
def test_bad_arguments_are_explained(arena, arguments, message):
    arena.case("var 1..3: x;")
    arena.solver("unbuilt", "", executable="target/fzn-unbuilt")
    assert arena.race(*arguments) == EXIT_USAGE
    assert message in arena.stderr
    assert not arena.output.exists()


def test_the_minizinc_variable_chooses_the_executable(arena, monkeypatch):
    arena.case("var 1..3: x;")
    monkeypatch.setenv("MINIZINC", "other-minizinc")
    assert arena.race("gecode") == EXIT_USAGE
    assert "cannot find other-minizinc" in arena.stderr


def test_damaged_result_files_are_refused(arena):
    arena.case("var 1..3: x;")
    arena.race("gecode")
    good = arena.document
    damaged = {
        "Expecting": "{",
        "its version is 2": json.dumps(good | {"version": 2}),
        "missing settings": json.dumps({k: v for k, v in good.items() if k != "settings"}),
        "unexpected value 'x'": json.dumps(good | {"runs": [good["runs"][0] | {"nodes": "x"}]}),
    }
    for message, text in damaged.items():
        arena.output.write_text(text)
        assert arena.command("report", arena.output) == EXIT_USAGE
        assert message in arena.stderr
