//! How a run takes signals, and the limits that the system sets on it.

#![cfg(unix)]

#[allow(dead_code, reason = "each test file uses a part of it")]
#[path = "common/models.rs"]
mod models;

use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use libc::{SIG_DFL, SIG_IGN, SIGALRM, SIGHUP, SIGINT, SIGSEGV, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, c_int};
use models::{ENDLESS, stuck_after_one_solution};
use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process, setrlimit};

const SOLVER: &str = env!("CARGO_BIN_EXE_fzn-lenlex");
const STOPS: [c_int; 7] = [SIGINT, SIGTERM, SIGHUP, SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM];
const FIRST_SOLUTION: &str = "x = 0;\n----------\n";

/// A run that is yet to start.
struct Run(Command);

#[derive(Debug)]
struct Outcome {
    code: Option<i32>,
    output: String,
    messages: String,
}

impl Run {
    /// It ignores no signal, even if the tests do.
    fn of(flags: &str, model: &str) -> Self {
        let mut input = tempfile::tempfile().unwrap();
        input.write_all(model.as_bytes()).unwrap();
        input.rewind().unwrap();
        // The path is relative, so that the run needs no right to the folders above.
        let mut command = Command::new("./fzn-lenlex");
        command.current_dir(std::path::Path::new(SOLVER).parent().unwrap());
        command.args(flags.split_whitespace()).arg("-").stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped());
        STOPS.into_iter().fold(Self(command), |run, signal| run.with_action(signal, SIG_DFL))
    }

    fn with_action(mut self, signal: c_int, action: libc::sighandler_t) -> Self {
        // SAFETY: the action is no function, and `signal` may be called after a fork.
        unsafe {
            self.0.pre_exec(move || {
                libc::signal(signal, action);
                Ok(())
            })
        };
        self
    }

    fn with_limits(mut self, resource: Resource, soft: u64, hard: u64) -> Self {
        let limit = Rlimit { current: Some(soft), maximum: Some(hard) };
        // SAFETY: it makes one system call, which may follow a fork.
        unsafe { self.0.pre_exec(move || Ok(setrlimit(resource, limit)?)) };
        self
    }

    fn with_limit(self, resource: Resource, limit: u64) -> Self {
        self.with_limits(resource, limit, limit)
    }

    fn start(mut self) -> Child {
        self.0.spawn().unwrap()
    }

    fn outcome(self) -> Outcome {
        outcome(self.start())
    }
}

fn outcome(child: Child) -> Outcome {
    let run = child.wait_with_output().unwrap();
    let [output, messages] = [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { code: run.status.code(), output, messages }
}

fn send(signal: c_int, child: &Child) {
    kill_process(Pid::from_child(child), Signal::from_named_raw(signal).unwrap()).unwrap();
}

/// Sends the signal when the run has a solution that it has not printed.
fn signal_a_stuck_run(signal: c_int) -> Outcome {
    let mut child = Run::of("-s -v", &stuck_after_one_solution()).start();
    let mut log = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().split_whitespace().skip(4).eq(["conflicts", "best", "0", "bound", "1"])));
    send(signal, &child);
    outcome(child)
}

fn assert_stopped_as_at_a_time_limit(run: &Outcome) {
    assert!(run.code == Some(0) && run.output.starts_with(FIRST_SOLUTION), "{run:?}");
    assert!(run.output.ends_with("%%%mzn-stat-end\n") && !run.output.contains("====="), "{run:?}");
}

#[test]
fn signals_print_the_solution_that_was_held_back() {
    STOPS.into_iter().for_each(|signal| assert_stopped_as_at_a_time_limit(&signal_a_stuck_run(signal)));
}

#[test]
fn a_signal_that_was_ignored_at_the_start_stays_ignored() {
    for (ignored, other) in STOPS.into_iter().zip(STOPS.into_iter().cycle().skip(1)) {
        let mut child = Run::of("-a", ENDLESS).with_action(ignored, SIG_IGN).start();
        let mut output = child.stdout.take().unwrap();
        output.read_exact(&mut [0]).unwrap();
        send(ignored, &child);
        // This is many times what a pipe holds.
        output.read_exact(&mut vec![0; 1 << 20]).unwrap_or_else(|_| panic!("signal {ignored} ended the run"));
        send(other, &child);
        io::copy(&mut output, &mut io::sink()).unwrap();
        assert_eq!(outcome(child).code, Some(0));
    }
}

#[test]
fn a_limit_on_processor_time_keeps_the_best_solution_even_if_it_is_hard() {
    for (flags, hard) in [("-s", 1000), ("-s", 1), ("-s -p 2", 1)] {
        let run = Run::of(flags, &stuck_after_one_solution()).with_limits(Resource::Cpu, 1, hard);
        assert_stopped_as_at_a_time_limit(&run.outcome());
    }
}

#[test]
fn a_limit_on_the_size_of_files_is_an_error_with_a_message() {
    let mut run = Run::of("-a", ENDLESS).with_limit(Resource::Fsize, 4096);
    run.0.stdout(tempfile::tempfile().unwrap());
    let run = run.outcome();
    assert!(run.code == Some(1) && run.messages.starts_with("error: cannot write the output"), "{run:?}");
}

#[test]
fn the_signal_of_a_stack_overflow_prints_the_solution_that_was_held_back() {
    let run = signal_a_stuck_run(SIGSEGV);
    assert!(run.code == Some(1) && run.output == FIRST_SOLUTION && run.messages.contains("stack memory"), "{run:?}");
}

/// Other systems do not enforce these limits, or count differently.
#[cfg(target_os = "linux")]
mod memory {
    use super::models::{memory_hog, queens};
    use super::*;

    const MIB: u64 = 1 << 20;

    fn assert_ran_out(run: &Outcome, output: &str) {
        assert!(run.code == Some(1) && run.output == output, "{run:?}");
        assert!(run.messages.lines().last().unwrap().starts_with("error: out of memory"), "{run:?}");
    }

    /// Ten queens, beside enough hidden variables to make each engine take megabytes.
    fn heavy_queens() -> String {
        let ballast = (0..20_000).map(|i| format!("var 0..9: b{i}; constraint int_le(b{i}, q{});\n", i % 10));
        queens(10, "satisfy").replace("solve", &(ballast.collect::<String>() + "solve"))
    }

    fn assert_has_all_queens(run: &Outcome) {
        let mut solutions: Vec<&str> = run.output.split("----------\n").collect();
        assert!(run.code == Some(0) && solutions.pop() == Some("==========\n"), "{}", run.messages);
        assert_eq!(solutions.len(), 724);
        solutions.sort_unstable();
        solutions.dedup();
        assert_eq!(solutions.len(), 724);
    }

    #[test]
    fn a_failed_allocation_in_search_prints_the_best_solution() {
        let first = Run::of("-n 1", &memory_hog()).outcome().output;
        assert!(first.ends_with("----------\n"));
        for resource in [Resource::As, Resource::Data] {
            assert_ran_out(&Run::of("", &memory_hog()).with_limit(resource, 60 * MIB).outcome(), &first);
        }
    }

    /// Any thread may find the better solution, and may find it first.
    #[test]
    fn a_failed_allocation_in_a_team_ends_the_run_once() {
        let model = memory_hog();
        let first = Run::of("-n 1", &model).outcome().output;
        for flags in ["-p 3", "-p 3 -f"] {
            let run = Run::of(flags, &model).with_limit(Resource::As, 400 * MIB).outcome();
            assert_ran_out(&run, if run.output.is_empty() { "" } else { &first });
            assert_eq!(run.messages.lines().count(), 1, "{}", run.messages);
        }
    }

    #[test]
    fn a_failed_allocation_before_search_claims_nothing() {
        let long_file = " ".repeat(70 << 20) + "solve satisfy;";
        let many_variables = "array [1..16000000] of var 1..9: x; solve satisfy;";
        for model in [&long_file, many_variables] {
            assert_ran_out(&Run::of("", model).with_limit(Resource::As, 60 * MIB).outcome(), "");
        }
    }

    /// Each solution has 4 MiB of text, so the limits fall on every copy of it, under the report's lock too.
    #[test]
    fn no_limit_on_memory_gives_half_a_solution_or_a_false_status() {
        let model = "var 0..2: x :: output_var; var 1000000000000000000..1000000000000000000: y;".to_owned()
            + &format!("array [1..200000] of var int: a :: output_array([1..200000]) = [{}y];", "y,".repeat(199_999))
            + "solve :: int_search([x], input_order, indomain_min) maximize x;";
        let whole = Run::of("-i", &model).outcome().output;
        let solutions: Vec<&str> = whole.split_inclusive("----------\n").take(3).collect();
        let mut codes = Vec::new();
        for limit in 8..48 {
            let run = Run::of("", &model).with_limit(Resource::Data, limit * MIB).outcome();
            if run.code == Some(0) {
                assert!(run.output.strip_suffix("==========\n") == Some(solutions[2]), "{limit}");
            } else {
                assert!(run.code == Some(1) && run.messages.contains("memory"), "{limit}: {}", run.messages);
                assert!(run.output.is_empty() || solutions.contains(&&*run.output), "{limit}");
            }
            codes.push(run.code);
        }
        assert!(codes.contains(&Some(0)) && codes.contains(&Some(1)));
    }

    #[test]
    fn a_stack_overflow_gets_a_message() {
        let model = format!("solve :: {}a{} satisfy;", "f(".repeat(190), ")".repeat(190));
        let run = Run::of("", &model).with_limit(Resource::Stack, 48 << 10).outcome();
        assert!(run.code == Some(1) && run.output.is_empty() && run.messages.contains("stack memory"), "{run:?}");
    }

    #[test]
    fn threads_start_only_while_the_memory_limit_has_room() {
        let run = Run::of("-s -n 2 -p 1000 --memory-limit 200", &heavy_queens()).outcome();
        assert!(run.messages.contains("-p 1000 is lowered to") && run.messages.contains("room for no more"), "{run:?}");
        let peak = run.output.lines().find_map(|line| line.strip_prefix("%%%mzn-stat: peakMem=")).unwrap();
        assert!(peak.parse::<f64>().unwrap() < 200.0 && run.output.contains("----------"), "{run:?}");
    }

    #[test]
    fn fewer_threads_than_asked_for_find_all_solutions() {
        let model = queens(10, "satisfy");
        let runs = [
            (Run::of("-a -p 200 --memory-limit 30", &model), true),
            (Run::of("-a -p 200 --memory-limit 200", &model), false),
            (Run::of("-a -f -p 200", &model).with_limit(Resource::As, 50 * MIB), true),
            (Run::of("-a -f -p 200", &model).with_limit(Resource::As, 300 * MIB), false),
            (Run::of("-a -p 200", &model).with_limit(Resource::Data, 300 * MIB), false),
        ];
        for (run, is_alone) in runs {
            let run = run.outcome();
            assert!(run.messages.contains("of 200 threads, as memory has room for no more"), "{}", run.messages);
            assert_eq!(run.messages.contains("with 1 of"), is_alone, "{}", run.messages);
            assert_has_all_queens(&run);
        }
    }

    #[test]
    fn a_shard_with_fewer_threads_than_asked_for_has_one_header() {
        let run = Run::of("-p 200 --memory-limit 100 --shard 1/2", &queens(8, "maximize q0")).outcome();
        assert!(run.messages.contains("room for no more") && run.output.ends_with("==========\n"), "{run:?}");
        assert_eq!(run.output.matches("% lenlex shard").count(), 1);
    }

    #[test]
    fn threads_that_the_system_refuses_are_done_without() {
        for limit in [1, 6] {
            let mut run = Run::of("-a -p 16", &queens(10, "satisfy"));
            // The limit does not bind root, so root runs it as some other user. For others, the call fails.
            // SAFETY: it makes one system call, which may follow a fork.
            unsafe {
                run.0.pre_exec(|| {
                    libc::setuid(54_321);
                    Ok(())
                })
            };
            let run = run.with_limit(Resource::Nproc, limit).outcome();
            assert!(run.messages.contains("of 16 threads, as the system refuses another"), "{}", run.messages);
            assert_has_all_queens(&run);
        }
    }
}
