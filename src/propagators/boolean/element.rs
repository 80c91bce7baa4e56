//! `result` equals the item of the one true selector.
//!
//! This is the part that clauses cannot do: fixing `result` when all remaining items agree. With
//! the clauses `selector -> (item <-> result)` it is domain consistent. O(1) per run while its two
//! supports last, else O(n).

use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Propagator, Subscriptions};

pub struct BoolElement {
    /// Selectors and their items.
    choices: Box<[(Lit, Lit)]>,
    result: Lit,
    /// By value of the result: the choice that last allowed it.
    supports: [usize; 2],
}

impl BoolElement {
    pub fn new(choices: Vec<(Lit, Lit)>, result: Lit) -> Self {
        Self { choices: choices.into(), result, supports: [0; 2] }
    }
}

impl Propagator for BoolElement {
    fn subscribe(&self, on: &mut Subscriptions) {
        for &(selector, item) in &self.choices {
            on.truth(!selector);
            on.assigned(item);
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for value in [false, true] {
            if domains.is_assigned(self.result) {
                break;
            }
            let support = &mut self.supports[usize::from(value)];
            let allows = |&index: &usize| {
                let (selector, item) = self.choices[index];
                !domains.is_false(selector) && !domains.is_false(item.with_sign(value))
            };
            match (*support..self.choices.len()).chain(0..*support).find(allows) {
                Some(index) => *support = index,
                None => domains.assign(self.result.with_sign(!value), Lazy(value.into()))?,
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        premises.extend(self.choices.iter().map(|&(selector, item)| {
            let disagrees = item.with_sign(hint == 0);
            Atom::from(if past.is_true(disagrees) { disagrees } else { !selector })
        }));
    }
}
