"""Runs one command under time and memory limits, measures it and leaves nothing running."""

import contextlib
import ctypes
import os
import select
import signal
import subprocess
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from harness.text import excerpt

POLL_SECONDS = 0.1
KILL_DELAY_SECONDS = 1.0
MIB = 1 << 20
PR_SET_CHILD_SUBREAPER = 36

# A process's peak memory starts at its parent's size, so a direct child of Python never measures
# below tens of MiB. This small shell forks the command instead and orphans it for the harness to
# adopt. The command waits at a gate, which keeps the shell's start-up off the clock. The shell
# then kills the group when its input closes, so the group dies even if the harness is killed.
LAUNCHER = """
gate=$1 input=$2 output=$3 errors=$4
shift 4
echo "$({ read -r _ <"/dev/fd/$gate" && exec "$@"; } <"$input" >"$output" 2>"$errors" & echo $!)"
trap '' TERM
read -r _
kill -s KILL 0
"""

Limit = Literal["time", "memory"]


class CancelledError(Exception):
    """The race was interrupted while a command ran."""


@dataclass(frozen=True)
class Limits:
    seconds: float
    memory_mib: int
    grace_seconds: float = 0.0
    """How long past the limit a command that watches the time itself may take to stop."""


@dataclass(frozen=True)
class Execution:
    exit_code: int
    """Negative for a signal."""
    seconds: float
    peak_memory_mib: float
    exceeded: Limit | None
    was_stopped: bool
    """Whether the harness signalled the command, which excuses its exit code."""
    stdout: Path
    stderr: Path

    @property
    def crashed(self) -> bool:
        return self.exit_code != 0 and not self.was_stopped

    @property
    def succeeded(self) -> bool:
        return self.exit_code == 0 and self.exceeded is None

    def output(self) -> str:
        return self.stdout.read_text(errors="replace")

    def diagnostics(self) -> str:
        return self.stderr.read_text(errors="replace")

    def describe_failure(self) -> str:
        if self.exceeded and not self.crashed:
            return f"over the {self.exceeded} limit"
        code = self.exit_code
        cause = f"exit code {code}" if code >= 0 else f"signal {-code} ({signal.strsignal(-code)})"
        detail = excerpt(self.diagnostics())
        return f"{cause}: {detail}" if detail else cause


class Supervisor:
    """Runs commands from any number of threads, and stops them all on request."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        self._environment = environment
        self._cancelled = threading.Event()
        if ctypes.CDLL(None, use_errno=True).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) != 0:
            raise OSError(ctypes.get_errno(), "cannot adopt orphaned processes")

    def cancel(self) -> None:
        self._cancelled.set()

    def run(
        self, command: Sequence[str], limits: Limits, log: Path, stdin: Path | None = None
    ) -> Execution:
        """Runs `command` in a process group of its own, with its output in `log`.out and .err."""
        stdout, stderr = log.with_suffix(".out"), log.with_suffix(".err")
        streams = [stdin or Path(os.devnull), stdout, stderr]
        with self._launch(command, streams) as (pid, group, gate):
            exited = os.pidfd_open(pid)
            try:
                started = time.perf_counter()
                os.write(gate, b"\n")
                stopped_for, sampled_peak = self._watch(exited, group, started, limits)
                seconds = time.perf_counter() - started
            finally:
                os.close(exited)
            _, status, usage = os.wait4(pid, 0)

        peak = max(sampled_peak, usage.ru_maxrss / 1024)
        exceeded = stopped_for
        if peak > limits.memory_mib:
            exceeded = "memory"
        elif seconds > limits.seconds:
            exceeded = "time"
        exit_code = os.waitstatus_to_exitcode(status)
        return Execution(exit_code, seconds, peak, exceeded, bool(stopped_for), stdout, stderr)

    @contextlib.contextmanager
    def _launch(
        self, command: Sequence[str], streams: Sequence[Path]
    ) -> Iterator[tuple[int, int, int]]:
        """Yields the waiting command's process id, its group and the gate that releases it."""
        gate_exit, gate = os.pipe()
        try:
            with subprocess.Popen(
                ["/bin/sh", "-c", LAUNCHER, "race", str(gate_exit), *map(str, streams), *command],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                pass_fds=[gate_exit],
                env=self._environment,
                process_group=0,
            ) as launcher:
                try:
                    assert launcher.stdout is not None
                    yield int(launcher.stdout.readline()), launcher.pid, gate
                finally:
                    os.killpg(launcher.pid, signal.SIGKILL)
                    launcher.wait()
                    _reap_group(launcher.pid)
        finally:
            os.close(gate_exit)
            os.close(gate)

    def _watch(
        self, exited: int, group: int, started: float, limits: Limits
    ) -> tuple[Limit | None, float]:
        """Waits for the exit; returns the limit that forced it and the peak memory seen."""
        deadline = started + limits.seconds + limits.grace_seconds
        stopped_for: Limit | None = None
        peak = 0.0
        exit_poll = select.poll()
        exit_poll.register(exited, select.POLLIN)
        while not self._cancelled.is_set():
            wait = min(POLL_SECONDS, max(0.0, deadline - time.perf_counter()))
            if exit_poll.poll(wait * 1000):
                return stopped_for, peak
            peak = max(peak, _resident_mib(group))
            if peak > limits.memory_mib:
                stopped_for = "memory"
                signal.pidfd_send_signal(exited, signal.SIGKILL)
            elif time.perf_counter() >= deadline:
                if stopped_for:
                    signal.pidfd_send_signal(exited, signal.SIGKILL)
                else:
                    os.killpg(group, signal.SIGTERM)
                stopped_for = "time"
                deadline += KILL_DELAY_SECONDS
        raise CancelledError


def _reap_group(group: int) -> None:
    with contextlib.suppress(ChildProcessError):
        while True:
            os.waitpid(-group, 0)


def _resident_mib(group: int) -> float:
    """The resident memory of the group's processes, less its leader, the launcher."""
    pages = 0
    for entry in Path("/proc").iterdir():
        # Any process may exit between the listing and the reading.
        with contextlib.suppress(OSError):
            pid = int(entry.name) if entry.name.isdigit() else group
            if pid != group and os.getpgid(pid) == group:
                pages += int((entry / "statm").read_bytes().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / MIB
