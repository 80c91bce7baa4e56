//! Each required value is taken by a picked item. With a [`Member`](super::Member) for each item, that
//! is `range`.
//!
//! A value that no item can take is not required. If the required values that no fixed item has are as
//! many as the unfixed items, those are all picked, and a chosen one moves its bounds to such values. That
//! is the case of one Hall set in Bessiere et al., "The Range constraint: algorithms and implementation",
//! 2006. O(items + values) per run while the watched items last.

use rustc_hash::FxHashSet;

use super::Item;
use super::item::oriented;
use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Priority, Propagator, Subscriptions, Trigger};
use crate::propagators::delta::downwards_from;

pub struct Image {
    /// Each is [safe from overflow](crate::engine::IntView::is_overflow_safe), and has the literal that picks it.
    items: Box<[(Item, Lit)]>,
    /// Ascending, each with the literal that requires it.
    values: Box<[(i64, Lit)]>,
    /// By value: an item that could take it when that was last checked.
    watches: Vec<usize>,
    missing: Vec<i64>,
}

// A hint is one of these rules in its two lowest bits, and a value or an item above them.
const NO_TAKER: usize = 0;
const FEW_ITEMS: usize = 1;
/// The next one is for the upper bound.
const SKIP: usize = 2;

fn because(rule: usize, index: usize) -> Lazy {
    Lazy((index << 2 | rule) as u32)
}

impl Image {
    pub fn new(items: Box<[(Item, Lit)]>, values: Box<[(i64, Lit)]>) -> Self {
        // Search tends to fix the last items last, so those are watched first.
        let watches = vec![items.len().saturating_sub(1); values.len()];
        Self { items, values, watches, missing: Vec::new() }
    }

    fn drop_unreachable_values(&mut self, domains: &mut Domains) -> Outcome {
        for (index, (&(value, is_required), watch)) in self.values.iter().zip(&mut self.watches).enumerate() {
            let can_take =
                |&item: &usize| !domains.is_false(self.items[item].1) && self.items[item].0.contains(domains, value);
            if domains.is_false(is_required) || (*watch < self.items.len() && can_take(watch)) {
                continue;
            }
            match downwards_from(*watch, self.items.len()).find(can_take) {
                Some(item) => *watch = item,
                None => domains.assign(!is_required, because(NO_TAKER, index))?,
            }
        }
        Ok(())
    }
}

impl Propagator for Image {
    fn subscribe(&self, on: &mut Subscriptions) {
        for &(item, pick) in &self.items {
            item.subscribe(on);
            on.trigger(Trigger::Hole(item.var));
            on.truth(!pick);
        }
        self.values.iter().for_each(|value| on.truth(value.1));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.drop_unreachable_values(domains)?;
        let candidates = || self.items.iter().enumerate().filter(|(_, item)| !domains.is_false(item.1));
        let open: Vec<usize> =
            candidates().filter(|(_, item)| !domains.is_fixed(item.0.var)).map(|entry| entry.0).collect();
        self.missing.clear();
        self.missing.extend(self.values.iter().filter(|value| domains.is_true(value.1)).map(|value| value.0));
        if self.missing.len() < open.len() {
            return Ok(());
        }
        let taken: FxHashSet<i64> = candidates().filter_map(|(_, item)| item.0.value(domains)).collect();
        self.missing.retain(|value| !taken.contains(value));
        if self.missing.len() > open.len() {
            return domains.fail(because(FEW_ITEMS, 0));
        } else if self.missing.len() < open.len() {
            return Ok(());
        }
        for index in open {
            let (item, pick) = self.items[index];
            domains.assign(pick, because(FEW_ITEMS, 0))?;
            for side in [true, false] {
                let (own, values) = (item.with_sign(side), self.missing.iter().map(|&value| oriented(value, side)));
                if domains.chosen() == Some(item.var.positive()) && own.can_rise(domains) {
                    let next = values.filter(|&value| value >= own.lb(domains)).fold(own.ub(domains), i64::min);
                    domains.enforce(own.at_least(next), because(SKIP + usize::from(!side), index))?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (rule, index) = (hint as usize & 3, hint as usize >> 2);
        for &(item, pick) in &self.items {
            if past.is_true(!pick) {
                premises.push((!pick).into());
            } else if rule == NO_TAKER {
                item.blame_absence(past, self.values[index].0, premises);
            } else if past.lb(item.var) == past.ub(item.var) {
                premises.extend(past.now.value_atoms(item.var));
            }
        }
        if rule != NO_TAKER {
            premises.extend(self.values.iter().filter(|value| past.is_true(value.1)).map(|value| Atom::from(value.1)));
        }
        if rule >= SKIP {
            premises.push(past.lb_atom(self.items[index].0.var.with_sign(rule == SKIP)));
        }
    }
}
