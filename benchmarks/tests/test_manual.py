"""Runs the manual's races on one case each, with a stand-in for every solver."""

import re
import shlex
import subprocess

import pytest

from harness import checkout
from harness.options import race_parser
from harness.suite import load_suite, shipped_suites

ROOT = checkout.BENCHMARKS.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCKS = [
    block.replace("\\\n", "")
    for page in PAGES
    for block in re.findall(r"```sh\n(benchmarks/.*?)```", page.read_text(), re.DOTALL)
]


def words(line):
    """After the shell's expansions."""
    printed = subprocess.check_output(["bash", "-c", f"printf '%q ' {line}"], text=True)
    return shlex.split(printed)


@pytest.mark.parametrize("block", BLOCKS, ids=lambda block: block.split()[1])
def test_the_commands_of_a_block_run(block, arena, monkeypatch):
    monkeypatch.chdir(arena.folder)
    for folder in ("SONET", "challenge"):
        (arena.folder / folder).mkdir()
    (arena.folder / "challenge" / "model.mzn").write_text("var 1..3: x;")
    library = str(ROOT / "mzn-lib")
    stand_in = arena.solver("lenlex", "print('=====UNKNOWN=====')", mznlib=library)

    for program, *arguments in map(words, block.splitlines()):
        if program != "benchmarks/race":
            subprocess.run([ROOT / program, *arguments], check=True)
        elif arguments[0] == "report":
            assert arena.command(*arguments) == 0, arena.stderr
        else:
            options = race_parser().parse_intermixed_args(arguments)
            suite = load_suite(options.suite, options.data_dir, options.filter)
            arena.output = arena.folder / "benchmarks" / "results" / f"{suite.name}.json"
            case = suite.cases[0]
            renamed = {name: f"{stand_in}:{name.replace(':', ' :')}" for name in options.solvers}
            only = ["--filter", f"^{re.escape(case.name)}$", "--fresh", "--output", arena.output]
            assert arena.command(*(renamed.get(word, word) for word in arguments), *only) == 0
            assert [run["ending"] for run in arena.runs] == ["finished"] * len(renamed)


def test_the_results_page_races_every_suite():
    raced = re.findall(r"benchmarks/race (\w+)", (ROOT / "docs" / "results.md").read_text())
    assert set(shipped_suites()) <= set(raced)
