import os
import select
import signal
import subprocess
import sys

import pytest

from harness import checkout
from harness.cli import EXIT_INTERRUPTED, EXIT_USAGE


@pytest.mark.parametrize(
    ("interruption", "exit_code"),
    [(signal.SIGTERM, EXIT_INTERRUPTED), (signal.SIGKILL, -signal.SIGKILL)],
)
def test_an_interrupted_race_leaves_no_solver_and_resumes(arena, interruption, exit_code):
    arena.case("var 1..3: x;")
    announcement = arena.folder / "pid"
    os.mkfifo(announcement)
    quick = arena.solver("quick", "solution(x=1)")
    script = f"""
        if os.path.exists({str(announcement)!r}):
            with open({str(announcement)!r}, "w") as pipe:
                print(os.getpid(), file=pipe)
            time.sleep(600)
        solution(x=2)
    """
    stuck = arena.solver("stuck", script)
    command = [sys.executable, "-m", "harness", *arena.arguments(quick, stuck, "-I", arena.folder)]
    environment = os.environ | {"TMPDIR": str(arena.folder.parent)}
    with subprocess.Popen(command, cwd=checkout.BENCHMARKS, env=environment) as race:
        solver_exit = os.pidfd_open(int(announcement.read_text()))
        race.send_signal(interruption)
    assert race.returncode == exit_code
    assert select.select([solver_exit], [], [], 60)[0]
    os.close(solver_exit)
    (first,) = arena.runs

    assert arena.command("report", arena.output) == 0
    assert "1 of 1 cases are not scored" in arena.stdout

    announcement.unlink()
    assert arena.race(quick, stuck, "-I", arena.folder) == 0
    assert arena.runs[0] == first
    assert arena.outcomes == ["sat", "sat"]


def test_a_changed_race_is_not_resumed(arena):
    arena.case("var 1..3: x;")
    solver = arena.solver("fake", "solution(x=1)")
    arena.race(solver)
    recorded = arena.output.read_text()

    assert arena.race(solver, "--time-limit", 5) == EXIT_USAGE
    assert "(time_limit_seconds)" in arena.stderr
    arena.case("var 1..4: x;")
    assert arena.race(solver) == EXIT_USAGE
    assert "(case problem)" in arena.stderr
    arena.case("var 1..3: x;")
    arena.solver("fake", "solution(x=2)")
    assert arena.race(solver) == EXIT_USAGE
    assert f"(solver {solver})" in arena.stderr

    assert arena.output.read_text() == recorded
    assert arena.race(solver, "--fresh") == 0
    assert arena.output.read_text() != recorded


def test_an_update_repeats_only_what_changed(arena):
    arena.case("var 1..3: x;")
    kept, rebuilt, dropped = (arena.solver(name, "solution(x=1)") for name in ("a", "b", "c"))
    arena.race(kept, rebuilt, dropped)
    first = arena.runs[0]

    arena.solver("b", "solution(x=1); solution(x=2)")
    assert arena.race(kept, rebuilt, "--update") == 0
    assert arena.runs[0] == first
    assert [run["solutions"] for run in arena.runs] == [1, 2]

    assert arena.race(kept, rebuilt, "--update", "--time-limit", 5) == EXIT_USAGE
    arena.case("var 1..4: x;")
    assert arena.race(kept, rebuilt, "--update") == 0
    assert len(arena.runs) == 2
    assert arena.runs[0] != first
