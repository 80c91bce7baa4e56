//! The comments that make a shard's output fit for merging. `docs/clusters.md` gives the format.

use std::fmt;

use crate::model::Extreme;
use crate::search::Shard;

const FORMAT: &str = "1";
const HEADER_START: &str = "% lenlex shard ";
/// When optimising, a line that starts so precedes each solution.
pub const OBJECTIVE_START: &str = "% objective ";
const GOALS: [(&str, Option<Extreme>); 3] =
    [("satisfy", None), ("minimize", Some(Extreme::Min)), ("maximize", Some(Extreme::Max))];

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
    pub number: u32,
    pub split: Split,
}

impl Header {
    pub fn shard(self) -> Shard {
        Shard { number: self.number, count: self.split.count }
    }

    /// `None` for a line that is no header.
    pub fn parse(line: &str) -> Option<Result<Self, String>> {
        let mut words = line.strip_prefix(HEADER_START)?.split(' ');
        let shard: Option<Shard> = words.next().and_then(|word| word.parse().ok());
        let mut field = |name: &str| words.next()?.strip_prefix(name)?.strip_prefix('=');
        if let Some(format) = field("format").filter(|&format| format != FORMAT) {
            return Some(Err(format!(
                "is in format {}; merge it with the Lenlex that wrote it",
                format.escape_debug()
            )));
        }
        let mut parse = || {
            let Shard { number, count } = shard?;
            let model_digest = u64::from_str_radix(field("model")?, 16).ok()?;
            let split_digest = u64::from_str_radix(field("split")?, 16).ok()?;
            let goal = field("goal").and_then(|name| GOALS.iter().find(|goal| goal.0 == name))?.1;
            let limit = Some(field("limit")?.parse().ok()?).filter(|&limit| limit > 0);
            Some(Self { number, split: Split { count, model_digest, split_digest, goal, limit } })
        };
        Some(parse().ok_or_else(|| "has a damaged header; run its shard again".into()))
    }
}

impl fmt::Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Split { count, model_digest, split_digest, goal, limit } = self.split;
        let goal = GOALS.iter().find(|entry| entry.1 == goal).map_or("", |entry| entry.0);
        write!(f, "{HEADER_START}{} format={FORMAT} model={model_digest:016x} ", self.shard())?;
        writeln!(f, "split={split_digest:016x} goal={goal} limit={}", limit.unwrap_or(0))?;
        writeln!(f, "% The solutions and the status below speak for part {} of {count} alone.", self.number)
    }
}
