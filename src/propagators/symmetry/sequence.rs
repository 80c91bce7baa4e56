//! No item is more than one above all before it, counting from 0: each positive value first occurs
//! after the one below it.
//!
//! One pass forwards finds how high the items can have climbed, and one backwards how high they must
//! have (Gange and Stuckey, "Sequential precede chain for value symmetry elimination", 2018). Domain
//! consistent on distinct variables. O(1) per item after the fixed ones.

use crate::engine::{Atom, Cell, Domains, IntVar, Lazy, Outcome, Past, Priority, Propagator, Subscriptions};

pub struct Sequence {
    items: Box<[IntVar]>,
    /// No item is above this.
    top: i64,
    /// The number of leading items that no longer matter, and the greatest of them.
    settled: Cell,
    height: Cell,
    /// By item: the greatest value that those before it can have.
    reach: Vec<i64>,
    premises: Vec<Atom>,
}

impl Sequence {
    pub fn new(domains: &mut Domains, items: Box<[IntVar]>) -> Self {
        let top = items.iter().map(|&item| domains.ub(item)).max().unwrap_or(0);
        let (settled, height, reach) = (domains.new_cell(0), domains.new_cell(0), vec![0; items.len()]);
        Self { items, top, settled, height, reach, premises: Vec::new() }
    }
}

impl Propagator for Sequence {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.items.iter().for_each(|&item| on.domain(item));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let (mut start, mut height) = (domains.cell(self.settled) as usize, domains.cell(self.height));
        let mut reach = height;
        for (index, &item) in self.items.iter().enumerate().skip(start) {
            if height + 1 >= self.top {
                start = self.items.len();
                break;
            }
            domains.set_ub(item, reach + 1, Lazy(index as u32))?;
            self.reach[index] = reach;
            reach = reach.max(domains.ub(item));
            if index == start && (domains.is_fixed(item) || reach == height) {
                (start, height) = (index + 1, reach);
            }
        }
        if start as i64 != domains.cell(self.settled) {
            domains.set_cell(self.settled, start as i64);
            domains.set_cell(self.height, height);
        }

        // The premises say why `needed` occurs by the current item.
        let mut needed = height;
        for (index, &item) in self.items.iter().enumerate().skip(start).rev() {
            if domains.lb(item) >= needed.max(height + 1) {
                needed = domains.lb(item);
                self.premises.clear();
                self.premises.push(domains.lb_atom(item));
            } else if needed <= height {
                continue;
            } else if self.reach[index] < needed {
                let known = self.premises.len();
                self.premises.extend(self.items[..index].iter().map(|earlier| earlier.at_most(needed - 1)));
                domains.set_lb(item, needed, &self.premises[..])?;
                self.premises.truncate(known);
            }
            if domains.contains(item, needed) {
                needed -= 1;
            } else {
                self.premises.push(domains.absence_atom(item, needed));
            }
        }
        Ok(())
    }

    fn explain(&self, _: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        premises.extend(self.items[..hint as usize].iter().map(|earlier| earlier.at_most(-bound - 1)));
    }
}
