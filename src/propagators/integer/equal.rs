//! `holds -> x = y + offset` and `fails -> x != y + offset`.
//!
//! While `holds` is true it is domain consistent if both variables have equality literals, for
//! O(d), and else bounds consistent, for O(1). It refutes `holds` when the bounds are apart or one
//! variable is fixed to a value that the other lacks. Values and offset must be within ±2^60.

use crate::engine::{
    Atom, Domains, Inequalities, Inequality, IntVar, Lazy, Lit, Outcome, Outline, Past, Propagator, Subscriptions,
};

pub struct Equal {
    holds: Lit,
    fails: Lit,
    x: IntVar,
    y: IntVar,
    offset: i64,
    premises: Vec<Atom>,
}

impl Equal {
    pub fn new(holds: Lit, fails: Lit, x: IntVar, y: IntVar, offset: i64) -> Self {
        Self { holds, fails, x, y, offset, premises: Vec::new() }
    }

    /// The equation as `target = source + gap`, in its two directions and then negated.
    #[inline(always)]
    fn forms(&self) -> [(IntVar, IntVar, i64); 4] {
        let Self { x, y, offset, .. } = *self;
        [(x, y, offset), (y, x, -offset), (-x, -y, -offset), (-y, -x, offset)]
    }

    fn equate(&self, domains: &mut Domains) -> Outcome {
        for (hint, (target, source, gap)) in self.forms().into_iter().enumerate() {
            domains.set_lb(target, domains.lb(source) + gap, Lazy(hint as u32))?;
        }
        for &(target, source, gap) in &self.forms()[..2] {
            let mut index = 0;
            // A removal can move a bound and so shift the list, but then the propagator runs again.
            while let Some(&(value, lit)) = domains.equalities(target).get(index) {
                let value = if target.is_positive() { value } else { -value };
                if !domains.is_false(lit) && !domains.contains(source, value - gap) {
                    domains.assign(!lit, [self.holds.into(), domains.absence_atom(source, value - gap)])?;
                }
                index += 1;
            }
        }
        Ok(())
    }

    fn refute_equality(&self, domains: &mut Domains) -> Outcome {
        for &(target, source, gap) in &self.forms()[..2] {
            let lb = domains.lb(source) + gap;
            if lb > domains.ub(target) {
                return domains.assign(!self.holds, [domains.lb_atom(source), target.at_most(lb - 1)]);
            }
            if domains.is_fixed(source) && !domains.contains(target, lb) {
                let [first, second] = domains.value_atoms(source);
                return domains.assign(!self.holds, [first, second, domains.absence_atom(target, lb)]);
            }
        }
        Ok(())
    }

    fn separate(&mut self, domains: &mut Domains) -> Outcome {
        for &(target, source, gap) in &self.forms()[..2] {
            let Some(value) = domains.value(source).filter(|&value| domains.contains(target, value + gap)) else {
                continue;
            };
            self.premises.clear();
            self.premises.extend(domains.value_atoms(source));
            if domains.is_fixed(target) {
                self.premises.extend(domains.value_atoms(target));
                return domains.assign(!self.fails, &self.premises[..]);
            }
            if domains.is_true(self.fails) {
                self.premises.push(self.fails.into());
                return domains.exclude(target, value + gap, &mut self.premises);
            }
        }
        Ok(())
    }
}

impl Propagator for Equal {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.holds);
        on.truth(self.fails);
        for var in [self.x, self.y] {
            if self.holds == Lit::FALSE { on.bounds(var) } else { on.domain(var) }
        }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.is_true(self.holds) {
            self.equate(domains)?;
        } else if !domains.is_false(self.holds) {
            self.refute_equality(domains)?;
        }
        if domains.is_false(self.fails) { Ok(()) } else { self.separate(domains) }
    }

    fn explain(&self, _: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let (_, source, gap) = self.forms()[hint as usize];
        premises.extend([self.holds.into(), source.at_least(bound - gap)]);
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        if domains.is_true(self.holds) {
            for &(target, source, gap) in &self.forms()[..2] {
                found.push((Inequality::ordered(source, gap, target), vec![self.holds.into()]));
            }
        }
    }

    fn relax(&self, _: &Domains, outline: &mut Outline) {
        for &(target, source, gap) in &self.forms()[..2] {
            outline.at_most_if(self.holds, &[(1, target.into()), (-1, source.into())], gap.into());
        }
    }
}
