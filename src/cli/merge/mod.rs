//! Joins the outputs of shards into one standard answer.
//!
//! Each file is read twice, once to judge it and once to copy it, so memory stays flat.

mod audit;
mod reader;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use lenlex::internals::{Extreme, RangeSet, Status};

use self::audit::Audit;
use self::reader::{Reader, Solution};
use super::shard_file::{Format, Header, Split};

/// What a first reading finds in a file.
struct Output<'a> {
    path: &'a Path,
    header: Header,
    solutions: u64,
    /// The objective of its last solution.
    best: Option<i64>,
    is_complete: bool,
    is_unbounded: bool,
}

impl Output<'_> {
    /// Less is better.
    fn cost(&self) -> i128 {
        let sign = if self.header.split.goal == Some(Extreme::Max) { -1 } else { 1 };
        self.best.map_or(i128::MAX, |best| sign * i128::from(best))
    }

    /// Whether its run did all that was asked of it.
    fn is_finished(&self) -> bool {
        self.is_complete || self.header.split.limit.is_some_and(|limit| self.solutions >= limit)
    }
}

pub fn merge(paths: &[PathBuf]) -> ExitCode {
    let (mut outputs, mut faults, mut is_damaged) = (Vec::new(), Vec::new(), false);
    for path in paths {
        match scan_output(path) {
            Ok(output) => outputs.push(output),
            Err(fault) => {
                is_damaged |= fault.kind() == io::ErrorKind::InvalidData;
                faults.push(fault.to_string());
            }
        }
    }
    let split = commonest_split(&outputs);
    let shards = split.map(|split| choose(split, outputs, &mut faults)).unwrap_or_default();
    let is_whole = faults.is_empty() && shards.iter().all(|output| output.is_complete);
    let solutions: u64 = shards.iter().map(|output| output.solutions).sum();
    let limit = split.and_then(|split| split.limit).unwrap_or(u64::MAX);
    let is_unbounded = shards.iter().any(|output| output.is_unbounded);
    let status =
        if is_unbounded { Some(Status::Unbounded) } else { Status::of(is_whole && solutions <= limit, solutions) };

    for output in shards.iter().filter(|output| output.header.format == Format::Unchecked) {
        _ = writeln!(io::stderr(), "warning: {}: is in format 1, so it cannot be checked", output.path.display());
    }
    // Enough solutions are a full answer, as is an unbounded objective, whatever became of the other shards.
    // But damage must not pass unnoticed.
    let is_answered = faults.is_empty() || ((solutions >= limit || is_unbounded) && !is_damaged);
    for fault in faults {
        _ = writeln!(io::stderr(), "{}: {fault}", if is_answered { "warning" } else { "error" });
    }
    match print(if is_unbounded { &[] } else { &shards }, limit, status) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            log::error!("cannot copy the solutions: {error}");
            ExitCode::FAILURE
        }
        _ if is_answered => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}

fn scan_output(path: &Path) -> io::Result<Output<'_>> {
    let name = path.display();
    let mut reader =
        Reader::open(path).map_err(|error| io::Error::other(format!("{name}: cannot be read: {error}")))?;
    let mut read = || -> io::Result<Output> {
        let (header, mut solution, mut solutions, mut best) = (reader.header()?, Solution::default(), 0, None);
        let mut audit = Audit::new(header);
        while reader.next_solution(header.split.goal.is_some(), &mut audit, &mut solution)? {
            (solutions, best) = (solutions + 1, solution.objective);
        }
        Ok(Output { path, header, solutions, best, is_complete: reader.is_complete, is_unbounded: reader.is_unbounded })
    };
    read().map_err(|error| io::Error::new(error.kind(), format!("{name}:{}: {error}", reader.line_number)))
}

/// Ties go to the earliest file.
fn commonest_split(outputs: &[Output]) -> Option<Split> {
    let mut counts: Vec<(Split, usize)> = Vec::new();
    for output in outputs {
        match counts.iter_mut().find(|entry| entry.0 == output.header.split) {
            Some(entry) => entry.1 += 1,
            None => counts.push((output.header.split, 1)),
        }
    }
    counts.into_iter().min_by_key(|entry| Reverse(entry.1)).map(|entry| entry.0)
}

/// The furthest run of each shard of `split`, in order. Adds a fault for each that is amiss.
fn choose<'a>(split: Split, mut outputs: Vec<Output<'a>>, faults: &mut Vec<String>) -> Vec<Output<'a>> {
    outputs.sort_by_key(|output| {
        (!output.is_complete, output.cost(), Reverse(output.solutions), output.header.format == Format::Unchecked)
    });
    let mut shards = BTreeMap::new();
    for output in outputs {
        let (name, shard) = (output.path.display(), output.header.shard());
        if output.header.split.model_digest != split.model_digest {
            faults.push(format!("{name}: shard {shard} is from another model"));
        } else if output.header.split != split {
            faults.push(format!("{name}: shard {shard} is from another split; use the same flags and version for all"));
        } else {
            shards.entry(shard.number).or_insert(output);
        }
    }
    for output in shards.values().filter(|output| !output.is_finished()) {
        faults.push(format!("{}: shard {} is unfinished", output.path.display(), output.header.shard()));
    }
    let present: RangeSet = shards.keys().map(|&number| i64::from(number)).collect();
    for &(first, last) in RangeSet::interval(1, split.count.into()).difference(&present).ranges() {
        faults.push(match split.count {
            count if first == last => format!("shard {first}/{count} is missing"),
            count => format!("shards {first}/{count} to {last}/{count} are missing"),
        });
    }
    shards.into_values().collect()
}

/// Prints the best solution or, without an objective, the first `limit`.
fn print(shards: &[Output], mut limit: u64, status: Option<Status>) -> io::Result<()> {
    let (mut out, mut solution) = (BufWriter::new(io::stdout().lock()), Solution::default());
    let best = shards.iter().filter(|output| output.best.is_some()).min_by_key(|output| output.cost());
    for output in best.map_or(shards, std::slice::from_ref) {
        let mut reader = Reader::open(output.path)?;
        reader.header()?;
        let mut audit = Audit::new(output.header);
        for number in 1..=output.solutions.min(limit) {
            if !reader.next_solution(best.is_some(), &mut audit, &mut solution).unwrap_or(false) {
                return Err(io::Error::other(format!("{} changed while it was read", output.path.display())));
            } else if best.is_none() || number == output.solutions {
                out.write_all(&solution.text)?;
            }
        }
        limit = limit.saturating_sub(output.solutions);
    }
    status.map_or(Ok(()), |status| writeln!(out, "{}", status.line()))?;
    out.flush()
}
