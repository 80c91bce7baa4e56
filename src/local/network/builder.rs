//! Makes the nodes of a network, and folds away those whose values are plain from their inputs.
//!
//! A model that is too large, or whose values could overflow, is *declined*. The builder then returns arbitrary
//! constants, so its callers need to ask only now and then whether to go on.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::functions::MAX_VALUE;
use super::{Decision, Function, Network, Node, NodeId, Operation, Output, Tally, Term};
use crate::context::LocalTuning;
use crate::sets::RangeSet;

/// The reason for declining a model whose network would exceed the limit on its size.
pub const TOO_LARGE: &str = "it is too large";

pub struct Builder {
    pub network: Network,
    tuning: LocalTuning,
    /// Why the model is declined.
    pub refusal: Option<&'static str>,
    /// The nodes, inputs and table entries so far.
    size: u64,
    size_limit: u64,
    /// For a node whose values are tested one by one: the tally of which it is the only item.
    own_tallies: FxHashMap<NodeId, u32>,
    /// The long sums that have been copied into another.
    inlined: FxHashSet<NodeId>,
}

/// A sum of distinct nodes without offsets, with its bounds, and a constant beside it.
struct Flat {
    terms: Vec<Term>,
    least: i64,
    most: i64,
    constant: i64,
}

impl Builder {
    pub fn new(tuning: LocalTuning, size_limit: u64) -> Self {
        let nodes = vec![Node { operation: Operation::Zero, inputs: 0..0, least: 0, most: 0 }];
        let (own_tallies, inlined) = Default::default();
        Self {
            network: Network { nodes, ..Network::default() },
            tuning,
            refusal: None,
            size: 0,
            size_limit,
            own_tallies,
            inlined,
        }
    }

    pub fn decline(&mut self, reason: &'static str) -> Term {
        self.refusal.get_or_insert(reason);
        Term::FALSE
    }

    /// Counts `size` towards the limit, and says whether to go on.
    pub fn reserve(&mut self, size: u128) -> bool {
        self.size = self.size.saturating_add(size.try_into().unwrap_or(u64::MAX));
        if self.size > self.size_limit {
            self.decline(TOO_LARGE);
        }
        self.refusal.is_none()
    }

    fn narrow(&mut self, number: i128) -> i64 {
        if number.unsigned_abs() > MAX_VALUE as u128 {
            self.decline("its numbers are too large").offset
        } else {
            number as i64
        }
    }

    pub fn constant(&mut self, value: i64) -> Term {
        Term::constant(self.narrow(value.into()))
    }

    pub fn bounds(&self, term: Term) -> (i64, i64) {
        self.network.bounds(term)
    }

    /// `scale * term + offset`.
    pub fn affine(&mut self, term: Term, scale: i64, offset: i128) -> Term {
        let image = |value: i64| i128::from(value) * i128::from(scale) + offset;
        let (least, most) = self.bounds(term);
        let [_, _, offset, scale] =
            [image(least), image(most), image(term.offset), image(term.scale) - offset].map(|n| self.narrow(n));
        if scale == 0 || self.refusal.is_some() { Term::constant(offset) } else { Term { scale, offset, ..term } }
    }

    fn store(&mut self, inputs: &[Term]) -> Range<u32> {
        let start = self.network.inputs.len() as u32;
        if self.reserve(inputs.len() as u128) {
            self.network.inputs.extend(inputs);
        }
        start..self.network.inputs.len() as u32
    }

    fn push(&mut self, operation: Operation, inputs: Range<u32>, (least, most): (i128, i128)) -> Term {
        let (least, most) = (self.narrow(least), self.narrow(most));
        if least == most || !self.reserve(1) {
            return Term::constant(least);
        }
        // A bucket only compares its items, which is quick.
        let reads = if matches!(operation, Operation::Bucket { .. }) { inputs.len().div_ceil(8) } else { inputs.len() };
        self.network.size += 1 + reads as u64;
        self.network.nodes.push(Node { operation, inputs, least, most });
        Term::of(self.network.nodes.len() as NodeId - 1)
    }

    /// A constant if the domain has one value.
    pub fn decision(&mut self, domain: Arc<RangeSet>) -> Term {
        let Some((least, most)) = domain.min().zip(domain.max()) else { return self.decline("a domain is empty") };
        let operation = Operation::Decision(self.network.decisions.len() as u32);
        let term = self.push(operation, 0..0, (least.into(), most.into()));
        self.network.decisions.extend((term.node != 0).then_some(Decision { node: term.node, domain }));
        term
    }

    fn flatten(&mut self, parts: &[Term]) -> Flat {
        let (mut wide, mut constant) = (Vec::<(NodeId, i128)>::new(), 0i128);
        for part in parts {
            constant += i128::from(part.offset);
            let (node, scale) = (self.network.node(part.node), i128::from(part.scale));
            let is_short = node.inputs.len() <= self.tuning.max_inlined_terms;
            if node.operation == Operation::Sum(Output::Plain) && (is_short || self.inlined.insert(part.node)) {
                let inner = self.network.inputs_of(part.node).iter();
                wide.extend(inner.map(|input| (input.node, scale * i128::from(input.scale))));
            } else if part.node != 0 {
                wide.push((part.node, scale));
            }
        }
        let mut terms: Vec<Term> =
            wide.into_iter().map(|(node, scale)| Term { node, scale: self.narrow(scale), offset: 0 }).collect();
        terms.sort_unstable_by_key(|term| term.node);
        terms.dedup_by(|later, kept| {
            let is_same = later.node == kept.node;
            kept.scale = kept.scale.saturating_add(if is_same { later.scale } else { 0 });
            is_same
        });
        terms.retain(|term| term.scale != 0);
        // Any partial sum must fit too, as the terms change one at a time.
        let reach = |term: &Term| {
            let node = self.network.node(term.node);
            i128::from(term.scale).abs() * i128::from(node.least.abs().max(node.most.abs()))
        };
        let reach = terms.iter().map(reach).fold(0, i128::saturating_add);
        let (_, constant) = (self.narrow(reach), self.narrow(constant));
        if self.refusal.is_some() {
            terms.clear();
        }
        let (least, most) = self.exclusive_bounds(&terms).unwrap_or_else(|| {
            terms.iter().map(|&term| self.bounds(term)).fold((0, 0), |sum, own| (sum.0 + own.0, sum.1 + own.1))
        });
        Flat { terms, least, most, constant }
    }

    /// The bounds of a sum of tests for different values of one node, of which at most one is true.
    fn exclusive_bounds(&self, terms: &[Term]) -> Option<(i64, i64)> {
        let tally_of = |term: &Term| match self.network.node(term.node).operation {
            Operation::Bucket { tally, .. } => Some(tally as usize),
            _ => None,
        };
        let index = tally_of(terms.first()?)?;
        let tally = &self.network.tallies[index];
        (tally.weights == [1] && terms.iter().all(|term| tally_of(term) == Some(index))).then(|| {
            let scales = terms.iter().map(|term| term.scale).chain((terms.len() < tally.buckets.len()).then_some(0));
            scales.fold((i64::MAX, i64::MIN), |(least, most), scale| (least.min(scale), most.max(scale)))
        })
    }

    fn push_sum(&mut self, terms: &[Term], output: Output, (least, most): (i64, i64)) -> Term {
        let inputs = if least == most { 0..0 } else { self.store(terms) };
        self.push(Operation::Sum(output), inputs, (least.into(), most.into()))
    }

    pub fn sum(&mut self, parts: &[Term]) -> Term {
        let flat = self.flatten(parts);
        let term = match flat.terms[..] {
            [only] => only,
            _ => self.push_sum(&flat.terms, Output::Plain, (flat.least, flat.most)),
        };
        self.affine(term, 1, flat.constant.into())
    }

    /// The value of `term`, moved into a range that is not empty.
    pub fn clamp(&mut self, term: Term, low: i64, high: i64) -> Term {
        let (least, most) = self.bounds(term);
        if low <= least && most <= high {
            return term;
        } else if high < least || most < low {
            return self.constant(least.clamp(low, high));
        }
        let (low, high) = (low.max(least) - term.offset, high.min(most) - term.offset);
        let clamped = self.push_sum(&[Term { offset: 0, ..term }], Output::Clamp(low, high), (low, high));
        self.affine(clamped, 1, term.offset.into())
    }

    pub fn abs(&mut self, term: Term) -> Term {
        let (least, most) = self.bounds(term);
        match () {
            _ if least >= 0 => term,
            _ if most <= 0 => term.negated(),
            _ => {
                let output = Output::Distance(-term.offset, -term.offset);
                self.push_sum(&[Term { offset: 0, ..term }], output, (0, most.max(-least)))
            }
        }
    }

    /// Whether the sum of `parts` is from `low` to `high`.
    pub fn within(&mut self, parts: &[Term], low: i64, high: i64) -> Term {
        let flat = self.flatten(parts);
        let (low, high) = flat.range(low, high);
        match flat.terms[..] {
            _ if low > high => Term::FALSE,
            _ if (low, high) == (flat.least, flat.most) => Term::TRUE,
            [only] => {
                let Node { least, most, .. } = *self.network.node(only.node);
                let holds = |value| (low..=high).contains(&only.at(value));
                if most - least == 1 {
                    let (at_least, at_most) = (i64::from(holds(least)), i64::from(holds(most)));
                    let flag = Term { offset: -least, ..Term::of(only.node) };
                    self.affine(flag, at_most - at_least, at_least.into())
                } else if low == high && low % only.scale == 0 && most - least < self.tuning.max_tested_width {
                    self.own_bucket(only.node, low / only.scale)
                } else {
                    self.push_sum(&flat.terms, Output::Within(low, high), (0, 1))
                }
            }
            _ => self.push_sum(&flat.terms, Output::Within(low, high), (0, 1)),
        }
    }

    fn own_bucket(&mut self, node: NodeId, value: i64) -> Term {
        let tally = self.own_tallies.get(&node).copied().or_else(|| self.tally(&[Term::of(node)], vec![1]));
        let Some(tally) = tally else { return self.decline(TOO_LARGE) };
        self.own_tallies.insert(node, tally);
        self.bucket(tally, value)
    }

    /// Adds a violation unless the sum of `parts` is from `low` to `high`.
    pub fn require(&mut self, parts: &[Term], low: i64, high: i64) {
        let flat = self.flatten(parts);
        let (low, high) = flat.range(low, high);
        if low > high {
            self.decline("it has no solution");
        } else if (low, high) != (flat.least, flat.most) && !self.require_of_tested_sum(&flat, low, high) {
            let output = Output::Distance(low, high);
            let most = output.of(flat.least).max(output.of(flat.most));
            let violation = self.push_sum(&flat.terms, output, (0, most));
            self.network.violations.push(violation.node);
        }
    }

    /// Where a test of a sum must succeed or fail, the distance of that sum guides search better than its truth.
    fn require_of_tested_sum(&mut self, flat: &Flat, low: i64, high: i64) -> bool {
        let [test] = flat.terms[..] else { return false };
        let Operation::Sum(Output::Within(from, to)) = self.network.node(test.node).operation else { return false };
        let terms = self.network.inputs_of(test.node).to_vec();
        let Flat { least, most, .. } = self.flatten(&terms);
        match [0, 1].map(|truth| (low..=high).contains(&test.at(truth))) {
            [false, true] => self.require(&terms, from, to),
            [true, false] if from <= least => self.require(&terms, to + 1, i64::MAX),
            [true, false] if to >= most => self.require(&terms, i64::MIN, from - 1),
            _ => return false,
        }
        true
    }

    pub fn require_true(&mut self, flag: Term) {
        self.require(&[flag], 1, 1);
    }

    pub fn require_equal(&mut self, left: Term, right: Term) {
        self.require(&[left, right.negated()], 0, 0);
    }

    pub fn any(&mut self, flags: &[Term]) -> Term {
        self.within(flags, 1, i64::MAX)
    }

    pub fn all(&mut self, flags: &[Term]) -> Term {
        self.within(flags, flags.len() as i64, i64::MAX)
    }

    pub fn equals(&mut self, term: Term, value: i64) -> Term {
        self.within(&[term], value, value)
    }

    pub fn differ(&mut self, left: Term, right: Term) -> Term {
        self.within(&[left, right.negated()], 0, 0).complement()
    }

    /// The values of a term, if it depends on one decision with few values in a way that is easy to follow.
    fn listed_values(&self, term: Term) -> Option<Vec<i64>> {
        let values: Vec<i64> = match self.network.node(term.node).operation {
            Operation::Decision(index) => {
                let domain = &self.network.decisions[index as usize].domain;
                (domain.len() <= self.tuning.max_tested_width as u128).then(|| domain.iter().collect())?
            }
            Operation::Lookup(table) => {
                let places = self.listed_values(self.network.inputs_of(term.node)[0])?;
                places.into_iter().map(|place| self.network.tables[table as usize][place as usize]).collect()
            }
            _ => return None,
        };
        Some(values.into_iter().map(|value| term.at(value)).collect())
    }

    pub fn member(&mut self, term: Term, set: &Arc<RangeSet>) -> Term {
        let (least, most) = self.bounds(term);
        let Some((low, high)) = set.at_or_above(least).zip(set.at_or_below(most)) else { return Term::FALSE };
        if low > high {
            Term::FALSE
        } else if set.covers((low, high)) {
            self.within(&[term], low, high)
        } else if self.listed_values(term).is_some_and(|values| values.into_iter().all(|value| set.contains(value))) {
            Term::TRUE
        } else {
            self.function(Function::Member(set.clone()), &[term], (0, 1))
        }
    }

    /// Adds violations unless `term` is in `domain`, and returns it moved between the ends of that.
    pub fn restrict(&mut self, term: Term, domain: &Arc<RangeSet>) -> Term {
        let Some((low, high)) = domain.min().zip(domain.max()) else { return self.decline("a domain is empty") };
        let clamped = self.confine(term, low, high);
        let is_member = self.member(clamped, domain);
        self.require_true(is_member);
        clamped
    }

    /// The same for a range.
    pub fn confine(&mut self, term: Term, low: i64, high: i64) -> Term {
        let (least, most) = self.bounds(term);
        if least < low || high < most {
            self.require(&[term], low, high);
        }
        if self.refusal.is_some() { Term::FALSE } else { self.clamp(term, low, high) }
    }

    /// `None` if the items spread over too many values. The weights are not negative.
    pub fn tally(&mut self, items: &[Term], weights: Vec<i64>) -> Option<u32> {
        let (least, most) = self.hull(items)?;
        self.narrow(weights.iter().map(|&weight| i128::from(weight)).sum());
        if most - least >= self.tuning.max_tally_width || !self.reserve((most - least) as u128 / 8) {
            return None;
        }
        let (items, buckets) = (self.store(items), vec![0; (most - least + 1) as usize]);
        self.network.tallies.push(Tally { items, weights, first_value: least, buckets });
        Some(self.network.tallies.len() as u32 - 1)
    }

    /// The least and the greatest value of any of `terms`.
    pub fn hull(&self, terms: &[Term]) -> Option<(i64, i64)> {
        terms.iter().map(|&term| self.bounds(term)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    pub fn bucket(&mut self, index: u32, value: i64) -> Term {
        let tally = &self.network.tallies[index as usize];
        let place = value.checked_sub(tally.first_value).and_then(|place| usize::try_from(place).ok());
        let Some(place) = place.filter(|&place| place < tally.buckets.len()) else { return Term::FALSE };
        if tally.buckets[place] != 0 {
            return Term::of(tally.buckets[place]);
        }
        let (items, total) = (tally.items.clone(), tally.weights.iter().map(|&weight| i128::from(weight)).sum());
        // The items are stored once, but a pass over the network reads them for each bucket.
        self.reserve(items.len() as u128 / 4);
        let bucket = self.push(Operation::Bucket { tally: index, value }, items, (0, total));
        self.network.tallies[index as usize].buckets[place] = bucket.node;
        bucket
    }

    /// `place` counts from 0. A violation keeps it among the items.
    pub fn element(&mut self, place: Term, items: &[Term]) -> Term {
        let place = self.confine(place, 0, items.len() as i64 - 1);
        let (first, last) = self.bounds(place);
        let Some(items) = items.get(first as usize..=last as usize) else { return Term::FALSE };
        if items.iter().all(|&item| item == items[0]) {
            return items[0];
        }
        let place = self.affine(place, 1, (-first).into());
        let (least, most) = self.hull(items).unwrap_or_default();
        let inputs = self.store(&[&[place], items].concat());
        self.push(Operation::Element, inputs, (least.into(), most.into()))
    }

    pub fn table(&mut self, entries: Arc<[i64]>) -> u32 {
        self.reserve(entries.len() as u128 / 4);
        self.network.tables.push(entries);
        self.network.tables.len() as u32 - 1
    }

    /// The same for a table of constants.
    pub fn lookup(&mut self, place: Term, table: u32) -> Term {
        let entries = self.network.tables[table as usize].clone();
        let place = self.confine(place, 0, entries.len() as i64 - 1);
        if self.refusal.is_some() {
            return Term::FALSE;
        }
        let (first, last) = self.bounds(place);
        let widen = |(least, most): (i64, i64), place: i64| {
            (least.min(entries[place as usize]), most.max(entries[place as usize]))
        };
        let (least, most) = match self.listed_values(place) {
            Some(places) => places.into_iter().fold((i64::MAX, i64::MIN), widen),
            None => (first..=last).fold((i64::MAX, i64::MIN), widen),
        };
        let inputs = self.store(&[place]);
        self.push(Operation::Lookup(table), inputs, (least.into(), most.into()))
    }

    /// `bounds` must hold for all values of the inputs.
    pub fn function(&mut self, function: Function, inputs: &[Term], bounds: (i128, i128)) -> Term {
        let inputs = self.store(inputs);
        self.network.functions.push(function);
        self.push(Operation::Function(self.network.functions.len() as u32 - 1), inputs, bounds)
    }

    /// Adds a function that is never negative as a violation.
    pub fn require_zero(&mut self, function: Function, inputs: &[Term]) {
        let violation = self.function(function, inputs, (0, MAX_VALUE.into()));
        self.network.violations.push(violation.node);
    }

    pub fn max(&mut self, items: &[Term]) -> Term {
        let Some(&floor) = items.iter().max_by_key(|&&item| self.bounds(item).0) else {
            return self.decline("it has no solution");
        };
        let least = self.bounds(floor).0;
        let mut rivals: Vec<Term> = items.iter().copied().filter(|&x| x != floor && self.bounds(x).1 > least).collect();
        if rivals.is_empty() {
            return floor;
        }
        rivals.push(floor);
        let (_, most) = self.hull(&rivals).unwrap_or_default();
        self.function(Function::Max, &rivals, (least.into(), most.into()))
    }

    pub fn min(&mut self, items: &[Term]) -> Term {
        self.max(&items.iter().map(|item| item.negated()).collect::<Vec<_>>()).negated()
    }

    pub fn times(&mut self, left: Term, right: Term) -> Term {
        let ((a, b), (c, d)) = (self.bounds(left), self.bounds(right));
        if a == b {
            return self.affine(right, a, 0);
        } else if c == d {
            return self.affine(left, c, 0);
        } else if [a, b, c, d] == [0, 1, 0, 1] {
            return self.all(&[left, right]);
        }
        let corners = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| i128::from(x) * i128::from(y));
        let bounds = corners.iter().fold((i128::MAX, i128::MIN), |(least, most), &x| (least.min(x), most.max(x)));
        self.function(Function::Times, &[left, right], bounds)
    }

    /// A violation rules out the powers that are undefined or too large.
    pub fn power(&mut self, base: Term, exponent: Term) -> Term {
        let undefined = [self.equals(base, 0), self.within(&[exponent], i64::MIN, -1)];
        self.require(&undefined, 0, 1);
        let power = self.function(Function::Pow, &[base, exponent], ((-MAX_VALUE).into(), MAX_VALUE.into()));
        let (least, most) = self.bounds(base);
        let reach = most.max(-least).max(1).saturating_pow(self.bounds(exponent).1.clamp(0, 64) as u32);
        let reach = reach.min(MAX_VALUE >> 8);
        self.confine(power, -reach, reach)
    }
}

impl Flat {
    /// The values of the terms, without the constant, for which the whole is from `low` to `high`.
    fn range(&self, low: i64, high: i64) -> (i64, i64) {
        (low.saturating_sub(self.constant).max(self.least), high.saturating_sub(self.constant).min(self.most))
    }
}
