//! Runs the models and commands of the README and the manual, and checks what they quote.
//!
//! | Block | What happens to it |
//! |---|---|
//! | `minizinc` | Is saved if its first line is a comment with a file name, and otherwise solved |
//! | `sh` | Is saved if it starts with `#!`, and otherwise run |
//! | `text` | Must be among the output of the block before it; `...` stands for any text |
//! | `rust` | Must be part of the source file that its first line names |

#![cfg(unix)]

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use common::declarations::{Library, arguments};
use common::{LIBRARY, SOLVER, minizinc};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The executable under test stands in for Cargo's release build, and a loop for Slurm.
const STAND_INS: &str = r#"
minizinc() { command "$MINIZINC" "$@"; }
cargo() {
    case "$*" in
        "run --release -- "*) shift 3; fzn-lenlex "$@" ;;
        "build --release" | "install --path .") ;;
        *) echo "no stand-in for cargo $*" >&2; return 1 ;;
    esac
}
sbatch() {
    for task in $(seq "$(sed -n 's/^#SBATCH --array=1-//p' job)"); do
        SLURM_CPUS_PER_TASK=1 SLURM_ARRAY_TASK_ID=$task sh job >"shard-$task.out"
    done
}
"#;

/// Blocks that start so are not run here. The harness's tests run its commands, `.ci/` would run this test
/// again, and the last three need tools and time that a test does not have.
const RUN_ELSEWHERE: [&str; 6] = [
    "benchmarks/",
    ".ci/",
    "LENLEX_TEST_SCALE",
    "docker ",
    "cargo install cargo-fuzz",
    "cargo run --release --example",
];

/// What a reader has: a checkout, a registered solver, and some model.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        let set_up = r#"cp -R "$ROOT/examples" "$ROOT/share" "$ROOT/mzn-lib" .
            mkdir benchmarks; cp -R "$ROOT/benchmarks/suites" benchmarks
            cp examples/committees.mzn model.mzn; cp examples/committees.fzn model.fzn; touch data.dzn
            fzn-lenlex --register"#;
        fs::create_dir_all(desk.0.path().join("target/release")).unwrap();
        symlink(SOLVER, desk.0.path().join("target/release/fzn-lenlex")).unwrap();
        desk.run(set_up);
        desk
    }

    fn save(&self, name: &str, text: &str) -> String {
        fs::write(self.0.path().join(name), text).unwrap();
        String::new()
    }

    fn run(&self, script: &str) -> String {
        let path = format!("{}:{}", Path::new(SOLVER).parent().unwrap().display(), env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-ec", &format!("exec 2>&1{STAND_INS}{script}")]).current_dir(&self.0).env("ROOT", ROOT);
        shell.env("PATH", path).env("HOME", self.0.path()).env("MINIZINC", minizinc()).env_remove("MZN_SOLVER_PATH");
        let run = shell.output().unwrap();
        let output = String::from_utf8_lossy(&run.stdout).into_owned();
        assert!(run.status.success(), "{script}\n{output}");
        output
    }
}

/// MiniZinc's versions differ in their use of spaces, and the manual may break lines elsewhere than the source.
fn assert_quotes(excerpt: &str, whole: &str) {
    let squeeze = |text: &str| text.split_whitespace().collect::<String>();
    let squeezed = squeeze(whole);
    let rest = squeeze(excerpt).split("...").try_fold(&*squeezed, |rest, part| Some(rest.split_once(part)?.1));
    assert!(rest.is_some(), "{excerpt}\nis no part of\n{whole}");
}

fn pages() -> Vec<(PathBuf, String)> {
    let manual = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = manual.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths
        .chain([Path::new(ROOT).join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

#[test]
fn every_block_does_what_the_manual_says() {
    let mut checked_outputs = 0;
    for (path, page) in pages() {
        let (desk, mut output) = (Desk::new(), String::new());
        for (language, body) in page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
            let (first_line, rest) = body.split_once('\n').unwrap();
            match language {
                "minizinc" if first_line.ends_with(".mzn") => output = desk.save(&first_line[2..], body),
                "minizinc" => output = desk.save("block.mzn", body) + &desk.run("minizinc --solver lenlex block.mzn"),
                "sh" if first_line.starts_with("#!") => output = desk.save("job", body),
                "sh" if RUN_ELSEWHERE.iter().any(|start| body.starts_with(start)) => output.clear(),
                "sh" => output = desk.run(body),
                "text" => {
                    assert_quotes(body, &output);
                    checked_outputs += 1;
                }
                "rust" => assert_quotes(rest, &fs::read_to_string(Path::new(ROOT).join(&first_line[3..])).unwrap()),
                _ => assert!(matches!(language, "" | "toml"), "{}", path.display()),
            }
        }
    }
    assert!(checked_outputs > 15);
}

#[test]
fn every_link_within_the_manual_leads_somewhere() {
    let anchor = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).collect()
    };
    for (path, page) in pages() {
        let prose: String = page.split('`').step_by(2).collect();
        for link in
            prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()).filter(|link| !link.contains("://"))
        {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_section = |text: String| text.lines().any(|line| line.starts_with('#') && anchor(line) == section);
            let exists = fs::read_to_string(target).is_ok_and(|text| section.is_empty() || has_section(text));
            assert!(exists, "{}: {link}", path.display());
        }
    }
}

/// The pieces of code within the sentences and tables of `text`.
fn code_spans(text: &str) -> impl Iterator<Item = &str> {
    text.split("```").step_by(2).flat_map(|prose| prose.split('`').skip(1).step_by(2))
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

#[test]
fn every_call_that_the_manual_shows_is_declared() {
    let library = Library::standard().with(LIBRARY);
    let declared = library.declared(&["globals.mzn", "lenlex.mzn"]);
    let mut checked = 0;
    for (path, page) in pages() {
        for (name, list) in code_spans(&page).filter_map(|span| span.split_once('(')).filter(|call| is_name(call.0)) {
            // The manual leaves out the prefix of the FlatZinc constraints.
            let names = [name.to_owned(), format!("lenlex_{name}")];
            let count = arguments(list).len();
            let is_declared = declared.iter().any(|form| names.contains(&form.name) && form.parameters.len() == count);
            assert!(is_declared, "{}: {name}({list}", path.display());
            checked += 1;
        }
    }
    assert!(checked > 40);
}

#[test]
fn every_annotation_and_predicate_that_the_manual_lists_is_declared() {
    let library = Library::standard().with(LIBRARY);
    let declared = library.declared(&["globals.mzn", "lenlex.mzn"]);
    let tables = [("flatzinc", "| Kind | Names |", 2), ("integers", "| Annotation |", 1), ("library", "| Name |", 1)];
    for (page, header, column) in tables {
        let text = fs::read_to_string(format!("{ROOT}/docs/{page}.md")).unwrap();
        let table = text.split_once(header).unwrap().1.split("\n\n").next().unwrap();
        let cells = table.lines().skip(1).filter_map(|row| row.split('|').nth(column));
        let names: Vec<_> = cells.flat_map(code_spans).filter(|span| is_name(span)).collect();
        assert!(!names.is_empty(), "{page}");
        for name in names {
            assert!(declared.iter().any(|form| form.name == name), "{page}: {name}");
        }
    }
}
