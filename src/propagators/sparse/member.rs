//! `holds -> item in set` and `fails -> item not in set`.
//!
//! Consistent on the bounds of the item, on the two conditions as far as those bounds show, and on the
//! set once the item is fixed. O(1) for each value that a bound skips.

use std::sync::Arc;

use super::Item;
use super::item::oriented;
use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Propagator, SetVar, Subscriptions, Trigger};

pub struct Member {
    pub holds: Lit,
    pub fails: Lit,
    /// It is [safe from overflow](crate::engine::IntView::is_overflow_safe).
    pub item: Item,
    pub set: SetVar,
    /// The value of each element, ascending.
    pub elements: Arc<[i64]>,
}

// A hint is these flags.
const UPWARDS: u32 = 1;
const MUST_BE_IN: u32 = 2;
const REFUTED: u32 = 4;

impl Member {
    fn condition(&self, is_in: bool) -> Lit {
        if is_in { self.holds } else { self.fails }
    }

    /// The index of the first element that is not below `value`.
    #[inline(always)]
    fn seek(&self, value: i64) -> usize {
        let guess = value.wrapping_sub(self.elements.first().copied().unwrap_or(0)) as usize;
        if self.elements.get(guess) == Some(&value) { guess } else { self.elements.partition_point(|&e| e < value) }
    }

    fn lit(&self, domains: &Domains, value: i64) -> Lit {
        let index = self.seek(value);
        if self.elements.get(index) == Some(&value) { domains.members(self.set)[index] } else { Lit::FALSE }
    }

    /// The elements from `low` to `high` with their literals, all as seen from `side`.
    #[inline(always)]
    fn between(&self, domains: &Domains, low: i64, high: i64, side: bool) -> impl Iterator<Item = (i64, Lit)> {
        let (low, high) = if side { (low, high) } else { (-high, -low) };
        let (start, end, members) = (self.seek(low), self.seek(high + 1), domains.members(self.set));
        let index = move |step: usize| if side { start + step } else { end - 1 - step };
        (0..end.saturating_sub(start))
            .map(index)
            .map(move |index| (oriented(self.elements[index], side), members[index]))
    }

    /// The first value from the bound on `side` that can be in the set if `is_in`, else out of it.
    #[inline(always)]
    fn support(&self, domains: &Domains, is_in: bool, side: bool) -> Option<i64> {
        let item = self.item.with_sign(side);
        let (low, high) = (item.lb(domains), item.ub(domains));
        let mut elements = self.between(domains, low, high, side);
        if is_in {
            return elements.find(|element| !domains.is_false(element.1)).map(|element| element.0);
        }
        let held = elements.zip(low..).take_while(|&((value, lit), next)| value == next && domains.is_true(lit));
        Some(low + held.count() as i64).filter(|&value| value <= high)
    }

    fn enforce(&self, domains: &mut Domains, is_in: bool) -> Outcome {
        let (condition, flag) = (self.condition(is_in), if is_in { MUST_BE_IN } else { 0 });
        for side in [true, false] {
            let Some(support) = self.support(domains, is_in, side) else {
                return domains.assign(!condition, Lazy(flag | u32::from(side) | REFUTED));
            };
            if !domains.is_true(condition) {
                return Ok(());
            }
            domains.enforce(self.item.with_sign(side).at_least(support), Lazy(flag | u32::from(side)))?;
        }
        if let Some(value) = self.item.value(domains) {
            let [first, second] = domains.value_atoms(self.item.var);
            return domains.assign(self.lit(domains, value).with_sign(is_in), [first, second, condition.into()]);
        } else if domains.chosen() == Some(self.item.var.positive()) {
            for (value, is_value) in Vec::from_iter(self.item.open_literals(domains)) {
                let obstacle = self.lit(domains, value).with_sign(!is_in);
                if domains.is_true(obstacle) {
                    domains.assign(!is_value, [obstacle.into(), condition.into()])?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Member {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.item.subscribe(on);
        for is_in in [true, false].into_iter().filter(|&is_in| self.condition(is_in) != Lit::FALSE) {
            on.truth(self.condition(is_in));
            on.trigger(Trigger::Element(self.set, !is_in));
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for is_in in [true, false] {
            if !domains.is_false(self.condition(is_in)) {
                self.enforce(domains, is_in)?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let (side, is_in) = (hint & UPWARDS != 0, hint & MUST_BE_IN != 0);
        let Item { var, offset } = self.item.with_sign(side);
        let (last, premise) = if hint & REFUTED != 0 {
            (past.ub(var), past.ub_atom(var))
        } else {
            (bound - 1, self.condition(is_in).into())
        };
        premises.extend([past.lb_atom(var), premise]);
        let skipped = self.between(past.now, past.lb(var) + offset, last + offset, side);
        premises.extend(skipped.map(|element| Atom::from(element.1.with_sign(!is_in))));
    }
}
