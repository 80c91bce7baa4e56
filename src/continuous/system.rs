//! Rows and laws over real variables.

use super::{Interval, Law, NOISE};
use crate::model::{ValueChoice, VariableChoice};
use crate::sets::Sorting;

#[derive(Clone, Default)]
pub struct System {
    /// This and the next two are by variable.
    pub domains: Vec<Interval>,
    pub kinds: Vec<Kind>,
    pub(super) occurrences: Vec<Vec<Part>>,
    pub rows: Vec<Row>,
    pub laws: Vec<Law>,
    /// It is to be minimised.
    pub objective: Option<usize>,
    pub guides: Vec<Guide>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Free,
    /// Search decides these two.
    GivenInteger,
    GivenReal,
}

/// A constraint of a system, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Row(usize),
    Law(usize),
}

/// The weighted variables stand in `relation` to `limit`.
#[derive(Clone, Debug)]
pub struct Row {
    /// No variable occurs twice.
    pub terms: Vec<(f64, usize)>,
    pub relation: Relation,
    pub limit: f64,
    /// How far rounding may have moved the limit.
    pub slack: f64,
    /// It holds only if this given variable, which is 0 or 1, has this truth.
    pub condition: Option<(usize, bool)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Below,
    Equal,
}

/// The variables that the modeller wants split first, down to a width of `precision`.
#[derive(Clone)]
pub struct Guide {
    pub variables: Vec<usize>,
    pub precision: f64,
    pub variable: VariableChoice,
    pub value: ValueChoice,
}

/// A point is accepted if it misses nothing by more than this part of its size, which leaves the evaluator a margin.
pub const ACCURACY: f64 = 1e-9;
/// By how much a solution tries to keep clear of a strict limit, as a part of its size.
pub const CLEARANCE: f64 = 1e-8;

impl Row {
    pub fn new(mut terms: Vec<(f64, usize)>, relation: Relation, limit: f64) -> Self {
        terms.order_by_key(|term| term.1);
        let merged = terms.chunk_by(|a, b| a.1 == b.1).map(|same| (same.iter().map(|term| term.0).sum(), same[0].1));
        let terms = merged.filter(|term| term.0 != 0.0).collect();
        Self { terms, relation, limit, slack: NOISE * limit.abs(), condition: None }
    }

    /// The same with both sides times -1.
    pub fn mirrored(&self) -> Self {
        Self { terms: self.terms.iter().map(|term| (-term.0, term.1)).collect(), limit: -self.limit, ..*self }
    }

    /// Whether its condition holds within `bounds`. `None` if that is open.
    pub fn is_active(&self, bounds: &[Interval]) -> Option<bool> {
        let Some((variable, truth)) = self.condition else { return Some(true) };
        (bounds[variable].width() == 0.0).then(|| (bounds[variable].low == 1.0) == truth)
    }

    /// How far the sum passes the limit, and the size of the largest number in that.
    pub fn excess(&self, point: &[f64]) -> (f64, f64) {
        let parts = self.terms.iter().map(|&(weight, variable)| weight * point[variable]);
        parts.fold((-self.limit, self.limit.abs()), |(sum, size), part| (sum + part, size.max(part.abs())))
    }

    pub fn accepts(&self, point: &[f64], accuracy: f64) -> bool {
        let (excess, size) = self.excess(point);
        let allowance = self.slack + accuracy * size.max(1.0);
        excess.is_finite()
            && match self.relation {
                Relation::AtMost => excess <= allowance,
                Relation::Below => excess < -(self.slack + NOISE * size) / 2.0,
                Relation::Equal => excess.abs() <= allowance,
            }
    }
}

impl System {
    pub fn add_variable(&mut self, domain: Interval, kind: Kind) -> usize {
        self.domains.push(domain);
        self.kinds.push(kind);
        self.occurrences.push(Vec::new());
        self.domains.len() - 1
    }

    pub fn add_row(&mut self, row: Row) {
        let variables = row.terms.iter().map(|term| term.1).chain(row.condition.map(|condition| condition.0));
        variables.for_each(|variable| self.occurrences[variable].push(Part::Row(self.rows.len())));
        self.rows.push(row);
    }

    pub fn add_law(&mut self, law: Law) {
        law.variables().into_iter().for_each(|variable| self.occurrences[variable].push(Part::Law(self.laws.len())));
        self.laws.push(law);
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = Part> + use<> {
        (0..self.rows.len()).map(Part::Row).chain((0..self.laws.len()).map(Part::Law))
    }

    /// The domains, with room for the errors in their ends.
    pub fn widest_bounds(&self) -> Vec<Interval> {
        let widened = |(domain, kind): (&Interval, &Kind)| match kind {
            Kind::GivenInteger => Interval::new(domain.widened().low.ceil(), domain.widened().high.floor()),
            Kind::Free | Kind::GivenReal => domain.widened(),
        };
        self.domains.iter().zip(&self.kinds).map(widened).collect()
    }

    /// Whether `point`, which lies within the domains, is a solution to this `accuracy`.
    pub(super) fn accepts(&self, point: &[f64], accuracy: f64) -> bool {
        let is_off = |row: &Row| row.condition.is_some_and(|(variable, truth)| (point[variable] == 1.0) != truth);
        point.iter().all(|value| value.is_finite())
            && self.rows.iter().all(|row| is_off(row) || row.accepts(point, accuracy))
            && self.laws.iter().all(|law| law.error(point) <= accuracy)
    }
}

/// The parts of a system that are still to be run, each at most once.
#[derive(Default)]
pub(super) struct Agenda {
    queue: std::collections::VecDeque<Part>,
    is_queued: Vec<bool>,
}

impl Agenda {
    fn flag(&mut self, part: Part) -> &mut bool {
        let place = match part {
            Part::Row(index) => 2 * index,
            Part::Law(index) => 2 * index + 1,
        };
        self.is_queued.resize(self.is_queued.len().max(place + 1), false);
        &mut self.is_queued[place]
    }

    pub fn extend(&mut self, parts: impl IntoIterator<Item = Part>) {
        for part in parts {
            if !std::mem::replace(self.flag(part), true) {
                self.queue.push_back(part);
            }
        }
    }

    pub fn pop(&mut self) -> Option<Part> {
        self.queue.pop_front().inspect(|&part| *self.flag(part) = false)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
