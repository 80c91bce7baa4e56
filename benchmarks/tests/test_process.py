import os
from pathlib import Path

from harness.process import Limits, Supervisor

AMPLE = Limits(seconds=60, memory_mib=1000)


def run_shell(script, folder, limits=AMPLE):
    return Supervisor(os.environ).run(["sh", "-c", script], limits, folder / "log")


def test_peak_memory_excludes_the_harness(tmp_path):
    ballast = b"x" * (100 << 20)
    assert 0 < run_shell("true", tmp_path).peak_memory_mib < len(ballast) / (10 << 20)


def test_children_do_not_outlive_a_command(tmp_path):
    execution = run_shell("sleep 600 & echo $!", tmp_path)
    assert execution.succeeded
    assert not Path("/proc", execution.output().strip()).exists()


def test_a_command_that_ignores_termination_is_killed(tmp_path):
    execution = run_shell("trap '' TERM; sleep 600", tmp_path, Limits(0.3, 1000))
    assert execution.exceeded == "time"
    assert not execution.crashed


def test_a_command_that_ends_within_its_grace_is_still_late(tmp_path):
    execution = run_shell("sleep 0.1", tmp_path, Limits(0.01, 1000, grace_seconds=60))
    assert (execution.exceeded, execution.exit_code, execution.was_stopped) == ("time", 0, False)


def test_the_memory_of_children_counts(tmp_path):
    hoarder = "head -c 100000000 /dev/zero | { tail -n 1 | sleep 600; }"
    assert run_shell(hoarder, tmp_path, Limits(60, 50)).exceeded == "memory"
