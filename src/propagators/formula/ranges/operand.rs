//! The view of any set as two lists of ranges (Pekczynski, section 4.1).
//!
//! The propagators on ranges read, narrow and cite each set through an [`Operand`], so they work alike on constants,
//! bit vectors and wide sets.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::ALL;
use crate::engine::{Atom, Because, Domains, Outcome, SetVar, SetWord, Span, Subscriptions, Trigger};
use crate::sets::RangeSet;

#[derive(Clone, PartialEq, Eq)]
pub enum Operand {
    Const(Arc<RangeSet>),
    /// With the value of each element.
    Bits(SetVar, Arc<[i64]>),
    Wide(SetVar),
}

/// The subset bounds of a set.
pub struct Bounds<'a> {
    pub required: Cow<'a, RangeSet>,
    pub possible: Cow<'a, RangeSet>,
}

impl Bounds<'_> {
    /// The integers known to be in the set if `sign`, else those known to be out.
    pub fn known(&self, sign: bool) -> RangeSet {
        if sign { RangeSet::clone(&self.required) } else { self.possible.complement() }
    }

    pub fn undecided(&self) -> RangeSet {
        self.possible.difference(&self.required)
    }
}

/// The indices of those of `values` that lie in a range.
fn indices(values: &[i64], (low, high): (i64, i64)) -> Range<usize> {
    values.partition_point(|&value| value < low)..values.partition_point(|&value| value <= high)
}

impl Operand {
    pub fn subscribe(&self, on: &mut Subscriptions) {
        match *self {
            Self::Const(_) => {}
            Self::Bits(set, _) => on.elements(set),
            Self::Wide(set) => on.trigger(Trigger::Refined(set)),
        }
    }

    pub fn bounds<'a>(&'a self, domains: &'a Domains) -> Bounds<'a> {
        let [required, possible] = match self {
            Self::Const(elements) => [&**elements; 2].map(Cow::Borrowed),
            Self::Bits(set, values) => [|word: SetWord| word.required, SetWord::possible].map(|select| {
                let mut elements = RangeSet::default();
                elements.refill(domains.elements(*set, select).map(|index| values[index]));
                Cow::Owned(elements)
            }),
            Self::Wide(set) => [&domains.ranges(*set).required, &domains.ranges(*set).possible].map(Cow::Borrowed),
        };
        Bounds { required, possible }
    }

    /// Adds premises for as much of `span` as holds.
    pub fn cite(&self, domains: &mut Domains, span: Span, premises: &mut Vec<Atom>) {
        match self {
            Self::Const(_) => {}
            Self::Bits(set, values) => {
                let lits =
                    domains.members(*set)[indices(values, span.range())].iter().map(|lit| lit.with_sign(span.sign));
                premises.extend(lits.filter(|&lit| domains.is_true(lit)).map(Atom::from));
            }
            Self::Wide(set) => domains.cite(*set, span, premises),
        }
    }

    /// Puts `elements` into the set if `sign`, else out of it.
    pub fn assign(&self, domains: &mut Domains, elements: &RangeSet, sign: bool, premises: &[Atom]) -> Outcome {
        let (set, values) = match self {
            Self::Wide(set) => return domains.assign_ranges(*set, elements, sign, premises),
            Self::Bits(set, values) => (*set, values),
            Self::Const(own) => {
                let fits = if sign { elements.is_subset(own) } else { elements.intersection(own).is_empty() };
                return if fits { Ok(()) } else { domains.fail(premises) };
            }
        };
        let indices = elements.ranges().iter().flat_map(|&range| indices(values, range));
        if sign && (indices.clone().count() as u128) < elements.len() {
            return domains.fail(premises);
        }
        // All share one copy of the premises.
        let mut reason = None;
        for index in indices {
            let lit = domains.members(set)[index].with_sign(sign);
            if !domains.is_true(lit) {
                let reason = *reason.get_or_insert_with(|| premises.record(domains));
                domains.assign(lit, reason)?;
            }
        }
        Ok(())
    }

    /// Prunes by the fact, which `premises` imply, that some integer of `range` is in the set if `sign`,
    /// else out of it. It adds to them.
    pub fn demand(&self, domains: &mut Domains, range: (i64, i64), sign: bool, premises: &mut Vec<Atom>) -> Outcome {
        let (bounds, window) = (self.bounds(domains), RangeSet::interval(range.0, range.1));
        if if sign { bounds.required.meets(range) } else { !bounds.possible.covers(range) } {
            return Ok(());
        }
        let undecided = bounds.undecided();
        let candidates = undecided.intersection(&window);
        if candidates.len() <= 1 {
            self.cite(domains, Span::new(range, !sign), premises);
            return if candidates.is_empty() {
                domains.fail(&premises[..])
            } else {
                self.assign(domains, &candidates, sign, premises)
            };
        }
        // The last free place is spoken for.
        let Self::Wide(set) = *self else { return Ok(()) };
        let Some((1, bound)) = domains.room(set, sign) else { return Ok(()) };
        premises.push(bound);
        self.cite(domains, Span::new(ALL, sign), premises);
        self.assign(domains, &undecided.difference(&window), !sign, premises)
    }
}
