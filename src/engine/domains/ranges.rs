//! Wide sets: the required and the possible elements as two lists of ranges (Pekczynski, section 3.2).
//!
//! A wide set has no words and no literal per element. `spans.rs` makes literals for it on demand.

use std::sync::Arc;

use super::spans::SpanLits;
use super::stores::Store;
use super::{Domains, Event, ROOT};
use crate::engine::{Atom, Because, IntVar, Lit, Outcome, SetVar};
use crate::sets::RangeSet;

/// That all of `low..=high` are in a set if `sign`, else out of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub low: i64,
    pub high: i64,
    pub sign: bool,
}

impl Span {
    pub fn new((low, high): (i64, i64), sign: bool) -> Self {
        Self { low, high, sign }
    }

    pub fn range(self) -> (i64, i64) {
        (self.low, self.high)
    }

    /// The number of elements that it shares with `other`.
    pub(super) fn overlap(self, other: Self) -> u128 {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        if low <= high { u128::from(high.abs_diff(low)) + 1 } else { 0 }
    }
}

/// Elements that were undecided until this position of the trail.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub span: Span,
    pub position: u32,
}

/// The kind of a `Refined` event: it says which list to take the last entry from.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Change(bool),
    Assertion,
    Denial,
}

pub struct Ranges {
    pub universe: Arc<RangeSet>,
    pub required: RangeSet,
    pub possible: RangeSet,
    pub size: Option<IntVar>,
    /// The spans that true literals state, and those that they deny. A propagator enforces both.
    pub assertions: Vec<(Span, Lit)>,
    pub denials: Vec<(Span, Lit)>,
    /// Below the root, by sign.
    pub(super) changes: [Vec<Change>; 2],
    pub(super) steps: Vec<Step>,
    pub(super) lits: SpanLits,
}

impl Ranges {
    pub fn undecided(&self) -> RangeSet {
        self.possible.difference(&self.required)
    }

    pub fn undecided_count(&self) -> u64 {
        (self.possible.len() - self.required.len()) as u64
    }

    pub fn is_fixed(&self) -> bool {
        self.required == self.possible
    }

    /// Whether `span` holds, unless that is still open.
    pub fn truth(&self, span: Span) -> Option<bool> {
        let (has_all, has_some) = (self.required.covers(span.range()), self.required.meets(span.range()));
        let (lacks_all, lacks_some) = (!self.possible.meets(span.range()), !self.possible.covers(span.range()));
        let (holds, fails) = if span.sign { (has_all, lacks_some) } else { (lacks_all, has_some) };
        (holds || fails).then_some(holds)
    }

    /// The changes that brought about some of `span`, latest first.
    pub(super) fn changes_within(&self, span: Span) -> impl Iterator<Item = Change> {
        let mut missing = span.overlap(span);
        let mut changes = self.changes[usize::from(span.sign)].iter().rev();
        std::iter::from_fn(move || {
            let change = (missing > 0).then(|| changes.find(|change| change.span.overlap(span) > 0))??;
            missing -= change.span.overlap(span);
            Some(*change)
        })
    }

    pub(super) fn undo(&mut self) {
        match self.steps.pop() {
            Some(Step::Change(sign)) => match self.changes[usize::from(sign)].pop() {
                Some(change) if sign => self.required.remove(change.span.range()),
                Some(change) => self.possible.insert(change.span.range()),
                None => {}
            },
            Some(Step::Assertion) => _ = self.assertions.pop(),
            Some(Step::Denial) => _ = self.denials.pop(),
            None => {}
        }
    }
}

impl Domains {
    /// A set within `universe`, whose size must fit in 63 bits.
    pub fn new_wide_set(&mut self, universe: &Arc<RangeSet>) -> SetVar {
        let set = self.new_set(0, |_| None);
        let ranges = Ranges {
            universe: universe.clone(),
            required: RangeSet::default(),
            possible: RangeSet::clone(universe),
            size: None,
            assertions: Vec::new(),
            denials: Vec::new(),
            changes: Default::default(),
            steps: Vec::new(),
            lits: SpanLits::default(),
        };
        self.add_store(set, Store::Ranges(Box::new(ranges)));
        set
    }

    pub fn is_wide(&self, set: SetVar) -> bool {
        matches!(self.store_of(set), Some(Store::Ranges(_)))
    }

    /// The domain of a wide set.
    pub fn ranges(&self, set: SetVar) -> &Ranges {
        let Some(Store::Ranges(ranges)) = self.store_of(set) else { unreachable!("{set:?} is not wide") };
        ranges
    }

    pub(super) fn ranges_mut(&mut self, set: SetVar) -> &mut Ranges {
        let Some(Store::Ranges(ranges)) = &mut self.stores[set.index()] else { unreachable!("{set:?} is not wide") };
        ranges
    }

    /// Tells search and propagators which variable is the size of a wide set. It does not tie the two.
    pub fn name_size(&mut self, set: SetVar, size: IntVar) {
        self.ranges_mut(set).size = Some(size);
    }

    /// How many more elements the size of a wide set lets it take if `sign`, else lose, and the bound that says so.
    pub fn room(&self, set: SetVar, sign: bool) -> Option<(i64, Atom)> {
        let Ranges { required, possible, size, .. } = self.ranges(set);
        size.map(|size| match sign {
            true => (self.ub(size) - required.len() as i64, self.ub_atom(size)),
            false => (possible.len() as i64 - self.lb(size), self.lb_atom(size)),
        })
    }

    /// Puts `elements` into a wide set if `sign`, else out of it.
    pub fn assign_ranges(&mut self, set: SetVar, elements: &RangeSet, sign: bool, because: impl Because) -> Outcome {
        let Ranges { required, possible, .. } = self.ranges(set);
        let (opposed, new) = match sign {
            true => (elements.difference(possible), elements.difference(required)),
            false => (elements.intersection(required), elements.intersection(possible)),
        };
        if new.is_empty() {
            return Ok(());
        }
        let reason = because.record(self);
        if let Some(element) = opposed.min() {
            let mut obstacle = Vec::new();
            self.cite(set, Span::new((element, element), !sign), &mut obstacle);
            return self.record_failure(reason, 0, obstacle.pop().unwrap_or(Atom::TRUE));
        }
        for &range in new.ranges() {
            let (span, position) = (Span::new(range, sign), self.push_event(Event::Refined(set.id), reason));
            let ranges = self.ranges_mut(set);
            if sign {
                ranges.required.insert(range);
            } else {
                ranges.possible.remove(range);
            }
            if position != ROOT {
                ranges.changes[usize::from(sign)].push(Change { span, position });
                ranges.steps.push(Step::Change(sign));
            }
            self.settle_span_lits(set, span);
        }
        Ok(())
    }

    /// Adds premises for as much of `span` as holds of a wide set.
    ///
    /// A part of a change gets a literal, so that a nogood can speak of the one element that mattered
    /// rather than of the billion that went with it.
    pub fn cite(&mut self, set: SetVar, span: Span, premises: &mut Vec<Atom>) {
        if !self.keeps_reasons {
            return;
        }
        for change in Vec::from_iter(self.ranges(set).changes_within(span)) {
            let part = Span { low: span.low.max(change.span.low), high: span.high.min(change.span.high), ..span };
            let whole = Atom::Refined(change.position);
            premises.push(if part == change.span { whole } else { self.consequence(set, part, whole) });
        }
    }
}
