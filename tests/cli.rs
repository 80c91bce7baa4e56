//! The executable's side of the FlatZinc contract: flags, output, stops and errors.

#[allow(dead_code, reason = "each test file uses a part of it")]
#[path = "common/models.rs"]
mod models;

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Output, Stdio};

use models::{ENDLESS, memory_hog, stuck_after_one_solution};

const SOLVER: &str = env!("CARGO_BIN_EXE_fzn-lenlex");

const THREE_SOLUTIONS: &str = "var 1..3: x :: output_var; var 1..9: hidden; solve satisfy;";
const MAXIMUM: &str =
    "var 1..3: x :: output_var; solve :: int_search([x], input_order, indomain_min, complete) maximize x;";

fn start(flags: &[&str], model: &str) -> Child {
    let mut command = Command::new(SOLVER);
    command.args(flags).arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(model.as_bytes()).unwrap();
    child
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

/// The output of a run that succeeds in silence.
fn solve(flags: &[&str], model: &str) -> String {
    let Output { status, stdout, stderr } = start(flags, model).wait_with_output().unwrap();
    assert!(status.success() && stderr.is_empty(), "{status}: {}", text(&stderr));
    text(&stdout).to_owned()
}

fn solutions(values: &[i64]) -> String {
    values.iter().map(|value| format!("x = {value};\n----------\n")).collect()
}

#[test]
fn a_hidden_flag_sets_tuning_values_within_their_ranges() {
    let nodes = |flags: &[&str]| {
        // With only one solution wanted, presolve would fix the variable.
        let output = solve(&[&["-s", "-n", "2"], flags].concat(), "var 1..4096: x :: output_var; solve satisfy;");
        output.lines().find_map(|line| line.strip_prefix("%%%mzn-stat: nodes=")?.parse::<u32>().ok()).unwrap()
    };
    let bisecting = nodes(&["--tune", "search.max_stepped_size=1", "--tune=portfolio.turn_work=5"]);
    assert!(nodes(&[]) < 12 && bisecting > 12);
    for (setting, cause) in [("search.none=1", "no tuning value"), ("search.shard_groups=1", "from 2"), ("x", "number")]
    {
        let run = Command::new(SOLVER).args(["--tune", setting, "-"]).output().unwrap();
        assert!(run.status.code() == Some(2) && text(&run.stderr).contains(cause), "{run:?}");
    }
}

#[test]
fn a_set_that_would_be_kept_as_ranges_in_a_lifted_constraint_keeps_its_solutions() {
    let model = "var set of 1..3: a :: output_var; var set of 1..3: b :: output_var;
        constraint set_subset({}, a); constraint lenlex_set_system([a, b], 1, 3); solve satisfy;";
    let flags = ["--set-domain=hybrid", "--tune=lowering.max_bit_vector=0", "--tune=lowering.min_elements_per_range=0"];
    assert!(solve(&flags, model).ends_with("----------\n"));
}

#[test]
fn flags_choose_how_many_solutions() {
    assert_eq!(solve(&[], THREE_SOLUTIONS), solutions(&[1]));
    assert_eq!(solve(&["-i", "-r", "18446744073709551611"], THREE_SOLUTIONS), solutions(&[1]));
    assert_eq!(solve(&["-a", "-n", "2"], THREE_SOLUTIONS), solutions(&[1, 2]));
    for flags in [&["-a"][..], &["-n", "0"], &["-n", "4"], &["-a", "-f", "-r", "-5"]] {
        assert_eq!(solve(flags, THREE_SOLUTIONS), solutions(&[1, 2, 3]) + "==========\n");
    }
}

#[test]
fn optimisation_prints_improvements_only_when_asked() {
    assert_eq!(solve(&[], MAXIMUM), solutions(&[3]) + "==========\n");
    for flag in ["-a", "-i"] {
        assert_eq!(solve(&[flag], MAXIMUM), solutions(&[1, 2, 3]) + "==========\n");
    }
}

#[test]
fn no_solution_is_a_regular_outcome() {
    assert_eq!(solve(&["-a"], "var 1..3: x; constraint int_lt(x, 1); solve satisfy;"), "=====UNSATISFIABLE=====\n");
}

#[test]
fn a_cut_range_gives_unknown_and_a_warning() {
    let run =
        start(&[], "var int: x; constraint int_lt(9223372036854775807, x); solve satisfy;").wait_with_output().unwrap();
    assert!(run.status.success() && text(&run.stderr).contains("no proof"));
    assert_eq!(text(&run.stdout), "=====UNKNOWN=====\n");
}

#[test]
fn the_time_limit_keeps_the_best_solution_and_closes_the_statistics() {
    let output = solve(&["-s", "-t", "2000"], &stuck_after_one_solution());
    let statistics = output.strip_prefix(&solutions(&[0])).unwrap();
    assert!(statistics.lines().all(|line| line.starts_with("%%%mzn-stat")));
    assert!(statistics.contains("objective=0\n") && statistics.contains("objectiveBound=1\n"));
    assert!(statistics.ends_with("%%%mzn-stat-end\n"));
}

#[test]
fn the_time_limit_counts_reading() {
    let mut child =
        Command::new(SOLVER).args(["-t", "50", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let _unfinished_input = child.stdin.take();
    assert_eq!(text(&child.wait_with_output().unwrap().stdout), "=====UNKNOWN=====\n");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start(&["-a"], ENDLESS);
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let run = child.wait_with_output().unwrap();
    assert!(run.status.success() && run.stderr.is_empty());
}

#[test]
fn a_stalled_reader_does_not_defeat_the_time_limit() {
    assert!(!start(&["-a", "-t", "2000"], ENDLESS).wait().unwrap().success());
}

#[test]
fn bad_input_gets_one_located_message() {
    let run = start(&[], "var 1..3: x;\nconstraint int_le(x, y);\nsolve satisfy;").wait_with_output().unwrap();
    assert!(!run.status.success() && run.stdout.is_empty());
    assert!(text(&run.stderr).starts_with("error: <stdin>:2:22: ") && text(&run.stderr).lines().count() == 1);

    let run = Command::new(SOLVER).arg("no such file.fzn").output().unwrap();
    assert!(!run.status.success() && text(&run.stderr).contains("no such file.fzn"));
}

#[test]
fn an_unknown_annotation_is_only_a_warning() {
    let run = start(&[], "var 1..3: x :: output_var; solve :: guess([x]) satisfy;").wait_with_output().unwrap();
    assert!(run.status.success() && text(&run.stderr).starts_with("warning: <stdin>:1:"));
    assert_eq!(text(&run.stdout), solutions(&[1]));
}

#[test]
fn dominance_is_reported_by_length_and_can_be_turned_off() {
    // `a` is lighter than `b` and worth more, and `c` is worth more than `b` and fits in its place.
    let knapsack = "var 0..1: a :: output_var; var 0..1: b; var 0..1: c; var 0..99: worth;
        constraint int_lin_le([2, 3, 4], [a, b, c], 6); constraint int_lin_eq([5, 4, 9, -1], [a, b, c, worth], 0);
        solve maximize worth;";
    let with = |setting| solve(&["-s", "--dominance", setting], knapsack);
    assert!(["auto", "off", "2"].into_iter().all(|setting| with(setting).contains("objective=14\n")));
    assert!(!with("off").contains("dominance") && with("auto").contains("dominanceNogoods=0\n"));
    assert!(with("2").contains("dominanceNogoodsOfLength2=2\n") && with("2").contains("dominanceTime="));
    for setting in ["0", "9", "on"] {
        let Output { status, stderr, .. } = Command::new(SOLVER).args(["--dominance", setting, "-"]).output().unwrap();
        assert!(status.code() == Some(2) && text(&stderr).contains("--dominance"), "{}", text(&stderr));
    }
}

#[test]
fn help_fits_a_screen_and_the_other_documents_have_each_of_its_flags() {
    let print = |flags: &[&str]| String::from_utf8(Command::new(SOLVER).args(flags).output().unwrap().stdout).unwrap();
    let help = print(&["--help"]);
    assert!(help.lines().count() <= 50 && help.lines().all(|line| line.len() <= 100), "{help}");
    let flags = help.lines().filter(|line| line.trim_start().starts_with('-'));
    let flags: Vec<&str> = flags.filter_map(|line| line.split("--").nth(1)?.split(' ').next()).collect();
    assert!(flags.len() > 15 && flags.contains(&"memory-limit"));
    let generated = ["man", "bash", "zsh", "fish", "powershell"].map(|name| print(&["--generate", name]));
    assert!(generated.iter().chain([&help]).all(|document| !document.contains("tune")));
    for document in generated.iter().map(String::as_str).chain([include_str!("../docs/reference/command-line.md")]) {
        assert_eq!(flags.iter().find(|flag| !document.replace('\\', "").contains(**flag)), None, "{document}");
    }
}

#[test]
fn the_memory_limit_keeps_the_best_solution_and_closes_the_statistics() {
    let run = start(&["-s", "--memory-limit", "60"], &memory_hog()).wait_with_output().unwrap();
    assert!(run.status.success() && text(&run.stderr).contains("memory limit of 60 MiB"), "{run:?}");
    let statistics = text(&run.stdout).strip_prefix(&solve(&["-n", "1"], &memory_hog())).unwrap();
    assert!(statistics.lines().all(|line| line.starts_with("%%%mzn-stat")) && statistics.ends_with("-end\n"));
    assert_eq!(solve(&["--memory-limit", "1000"], MAXIMUM), solutions(&[3]) + "==========\n");
}

#[test]
fn a_batch_of_solutions_does_not_wait_for_the_next_solution() {
    let quick = "var 1..3: y :: output_var; solve :: int_search([x, y], input_order, indomain_min) satisfy;";
    let mut child = start(&["-a"], &(stuck_after_one_solution().split("solve").next().unwrap().to_owned() + quick));
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "y = 3;"));
    child.kill().unwrap();
    child.wait().unwrap();
}
