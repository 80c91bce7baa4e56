//! Compares the native constraints with their decompositions.

use std::fs;

use super::{MiniZinc, solutions};

pub fn sorted_solutions(minizinc: &MiniZinc, model: &str, flags: &[&str]) -> Vec<String> {
    let output = minizinc.run(model, &[&["-a", "--non-unique"], flags].concat());
    let mut found: Vec<String> = solutions(&output).into_iter().map(str::to_owned).collect();
    found.sort();
    found
}

/// `model` reaches the solver with the constraints `natives`, and has the same solutions when decomposed.
pub fn compare(model: &str, natives: &[&str]) {
    let minizinc = MiniZinc::with_lenlex();
    let directory = tempfile::tempdir().unwrap();
    let kept = directory.path().join("model.fzn");
    let native = sorted_solutions(&minizinc, model, &["--fzn", kept.to_str().unwrap()]);
    let flatzinc = fs::read_to_string(&kept).unwrap();
    for name in natives {
        assert!(flatzinc.contains(&format!("constraint lenlex_{name}(")), "no {name} for {model}\n{flatzinc}");
    }
    let decomposed = sorted_solutions(&MiniZinc::decomposing(), model, &["--fzn", kept.to_str().unwrap()]);
    assert!(!fs::read_to_string(kept).unwrap().contains("constraint lenlex_"), "not decomposed: {model}");
    assert!(!native.is_empty(), "no solution to compare: {model}");
    assert!(native == decomposed, "{} solutions, not {}: {model}", native.len(), decomposed.len());
}

/// A Boolean for each of `calls`, so that one run shows the truth of all of them on all assignments.
pub fn reified(declarations: &str, calls: &[&str]) -> String {
    let ties: String = calls.iter().zip(1..).map(|(call, i)| format!("constraint b[{i}] <-> {call};\n")).collect();
    format!("{declarations} array [1..{}] of var bool: b;\n{ties}", calls.len())
}
