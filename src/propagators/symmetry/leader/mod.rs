//! The entries, read in order, are the least of their class under a group of symmetries.
//!
//! A feasibility checker (Yip, chapter 10): if the leading rows are fixed and have a smaller image,
//! then so has every completion, and the branch fails. It prunes no values, runs once for each new
//! number of fixed rows, and takes exponential time at worst, as the problem is NP-complete. The
//! reason for a failure is only the rows that the smaller image moves or is compared with.
//!
//! Two additions do prune, in an enumeration above all: [`NextRow`] for matrices and [`TailLeader`] for groups.

mod budget;
mod column_group;
mod incidence;
mod listing;
mod next_row;
mod orbit;
mod table;
mod tail;
mod walk;

use std::sync::Arc;

use self::budget::Budget;
pub use self::incidence::{Incidence, least_image};
use self::next_row::NextRow;
pub use self::orbit::Orbit;
pub use self::table::{Table, Values};
pub use self::tail::TailLeader;
use self::walk::{Step, Stop, Walk};
use crate::engine::{Atom, Cell, Domains, IntView, Outcome, Past, Priority, Propagator, Subscriptions, Trigger};
use crate::model::RowSums;

/// The search for a smaller image under one kind of group.
pub trait Images {
    /// The number of entries in a row.
    fn width(&self) -> usize;

    /// Starts `walk`, and searches the images of these leading rows.
    fn search(&mut self, entries: &[i64], walk: &mut Walk) -> Step;
}

/// What a smaller image rests on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blame {
    /// The values in the rows concerned.
    Values,
    /// That the moved rows are no greater, and those they replace no smaller, entry by entry.
    Bounds,
    /// The entries that are at their lower value, as each row has a known number of those.
    LowEntries,
}

/// How hard the checks try. Those of leading rows always share a budget; that of all rows is enough to be exact.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// The check of all rows is on the budget too.
    Optional,
    Exact,
    /// Exact, and it gives up on leading rows only if their checks are very hard and hardly ever prune.
    Thorough,
}

/// What a check has found out about some leading rows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    /// They have a smaller image.
    Smaller,
    Least,
    Unknown,
}

/// The search for a smaller image, under its budget.
struct Check<I> {
    images: I,
    effort: Effort,
    /// The number of entries in all rows.
    size: usize,
    walk: Walk,
    budget: Budget,
}

impl<I: Images> Check<I> {
    fn run(&mut self, domains: &Domains, leading: &[i64]) -> Verdict {
        let is_limited = self.effort == Effort::Optional || leading.len() < self.size;
        let allowance = if is_limited { self.budget.allow(domains, leading.len()) } else { Some(i64::MAX as u64) };
        let Some(allowance) = allowance else { return Verdict::Unknown };
        self.walk.steps.grant(allowance as i64);
        let verdict = match self.images.search(leading, &mut self.walk) {
            Err(Stop::Smaller) => Verdict::Smaller,
            Err(Stop::OutOfWork) => Verdict::Unknown,
            Ok(()) | Err(Stop::Automorphism) => Verdict::Least,
        };
        if is_limited {
            let spent = allowance - self.walk.steps.left().max(0) as u64;
            self.budget.charge(domains, spent, verdict == Verdict::Smaller);
        }
        verdict
    }
}

pub struct Leader<I> {
    entries: Box<[IntView]>,
    check: Check<I>,
    blame: Blame,
    next_row: Option<NextRow>,
    /// The number of leading entries that are fixed, and their values.
    fixed: Cell,
    values: Vec<i64>,
    premises: Vec<Atom>,
}

impl<I: Images> Leader<I> {
    pub fn new(domains: &mut Domains, entries: Box<[IntView]>, images: I, blame: Blame, effort: Effort) -> Self {
        let scale = if effort == Effort::Thorough { domains.tuning().thorough_leader_scale } else { 1 };
        let (fixed, budget, walk) = (domains.new_cell(0), Budget::new(domains, scale), Walk::new(&domains.context));
        let check = Check { images, effort, size: entries.len(), walk, budget };
        Self { entries, check, blame, next_row: None, fixed, values: Vec::new(), premises: Vec::new() }
    }

    /// Has it list the candidates for each row by `sums`. All columns must be movable, and read from left to right.
    /// `ascends` says whether each row is then at least the one before it, as a list.
    pub fn listing(self, domains: &mut Domains, sums: Option<Arc<RowSums>>, ascends: bool) -> Self {
        Self { next_row: sums.map(|sums| NextRow::new(domains, &self.entries, sums, ascends)), ..self }
    }

    /// Brings `values` up to date, and checks the leading rows if there is a new one.
    fn check_fixed_rows(&mut self, domains: &mut Domains) -> Outcome {
        let (known, width) = (domains.cell(self.fixed) as usize, self.check.images.width());
        self.values.truncate(known);
        let fixed = self.entries[known..].iter().take_while(|entry| entry.is_fixed(domains));
        self.values.extend(fixed.map(|entry| entry.lb(domains)));
        if self.values.len() == known {
            return Ok(());
        }
        domains.set_cell(self.fixed, self.values.len() as i64);
        let rows = self.values.len() / width;
        if rows * width <= known || self.next_row.as_mut().is_some_and(|next_row| next_row.finish(domains, rows)) {
            return Ok(());
        }
        let is_smaller = self.check.run(domains, &self.values[..rows * width]) == Verdict::Smaller;
        if is_smaller { self.reject(domains) } else { Ok(()) }
    }

    fn blame_row(&mut self, domains: &Domains, row: usize, is_moved: bool) {
        let width = self.check.images.width();
        for &entry in &self.entries[row * width..][..width] {
            let (at_least, at_most) = match entry {
                IntView::Const(_) => continue,
                IntView::Bool { lit, .. } if domains.is_true(lit) => (lit.into(), Atom::TRUE),
                IntView::Bool { lit, .. } => (Atom::TRUE, (!lit).into()),
                IntView::Affine { var, .. } if self.blame == Blame::Values => domains.value_atoms(var).into(),
                IntView::Affine { var, .. } => (domains.lb_atom(var), domains.ub_atom(var)),
            };
            let atoms = match self.blame {
                Blame::Values => [at_least, at_most],
                Blame::Bounds if !is_moved => [at_least, Atom::TRUE],
                Blame::Bounds | Blame::LowEntries => [at_most, Atom::TRUE],
            };
            self.premises.extend(atoms.into_iter().filter(|&atom| atom != Atom::TRUE));
        }
    }

    fn reject(&mut self, domains: &mut Domains) -> Outcome {
        self.premises.clear();
        let replaced = self.check.walk.replaced;
        (0..replaced).for_each(|row| self.blame_row(domains, row, false));
        for index in 0..self.check.walk.moved.len() {
            let row = self.check.walk.moved[index];
            if row >= replaced || self.blame == Blame::Bounds {
                self.blame_row(domains, row, true);
            }
        }
        domains.fail(&self.premises[..])
    }
}

impl<I: Images> Propagator for Leader<I> {
    fn subscribe(&self, on: &mut Subscriptions) {
        for &entry in &self.entries {
            match entry {
                IntView::Const(_) => {}
                _ if self.next_row.is_some() => on.domain_of(entry),
                IntView::Bool { lit, .. } => on.assigned(lit),
                IntView::Affine { var, .. } => on.trigger(Trigger::Fixed(var)),
            }
        }
    }

    fn priority(&self) -> Priority {
        Priority::Exponential
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        // Cheaper propagators come first. The change wakes this one again.
        if self.next_row.as_mut().map_or(Ok(false), |next_row| next_row.filter(domains))? {
            return Ok(());
        }
        self.check_fixed_rows(domains)?;
        let width = self.check.images.width();
        let row = self.values.len() / width;
        match &mut self.next_row {
            Some(next_row) if next_row.is_due(domains, row) => {
                next_row.list(domains, &self.values[..row * width], |domains, rows| self.check.run(domains, rows))
            }
            _ => Ok(()),
        }
    }

    /// A list of candidates rests on all rows above it. The decisions say as much in a few atoms.
    fn explain(&self, past: &Past, _: u32, _: i64, premises: &mut Vec<Atom>) {
        premises.extend(past.decisions());
    }
}
