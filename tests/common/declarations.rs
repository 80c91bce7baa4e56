//! Reads what MiniZinc files declare, through their includes.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{minizinc, stdout_of};

/// A predicate, function or annotation. A constant has no parameters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Declaration {
    pub name: String,
    /// The types, with no spaces.
    pub parameters: Vec<String>,
}

impl Declaration {
    /// Whether it is meant for the compiler or the solver, and not for models.
    pub fn is_internal(&self) -> bool {
        let name = self.name.as_str();
        name.starts_with("lenlex_")
            || name.starts_with("fzn_")
            || name.ends_with("_reif")
            || ["set_min", "set_max"].contains(&name)
    }
}

#[derive(Default)]
struct File {
    includes: Vec<String>,
    declarations: Vec<Declaration>,
}

/// The files that a model can include, by name.
pub struct Library(HashMap<String, File>);

impl Library {
    /// The standard library of the MiniZinc in use.
    pub fn standard() -> Self {
        let folders = stdout_of(Command::new(minizinc()).arg("--config-dirs"));
        let folders: serde_json::Value = serde_json::from_str(&folders).unwrap();
        Self(HashMap::new()).with(Path::new(folders["mznStdlibDir"].as_str().unwrap()).join("std"))
    }

    /// Lets the files of `folder` replace those of the same name.
    pub fn with(mut self, folder: impl Into<PathBuf>) -> Self {
        let mut folders = vec![(folder.into(), String::new())];
        while let Some((folder, prefix)) = folders.pop() {
            for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
                let name = format!("{prefix}{}", entry.file_name().to_str().unwrap());
                if entry.path().is_dir() {
                    folders.push((entry.path(), name + "/"));
                } else if name.ends_with(".mzn") {
                    self.0.insert(name, read(&fs::read_to_string(entry.path()).unwrap()));
                }
            }
        }
        self
    }

    pub fn names(&self) -> BTreeSet<&str> {
        self.0.keys().map(String::as_str).collect()
    }

    /// The files that a model gets if it includes `names`.
    pub fn reached<'a>(&'a self, names: &[&'a str]) -> BTreeSet<&'a str> {
        let (mut reached, mut pending) =
            (BTreeSet::new(), [names, &["stdlib.mzn", "solver_redefinitions.mzn"]].concat());
        while let Some(name) = pending.pop() {
            if reached.insert(name) {
                pending.extend(self.0.get(name).into_iter().flat_map(|file| &file.includes).map(String::as_str));
            }
        }
        reached
    }

    /// What a model can use if it includes `names`.
    pub fn declared<'a>(&'a self, names: &[&'a str]) -> BTreeSet<&'a Declaration> {
        self.reached(names)
            .into_iter()
            .filter_map(|name| self.0.get(name))
            .flat_map(|file| &file.declarations)
            .collect()
    }
}

fn read(text: &str) -> File {
    let mut file = File::default();
    for item in split(&without_comments(text), ';') {
        match item.trim().strip_prefix("include") {
            Some(name) => file.includes.push(name.trim().trim_matches('"').to_owned()),
            None => file.declarations.extend(declaration(item.trim())),
        }
    }
    file
}

fn declaration(item: &str) -> Option<Declaration> {
    let head = split(item, '=')[0];
    let rest = match head.split_once(char::is_whitespace) {
        Some(("predicate" | "test" | "annotation", rest)) => rest,
        _ => split(head, ':').get(1)?,
    };
    let (name, list) = rest.split_once('(').unwrap_or((rest, ""));
    let parameters = arguments(list).into_iter().map(|parameter| split(parameter, ':')[0].split_whitespace().collect());
    Some(Declaration { name: name.split_whitespace().next()?.to_owned(), parameters: parameters.collect() })
}

/// The items of a list, from the text after its opening bracket.
pub fn arguments(list: &str) -> Vec<&str> {
    split(list, ',').into_iter().filter(|argument| !argument.trim().is_empty()).collect()
}

/// Splits at each `separator` outside brackets and quotes, up to a bracket that closes none.
fn split(text: &str, separator: char) -> Vec<&str> {
    let (mut parts, mut start, mut depth, mut at) = (Vec::new(), 0, 0, 0);
    while let Some(c) = text[at..].chars().next() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' if depth == 0 => break,
            ')' | ']' | '}' => depth -= 1,
            _ if c == separator && depth == 0 => {
                parts.push(&text[start..at]);
                start = at + 1;
            }
            _ => {}
        }
        at += token_length(&text[at..]);
    }
    parts.push(&text[start..at]);
    parts
}

fn without_comments(mut text: &str) -> String {
    let mut code = String::new();
    while !text.is_empty() {
        let (token, rest) = text.split_at(token_length(text));
        code += if token.starts_with('%') || token.starts_with("/*") { " " } else { token };
        text = rest;
    }
    code
}

/// The length of the comment, quotation or single character with which `text` starts.
fn token_length(text: &str) -> usize {
    let through = |end: &str| text[1..].find(end).map_or(text.len(), |at| 1 + at + end.len());
    match text.chars().next().unwrap() {
        '%' => through("\n"),
        '/' if text.starts_with("/*") => through("*/"),
        '\'' => through("'"),
        '"' => {
            let mut is_escaped = false;
            let closes = |c| {
                let closes = c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                closes
            };
            text[1..].find(closes).map_or(text.len(), |at| at + 2)
        }
        c => c.len_utf8(),
    }
}
