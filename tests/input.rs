//! Files as people save and name them, files given by mistake, and files past the limits.

use std::fs;
use std::process::{Command, Output};

const SOLVER: &str = env!("CARGO_BIN_EXE_fzn-lenlex");

/// Saves the files, and gives the solver their names. On Linux it has 2 GB of address space.
fn solve(files: &[(&str, &[u8])]) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let mut command = Command::new(if cfg!(target_os = "linux") { "sh" } else { SOLVER });
    if cfg!(target_os = "linux") {
        command.args(["-c", r#"ulimit -v 2000000 && exec "$0" "$@""#, SOLVER]);
    }
    let Output { status, stdout, stderr } =
        command.args(files.iter().map(|file| file.0)).current_dir(&folder).output().unwrap();
    (status.code(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

#[test]
fn a_file_from_windows_with_an_odd_name_is_solved() {
    let text = "\u{feff}% Größe\r\nvar 2..3: x :: output_var;\r\nsolve satisfy;";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(solve(&[("l'été à Zürich.FZN", &utf16)]), (Some(0), "x = 2;\n----------\n".into(), String::new()));
}

#[cfg(unix)]
#[test]
fn a_model_or_data_file_gets_the_command_that_solves_it() {
    let model: (_, &[u8]) = ("my model.mzn", b"int: n; var 1..n: x;");
    let data: (_, &[u8]) = ("five.dzn", b"n = 5;");
    let also_flatzinc: (_, &[u8]) = ("tiny.mzn", b"var 1..3: x; solve satisfy;");
    for (files, exit_code, arguments) in [
        (&[model][..], 1, "'my model.mzn'"),
        (&[data], 1, "MODEL.mzn five.dzn"),
        (&[model, data], 2, "'my model.mzn' five.dzn"),
        (&[also_flatzinc], 0, "tiny.mzn"),
    ] {
        let (code, _, message) = solve(files);
        assert!(message.contains(&format!("    minizinc --solver lenlex {arguments}\n")), "{message}");
        assert_eq!(code, Some(exit_code));
    }
    assert!(solve(&[("a.fzn", b""), ("b.fzn", b"")]).2.contains("give one FlatZinc file"));
}

#[test]
fn a_file_past_a_limit_is_refused_at_its_place() {
    let deep = |opening: &str| opening.repeat(1_000_000);
    let many_sets = "array [1..100] of var set of 1..10000000: s; constraint lenlex_all_different_set(s);";
    for (text, cause) in [
        (format!("solve :: {} satisfy;", deep("f(")), "nest at most 200 deep"),
        (format!(r#"{{"arrays": {{"a": {{"a": {}{}}}}}}}"#, deep("["), deep("]")), "nest at most 200 deep"),
        (format!(r#"constraint lenlex_set_formula("forall{}", 1..2, []);"#, deep("(")), "nest more than 200 deep"),
        ("array [1..1000000000000] of int: a = [1];".into(), "too long"),
        (format!("constraint bool_clause([{}], []);", "b,".repeat((1 << 24) + 1)), "too long"),
        ("array [1..20000000] of var int: x;".into(), "16777216 variables in all"),
        ("var set of 1..3000000000: s;".into(), "more than 2147483648 elements"),
        ("var set of 1..20000000: s; constraint lenlex_all_different_set([s]);".into(), "more than 16777216 elements"),
        (many_sets.into(), "past 536870912 elements in all"),
    ] {
        let ending = if text.starts_with('{') { "" } else { "solve satisfy;" };
        let (code, output, message) = solve(&[("big.fzn", (text + ending).as_bytes())]);
        assert!(message.starts_with("error: big.fzn:1:") && message.contains(cause), "{cause}: {message}");
        assert_eq!((code, &*output), (Some(1), ""));
    }
}

#[test]
fn many_sets_of_middling_size_take_no_memory_for_each_element() {
    let (code, output, _) = solve(&[("many.fzn", b"array [1..3000] of var set of 1..60000: s; solve satisfy;")]);
    assert_eq!((code, &*output), (Some(0), "----------\n"));
}
