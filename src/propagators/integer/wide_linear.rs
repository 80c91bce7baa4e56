//! `condition -> sum of weighted integers <= limit`, with positive weights, for sums that may not
//! fit in 64 bits and for variables without bounds.
//!
//! Bounds consistent, in exact 256-bit arithmetic. O(n) per run and per inference.

use ethnum::I256;

use crate::engine::{
    Atom, Domains, Inequalities, Inequality, IntVar, Lit, Outcome, Outline, Priority, Propagator, Subscriptions,
    Trigger,
};

pub struct WideLinearLe {
    condition: Lit,
    terms: Box<[(i128, IntVar)]>,
    limit: I256,
    premises: Vec<Atom>,
}

impl WideLinearLe {
    pub fn new(condition: Lit, terms: Vec<(i128, IntVar)>, limit: I256) -> Self {
        Self { condition, terms: terms.into(), limit, premises: Vec::new() }
    }
}

fn least(domains: &Domains, (weight, x): (i128, IntVar)) -> Option<I256> {
    domains.finite_lb(x).map(|lb| I256::from(weight) * lb)
}

/// Rounds down, and saturates far outside the range of any variable.
fn quotient(room: I256, weight: i128) -> i128 {
    const FAR: i128 = 1 << 80;
    room.div_euclid(weight.into()).clamp((-FAR).into(), FAR.into()).as_i128()
}

impl Propagator for WideLinearLe {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        for &(_, x) in &self.terms {
            on.trigger(Trigger::Lower(x));
            // A variable without a lower bound gets one by being fixed to the least value.
            on.trigger(Trigger::Fixed(x));
        }
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.is_false(self.condition) {
            return Ok(());
        }
        let (mut slack, mut unbounded) = (self.limit, 0);
        for &term in &self.terms {
            least(domains, term).map_or_else(|| unbounded += 1, |least| slack -= least);
        }
        if unbounded == 0 && slack < 0 {
            self.premises.clear();
            self.premises.extend(self.terms.iter().map(|term| domains.lb_atom(term.1)));
            return domains.assign(!self.condition, &self.premises[..]);
        }
        if unbounded > 1 || !domains.is_true(self.condition) {
            return Ok(());
        }
        for &(weight, x) in &self.terms {
            let own = least(domains, (weight, x));
            if own.is_some() && unbounded == 1 {
                continue;
            }
            let ub = quotient(slack + own.unwrap_or_default(), weight);
            if ub < i128::from(domains.ub(x)) {
                self.premises.clear();
                self.premises.push(self.condition.into());
                self.premises.extend(self.terms.iter().filter(|term| term.1 != x).map(|term| domains.lb_atom(term.1)));
                domains.set_wide_ub(x, ub, &self.premises[..])?;
            }
        }
        Ok(())
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        if let Some(limit) = i128::try_from(self.limit).ok().filter(|_| domains.is_true(self.condition)) {
            found.push((Inequality::Sum { terms: self.terms.to_vec(), limit }, vec![self.condition.into()]));
        }
    }

    fn relax(&self, _: &Domains, outline: &mut Outline) {
        let terms: Option<Vec<_>> =
            self.terms.iter().map(|&(weight, x)| Some((weight.try_into().ok()?, x.into()))).collect();
        if let (Some(terms), Ok(limit)) = (terms, self.limit.try_into()) {
            outline.at_most_if(self.condition, &terms, limit);
        }
    }
}
