//! Makes the running executable known to MiniZinc.
//!
//! `--register` calls [`register`], which writes a solver configuration and the embedded MiniZinc library to a folder.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use include_dir::{Dir, File, include_dir};
use serde_json::Value;

static LIBRARY: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/mzn-lib");
const CONFIGURATION: &str = include_str!("../../share/minizinc/solvers/lenlex.msc");

const CONFIGURATION_FILE: &str = "lenlex.msc";
const LIBRARY_FOLDER: &str = "lenlex-lib";
/// Lists what was written into the library folder, so that a later version knows what is its own.
const MANIFEST_FILE: &str = ".registered";

#[derive(Debug, thiserror::Error)]
pub enum RegisterError {
    #[error("cannot find the user's MiniZinc folder, as {0} is not set; name a folder: `--register DIR`")]
    NoUserFolder(&'static str),
    #[error("cannot find the running executable: {0}")]
    NoExecutable(io::Error),
    #[error("{}: a solver configuration can hold only UTF-8 paths; move the executable", .0.display())]
    NotUnicode(PathBuf),
    #[error("{}: cannot be written: {}; name another folder: `--register DIR`", .0.display(), .1)]
    Unwritable(PathBuf, io::Error),
}

/// Writes a solver configuration and the library into `directory`, by default the one where MiniZinc
/// looks for the user's solvers. Returns the path of the configuration.
pub fn register(directory: Option<&Path>) -> Result<PathBuf, RegisterError> {
    let directory = directory.map_or_else(user_solvers_folder, |directory| Ok(directory.to_owned()))?;
    let executable = env::current_exe().map_err(RegisterError::NoExecutable)?;
    let executable = executable.to_str().ok_or_else(|| RegisterError::NotUnicode(executable.clone()))?;
    // The library comes first, so that a failure leaves no configuration without one.
    write_library(&directory.join(LIBRARY_FOLDER))?;
    let path = directory.join(CONFIGURATION_FILE);
    write(&path, configuration(executable).as_bytes())?;
    Ok(path)
}

fn user_solvers_folder() -> Result<PathBuf, RegisterError> {
    let (variable, folder) = if cfg!(windows) { ("APPDATA", "MiniZinc") } else { ("HOME", ".minizinc") };
    let base = env::var_os(variable).filter(|base| !base.is_empty()).ok_or(RegisterError::NoUserFolder(variable))?;
    Ok(Path::new(&base).join(folder).join("solvers"))
}

fn configuration(executable: &str) -> String {
    let mut configuration: Value = serde_json::from_str(CONFIGURATION).expect("the shipped configuration is JSON");
    configuration["version"] = env!("CARGO_PKG_VERSION").into();
    configuration["executable"] = executable.into();
    // MiniZinc resolves this from the configuration's own folder.
    configuration["mznlib"] = format!("./{LIBRARY_FOLDER}").into();
    format!("{configuration:#}\n")
}

/// A file left by another version would still override the standard library, so it must go.
fn write_library(folder: &Path) -> Result<(), RegisterError> {
    let manifest = folder.join(MANIFEST_FILE);
    let earlier = fs::read_to_string(&manifest).unwrap_or_default();
    // Going by the folder's entries keeps a damaged manifest from naming anything outside it.
    for name in files_below(folder, Path::new("")) {
        if earlier.lines().any(|line| name == Path::new(line)) && !LIBRARY.contains(&name) {
            fs::remove_file(folder.join(&name)).map_err(|error| RegisterError::Unwritable(folder.join(name), error))?;
        }
    }
    let files = embedded_files(&LIBRARY);
    let names: String = files.iter().map(|file| format!("{}\n", file.path().display())).collect();
    write(&manifest, names.as_bytes())?;
    files.iter().try_for_each(|file| write(&folder.join(file.path()), file.contents()))
}

fn embedded_files(folder: &'static Dir<'static>) -> Vec<&'static File<'static>> {
    folder.files().chain(folder.dirs().flat_map(embedded_files)).collect()
}

/// The paths from `root` to the files in and below its `folder`. Links are not followed.
fn files_below(root: &Path, folder: &Path) -> Vec<PathBuf> {
    let files = |entry: fs::DirEntry| {
        let path = folder.join(entry.file_name());
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) { files_below(root, &path) } else { vec![path] }
    };
    fs::read_dir(root.join(folder)).into_iter().flatten().flatten().flat_map(files).collect()
}

fn write(path: &Path, contents: &[u8]) -> Result<(), RegisterError> {
    let outcome = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, contents));
    outcome.map_err(|error| RegisterError::Unwritable(path.to_owned(), error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_configuration_points_at_this_executable_and_a_whole_library() {
        let directory = tempfile::tempdir().unwrap();
        let path = register(Some(&directory.path().join("not yet/there"))).unwrap();
        let written: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
        assert_eq!(Path::new(written["executable"].as_str().unwrap()), env::current_exe().unwrap());
        let library = path.with_file_name(written["mznlib"].as_str().unwrap());
        let source = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/mzn-lib"));
        for name in files_below(source, Path::new("")) {
            assert_eq!(fs::read(library.join(&name)).unwrap(), fs::read(source.join(name)).unwrap());
        }
    }

    #[test]
    fn the_shipped_configuration_has_the_version_of_the_crate() {
        assert_eq!(serde_json::from_str::<Value>(CONFIGURATION).unwrap()["version"], env!("CARGO_PKG_VERSION"));
    }

    #[test]
    fn registering_again_replaces_only_its_own_files() {
        let directory = tempfile::tempdir().unwrap();
        let library = directory.path().join(LIBRARY_FOLDER);
        let [stale, changed, foreign, outside] =
            ["stale.mzn", "lenlex.mzn", "foreign.mzn", "../outside.mzn"].map(|name| library.join(name));
        for path in [&stale, &changed, &foreign, &outside] {
            write(path, b"old").unwrap();
        }
        write(&library.join(MANIFEST_FILE), b"stale.mzn\nlenlex.mzn\n../outside.mzn\n").unwrap();
        register(Some(directory.path())).unwrap();
        assert!(!stale.exists() && foreign.exists() && outside.exists());
        assert_ne!(fs::read(changed).unwrap(), b"old");
    }

    #[test]
    fn an_unwritable_folder_is_named() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let message = register(Some(file.path())).unwrap_err().to_string();
        assert!(message.starts_with(file.path().to_str().unwrap()) && message.contains("cannot be written"));
    }
}
