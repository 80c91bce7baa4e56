//! `--proof` as a user meets it, with VeriPB as the judge.

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use common::{MiniZinc, SOLVER, solutions};

fn veripb(folder: &Path) -> Output {
    let run = Command::new("veripb").args(["p.opb", "p.pbp"]).current_dir(folder).output();
    run.expect("this test needs `veripb`, which `.ci/test` installs")
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

fn files_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> =
        fs::read_dir(folder).unwrap().map(|own| own.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn benchmark(name: &str) -> String {
    fs::read_to_string(format!("{}/benchmarks/suites/{name}.mzn", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Solves FlatZinc in a `folder` of its own.
fn prove(folder: &Path, model: &str, flags: &[&str]) -> Output {
    fs::write(folder.join("m.fzn"), model).unwrap();
    Command::new(SOLVER).args(["--proof", "p", "m.fzn"]).args(flags).current_dir(folder).output().unwrap()
}

/// Each case names the argument that its proof must use.
#[test]
fn each_kind_of_argument_is_verified() {
    let cases = [
        ("ordinary/golfers", "g=4; s=3; w=5", "search on the design", "UNSATISFIABLE"),
        ("spellings/golfers-numbers", "g=3; s=3; w=5", "counting", "UNSATISFIABLE"),
        ("spellings/code-differences", "l=7; d=4; w=3; m=8", "counting", "UNSATISFIABLE"),
        ("ordinary/code", "l=11; d=6; w=5; m=12", "counting", "UNSATISFIABLE"),
        ("spellings/bibd-minima", "v=16; k=6; lambda=1", "counting", "UNSATISFIABLE"),
        ("spellings/covering", "v=7; k=4; t=3; b=10", "counting", "UNSATISFIABLE"),
        ("spellings/covering", "v=10; k=4; t=2; b=8", "search on the design", "UNSATISFIABLE"),
        ("spellings/covering-flags", "v=9; k=3; room=13", "a sum of rows", "BOUNDS 12 <= obj <= 12"),
        ("spellings/covering-flags", "v=8; k=4; room=7", "", "BOUNDS 6 <= obj <= 6"),
        ("spellings/code-largest", "l=7; d=4; w=3; room=9", "counting", "BOUNDS -7 <= obj <= -7"),
        ("spellings/portfolio", "m=10; n=15; size=6", "counting", "BOUNDS 2 <= obj <= 2"),
    ];
    let (minizinc, folder) = (MiniZinc::with_lenlex(), tempfile::tempdir().unwrap());
    for (name, data, argument, claim) in cases {
        let run = prove(folder.path(), &minizinc.compile(&format!("{}{data};", benchmark(name))), &["-f", "-v"]);
        let is_named = text(&run.stderr).lines().any(|line| line.starts_with("% proof: ") && line.contains(argument));
        assert!(run.status.success() && is_named, "{name} {data}\n{}", text(&run.stderr));
        let check = veripb(folder.path());
        assert!(text(&check.stdout).contains(&format!("s VERIFIED {claim}")), "{name} {data}\n{check:?}");
        assert_eq!(files_in(folder.path()), ["m.fzn", "p.opb", "p.pbp"]);
    }
}

#[test]
fn it_works_through_minizinc_and_a_wrong_step_is_rejected() {
    let folder = tempfile::tempdir().unwrap();
    let (prefix, model) = (folder.path().join("p"), benchmark("ordinary/golfers") + "g=4; s=3; w=5;");
    assert!(solutions(&MiniZinc::with_lenlex().run(&model, &["--proof", prefix.to_str().unwrap()])).is_empty());
    assert!(veripb(folder.path()).status.success());

    let proof = fs::read_to_string(folder.path().join("p.pbp")).unwrap();
    assert!(!proof.lines().any(|line| line.starts_with("a ")), "an assertion is unchecked");
    let first = |rule: &str| proof.lines().find(|line| line.starts_with(rule)).unwrap();
    let (clause, witness) = (first("rup "), first("dom ").split(" : ").nth(1).unwrap());
    let without_a_swap = witness.splitn(3, ' ').last().unwrap();
    for (right, wrong) in [(clause, &*clause.replace(">= 1 :", ">= 99 :")), (witness, without_a_swap)] {
        fs::write(folder.path().join("p.pbp"), proof.replacen(right, wrong, 1)).unwrap();
        let check = veripb(folder.path());
        assert!(!check.status.success() && text(&check.stderr).contains("Verification error"), "{check:?}");
    }
}

#[test]
fn what_cannot_be_encoded_is_refused_before_search() {
    let cases = [
        ("var int: x :: output_var;", "this model: an integer variable has no bounds"),
        ("var 0.0..1.0: x :: output_var;", "a model with floats"),
        ("var set of 1..2000000: x :: output_var;", "a set may hold too many elements"),
        ("var 1..999: x; var 1..999: y; var 1..999: z;\n\nconstraint int_pow(x, y, z);", "line 3"),
        ("var 1..9: x; constraint int_lin_le([9000000000000000000], [x], 9000000000000000000);", "too large"),
    ];
    for (model, cause) in cases {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("p.pbp"), "an earlier proof").unwrap();
        let run = prove(folder.path(), &format!("{model} solve satisfy;"), &[]);
        assert!(run.status.code() == Some(1) && run.stdout.is_empty() && text(&run.stderr).contains(cause), "{run:?}");
        assert_eq!(files_in(folder.path()), ["m.fzn"]);
    }
}

#[test]
fn a_stopped_run_claims_nothing_and_leaves_no_proof() {
    // The first run leaves a proof, which must not outlast the second.
    let model = MiniZinc::with_lenlex().compile(&(benchmark("ordinary/code") + "l=20; d=4; w=19; m=2;"));
    let hard = MiniZinc::with_lenlex().compile(&(benchmark("ordinary/steiner-system") + "t=2; k=7; n=43;"));
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(text(&prove(folder.path(), &model, &[]).stdout), "=====UNSATISFIABLE=====\n");
    let run = prove(folder.path(), &hard, &["-t", "500"]);
    assert!(run.status.success() && text(&run.stdout) == "=====UNKNOWN=====\n", "{run:?}");
    assert!(!folder.path().join("p.pbp").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_keeps_the_solution() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink("/dev/full", folder.path().join("p.pbp.part")).unwrap();
    let run = prove(folder.path(), "var 1..3: x :: output_var; solve maximize x;", &[]);
    assert_eq!((run.status.code(), text(&run.stdout)), (Some(1), "x = 3;\n----------\n"));
    assert!(text(&run.stderr).contains("cannot write p.pbp: No space left"), "{run:?}");
    assert_eq!(files_in(folder.path()), ["m.fzn", "p.opb"]);
}
