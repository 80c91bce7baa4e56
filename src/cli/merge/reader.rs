//! Reads one shard's output, a solution at a time.
//!
//! `--merge` opens a [`Reader`] on each file, and calls `next_solution` until there is none.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use lenlex::internals::{SOLUTION_END, Status};

use super::audit::Audit;
use crate::cli::shard_file::{Check, Header, OBJECTIVE_START};

pub struct Reader {
    input: BufReader<DecodeReaderBytes<File, Vec<u8>>>,
    line: Vec<u8>,
    /// The lines of the current solution that its check covers.
    checked: Vec<u8>,
    pub line_number: u64,
    /// Whether it has passed a status that says that the shard's search is complete.
    pub is_complete: bool,
    /// Whether that status says that the objective is unbounded.
    pub is_unbounded: bool,
}

#[derive(Default)]
pub struct Solution {
    /// Up to and including the line that ends it.
    pub text: Vec<u8>,
    pub objective: Option<i64>,
}

/// Its kind tells a damaged file from one that is merely absent or empty.
fn damaged(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause)
}

fn failed_audit(cause: String) -> io::Error {
    damaged(&format!("is damaged: {cause}; run its shard again"))
}

impl Reader {
    pub fn open(path: &Path) -> io::Result<Self> {
        // Windows PowerShell redirects output as UTF-16.
        let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(File::open(path)?);
        Ok(Self {
            input: BufReader::new(text),
            line: Vec::new(),
            checked: Vec::new(),
            line_number: 0,
            is_complete: false,
            is_unbounded: false,
        })
    }

    /// Says whether there is one. A last line without its end may have been cut short, and does not count.
    fn next_line(&mut self) -> io::Result<bool> {
        self.line.clear();
        self.input.read_until(b'\n', &mut self.line)?;
        let is_whole = self.line.ends_with(b"\n");
        self.line.truncate(self.line.trim_ascii_end().len());
        self.line_number += u64::from(is_whole);
        Ok(is_whole || self.is_proof())
    }

    fn is_proof(&self) -> bool {
        [Status::Complete, Status::Unsatisfiable, Status::Unbounded]
            .iter()
            .any(|status| self.line == status.line().as_bytes())
    }

    pub fn header(&mut self) -> io::Result<Header> {
        while self.next_line()? {
            if let Some(header) = Header::parse(&String::from_utf8_lossy(&self.line)) {
                return header.map_err(|cause| damaged(&cause));
            } else if Check::parse(&String::from_utf8_lossy(&self.line)).is_some() {
                return Err(failed_audit("a check comes before any header".into()));
            }
        }
        self.line_number = 1;
        Err(io::Error::other("has no shard header: it is no output of --shard, or its run stopped before the search"))
    }

    /// Says whether there is another whole solution.
    pub fn next_solution(
        &mut self,
        is_optimising: bool,
        audit: &mut Audit,
        solution: &mut Solution,
    ) -> io::Result<bool> {
        solution.text.clear();
        solution.objective = None;
        self.checked.clear();
        while self.next_line()? {
            let line = &self.line[..];
            if line.starts_with(b"%") {
                let comment = String::from_utf8_lossy(line);
                if Header::parse(&comment).is_some() {
                    return Err(damaged("has a second header; give each run a file of its own"));
                } else if let Some(check) = Check::parse(&comment) {
                    audit.expect_check(check).map_err(failed_audit)?;
                } else if let Some(value) = comment.strip_prefix(OBJECTIVE_START) {
                    solution.objective = value.parse().ok();
                    push_line(&mut self.checked, line);
                }
            } else if line.starts_with(b"=====") {
                audit.status(&self.checked, line).map_err(failed_audit)?;
                (self.is_complete, self.is_unbounded) = (self.is_proof(), line == Status::Unbounded.line().as_bytes());
            } else if line == SOLUTION_END.as_bytes() {
                if is_optimising && solution.objective.is_none() {
                    return Err(damaged("has a solution without its objective"));
                }
                push_line(&mut solution.text, line);
                push_line(&mut self.checked, line);
                audit.solution(&self.checked).map_err(failed_audit)?;
                return Ok(true);
            } else if line.ends_with(b";") {
                audit.check_not_ended().map_err(failed_audit)?;
                push_line(&mut solution.text, line);
                push_line(&mut self.checked, line);
            } else if !line.is_empty() && !line.starts_with(b"warning: ") {
                return Err(damaged("has a line that is no part of a solution"));
            }
        }
        Ok(false)
    }
}

fn push_line(text: &mut Vec<u8>, line: &[u8]) {
    text.extend_from_slice(line);
    text.push(b'\n');
}
