//! `items[i] = j` implies `duals[j] = i`. With its mirror image that is `inverse`.
//!
//! A fixed item fixes its dual, and a chosen item moves its bounds to duals that can still point back.
//! O(1) for each item that changes and each value that is skipped. Long runs of taken values are left to
//! [`DistinctValues`](super::DistinctValues), which runs first.

use super::Item;
use super::item::oriented;
use crate::engine::{Atom, Domains, Lazy, Outcome, Past, Priority, Propagator, Subscriptions};
use crate::propagators::delta::Delta;

pub struct Inverse {
    /// Their values are the indices of `duals`, from 0, and the other way round.
    items: Box<[Item]>,
    duals: Box<[Item]>,
    delta: Delta,
    due: Vec<usize>,
}

impl Inverse {
    pub fn new(domains: &mut Domains, items: &[Item], duals: &[Item]) -> Self {
        Self { delta: Item::delta(domains, items, &[]), items: items.into(), duals: duals.into(), due: Vec::new() }
    }

    fn dual(&self, value: i64, side: bool) -> Item {
        self.duals[oriented(value, side) as usize]
    }
}

impl Propagator for Inverse {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.items.iter().for_each(|item| item.subscribe(on));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.delta.read(domains, &mut self.due);
        for &index in &self.due {
            let item = self.items[index];
            if let Some(value) = item.value(domains) {
                self.dual(value, true).fix(domains, index as i64, domains.value_atoms(item.var))?;
            } else if domains.chosen() == Some(item.var.positive()) {
                for side in [true, false] {
                    let (item, is_allowed) =
                        (item.with_sign(side), |&value: &i64| self.dual(value, side).contains(domains, index as i64));
                    let next = (item.lb(domains)..item.ub(domains)).find(is_allowed).unwrap_or(item.ub(domains));
                    domains.enforce(item.at_least(next), Lazy((index as u32) << 1 | u32::from(side)))?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let (index, side) = (hint as usize >> 1, hint & 1 == 1);
        let item = self.items[index].with_sign(side);
        premises.push(past.lb_atom(item.var));
        for skipped in past.lb(item.var)..bound {
            self.dual(skipped + item.offset, side).blame_absence(past, index as i64, premises);
        }
    }
}
