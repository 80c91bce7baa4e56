//! The entries, read in order, are the least of their class under a group of symmetries.
//!
//! A feasibility checker (Yip, chapter 10): if the leading rows are fixed and have a smaller image,
//! then so has every completion, and the branch fails. It prunes no values, runs once for each new
//! number of fixed rows, and takes exponential time at worst, as the problem is NP-complete. The
//! reason for a failure is only the rows that the smaller image moves or is compared with.

mod budget;
mod column_group;
mod incidence;
mod orbit;
mod table;
mod walk;

use self::budget::Budget;
pub use self::incidence::Incidence;
pub use self::orbit::Orbit;
pub use self::table::{Table, Values};
use self::walk::{Step, Stop, Walk};
use crate::engine::{Atom, Cell, Domains, IntView, Outcome, Priority, Propagator, Subscriptions, Trigger};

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

pub struct Leader<I> {
    entries: Box<[IntView]>,
    images: I,
    blame: Blame,
    effort: Effort,
    /// The number of leading entries that are fixed, and their values.
    fixed: Cell,
    values: Vec<i64>,
    walk: Walk,
    budget: Budget,
    premises: Vec<Atom>,
}

impl<I: Images> Leader<I> {
    pub fn new(domains: &mut Domains, entries: Box<[IntView]>, images: I, blame: Blame, effort: Effort) -> Self {
        let scale = if effort == Effort::Thorough { domains.tuning().thorough_leader_scale } else { 1 };
        let (fixed, budget, walk) = (domains.new_cell(0), Budget::new(domains, scale), Walk::new(&domains.context));
        let (values, premises) = Default::default();
        Self { entries, images, blame, effort, fixed, values, walk, budget, premises }
    }

    fn blame_row(&mut self, domains: &Domains, row: usize, is_moved: bool) {
        let width = self.images.width();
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
        let replaced = self.walk.replaced;
        (0..replaced).for_each(|row| self.blame_row(domains, row, false));
        for index in 0..self.walk.moved.len() {
            let row = self.walk.moved[index];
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
                IntView::Bool { lit, .. } => on.assigned(lit),
                IntView::Affine { var, .. } => on.trigger(Trigger::Fixed(var)),
            }
        }
    }

    fn priority(&self) -> Priority {
        Priority::Exponential
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let (known, width) = (domains.cell(self.fixed) as usize, self.images.width());
        self.values.truncate(known);
        let fixed = self.entries[known..].iter().take_while(|entry| entry.is_fixed(domains));
        self.values.extend(fixed.map(|entry| entry.lb(domains)));
        if self.values.len() == known {
            return Ok(());
        }
        domains.set_cell(self.fixed, self.values.len() as i64);
        let leading = &self.values[..self.values.len() / width * width];
        if leading.len() <= known {
            return Ok(());
        }
        let is_limited = self.effort == Effort::Optional || leading.len() < self.entries.len();
        let Some(allowance) =
            (if is_limited { self.budget.allow(domains, leading.len()) } else { Some(i64::MAX as u64) })
        else {
            return Ok(());
        };
        self.walk.steps.grant(allowance as i64);
        let is_smaller = self.images.search(leading, &mut self.walk) == Err(Stop::Smaller);
        if is_limited {
            self.budget.charge(domains, allowance - self.walk.steps.left().max(0) as u64, is_smaller);
        }
        if is_smaller { self.reject(domains) } else { Ok(()) }
    }
}
