//! Runs models through MiniZinc, with the solver under test registered in a temporary folder.

pub mod comparison;
pub mod declarations;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

use tempfile::TempDir;

pub const SOLVER: &str = env!("CARGO_BIN_EXE_fzn-lenlex");

pub const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/mzn-lib");
pub const PORTABLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/share/minizinc/portable");

/// The search path, then the places where MiniZinc's installers put it.
const USUAL_PLACES: [&str; 6] = [
    "minizinc",
    "/usr/local/bin/minizinc",
    "/opt/homebrew/bin/minizinc",
    "/snap/bin/minizinc",
    "/Applications/MiniZincIDE.app/Contents/Resources/minizinc",
    r"C:\Program Files\MiniZinc\minizinc.exe",
];

static MINIZINC: LazyLock<Result<PathBuf, String>> = LazyLock::new(|| {
    let candidates = match env::var_os("MINIZINC").filter(|path| !path.is_empty()) {
        Some(path) => vec![PathBuf::from(path)],
        None => USUAL_PLACES.map(PathBuf::from).into(),
    };
    let runs = |path: &&PathBuf| Command::new(path).arg("--version").output().is_ok_and(|run| run.status.success());
    candidates.iter().find(runs).cloned().ok_or_else(|| {
        format!(
            "these tests need MiniZinc 2.6.4 or later, and none of {candidates:?} runs. Install it (`apt install \
             minizinc`, `brew install minizinc` or https://www.minizinc.org/downloads/), or set MINIZINC to its path."
        )
    })
});

pub fn minizinc() -> &'static Path {
    MINIZINC.as_ref().unwrap_or_else(|remedy| panic!("{remedy}"))
}

pub struct MiniZinc {
    directory: TempDir,
}

impl MiniZinc {
    pub fn with_lenlex() -> Self {
        let directory = tempfile::tempdir().unwrap();
        let registration = Command::new(SOLVER).arg("--register").arg(directory.path()).output().unwrap();
        assert!(registration.status.success(), "{registration:?}");
        Self { directory }
    }

    /// The same executable with only the portable library, so that it gets nothing but builtins.
    /// MiniZinc 2.6.4 ignores `-G std` beside a solver's own library.
    pub fn decomposing() -> Self {
        let directory = tempfile::tempdir().unwrap();
        let configuration = serde_json::json!({
            "id": "org.lenlex.decomposing", "name": "Decomposing", "version": "0",
            "executable": SOLVER, "mznlib": PORTABLE, "stdFlags": ["-a"],
        });
        fs::write(directory.path().join("lenlex.msc"), configuration.to_string()).unwrap();
        Self { directory }
    }

    /// The command that runs `model`, until the next is asked for.
    pub fn command(&self, model: &str, flags: &[&str]) -> Command {
        let path = self.directory.path().join("model.mzn");
        fs::write(&path, model).unwrap();
        let mut command = Command::new(minizinc());
        command.arg("--solver").arg(self.directory.path().join("lenlex.msc")).args(flags).arg(path);
        command
    }

    /// The standard output of a run, which must succeed with no warning.
    pub fn run(&self, model: &str, flags: &[&str]) -> String {
        stdout_of(&mut self.command(model, flags))
    }

    /// What the solver would receive.
    pub fn compile(&self, model: &str) -> String {
        self.run(model, &["--compile", "--output-fzn-to-stdout", "--no-output-ozn"])
    }

    /// Counts repeated solutions too, which the driver would otherwise hide.
    pub fn count(&self, model: &str, flags: &[&str]) -> usize {
        solutions(&self.run(model, &[&["-a", "--non-unique"], flags].concat())).len()
    }
}

/// The standard output of `command`, which must succeed with no warning.
pub fn stdout_of(command: &mut Command) -> String {
    let run = command.output().unwrap();
    let [stdout, stderr] = [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap().replace('\r', ""));
    assert!(run.status.success() && stderr.is_empty(), "{command:?}\n{stdout}\n{stderr}");
    stdout
}

/// The solutions in the output of a search, which must have run to its end.
pub fn solutions(output: &str) -> Vec<&str> {
    let mut blocks: Vec<_> = output.split("----------\n").map(str::trim).collect();
    assert!(matches!(blocks.pop(), Some("==========" | "=====UNSATISFIABLE=====")), "{output}");
    blocks
}

pub fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)
}
