//! `left <= right`, or `left < right`, lexicographically.
//!
//! After Frisch et al. ("Global constraints for lexicographic orderings", 2002): only the first pair
//! that is not a fixed tie can be pruned. It may tie at an end of its range only if the rest can
//! then hold, and following that supposition through repeated variables keeps the propagator domain
//! consistent with them. The fixed ties are skipped once per branch; the look at the rest ends at
//! the first pair that can be strictly ordered, so a run is usually O(1) and at worst O(n).

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Term;
use crate::engine::{Atom, Cell, Domains, Inequalities, Inequality, Lazy, Outcome, Past, Propagator, Subscriptions};

pub struct Order<T> {
    /// Each is the left term and the negative of the right one, so their sum should be at most 0.
    pairs: Box<[[T; 2]]>,
    is_strict: bool,
    /// The number of leading pairs that are fixed ties, or `ENTAILED`.
    tied: Cell,
    /// By pair, a number for each term's variable. Empty if no variable is repeated.
    slots: Box<[[u32; 2]]>,
    assumed: RefCell<AssumedValues>,
}

const ENTAILED: i64 = -1;

// A hint is the side of the pair whose bound is the cause, one of these rules, and the pair.
/// The other term cannot be greater than a tie allows.
const KEEPS_UP: usize = 0;
/// Nor can it tie, as the rest would then fail.
const NO_TIE: usize = 1;

fn because(pair: usize, rule: usize, side: usize) -> Lazy {
    Lazy((pair << 2 | rule << 1 | side) as u32)
}

/// The least that the left term of `pair` can exceed the right one by.
fn overshoot<T: Term>(domains: &Domains, pair: &[T; 2]) -> i128 {
    pair.iter().map(|term| i128::from(term.lb(domains))).sum()
}

/// The values that supposed ties give to variables.
struct AssumedValues {
    /// By slot: the round in which it got a value, and that of the positive variable.
    values: Vec<(u64, i64)>,
    round: u64,
}

impl<T: Term> Order<T> {
    /// Full consistency needs the two terms of each pair to be constants or different variables.
    pub fn new(domains: &mut Domains, pairs: &[[T; 2]], is_strict: bool) -> Self {
        let mut numbers = FxHashMap::default();
        let mut has_repeats = false;
        let mut number = |term: T| {
            has_repeats |= numbers.contains_key(&term.variable()) && term.lb(domains) < term.ub(domains);
            let next = numbers.len() as u32;
            *numbers.entry(term.variable()).or_insert(next)
        };
        let slots: Box<[[u32; 2]]> = pairs.iter().map(|pair| pair.map(&mut number)).collect();
        let values = vec![(0, 0); if has_repeats { numbers.len() } else { 0 }];
        Self {
            pairs: pairs.iter().map(|&[left, right]| [left, right.negated()]).collect(),
            is_strict,
            tied: domains.new_cell(0),
            slots: if has_repeats { slots } else { Box::default() },
            assumed: RefCell::new(AssumedValues { values, round: 0 }),
        }
    }

    /// Whether the pairs after `index` must fail if it ties with its left term at `value`. `blame`
    /// gets the bounds that this rests on.
    #[inline(always)]
    fn refutes_tie(&self, index: usize, mut value: i64, lb: impl Fn(T) -> i64, mut blame: impl FnMut(Atom)) -> bool {
        let mut assumed = self.assumed.borrow_mut();
        assumed.round += 1;
        let AssumedValues { values, round } = &mut *assumed;
        let orient = |term: T, value: i64| if term.is_positive() { value } else { -value };
        for (index, pair) in self.pairs.iter().enumerate().skip(index + 1) {
            if let Some(slots) = self.slots.get(index - 1) {
                for (side, value) in [value, -value].into_iter().enumerate() {
                    values[slots[side] as usize] = (*round, orient(self.pairs[index - 1][side], value));
                }
            }
            let [left, right] =
                [0, 1].map(|side| match self.slots.get(index).map(|slots| values[slots[side] as usize]) {
                    Some((when, value)) if when == *round => orient(pair[side], value),
                    _ => {
                        let bound = lb(pair[side]);
                        blame(pair[side].at_least(bound));
                        bound
                    }
                });
            if left != -right {
                return left > -right;
            }
            value = left;
        }
        self.is_strict
    }
}

impl<T: Term> Propagator for Order<T> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.pairs.as_flattened().iter().for_each(|term| term.watch_lb(on));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Ok(start) = usize::try_from(domains.cell(self.tied)) else { return Ok(()) };
        for (index, pair) in self.pairs.iter().enumerate().skip(start) {
            for side in 0..2 {
                let bound = pair[1 - side].negated().at_least(pair[side].lb(domains));
                domains.enforce(bound, because(index, KEEPS_UP, side))?;
            }
            if pair[0].lb(domains) == -pair[1].lb(domains) {
                continue;
            }
            for side in 0..2 {
                let (own, other) = (pair[side], pair[1 - side].negated());
                let value = own.lb(domains);
                let can_tie = value == other.lb(domains) && value < other.ub(domains);
                let left = if side == 0 { value } else { -value };
                if can_tie
                    && !own.is_unbounded_below(domains)
                    && self.refutes_tie(index, left, |term| term.lb(domains), |_| {})
                {
                    domains.enforce(other.at_least(value + 1), because(index, NO_TIE, side))?;
                }
            }
            if pair[0].ub(domains) < -pair[1].ub(domains) {
                domains.set_cell(self.tied, ENTAILED);
            } else if index > start {
                domains.set_cell(self.tied, index as i64);
            }
            return Ok(());
        }
        if self.is_strict {
            return domains.fail(because(self.pairs.len(), KEEPS_UP, 0));
        }
        domains.set_cell(self.tied, ENTAILED);
        Ok(())
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        let is_fixed_tie = |pair: &[T; 2]| {
            pair.iter().all(|term| term.lb(domains) == term.ub(domains)) && overshoot(domains, pair) == 0
        };
        let Some(index) = self.pairs.iter().position(|pair| !is_fixed_tie(pair)) else { return };
        let [Some(left), Some(minus_right)] = self.pairs[index].map(T::as_int) else { return };
        let bounds =
            |pairs: &[[T; 2]]| Vec::from_iter(pairs.as_flattened().iter().map(|term| term.at_least(term.lb(domains))));
        let (mut premises, rest) = (bounds(&self.pairs[..index]), &self.pairs[index + 1..]);
        // The pair cannot tie if the rest would then fail.
        let deciding = rest.iter().position(|pair| overshoot(domains, pair) != 0);
        let relevant = &rest[..deciding.map_or(rest.len(), |deciding| deciding + 1)];
        let is_strict = deciding.map_or(self.is_strict, |deciding| overshoot(domains, &rest[deciding]) > 0)
            && !relevant.as_flattened().iter().any(|term| term.is_unbounded_below(domains));
        if is_strict {
            premises.extend(bounds(relevant));
        }
        found.push((Inequality::ordered(left, is_strict.into(), -minus_right), premises));
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let (index, rule, side) = (hint as usize >> 2, hint as usize >> 1 & 1, hint as usize & 1);
        let ties = self.pairs[..index].as_flattened().iter().map(|term| term.at_least(term.past_lb(past)));
        premises.extend(ties.filter(|&atom| atom != Atom::TRUE));
        let Some(own) = self.pairs.get(index).map(|pair| pair[side]) else { return };
        if rule == KEEPS_UP {
            return premises.push(own.passing(bound));
        }
        let value = own.past_lb(past);
        premises.push(own.at_least(value));
        let left = if side == 0 { value } else { -value };
        self.refutes_tie(index, left, |term| term.past_lb(past), |atom| premises.push(atom));
    }
}
