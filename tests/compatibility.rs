//! Files that an earlier release compiled still load.

use std::process::Command;

fn assert_solution_count(fixture: &str, expected: usize) {
    let path = format!("{}/tests/fixtures/{fixture}", env!("CARGO_MANIFEST_DIR"));
    for flags in [&["-a"][..], &["-a", "-f"]] {
        let run = Command::new(env!("CARGO_BIN_EXE_fzn-lenlex")).args(flags).arg(&path).output().unwrap();
        assert!(run.status.success() && run.stderr.is_empty(), "{run:?}");
        let output = String::from_utf8(run.stdout).unwrap();
        assert_eq!(output.matches("----------\n").count(), expected);
        assert!(output.ends_with("==========\n"));
    }
}

/// It has every `lenlex_` constraint of that release. Gecode finds as many solutions with the portable library.
#[test]
fn flatzinc_from_the_first_release_has_its_solutions() {
    assert_solution_count("every-constraint.fzn", 252);
}

/// Gecode finds as many solutions with MiniZinc's own definitions.
#[test]
fn flatzinc_with_optional_tasks_and_graphs_has_its_solutions() {
    assert_solution_count("tasks-and-graphs.fzn", 192);
}
