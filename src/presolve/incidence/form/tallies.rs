//! The last step to the normal form: each limit becomes a range on a count with the simplest weights.
//!
//! Limits on the same count are merged, so that a count can be looked up by its terms.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::polynomial::{AtomId, Polynomial, Term, degree};
use super::{Costs, FAR, Limit, Source};
use crate::sets::{RangeSet, gcd};

#[derive(Clone)]
pub struct Tally {
    pub allowed: RangeSet,
    pub sources: Vec<Source>,
    /// What the count adds to the cost.
    pub share: Option<Costs>,
    /// What the count makes the cost at least.
    pub floor: Option<Costs>,
}

/// A polynomial as `offset + scale * terms`, where the first of the longest terms has a positive weight.
pub struct Scaled {
    pub terms: Rc<[Term]>,
    pub offset: i64,
    pub scale: i64,
}

impl Scaled {
    /// The values of the terms at which the polynomial has one of `values`.
    pub fn preimage(&self, values: &RangeSet) -> RangeSet {
        let (sign, step) = (self.scale.signum(), self.scale.abs());
        let is_count = self.terms.iter().all(|term| term.1 > 0);
        let ranges = values.ranges().iter().map(|&(low, high)| {
            let [a, b] =
                [low, high].map(|end| if end.abs() >= FAR { sign * end * step } else { sign * (end - self.offset) });
            (-(-a.min(b)).div_euclid(step), a.max(b).div_euclid(step))
        });
        let least = if is_count { 0 } else { -FAR };
        RangeSet::from_ranges(ranges.map(|(low, high)| (low.max(least), high)).filter(|range| range.0 <= range.1))
    }
}

#[derive(Default)]
pub struct Tallies {
    pub by_terms: IndexMap<Rc<[Term]>, Tally, FxBuildHasher>,
    /// Sums of single atoms with a known total.
    equations: Vec<(Rc<[Term]>, i64)>,
    equations_of: FxHashMap<AtomId, Vec<usize>>,
}

impl Tallies {
    /// No limit may speak of the value of an integer.
    pub(super) fn of(limits: Vec<Limit>) -> Self {
        let mut tallies = Self::default();
        let (linear, others): (Vec<_>, Vec<_>) = limits.into_iter().partition(|own| degree(&own.polynomial.terms) == 1);
        linear.into_iter().for_each(|limit| tallies.add(limit));
        for (terms, tally) in &tallies.by_terms {
            if let [(total, high)] = *tally.allowed.ranges()
                && total == high
                && terms.iter().all(|term| term.1 == 1)
            {
                let atoms = terms.iter().filter_map(|term| term.0.single());
                atoms.for_each(|atom| tallies.equations_of.entry(atom).or_default().push(tallies.equations.len()));
                tallies.equations.push((terms.clone(), total));
            }
        }
        others.into_iter().for_each(|limit| tallies.add(limit));
        tallies
    }

    pub fn add(&mut self, Limit { polynomial, allowed, sources }: Limit) {
        let scaled = self.scale(&polynomial);
        let tally = self.entry(&scaled.terms);
        tally.allowed = tally.allowed.intersection(&scaled.preimage(&allowed));
        tally.sources.extend(sources);
    }

    pub fn entry(&mut self, terms: &Rc<[Term]>) -> &mut Tally {
        self.by_terms.entry(terms.clone()).or_insert_with(|| {
            let least = if terms.iter().all(|term| term.1 > 0) { 0 } else { -FAR };
            Tally { allowed: RangeSet::interval(least, FAR), sources: Vec::new(), share: None, floor: None }
        })
    }

    pub fn scale(&self, polynomial: &Polynomial) -> Scaled {
        let (offset, mut terms) =
            self.without_linear_part(polynomial).unwrap_or((polynomial.constant, polynomial.terms.clone()));
        let top = degree(&terms);
        let sign = terms.iter().find(|term| term.0.degree() == top).map_or(1, |term| term.1.signum());
        let scale = sign * terms.iter().fold(0, |common, term| gcd(common, term.1.abs().into())).max(1) as i64;
        if scale != 1 {
            terms = terms.iter().map(|&(monomial, weight)| (monomial, weight / scale)).collect();
        }
        Scaled { terms, offset, scale }
    }

    /// Replaces the single atoms by known totals, if that leaves none. So a Hamming distance between words of known
    /// weights becomes an overlap.
    fn without_linear_part(&self, polynomial: &Polynomial) -> Option<(i64, Rc<[Term]>)> {
        let singles = || polynomial.terms.iter().filter_map(|term| Some((term.0.single()?, term.1)));
        singles().next().filter(|_| !self.equations.is_empty() && degree(&polynomial.terms) > 1)?;
        let (mut weights, mut offset): (FxHashMap<AtomId, i64>, _) = (singles().collect(), polynomial.constant);
        for (atom, weight) in singles() {
            if weights.contains_key(&atom) {
                let has_weight = |term: &Term| term.0.single().and_then(|own| weights.get(&own)) == Some(&weight);
                let equations = self.equations_of.get(&atom)?.iter().map(|&number| &self.equations[number]);
                let (terms, total) =
                    equations.filter(|own| own.0.iter().all(has_weight)).max_by_key(|own| own.0.len())?;
                terms.iter().filter_map(|term| term.0.single()).for_each(|own| _ = weights.remove(&own));
                offset = offset.checked_add(weight.checked_mul(*total)?).filter(|own| own.abs() < FAR / 2)?;
            }
        }
        Some((offset, polynomial.terms.iter().filter(|term| term.0.single().is_none()).copied().collect()))
    }
}
