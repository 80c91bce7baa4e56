//! Reads FlatZinc, and writes solutions and statistics as the MiniZinc driver expects them.
//!
//! [`read`] and [`parse`] give a model, or one message that says where the input is at fault. The two front ends, `text`
//! and `json`, hand one item at a time to the `builder`, so the file never exists as a tree.

mod annotations;
mod arguments;
mod builder;
mod consistency;
mod constraints;
mod diagnostic;
mod encoding;
mod formula;
mod item;
mod json;
mod limits;
mod names;
mod output;
mod scope;
mod search;
mod statistics;
#[cfg(test)]
mod tests;
mod text;
mod typed;
mod universe;
mod value;

use std::fs::File;
use std::hash::BuildHasher;
use std::io::{self, Read};
use std::path::Path;

use rustc_hash::FxBuildHasher;

pub use diagnostic::ReadError;
pub use output::{SOLUTION_END, Status, write_solution};
pub use statistics::Statistics;

use crate::context::StopToken;
use crate::model::Instance;
use diagnostic::{Diagnostic, Source};

/// How much the reader keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Model,
    /// Also the names and places of the constraints.
    Sources,
}

/// Reads a FlatZinc file in either form. The path `-` is standard input. Also returns a digest of the bytes.
pub fn read(path: &Path, detail: Detail, stop: &StopToken) -> Result<(Instance, u64), ReadError> {
    let (name, bytes) = if path == Path::new("-") {
        ("<stdin>".to_owned(), read_bytes(io::stdin().lock(), 0, stop))
    } else {
        (path.display().to_string(), read_file_bytes(path, stop))
    };
    let bytes = bytes.map_err(|error| ReadError::unreadable(&name, &error))?;
    Ok((parse_in_detail(&name, &bytes, detail, stop)?, FxBuildHasher.hash_one(&bytes)))
}

/// The contents of a file. Once `stop` is set, it gives up with an error.
pub fn read_file_bytes(path: &Path, stop: &StopToken) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    read_bytes(&file, file.metadata().map_or(0, |data| data.len()), stop)
}

/// Reads to the end of `source`, or until `stop` is set.
fn read_bytes(mut source: impl Read, expected_length: u64, stop: &StopToken) -> io::Result<Vec<u8>> {
    const BYTES_PER_POLL: u64 = 1 << 22;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected_length.try_into().unwrap_or(usize::MAX))?;
    while source.by_ref().take(BYTES_PER_POLL).read_to_end(&mut bytes)? as u64 == BYTES_PER_POLL {
        if stop.is_stopped() {
            return Err(io::Error::other(diagnostic::STOPPED));
        }
    }
    Ok(bytes)
}

/// Reads FlatZinc in either form. Messages call it `name`. Once `stop` is set, it gives up with an error.
pub fn parse(name: &str, bytes: &[u8], stop: &StopToken) -> Result<Instance, ReadError> {
    parse_in_detail(name, bytes, Detail::Model, stop)
}

pub fn parse_in_detail(name: &str, bytes: &[u8], detail: Detail, stop: &StopToken) -> Result<Instance, ReadError> {
    let (instance, warnings) = parse_with_warnings(name, bytes, detail, stop)?;
    for warning in warnings {
        log::warn!("{warning}");
    }
    Ok(instance)
}

fn parse_with_warnings(
    name: &str,
    bytes: &[u8],
    detail: Detail,
    stop: &StopToken,
) -> Result<(Instance, Vec<String>), ReadError> {
    let bytes = &*encoding::normalise(bytes);
    let locate = |bytes, outcome: Result<(Instance, Vec<Diagnostic>), Diagnostic>| {
        let source = Source { name, bytes };
        let (model, warnings) = outcome.map_err(|error| source.error(&error))?;
        Ok((model, warnings.iter().map(|warning| source.describe(warning)).collect()))
    };
    // No item of the text form starts with a brace.
    if bytes.trim_ascii_start().starts_with(b"{") {
        // MiniZinc copies a model's strings byte for byte, whatever their encoding.
        let json = str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Into::into);
        locate(json.as_bytes(), json::read(&json, detail, stop))
    } else {
        locate(bytes, text::read(bytes, detail, stop))
    }
}
