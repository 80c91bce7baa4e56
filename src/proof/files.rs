//! The two files of a proof. Each gets its name only when it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::ProofError;

pub struct Files {
    pub formula: PathBuf,
    pub proof: PathBuf,
}

fn suffixed(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

pub fn blame(path: &Path) -> impl Fn(io::Error) -> ProofError {
    move |cause| match cause.kind() {
        io::ErrorKind::Interrupted => ProofError::Stopped,
        _ => ProofError::Write { path: path.into(), cause },
    }
}

impl Files {
    /// Removes the files of an earlier run, which could be taken for this one's.
    pub fn clear(prefix: &Path) -> Result<Self, ProofError> {
        let files = Self { formula: suffixed(prefix, ".opb"), proof: suffixed(prefix, ".pbp") };
        for path in [&files.proof, &files.formula] {
            match fs::remove_file(path) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(blame(path)(cause)),
                _ => {}
            }
        }
        Ok(files)
    }

    /// A file beside the proof that has no name, and so vanishes however the run ends.
    pub fn scratch(&self) -> Result<File, ProofError> {
        let path = suffixed(&self.proof, ".scratch");
        let file = File::options().read(true).write(true).create(true).truncate(true).open(&path);
        file.and_then(|file| fs::remove_file(&path).map(|()| file)).map_err(blame(&path))
    }
}

pub fn write_whole(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), ProofError> {
    let part = suffixed(path, ".part");
    let written = File::create(&part).and_then(|file| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out)?;
        out.flush()?;
        drop(out);
        fs::rename(&part, path)
    });
    written.inspect_err(|_| _ = fs::remove_file(&part)).map_err(blame(path))
}
