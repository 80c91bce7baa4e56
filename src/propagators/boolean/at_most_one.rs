//! At most one of `lits` is true. No literal occurs twice.
//!
//! Domain consistent. It does the work of n²/2 binary clauses, and gives their reasons, in O(n)
//! memory and one O(n) run.

use crate::engine::{Domains, Lit, Outcome, Outline, Propagator, Subscriptions};

pub struct AtMostOne {
    pub lits: Box<[Lit]>,
}

impl Propagator for AtMostOne {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.lits.iter().for_each(|&lit| on.truth(lit));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Some(&chosen) = self.lits.iter().find(|&&lit| domains.is_true(lit)) else { return Ok(()) };
        self.lits.iter().filter(|&&lit| lit != chosen).try_for_each(|&lit| domains.assign(!lit, chosen))
    }

    fn relax(&self, _: &Domains, outline: &mut Outline) {
        outline.at_most_one(&self.lits);
    }
}
