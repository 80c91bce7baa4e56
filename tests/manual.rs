//! Runs the models and commands of the README and the manual, and checks what they quote.
//!
//! | Block | What happens to it |
//! |---|---|
//! | `sh` | Is saved as a Slurm job if it starts with `#!`. Otherwise each command is run, or is in [`ELSEWHERE`] |
//! | `text` | Must be among the output of the block before it |
//! | `text any-from-line=N` | The same, but from line N to `----------` it shows one of many solutions |
//! | `minizinc` | Is solved, unless its first line is a comment with a file name. Then it is saved under that name |
//! | `minizinc`, `python` or `rust`, whose first line is a comment with a path | Must be part of that file |
//!
//! In whatever is quoted, `...` stands for any text. The blocks of a page run in order, in a folder of their own.

#![cfg(unix)]

#[allow(dead_code, reason = "each test file uses a part of it")]
mod common;

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

use common::declarations::{Library, arguments};
use common::{LIBRARY, SOLVER, minizinc};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The executables under test stand in for Cargo's builds, and a loop for Slurm. A use of these tools that has no
/// stand-in fails, and so does a script of the checkout, as the desk has none.
const STAND_INS: &str = r#"
refuse() { echo "no test covers: $*"; exit 1; }
minizinc() { command "$MINIZINC" "$@"; }
cargo() {
    case "$*" in
        "run --release -- "*) shift 3; fzn-lenlex "$@" ;;
        "run --release --example steiner_triples -- "*) shift 5; "$EXAMPLE" "$@" ;;
        "build --release") ;;
        *) refuse cargo "$@" ;;
    esac
}
sbatch() {
    tasks=$(echo "$*" | cat - job | sed -n 's/.*--array=\([0-9,-]*\).*/\1/p' | head -n 1)
    for range in $(echo "$tasks" | tr , ' '); do
        for task in $(seq "${range%-*}" "${range#*-}"); do
            SLURM_CPUS_PER_TASK=1 SLURM_ARRAY_TASK_ID=$task sh job >"shard-$task.out"
        done
    done
}
docker() { refuse docker "$@"; }
pip() { refuse pip "$@"; }
python() { refuse python "$@"; }
"#;

/// The commands that a test lacks the time or the tools for. Each comes with a file, and text that must be in it.
const ELSEWHERE: [(&str, &str, &str); 13] = [
    // CI runs these. It installs without optimisation, and into a temporary folder.
    (".ci/run", ".ci/run", "benchmarks/check && .ci/installs"),
    (".ci/test", ".ci/run", "\n.ci/test\n"),
    ("cargo install --path .", ".ci/installs", "--root from-crate --path crate"),
    ("pip install .", ".ci/installs", "--wheel-dir wheels \"git+file:"),
    ("python examples/committees.py", ".ci/installs", "python\" examples/committees.py"),
    // Nothing runs these. The text shows only that what they name exists.
    ("LENLEX_TEST_SCALE=50 .ci/test flags", "src/tests/random_models.rs", "LENLEX_TEST_SCALE"),
    (".ci/package archives", ".ci/package", "Usage: package FOLDER"),
    ("cargo build --profile profiling", "Cargo.toml", "[profile.profiling]"),
    ("cargo doc --open", "src/lib.rs", "//! "),
    ("cargo install cargo-fuzz", ".ci/fuzz/Cargo.toml", "cargo-fuzz = true"),
    (
        "cargo fuzz run --fuzz-dir .ci/fuzz --sanitizer none --debug-assertions solve .ci/fuzz/corpus/solve examples \
         -- -max_len=1500 -timeout=3",
        ".ci/fuzz/Cargo.toml",
        "name = \"solve\"",
    ),
    ("docker build -t lenlex .", "Dockerfile", "RUN .ci/package"),
    (
        "docker run --rm lenlex minizinc /minizinc/free.mpc /minizinc/test.mzn /minizinc/2.dzn",
        "Dockerfile",
        "tagDefaults",
    ),
];

/// `benchmarks/tests/test_manual.py` runs each line of the blocks that start so, on one case.
const RACE: &str = "benchmarks/";

/// A command starts with one of these. Outside an `sh` block, nothing would run it.
const PROGRAMS: [&str; 11] = [
    "minizinc",
    "fzn-lenlex",
    "cargo",
    "pip",
    "python",
    "docker",
    "sbatch",
    "parallel",
    "veripb",
    ".ci/",
    "benchmarks/",
];

/// What a reader has: a checkout, a registered solver, and some model.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        let set_up = r#"cp -R "$ROOT/examples" "$ROOT/share" .; ln -s "$ROOT/mzn-lib" .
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
        let mut shell = Command::new("bash");
        shell.args(["-eo", "pipefail", "-c", &format!("exec 2>&1{STAND_INS}{script}")]).current_dir(&self.0);
        shell.env("PATH", path).env("HOME", self.0.path()).env("MINIZINC", minizinc()).env_remove("MZN_SOLVER_PATH");
        if script.contains("--example") {
            shell.env("EXAMPLE", rust_example());
        }
        let run = shell.env("ROOT", ROOT).output().unwrap();
        let output = String::from_utf8_lossy(&run.stdout).into_owned();
        assert!(run.status.success(), "{script}\n{output}");
        output
    }
}

/// A full `cargo test` has built it. A run of this file alone has not.
fn rust_example() -> PathBuf {
    let path = Path::new(SOLVER).with_file_name("examples/steiner_triples");
    if !path.exists() {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--example", "steiner_triples"]).args((!cfg!(debug_assertions)).then_some("--release"));
        assert!(cargo.current_dir(ROOT).status().unwrap().success());
    }
    path
}

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// MiniZinc's versions differ in their use of spaces, and the manual may break lines elsewhere than the source.
fn assert_quotes(excerpt: &str, whole: &str) {
    let squeeze = |text: &str| text.split_whitespace().collect::<String>();
    let squeezed = squeeze(whole);
    let rest = squeeze(excerpt).split("...").try_fold(&*squeezed, |rest, part| Some(rest.split_once(part)?.1));
    assert!(rest.is_some(), "{excerpt}\nis no part of\n{whole}");
}

/// `output`, with `...` in place of its lines from `first` up to the end of the solution.
fn without_solution(output: &str, first: usize) -> String {
    let kept: String = output.split_inclusive('\n').take(first - 1).collect();
    format!("{kept}...{}", &output[output.find("----------").unwrap()..])
}

fn pages() -> Vec<(PathBuf, String)> {
    let (mut pages, mut paths) = (Vec::new(), vec![Path::new(ROOT).join("README.md"), Path::new(ROOT).join("docs")]);
    while let Some(path) = paths.pop() {
        if let Ok(entries) = fs::read_dir(&path) {
            paths.extend(entries.map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push((path.clone(), fs::read_to_string(path).unwrap()));
        }
    }
    pages
}

/// The language and the body of each block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// The lines of a script, with continued ones joined.
fn commands(script: &str) -> Vec<String> {
    script.replace("\\\n", "").lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn all_commands() -> Vec<String> {
    let of_page =
        |page: &str| blocks(page).filter(|block| block.0 == "sh").flat_map(|block| commands(block.1)).collect();
    pages().iter().flat_map(|(_, page)| -> Vec<_> { of_page(page) }).collect()
}

/// Returns how many outputs it has checked.
fn follow(page: &str) -> usize {
    let (desk, mut output, mut checked_outputs) = (Desk::new(), String::new(), 0);
    for (language, body) in blocks(page) {
        let (first_line, rest) = body.split_once('\n').unwrap();
        let file = first_line.split_once(' ').map_or("", |comment| comment.1);
        match language {
            "minizinc" if !file.ends_with(".mzn") => {
                output = desk.save("block.mzn", body) + &desk.run("minizinc --solver lenlex block.mzn");
            }
            "minizinc" if !file.contains('/') => output = desk.save(file, body),
            "minizinc" | "python" | "rust" => assert_quotes(rest, &read(file)),
            "sh" if first_line.starts_with("#!") => output = desk.save("job", body),
            "sh" if first_line.starts_with(RACE) => output.clear(),
            "sh" => {
                let mut script = commands(body);
                script.retain(|command| ELSEWHERE.iter().all(|entry| entry.0 != command));
                output = desk.run(&script.join("\n"));
            }
            "" | "toml" => assert!(!body.lines().any(is_command), "not in an `sh` block: {body}"),
            _ => {
                match language.strip_prefix("text any-from-line=") {
                    Some(first) => assert_quotes(&without_solution(body, first.parse().unwrap()), &output),
                    None if language == "text" => assert_quotes(body, &output),
                    None => panic!("no test covers a block of `{language}`"),
                }
                checked_outputs += 1;
            }
        }
    }
    checked_outputs
}

#[test]
fn every_block_does_what_the_manual_says() {
    let pages = pages();
    let checked_outputs: usize = thread::scope(|scope| {
        let readers: Vec<_> = (pages.iter().filter(|(_, page)| page.contains("```")))
            .map(|(path, page)| {
                // A failure then names its page.
                let reader = thread::Builder::new().name(path.display().to_string());
                reader.spawn_scoped(scope, || follow(page)).unwrap()
            })
            .collect();
        readers.into_iter().map(|reader| reader.join().unwrap()).sum()
    });
    assert!(checked_outputs > 30);
}

#[test]
fn every_command_that_is_not_run_here_is_accounted_for() {
    let shown = all_commands();
    for (command, file, text) in ELSEWHERE {
        assert!(shown.iter().any(|line| line == command), "the manual no longer has `{command}`");
        assert!(read(file).contains(text), "`{command}` relies on `{text}` in {file}");
    }
    assert!(read("benchmarks/tests/test_manual.py").contains(&format!("```sh\\n({RACE}")));
}

fn is_command(text: &str) -> bool {
    let names = |word: &str, program: &str| word == program || program.ends_with('/') && word.starts_with(program);
    text.split_once(' ').is_some_and(|(word, _)| PROGRAMS.iter().any(|program| names(word, program)))
}

#[test]
fn every_command_within_a_sentence_is_also_in_a_block() {
    let shown = all_commands();
    for (path, page) in pages() {
        for span in code_spans(&page).filter(|span| is_command(span)) {
            assert!(shown.iter().any(|command| command == span), "{}: {span}", path.display());
        }
    }
}

/// The files and sections that a page links to, other than those on the web.
fn links(path: &Path, page: &str) -> Vec<(PathBuf, String)> {
    let prose: String = page.split('`').step_by(2).collect();
    let targets = [("](", ')'), ("src=\"", '"')]
        .into_iter()
        .flat_map(|(start, end)| prose.split(start).skip(1).filter_map(move |rest| rest.split(end).next()));
    let resolve = |link: &str| {
        let (file, section) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { path.to_owned() } else { path.with_file_name(file) };
        (target.canonicalize().unwrap_or_else(|_| panic!("{}: {link}", path.display())), section.to_owned())
    };
    targets.filter(|link| !link.contains("://")).map(resolve).collect()
}

#[test]
fn every_link_within_the_manual_leads_somewhere() {
    let anchor = |heading: &str| -> String {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).collect()
    };
    for (path, page) in pages() {
        for (target, section) in links(&path, &page).into_iter().filter(|link| !link.1.is_empty()) {
            let text = fs::read_to_string(&target).unwrap();
            let exists = text.lines().any(|line| line.starts_with('#') && anchor(line) == section);
            assert!(exists, "{}: {}#{section}", path.display(), target.display());
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let listed = links(&Path::new(ROOT).join("README.md"), &read("README.md"));
    for (path, _) in pages().into_iter().filter(|(path, _)| !path.ends_with("README.md")) {
        assert!(listed.iter().any(|link| link.0 == path.canonicalize().unwrap()), "{}", path.display());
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
            let count = arguments(list).len();
            let is_declared = declared.iter().any(|form| form.name == name && form.parameters.len() == count);
            assert!(is_declared, "{}: {name}({list}", path.display());
            checked += 1;
        }
    }
    assert!(checked > 25);
}

#[test]
fn every_annotation_and_predicate_that_the_manual_lists_is_declared() {
    let library = Library::standard().with(LIBRARY);
    let declared = library.declared(&["globals.mzn", "lenlex.mzn"]);
    let tables =
        [("annotations", "| Kind | Names |", 2), ("annotations", "| Annotation |", 1), ("library", "| Name |", 1)];
    for (page, header, column) in tables {
        let text = fs::read_to_string(format!("{ROOT}/docs/reference/{page}.md")).unwrap();
        let table = text.split_once(header).unwrap().1.split("\n\n").next().unwrap();
        let cells = table.lines().skip(1).filter_map(|row| row.split('|').nth(column));
        let names: Vec<_> = cells.flat_map(code_spans).filter(|span| is_name(span)).collect();
        assert!(!names.is_empty(), "{page}");
        for name in names {
            assert!(declared.iter().any(|form| form.name == name), "{page}: {name}");
        }
    }
}
