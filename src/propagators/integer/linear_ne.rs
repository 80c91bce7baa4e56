//! `condition -> sum of weighted integers != total`.
//!
//! It waits until one variable is left. That makes it domain consistent on variables with equality
//! literals, and bounds consistent on others. O(n) per run, in exact 256-bit arithmetic.

use ethnum::I256;

use crate::engine::{Atom, Domains, IntVar, Lit, Outcome, Propagator, Subscriptions};

pub struct LinearNe {
    condition: Lit,
    /// Two unfixed ones are kept in front, so that most runs end at once.
    terms: Box<[(i128, IntVar)]>,
    total: I256,
    premises: Vec<Atom>,
}

impl LinearNe {
    pub fn new(condition: Lit, terms: Vec<(i128, IntVar)>, total: I256) -> Self {
        Self { condition, terms: terms.into(), total, premises: Vec::new() }
    }
}

impl Propagator for LinearNe {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        self.terms.iter().for_each(|term| on.bounds(term.1));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.is_false(self.condition) {
            return Ok(());
        }
        let mut unfixed = 0;
        for index in 0..self.terms.len() {
            if !domains.is_fixed(self.terms[index].1) {
                self.terms.swap(unfixed, index);
                unfixed += 1;
                if unfixed == 2 || !domains.is_true(self.condition) {
                    return Ok(());
                }
            }
        }
        let fixed = &self.terms[unfixed..];
        let rest = self.total - fixed.iter().map(|&(w, x)| I256::from(w) * i128::from(domains.lb(x))).sum::<I256>();
        self.premises.clear();
        self.premises.extend(fixed.iter().flat_map(|term| domains.value_atoms(term.1)));
        if unfixed == 0 {
            return if rest == 0 { domains.assign(!self.condition, &self.premises[..]) } else { Ok(()) };
        }
        let (weight, x) = self.terms[0];
        match i64::try_from(rest / weight) {
            Ok(value) if rest % weight == 0 && domains.contains(x, value) => {
                self.premises.push(self.condition.into());
                domains.exclude(x, value, &mut self.premises)
            }
            _ => Ok(()),
        }
    }
}
