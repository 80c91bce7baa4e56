//! The comments that make a shard's output fit for merging. `docs/reference/shards.md` gives the format.
//!
//! A shard's run writes a [`Header`], and a [`Check`] for each solution and the status. `--merge` parses both.

use std::fmt;

use xxhash_rust::xxh64::xxh64;

use lenlex::internals::{Extreme, Shard};

const HEADER_START: &str = "% lenlex shard ";
/// When optimising, a line that starts so precedes each solution.
pub const OBJECTIVE_START: &str = "% objective ";
const CHECK_START: &str = "% check ";
const GOALS: [(&str, Option<Extreme>); 3] =
    [("satisfy", None), ("minimize", Some(Extreme::Min)), ("maximize", Some(Extreme::Max))];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Unchecked = 1,
    /// A [`Check`] precedes each solution and the status.
    Checked = 2,
}

/// What all shards of one problem agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Split {
    pub count: u32,
    pub model_digest: u64,
    pub split_digest: u64,
    /// `None` for a satisfaction problem.
    pub goal: Option<Extreme>,
    /// How many solutions of a satisfaction problem are wanted, unless all are.
    pub limit: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub format: Format,
    pub number: u32,
    pub split: Split,
}

impl Header {
    pub fn shard(self) -> Shard {
        Shard { number: self.number, count: self.split.count }
    }

    fn line(self) -> String {
        let Split { model_digest, split_digest, goal, limit, .. } = self.split;
        let goal = GOALS.iter().find(|entry| entry.1 == goal).map_or("", |entry| entry.0);
        let (shard, format, limit) = (self.shard(), self.format as u8, limit.unwrap_or(0));
        format!(
            "{HEADER_START}{shard} format={format} model={model_digest:016x} split={split_digest:016x} goal={goal} \
             limit={limit}"
        )
    }

    /// `None` for a line that is no header.
    pub fn parse(line: &str) -> Option<Result<Self, String>> {
        let mut words = line.strip_prefix(HEADER_START)?.split(' ');
        let shard: Option<Shard> = words.next().and_then(|word| word.parse().ok());
        let mut field = |name: &str| words.next()?.strip_prefix(name)?.strip_prefix('=');
        let format = match field("format") {
            Some("1") => Some(Format::Unchecked),
            Some("2") => Some(Format::Checked),
            Some(other) => {
                return Some(Err(format!(
                    "is in format {}; merge it with the Lenlex that wrote it",
                    other.escape_debug()
                )));
            }
            None => None,
        };
        let mut parse = || {
            let Shard { number, count } = shard?;
            let model_digest = u64::from_str_radix(field("model")?, 16).ok()?;
            let split_digest = u64::from_str_radix(field("split")?, 16).ok()?;
            let goal = field("goal").and_then(|name| GOALS.iter().find(|goal| goal.0 == name))?.1;
            let limit = Some(field("limit")?.parse().ok()?).filter(|&limit| limit > 0);
            Some(Self { format: format?, number, split: Split { count, model_digest, split_digest, goal, limit } })
        };
        Some(parse().ok_or_else(|| "has a damaged header; run its shard again".into()))
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.line())?;
        writeln!(
            f,
            "% The solutions and the status below speak for part {} of {} alone.",
            self.number, self.split.count
        )
    }
}

/// The count and the digest of a file up to some point. Each solution has one, so that the file of a killed run
/// can be checked as far as it goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Check {
    pub solutions: u64,
    digest: u64,
}

impl Check {
    /// The header counts, so that no solution passes for one of another shard.
    pub fn start(header: Header) -> Self {
        Self { solutions: 0, digest: xxh64(header.line().as_bytes(), 0) }
    }

    /// The `text` runs from the objective's comment, if there is one, through the line that ends the solution.
    pub fn after_solution(self, text: &[u8]) -> Self {
        Self { solutions: self.solutions + 1, digest: xxh64(text, self.digest) }
    }

    pub fn after_status(self, line: &[u8]) -> Self {
        Self { digest: xxh64(line, self.digest), ..self }
    }

    pub fn line(self) -> String {
        format!("{CHECK_START}{} {:016x}\n", self.solutions, self.digest)
    }

    /// `None` for a line that is no check.
    pub fn parse(line: &str) -> Option<Self> {
        let (solutions, digest) = line.strip_prefix(CHECK_START)?.split_once(' ')?;
        Some(Self { solutions: solutions.parse().ok()?, digest: u64::from_str_radix(digest, 16).ok()? })
    }
}
