//! The current domains of all variables, and the trail of their changes.
//!
//! Propagators read [`Domains`] and narrow them, giving a reason for each change. The trail keeps the changes in order,
//! for backtracking and for conflict analysis. Each file of this folder adds the methods for one kind of variable.
//!
//! A change updates all representations of its variable at once: a literal that is still unassigned never contradicts
//! the bounds or words that it stands for. Only the literals of wide sets may lag behind.

mod changes;
mod families;
mod int_literals;
mod integers;
mod past;
mod portable;
mod ranges;
mod sets;
mod spans;
mod stores;

use std::collections::BinaryHeap;

pub use self::changes::Change;
use self::integers::{BoundChange, IntState, Rise};
pub use self::past::Past;
pub use self::portable::{PortableAtom, Vocabulary};
pub use self::ranges::Span;
pub use self::sets::SetWord;
use self::sets::{IntervalChange, SetState};
use self::stores::Store;
use super::reason::{Failure, Reason};
use super::{Atom, Because, Conflict, IntVar, Lit, Outcome, PropagatorId, Var};
use crate::context::{Context, PropagatorTuning};

/// The trail position of everything that holds at the root.
pub(super) const ROOT: u32 = 0;
const NONE: u32 = u32::MAX;

/// What a Boolean variable stands for, when true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum LitMeaning {
    Plain,
    /// `is_learned` if only learned clauses can mention it, so that it may be retired.
    AtLeast {
        var: IntVar,
        value: i64,
        is_learned: bool,
    },
    Equal {
        var: IntVar,
        value: i64,
    },
    Member {
        set: u32,
        word: u32,
        bit: u8,
    },
    /// `is_kept` if it may not be retired, and `is_mentioned` if it follows the ranges of its wide set.
    Span {
        set: u32,
        is_kept: bool,
        is_mentioned: bool,
    },
    Retired,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Lit(Lit),
    Bound(u32),
    Fixed(IntVar),
    Interval(u32),
    /// Of the set with this index.
    Refined(u32),
}

impl Event {
    /// Whether a nogood may hold what it made true.
    #[inline(always)]
    pub fn is_learnable(self) -> bool {
        !matches!(self, Self::Interval(_) | Self::Refined(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub event: Event,
    pub reason: Reason,
    pub level: u32,
}

/// A trailed integer: a part of a propagator's state that backtracking restores.
#[derive(Clone, Copy, Debug)]
pub struct Cell(u32);

impl Cell {
    pub(super) const UNUSED: Self = Self(NONE);
}

/// The lengths of the stacks when a level began.
#[derive(Clone, Copy)]
struct Level {
    trail: usize,
    stored: usize,
    overwritten: usize,
}

pub struct Domains {
    /// Kept here because every propagator is handed the domains.
    pub context: Context,
    /// By literal: 1 if true, -1 if false, else 0.
    truth: Vec<i8>,
    pub(super) meanings: Vec<LitMeaning>,
    /// By Boolean variable: where on the trail it was assigned.
    positions: Vec<u32>,
    retired: Vec<Lit>,
    /// Literals made after their bound was reached, by the position of that bound. They have no
    /// trail entry of their own.
    late_lits: BinaryHeap<(u32, Lit)>,

    /// This and the next three are indexed by signed variable.
    lower: Vec<i64>,
    root_lower: Vec<i64>,
    histories: Vec<Vec<Rise>>,
    is_open_above: Vec<bool>,
    ints: Vec<IntState>,
    pub(super) bound_changes: Vec<BoundChange>,
    is_cut: bool,

    sets: Vec<SetState>,
    words: Vec<SetWord>,
    pub(super) interval_changes: Vec<IntervalChange>,
    interval_words: Vec<u64>,
    /// By set, up to the last that has one.
    stores: Vec<Option<Store>>,
    family_nodes: usize,
    spans_until_retirement: usize,

    cells: Vec<i64>,
    overwritten: Vec<(Cell, i64)>,

    pub(super) trail: Vec<Entry>,
    levels: Vec<Level>,
    pub(super) stored: Vec<Atom>,
    pub(super) keeps_reasons: bool,
    /// While this is set, redundant propagators rest.
    pub is_hurried: bool,
    pub(super) node: u64,
    pub(super) running: PropagatorId,
    pub(super) chosen: Option<IntVar>,
    pub(super) failure: Failure,
    failure_count: u64,
    /// The terms that explanations have gone through.
    pub(super) explained_terms: std::cell::Cell<u64>,
}

impl Domains {
    pub(super) fn new(context: &Context) -> Self {
        Self {
            context: context.clone(),
            truth: vec![1, -1],
            meanings: vec![LitMeaning::Plain],
            positions: vec![ROOT],
            retired: Vec::new(),
            late_lits: BinaryHeap::new(),
            lower: Vec::new(),
            root_lower: Vec::new(),
            histories: Vec::new(),
            is_open_above: Vec::new(),
            ints: Vec::new(),
            bound_changes: Vec::new(),
            is_cut: false,
            sets: Vec::new(),
            words: Vec::new(),
            interval_changes: Vec::new(),
            interval_words: Vec::new(),
            stores: Vec::new(),
            family_nodes: 0,
            spans_until_retirement: context.tuning.engine.retirement_interval,
            cells: Vec::new(),
            overwritten: Vec::new(),
            trail: vec![Entry { event: Event::Lit(Lit::TRUE), reason: Reason::Fact, level: 0 }],
            levels: Vec::new(),
            stored: Vec::new(),
            keeps_reasons: true,
            is_hurried: false,
            node: 0,
            running: PropagatorId(0),
            chosen: None,
            failure_count: 0,
            explained_terms: Default::default(),
            failure: Failure { reason: Reason::Fact, bound: 0, obstacle: Atom::TRUE },
        }
    }

    /// A propagator may read these once in a run. For an inner loop it keeps a copy.
    #[inline(always)]
    pub fn tuning(&self) -> &PropagatorTuning {
        &self.context.tuning.propagators
    }

    /// Whether the run has been asked to stop. A propagator may then return at once with any outcome, because the
    /// engine polls after each propagator, and fails.
    #[inline(always)]
    pub fn is_stopped(&self) -> bool {
        self.context.stop.is_stopped()
    }

    /// Gives up on the current node. No proof can rest on this failure, so the domains are marked as cut.
    #[cold]
    pub fn abandon(&mut self) -> Outcome {
        self.mark_cut();
        self.fail(Reason::Unrecorded)
    }

    /// Fails if the run has been asked to stop.
    #[inline(always)]
    pub fn poll_stop(&mut self) -> Outcome {
        if self.is_stopped() { self.abandon() } else { Ok(()) }
    }

    pub fn new_lit(&mut self) -> Lit {
        self.new_lit_as(LitMeaning::Plain)
    }

    fn new_lit_as(&mut self, meaning: LitMeaning) -> Lit {
        self.truth.extend([0, 0]);
        self.meanings.push(meaning);
        self.positions.push(ROOT);
        Lit::of_variable(self.meanings.len() - 1)
    }

    pub fn boolean_count(&self) -> usize {
        self.meanings.len()
    }

    pub fn true_lits(&self) -> impl Iterator<Item = Lit> {
        (0..self.truth.len() as u32).map(Lit).filter(|&lit| self.is_true(lit))
    }

    /// The Boolean variables that stand for nothing else, and so are not fixed by fixing others.
    pub fn plain_lits(&self) -> impl Iterator<Item = Lit> {
        (0..self.meanings.len()).filter(|&variable| self.meanings[variable] == LitMeaning::Plain).map(Lit::of_variable)
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.truth[lit.code()] > 0
    }

    #[inline(always)]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.truth[lit.code()] < 0
    }

    #[inline(always)]
    pub fn is_assigned(&self, lit: Lit) -> bool {
        self.truth[lit.code()] != 0
    }

    #[inline(always)]
    pub fn is_true_at_root(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.positions[lit.variable()] == ROOT
    }

    pub fn holds(&self, atom: Atom) -> bool {
        match atom {
            Atom::Lit(lit) => self.is_true(lit),
            Atom::AtLeast(x, value) => self.lb(x) >= value,
            Atom::LengthLex(change) => (change as usize) < self.interval_changes.len(),
            Atom::Refined(position) => (position as usize) < self.trail.len(),
        }
    }

    /// The integer or set variable that `lit` describes, or else itself.
    pub fn owner(&self, lit: Lit) -> Var {
        match self.meanings[lit.variable()] {
            LitMeaning::Plain | LitMeaning::Retired => Var::Bool(Lit::of_variable(lit.variable())),
            LitMeaning::AtLeast { var, .. } | LitMeaning::Equal { var, .. } => Var::Int(var),
            LitMeaning::Member { set, .. } | LitMeaning::Span { set, .. } => Var::Set(self.sets[set as usize].var),
        }
    }

    /// Makes `lit` true.
    #[inline(always)]
    pub fn assign(&mut self, lit: Lit, because: impl Because) -> Outcome {
        if self.is_true(lit) {
            return Ok(());
        }
        let reason = because.record(self);
        if self.is_false(lit) {
            return self.record_failure(reason, 0, (!lit).into());
        }
        self.assign_unassigned(lit, reason);
        Ok(())
    }

    /// Makes `atom`, a literal or a bound, true.
    pub fn enforce(&mut self, atom: Atom, because: impl Because) -> Outcome {
        match atom {
            Atom::Lit(lit) => self.assign(lit, because),
            Atom::AtLeast(x, value) => self.set_lb(x, value, because),
            Atom::LengthLex(_) | Atom::Refined(_) => Ok(()),
        }
    }

    #[inline(always)]
    pub(super) fn assign_unassigned(&mut self, lit: Lit, reason: Reason) {
        match self.meanings[lit.variable()] {
            LitMeaning::Plain | LitMeaning::Retired => self.push_lit(lit, reason),
            LitMeaning::Member { word, bit, .. } => {
                self.words[word as usize].toggle(bit, lit.is_positive());
                self.push_lit(lit, reason);
            }
            LitMeaning::Span { .. } => self.assign_span(lit, reason),
            LitMeaning::Equal { var, value } => self.assign_equality(lit, var, value, reason),
            LitMeaning::AtLeast { var, value, .. } if lit.is_positive() => self.raise(var, value, reason),
            LitMeaning::AtLeast { var, value, .. } => self.raise(-var, 1 - value, reason),
        }
    }

    /// Reports that the premises of `because` cannot all hold.
    pub fn fail(&mut self, because: impl Because) -> Outcome {
        self.assign(Lit::FALSE, because)
    }

    fn record_failure(&mut self, reason: Reason, bound: i64, obstacle: Atom) -> Outcome {
        self.failure = Failure { reason, bound, obstacle };
        self.failure_count += 1;
        Err(Conflict)
    }

    #[inline(always)]
    fn push_lit(&mut self, lit: Lit, reason: Reason) {
        self.truth[lit.code()] = 1;
        self.truth[(!lit).code()] = -1;
        self.positions[lit.variable()] = self.push_event(Event::Lit(lit), reason);
    }

    /// Returns the position that later questions about the event should get.
    #[inline(always)]
    fn push_event(&mut self, event: Event, reason: Reason) -> u32 {
        let level = self.level();
        self.trail.push(Entry { event, reason, level });
        if level == 0 { ROOT } else { self.trail.len() as u32 - 1 }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, atoms: &[Atom]) -> Reason {
        debug_assert!(atoms.iter().all(|&atom| self.holds(atom)), "false premise in {atoms:?}");
        if !self.keeps_reasons || self.level() == 0 {
            return Reason::Unrecorded;
        }
        let start = self.stored.len() as u32;
        self.stored.extend_from_slice(atoms);
        Reason::Stored { start, end: self.stored.len() as u32 }
    }

    pub fn new_cell(&mut self, value: i64) -> Cell {
        self.cells.push(value);
        Cell(self.cells.len() as u32 - 1)
    }

    #[inline(always)]
    pub fn cell(&self, cell: Cell) -> i64 {
        self.cells[cell.0 as usize]
    }

    #[inline(always)]
    pub fn set_cell(&mut self, cell: Cell, value: i64) {
        let old = std::mem::replace(&mut self.cells[cell.0 as usize], value);
        if self.level() > 0 {
            self.overwritten.push((cell, old));
        }
    }

    /// The number of open decisions.
    #[inline(always)]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    /// A number that is different for each propagation to a fixpoint.
    #[inline(always)]
    pub fn node(&self) -> u64 {
        self.node
    }

    /// The positive variable that search is about to branch on, during [`Trigger::Chosen`](super::Trigger::Chosen).
    pub fn chosen(&self) -> Option<IntVar> {
        self.chosen
    }

    /// How many propagations have failed. It tells an easy problem from a hard one.
    pub fn failure_count(&self) -> u64 {
        self.failure_count
    }

    /// The number of atoms in the stored reasons of the current branch.
    pub fn stored_count(&self) -> usize {
        self.stored.len()
    }

    pub(super) fn push_level(&mut self) {
        let level = Level { trail: self.trail.len(), stored: self.stored.len(), overwritten: self.overwritten.len() };
        self.levels.push(level);
    }

    /// The number of changes on the current level.
    pub fn changes_on_level(&self) -> usize {
        self.trail.len() - self.levels.last().map_or(1, |level| level.trail)
    }

    /// The literals and integers that the levels before the current one have fixed, and some other events.
    pub fn fixed_on_earlier_levels(&self) -> impl ExactSizeIterator<Item = Option<Var>> {
        self.trail[..self.trail.len() - self.changes_on_level()].iter().map(|entry| match entry.event {
            Event::Lit(lit) => Some(Var::Bool(lit)),
            Event::Fixed(x) => Some(Var::Int(x)),
            Event::Bound(_) | Event::Interval(_) | Event::Refined(_) => None,
        })
    }

    /// Drops the root's events once they are delivered: they are never undone or explained.
    pub(super) fn forget_root_events(&mut self) {
        self.trail.truncate(1);
        self.bound_changes.clear();
    }

    /// Undoes all levels above `level`, and reports each literal that had been true.
    #[inline(always)]
    pub(super) fn backtrack(&mut self, level: u32, mut on_release: impl FnMut(Lit)) {
        let Some(&start) = self.levels.get(level as usize) else { return };
        self.levels.truncate(level as usize);
        while self.trail.len() > start.trail
            && let Some(entry) = self.trail.pop()
        {
            match entry.event {
                Event::Lit(lit) => {
                    self.release(lit);
                    on_release(lit);
                }
                Event::Bound(_) => self.undo_bound(),
                Event::Interval(_) => self.undo_interval(),
                Event::Refined(set) => self.undo_refinement(set),
                Event::Fixed(_) => {}
            }
        }
        while let Some(&(position, lit)) = self.late_lits.peek()
            && position as usize >= start.trail
        {
            self.late_lits.pop();
            self.release(lit);
            on_release(lit);
        }
        for (cell, value) in self.overwritten.drain(start.overwritten..).rev() {
            self.cells[cell.0 as usize] = value;
        }
        self.stored.truncate(start.stored);
    }

    #[inline(always)]
    fn release(&mut self, lit: Lit) {
        self.truth[lit.code()] = 0;
        self.truth[(!lit).code()] = 0;
        match self.meanings[lit.variable()] {
            LitMeaning::Member { word, bit, .. } => self.words[word as usize].toggle(bit, lit.is_positive()),
            LitMeaning::Equal { var, .. } if !lit.is_positive() => self.ints[var.variable()].removed -= 1,
            _ => {}
        }
    }
}
