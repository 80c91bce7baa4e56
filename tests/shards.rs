//! Threads, shards and merging, as the executable offers them.

#[allow(dead_code, reason = "each test file uses a part of it")]
#[path = "common/models.rs"]
mod models;

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

use models::queens;
use tempfile::TempDir;

const SOLVER: &str = env!("CARGO_BIN_EXE_fzn-lenlex");
const COMPLETE: &str = "==========\n";

struct Folder(TempDir);

impl Folder {
    fn with_model(text: &str) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("model.fzn", text);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, flags: &str) -> Command {
        let mut command = Command::new(SOLVER);
        command.args(flags.split_whitespace()).current_dir(&self.0);
        command
    }

    /// Whether it succeeds, its output and its messages.
    fn run(&self, flags: &str) -> (bool, String, String) {
        outcome(self.command(flags).output().unwrap())
    }

    fn output(&self, flags: &str) -> String {
        let (succeeds, output, messages) = self.run(flags);
        assert!(succeeds && messages.is_empty(), "{flags}: {messages}");
        output
    }

    /// Writes the files 1 to 4.
    fn run_shards(&self, flags: &str) {
        for number in 1..=4 {
            self.write(&number.to_string(), &self.output(&format!("{flags} --shard {number}/4 model.fzn")));
        }
    }

    /// Expects a merge that fails with this message, and claims nothing.
    fn refuses(&self, files: &str, message: &str) {
        let (succeeds, output, messages) = self.run(&format!("--merge {files}"));
        assert!(!succeeds && messages.contains(message), "{files}: {messages}");
        assert!(!output.contains(COMPLETE) && !output.contains("UNSAT"), "{files}: {output}");
    }
}

fn outcome(Output { status, stdout, stderr }: Output) -> (bool, String, String) {
    (status.success(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

/// The solutions in order of their text, and what follows them.
fn sorted(output: &str) -> (Vec<&str>, &str) {
    let mut solutions: Vec<&str> = output.split("----------\n").collect();
    let status = solutions.pop().unwrap();
    solutions.sort_unstable();
    (solutions, status)
}

#[test]
fn threads_print_each_solution_once_and_whole() {
    let folder = Folder::with_model(&queens(10, "satisfy"));
    let alone = folder.output("-a model.fzn");
    assert_eq!((sorted(&alone).0.len(), sorted(&alone).1), (724, COMPLETE));
    for flags in ["-p 0", "-p 2 -f", "-p 8"] {
        assert_eq!(sorted(&folder.output(&format!("-a {flags} model.fzn"))), sorted(&alone));
        let some = folder.output(&format!("-n 300 {flags} model.fzn"));
        assert_eq!((sorted(&some).0.len(), sorted(&some).1), (300, ""));
    }
}

#[test]
fn threads_print_only_improvements() {
    let output = Folder::with_model(&queens(20, "maximize q7")).output("-a -p 4 model.fzn");
    let values: Vec<i64> =
        output.lines().filter_map(|line| line.strip_prefix("q7 = ")?.strip_suffix(';')?.parse().ok()).collect();
    assert!(values.is_sorted_by(|a, b| a < b) && values.last() == Some(&20) && output.ends_with(COMPLETE), "{output}");
}

#[test]
fn threads_stop_at_the_time_limit_between_solutions() {
    let output = Folder::with_model(&queens(24, "satisfy")).output("-a -p 4 -t 300 model.fzn");
    let (solutions, status) = sorted(&output);
    assert!(solutions.iter().all(|solution| solution.lines().count() == 24));
    assert_eq!(status, if solutions.is_empty() { "=====UNKNOWN=====\n" } else { "" });
}

#[test]
fn merging_gives_all_solutions_some_the_best_or_none() {
    let folder = Folder::with_model(&queens(10, "satisfy"));
    folder.run_shards("-a -s -p 2");
    assert!(folder.read("3").contains("speak for part 3 of 4 alone"));
    assert_eq!(sorted(&folder.output("--merge 4 2 3 1 2")), sorted(&folder.output("-a model.fzn")));
    for (flags, count) in [("", 1), ("-n 400", 400)] {
        folder.run_shards(flags);
        let merged = folder.output("--merge 1 2 3 4");
        assert_eq!((sorted(&merged).0.len(), sorted(&merged).1), (count, ""));
    }

    for (goal, best) in [("maximize q0", "q0 = 5;"), ("minimize q0", "q0 = 2;")] {
        folder.write("model.fzn", &queens(6, goal));
        folder.run_shards("-i");
        let merged = folder.output("--merge 1 2 3 4");
        assert!(merged.starts_with(best) && sorted(&merged).0.len() == 1 && merged.ends_with(COMPLETE), "{merged}");
    }

    folder.write("model.fzn", &queens(3, "satisfy"));
    folder.run_shards("");
    assert_eq!(folder.output("--merge 1 2 3 4"), "=====UNSATISFIABLE=====\n");
    folder.refuses("1 2 4", "shard 3/4 is missing");
}

#[test]
fn merging_names_what_is_amiss_and_claims_nothing() {
    let folder = Folder::with_model(&queens(10, "satisfy"));
    folder.run_shards("-a");
    folder.refuses("1 4", "shards 2/4 to 3/4 are missing");
    folder.refuses("1 2 3 absent", "absent: cannot be read");
    folder.refuses("1 2 3 model.fzn", "model.fzn:1: has no shard header");

    let whole = folder.read("4");
    folder.write("other.fzn", &queens(9, "satisfy"));
    let wrong_files = [
        (whole[..whole.len() / 2].to_owned(), "bad: shard 4/4 is unfinished"),
        (whole.repeat(2), "has a second header"),
        (whole.replacen("q3", "Killed\nq3", 1), "has a line that is no part of a solution"),
        (whole.replace("format=2", "format=3"), "is in format 3"),
        (whole.replace("goal=", "aim="), "has a damaged header"),
        (folder.output("-a --shard 4/4 other.fzn"), "bad: shard 4/4 is from another model"),
        (folder.output("-a --shard 4/5 model.fzn"), "bad: shard 4/5 is from another split"),
        (folder.output("--shard 4/4 model.fzn"), "bad: shard 4/4 is from another split"),
    ];
    for (text, message) in wrong_files {
        folder.write("bad", &text);
        folder.refuses("1 2 3 bad", message);
    }

    folder.write("saved", &format!("\u{feff}{}", whole.trim_end().replace('\n', "\r\n")));
    assert_eq!(folder.output("--merge 1 2 3 saved"), folder.output("--merge 1 2 3 4"));
    let utf16: Vec<u8> = folder.read("saved").encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.0.path().join("redirected"), utf16).unwrap();
    assert_eq!(folder.output("--merge 1 2 3 redirected"), folder.output("--merge 1 2 3 4"));
}

/// What precedes the first check, and then each solution or status with its check.
fn records(file: &str) -> Vec<String> {
    file.replace("% check", "\0% check").split('\0').map(str::to_owned).collect()
}

#[test]
fn a_damaged_file_is_refused_by_name_and_none_of_it_is_printed() {
    let folder = Folder::with_model(&queens(10, "satisfy"));
    folder.run_shards("-a");
    let (whole, other) = (folder.read("4"), records(&folder.read("3")));
    let edited = |edit: &dyn Fn(&mut Vec<String>)| {
        let mut parts = records(&whole);
        edit(&mut parts);
        parts.concat()
    };
    let count = records(&whole).len();
    let without_check = |record: &str| record.split_once('\n').unwrap().1.to_owned();
    let damaged = [
        edited(&|parts| drop(parts.remove(1))),
        edited(&|parts| drop(parts.drain(5..9))),
        edited(&|parts| drop(parts.remove(count - 2))),
        edited(&|parts| drop(parts.drain(1..count - 1))),
        edited(&|parts| parts.insert(5, parts[5].clone())),
        edited(&|parts| parts.swap(5, 6)),
        edited(&|parts| parts[5] = parts[5].replace("q3 = ", "q3 = 1")),
        edited(&|parts| parts[5] = parts[5].replace("q3 = ", "% q3 = ")),
        edited(&|parts| parts[5] = parts[5].replace("----------\n", "")),
        edited(&|parts| parts[count - 2] = parts[count - 2].replace("----------\n", "")),
        edited(&|parts| parts[5] = without_check(&parts[5])),
        edited(&|parts| parts[5] = parts[5].lines().next().unwrap().to_owned() + "\n"),
        edited(&|parts| parts[5] = other[5].clone()),
        edited(&|parts| drop(parts.splice(5.., other[5..].to_vec()))),
        edited(&|parts| drop(parts.splice(1.., other[1..].to_vec()))),
        edited(&|parts| drop(parts.splice(5.., [COMPLETE.to_owned()]))),
        edited(&|parts| parts.push(parts[5].clone())),
        edited(&|parts| parts.push(without_check(&parts[5]))),
        edited(&|parts| parts.push(COMPLETE.to_owned())),
        edited(&|parts| parts[1..].iter_mut().for_each(|part| *part = without_check(part))),
        // A killed run's file is checked as far as it goes.
        edited(&|parts| drop((parts.remove(5), parts.split_off(9)))),
        whole.replace(COMPLETE, "=====UNSATISFIABLE=====\n"),
        whole.replace(COMPLETE, "=====UNKNOWN=====\n"),
        whole.replace("format=2", "format=1"),
        whole.replace("limit=0", "limit=1"),
        whole.split_once('\n').unwrap().1.to_owned(),
    ];
    let of_the_others = folder.run("--merge 1 2 3").1;
    for (number, text) in damaged.iter().enumerate() {
        folder.write("bad", text);
        let (succeeds, output, messages) = folder.run("--merge 1 2 3 bad");
        let is_named = messages.lines().any(|line| line.starts_with("error: bad:") && line.contains("is damaged"));
        assert!(!succeeds && is_named && output == of_the_others, "{number}: {messages}");
    }
}

#[test]
fn an_altered_objective_or_a_made_up_proof_is_refused() {
    let folder = Folder::with_model(&queens(8, "maximize q7"));
    for flags in ["", "-i -p 2"] {
        folder.run_shards(flags);
        assert!(folder.output("--merge 1 2 3 4").ends_with("q7 = 8;\n----------\n==========\n"));
        let with_solution =
            ["1", "2", "3", "4"].map(|name| folder.read(name)).into_iter().find(|text| text.contains("q7"));
        folder.write("bad", &with_solution.unwrap().replace("% objective ", "% objective 9"));
        folder.refuses("1 2 3 4 bad", "this solution is not what its run wrote");
    }

    folder.write("model.fzn", &queens(10, "satisfy"));
    folder.run_shards("-n 2");
    folder.write("bad", &(folder.read("4") + COMPLETE));
    // The others have solutions enough, which excuses a missing or empty file but not a damaged one.
    folder.refuses("1 2 3 bad", "this status has no check");
    folder.write("empty", "");
    let (succeeds, _, messages) = folder.run("--merge 1 2 3 empty");
    assert!(succeeds && messages.contains("warning: shard 4/4 is missing"), "{messages}");
}

#[test]
fn a_file_cut_at_any_byte_is_unfinished_and_gives_its_whole_solutions() {
    let folder = Folder::with_model("var 1..2: x :: output_var; solve satisfy;");
    let whole = folder.output("-a --shard 1/1 model.fzn");
    for length in whole.find('\n').unwrap() + 1..whole.len() - 1 {
        folder.write("cut", &whole[..length]);
        let (succeeds, output, messages) = folder.run("--merge cut");
        assert!(!succeeds && messages == "error: cut: shard 1/1 is unfinished\n", "{length}: {messages}");
        assert_eq!(sorted(&output).0.len(), whole[..length].matches("----------\n").count());
        assert!(!output.contains(COMPLETE));
    }
}

/// Users keep such files, so these must always merge. They are for seven queens.
#[test]
fn saved_outputs_of_either_format_merge_and_those_of_format_1_get_a_warning() {
    let folder = Folder::with_model(&queens(7, "satisfy"));
    let all = folder.output("-a model.fzn");
    for formats in [[1, 1], [1, 2], [2, 1], [2, 2]] {
        for goal in ["all", "best"] {
            let files = [0, 1].map(|index| format!("shards-format-{}/{goal}-{}.out", formats[index], index + 1));
            let mut merge = Command::new(SOLVER);
            merge.arg("--merge").args(&files).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures"));
            let (succeeds, output, messages) = outcome(merge.output().unwrap());
            let unchecked = files.iter().filter(|file| file.contains("format-1"));
            let warnings: String =
                unchecked.map(|file| format!("warning: {file}: is in format 1, so it cannot be checked\n")).collect();
            assert!(succeeds && messages == warnings, "{files:?}: {messages}");
            if goal == "all" {
                assert_eq!(sorted(&output), sorted(&all));
            } else {
                assert!(
                    output.ends_with("q6 = 7;\n----------\n==========\n") && sorted(&output).0.len() == 1,
                    "{output}"
                );
            }
        }
    }
}

#[test]
fn a_bad_shard_number_is_refused() {
    for shard in ["0/4", "5/4", "1/0", "3", "a/b"] {
        let (succeeds, _, messages) = Folder::with_model("").run(&format!("--shard {shard} model.fzn"));
        assert!(!succeeds && messages.contains("use K/N"), "{messages}");
    }
}

#[test]
fn a_killed_shard_can_be_run_again() {
    let booleans: String = (0..14).map(|i| format!("var bool: b{i} :: output_var;")).collect();
    let folder = Folder::with_model(&(booleans + "solve satisfy;"));
    folder.run_shards("-a");
    let undisturbed = folder.output("--merge 1 2 3 4");

    // Its output is more than a pipe holds, so it cannot finish before it is killed.
    let mut child = folder.command("-a --shard 2/4 model.fzn").stdout(Stdio::piped()).spawn().unwrap();
    let (mut pipe, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    (0..100).for_each(|_| assert!(pipe.read_line(&mut text).unwrap() > 0));
    child.kill().unwrap();
    child.wait().unwrap();
    pipe.read_to_string(&mut text).unwrap();
    folder.write("2", &text);
    folder.refuses("1 2 3 4", "2: shard 2/4 is unfinished");

    folder.write("again", &folder.output("-a --shard 2/4 model.fzn"));
    assert_eq!(folder.output("--merge 1 2 3 4 again"), undisturbed);
}

#[cfg(unix)]
#[test]
fn the_manuals_recipe_for_gnu_parallel_reruns_only_the_failed_shards() {
    let blocks = include_str!("../docs/how-to/cluster.md").split("```sh\n").skip(1);
    let recipe = blocks.filter_map(|block| block.split("```").next()).find(|block| block.contains("--joblog")).unwrap();
    let folder = Folder::with_model(&queens(10, "satisfy"));
    let run_recipe = || {
        let path =
            format!("{}:{}", std::path::Path::new(SOLVER).parent().unwrap().display(), env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", recipe]).current_dir(&folder.0).env("PATH", path).env("PARALLEL_HOME", folder.0.path());
        outcome(shell.output().unwrap())
    };

    // A folder in the way of its output makes one job fail.
    let obstacle = folder.0.path().join("shard-7.out");
    fs::create_dir(&obstacle).unwrap();
    let (succeeds, _, messages) = run_recipe();
    assert!(!succeeds && messages.contains("shard 7/64 is missing"), "{messages}");

    fs::remove_dir(obstacle).unwrap();
    let (succeeds, merged, messages) = run_recipe();
    assert!(succeeds, "{messages}");
    assert_eq!(sorted(&merged), sorted(&folder.output("-a model.fzn")));
    assert_eq!(folder.read("shards.log").lines().count(), 1 + 64 + 1);
}

#[test]
fn one_shard_shows_that_the_objective_is_unbounded() {
    let folder = Folder::with_model(
        "var 1..4: part :: output_var; var int: x :: output_var; var bool: is_free;
        constraint int_eq_reif(part, 3, is_free); constraint int_lt_reif(9, x, is_free); solve maximize x;",
    );
    folder.run_shards("");
    assert_eq!(folder.output("--merge 1 2 3 4"), "=====UNBOUNDED=====\n");
    assert_eq!(folder.output("model.fzn"), "=====UNBOUNDED=====\n");
}
