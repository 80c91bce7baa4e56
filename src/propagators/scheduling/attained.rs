//! If `condition` holds, some item that is present is at most `result`.
//!
//! With limits the other way, that makes `result` the least of the items that are present: the start of a span, say.
//! Bounds consistent. O(n) per run.

use crate::engine::{Atom, Domains, IntView, Lit, Outcome, Propagator, Subscriptions};

pub struct Attained {
    pub condition: Lit,
    pub result: IntView,
    /// Each with whether it is present.
    pub items: Vec<(Lit, IntView)>,
}

impl Attained {
    /// That no item other than the one at `except` is present and below `value`.
    fn premises(&self, domains: &Domains, value: i64, except: usize) -> Vec<Atom> {
        let others = self.items.iter().enumerate().filter(|entry| entry.0 != except).map(|entry| entry.1);
        others.map(|&(lit, item)| if domains.is_false(lit) { (!lit).into() } else { item.at_least(value) }).collect()
    }
}

impl Propagator for Attained {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        on.lower_bound_of(self.result.with_sign(false));
        for &(lit, item) in &self.items {
            on.truth(!lit);
            on.lower_bound_of(item);
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let most = self.result.ub(domains);
        let possible = self.items.iter().enumerate().filter(|(_, item)| !domains.is_false(item.0));
        let candidates = possible.map(|(index, item)| (item.1.lb(domains), index)).filter(|own| own.0 <= most);
        let (best, count) = (candidates.clone().min(), candidates.count());
        let all_others_pass = |domains: &Domains, except| {
            [self.premises(domains, most + 1, except), vec![self.result.at_most(most)]].concat()
        };
        let Some((least, index)) = best else {
            return domains.assign(!self.condition, &all_others_pass(domains, usize::MAX)[..]);
        };
        if !domains.is_true(self.condition) {
            return Ok(());
        } else if least > self.result.lb(domains) {
            let premises = [self.premises(domains, least, usize::MAX), vec![self.condition.into()]].concat();
            domains.enforce(self.result.at_least(least), &premises[..])?;
        }
        let (lit, item) = self.items[index];
        if count == 1 && (!domains.is_true(lit) || item.ub(domains) > most) {
            let premises = [all_others_pass(domains, index), vec![self.condition.into()]].concat();
            domains.assign(lit, &premises[..])?;
            domains.enforce(item.at_most(most), &premises[..])?;
        }
        Ok(())
    }
}
