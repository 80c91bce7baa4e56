"""How solvers are started, and what becomes of those that crash or exceed a limit."""

import shutil

MODEL = "var 1..9: x; solve maximize x;"


def test_failures_are_errors_not_wrong_answers(arena):
    arena.case(MODEL)
    scripts = {
        "exit code 3: out of luck": "solution(x=9); sys.stderr.write('out of luck'); sys.exit(3)",
        "signal 9": "os.kill(os.getpid(), signal.SIGKILL)",
        "printed =====ERROR=====": "print('=====ERROR=====')",
        "printed neither": "pass",
        "printed ========== without": "print('=' * 10)",
        "malformed solution: no value for x": "solution()",
        "malformed solution: exit code 1": "solution(x='[1,')",
    }
    solvers = [arena.solver(f"s{i}", script) for i, script in enumerate(scripts.values())]
    assert arena.race(*solvers) == 0
    assert arena.outcomes == ["error"] * len(scripts)
    for solver, message in zip(solvers, scripts, strict=True):
        assert f"ERROR: {solver} on problem: {message}" in arena.stdout


def test_a_model_that_does_not_compile_is_an_error(arena):
    arena.case("var 1..3: x; constraint undefined(x);")
    arena.race("gecode")
    assert arena.outcomes == ["error"]
    assert arena.runs[0]["message"].startswith("compilation: exit code 1")


def test_a_time_out_keeps_the_last_finished_solution(arena):
    arena.case(MODEL)
    stalled = arena.solver("stalled", "solution(x=4); print('x = ', flush=True); time.sleep(600)")
    silent = arena.solver("silent", "time.sleep(600)")
    assert arena.race(stalled, silent, "--time-limit", 2) == 0
    assert arena.outcomes == ["feasible", "timeout"]
    assert arena.runs[0]["objective"] == 4


def test_a_memory_hog_is_stopped(arena):
    arena.case(MODEL)
    hog = arena.solver("hog", "hoard = b'x' * (300 << 20); time.sleep(600)")
    assert arena.race(hog, "--memory-limit", 200) == 0
    assert arena.outcomes == ["memory"]
    assert arena.runs[0]["peak_memory_mib"] > 200


def test_flag_variants_share_a_compilation_and_receive_their_flags(arena):
    arena.case(MODEL)
    log = arena.folder / "arguments"
    script = f"print(sys.argv[1:-1], file=open({str(log)!r}, 'a')); print('=====UNKNOWN=====')"
    solver = arena.solver("echo", script, stdFlags=["-a", "-i", "-s", "-t"])
    spy = arena.folder / "spy"
    spy.write_text(f'#!/bin/sh\necho "$*" >>"$0.log"\nexec "{shutil.which("minizinc")}" "$@"\n')
    spy.chmod(0o755)
    arena.race(solver, f"{solver}:--mode 'a: b'", "--time-limit", 30, "--minizinc", spy)
    assert arena.outcomes == ["unknown", "unknown"]
    assert log.read_text().splitlines() == [
        str(["-s", "-t", "30000", "-i"]),
        str(["-s", "-t", "30000", "-i", "--mode", "a: b"]),
    ]
    assert spy.with_suffix(".log").read_text().count("--compile") == 1


def test_a_solver_that_needs_the_driver_is_started_by_minizinc(arena):
    arena.case(MODEL)
    script = "assert '--stdlib-dir' in sys.argv; solution(x=9); print('=' * 10)"
    assert arena.race(arena.solver("driven", script, needsStdlibDir=True)) == 0
    assert arena.outcomes == ["optimal"]


def test_a_configuration_that_minizinc_would_swap_for_another_is_refused(arena):
    arena.case(MODEL)
    known = arena.solver("known", "solution(x=9); print('=' * 10)")
    twin = arena.folder / "elsewhere" / "twin.msc"
    twin.parent.mkdir()
    shutil.copy(known, twin)
    assert arena.race(twin) == 2
    assert f"{twin} needs another id: {known} has the same" in arena.stderr


def test_a_solver_on_its_own_clock_is_judged_by_the_time_that_it_prints(arena):
    arena.case(MODEL)
    answer = "solution(x=9); print('=' * 10)"
    late = f"time.sleep(0.7); {answer}"
    solvers = [
        arena.solver("own-slow-start", f"{late}; print('%%%mzn-stat: solveTime=0.25')"),
        arena.solver("own-slow-solve", f"{answer}; print('%%%mzn-stat: solveTime=7')"),
        arena.solver("own-silent", late),
        arena.solver("other", f"{late}; print('%%%mzn-stat: solveTime=0.25')"),
    ]
    assert arena.race(*solvers, "--time-limit", 0.5, "--own-clock", r"/own-[^/]*$") == 0
    assert arena.outcomes == ["optimal", "feasible", "feasible", "timeout"]
    assert [run["solve_seconds"] for run in arena.runs[:2]] == [0.25, 7]
