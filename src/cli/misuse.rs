//! Advice for a user who gave the solver what MiniZinc should have had.
//!
//! If the files look like a MiniZinc model or its data, [`minizinc_advice`] gives a message to show in place of the
//! syntax error.

use std::path::{Path, PathBuf};

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Shows the command that solves `files`, if one of them is named like a MiniZinc model or data file.
pub fn minizinc_advice(files: &[PathBuf]) -> Option<String> {
    let find = |extension| files.iter().find(|file| has_extension(file, extension));
    let (culprit, kind, missing) = match (find("mzn"), find("dzn")) {
        (Some(model), _) => (model, "a MiniZinc model", ""),
        (None, data) => (data?, "MiniZinc data", " MODEL.mzn"),
    };
    let words = files.iter().filter(|file| !has_extension(file, "fzn")).map(|file| shell_word(file));
    Some(format!(
        "{}: this is {kind}, and fzn-lenlex reads FlatZinc. After `fzn-lenlex --register`, solve it with\n    \
         minizinc --solver lenlex{missing} {}",
        culprit.display(),
        words.collect::<Vec<_>>().join(" ")
    ))
}

/// Quoted, if need be, so that it can be pasted into a shell.
fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = |c: char| c.is_alphanumeric() || "+-./:_".contains(c) || c == std::path::MAIN_SEPARATOR;
    match (text.chars().all(is_plain), cfg!(windows)) {
        (true, _) => text.into(),
        (false, true) => format!("\"{text}\""),
        (false, false) => format!("'{}'", text.replace('\'', r"'\''")),
    }
}
