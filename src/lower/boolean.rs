//! Boolean predicates, as clauses.
//!
//! `Lowering::post_predicate` sends them here with a guard that says when each must hold. Other files use `post_any`
//! and `post_at_most_one` in their decompositions.

use super::{Guard, Lowering};
use crate::engine::{Lit, Outcome};
use crate::model::{Bool, Comparison};
use crate::propagators::boolean::AtMostOne;

impl Lowering<'_> {
    /// Posts that one of `lits` is true.
    pub fn post_any(&mut self, lits: &[Lit], guard: Guard) -> Outcome {
        if let [a, b] = *lits
            && a == !b
        {
            return self.tie(guard, Lit::TRUE);
        }
        self.engine.add_clause(lits.iter().copied().chain([!guard.holds]))?;
        lits.iter().try_for_each(|&lit| self.clause([!guard.fails, !lit]))
    }

    pub fn post_at_most_one(&mut self, mut lits: Vec<Lit>) -> Outcome {
        lits.sort_unstable();
        lits.windows(2).filter(|pair| pair[0] == pair[1]).try_for_each(|pair| self.clause([!pair[0]]))?;
        lits.retain(|&lit| !self.engine.domains.is_false(lit));
        if lits.len() > self.tuning.max_pairwise_exclusions {
            self.engine.post(AtMostOne { lits: lits.into() });
            return Ok(());
        }
        (0..lits.len())
            .try_for_each(|index| lits[..index].iter().try_for_each(|&lit| self.clause([!lit, !lits[index]])))
    }

    pub fn post_bool_compare(&mut self, left: Bool, comparison: Comparison, right: Bool, guard: Guard) -> Outcome {
        let (a, b) = (self.lit(left)?, self.lit(right)?);
        match comparison {
            Comparison::Eq => self.post_odd(&[a, !b], guard),
            Comparison::Ne => self.post_odd(&[a, b], guard),
            Comparison::Le => self.post_any(&[!a, b], guard),
            Comparison::Lt => self.post_any(&[a, !b], guard.negated()),
        }
    }

    /// Posts odd parity, as a chain of partial parities. That is domain consistent.
    pub fn post_odd(&mut self, lits: &[Lit], guard: Guard) -> Outcome {
        let [first, ref middle @ .., last] = *lits else {
            return self.tie(guard, lits.first().copied().unwrap_or(Lit::FALSE));
        };
        let mut parity = first;
        for &lit in middle {
            let next = self.domains().new_lit();
            self.post_odd(&[parity, lit], Guard { holds: next, fails: !next })?;
            parity = next;
        }
        if parity.variable() == last.variable() {
            return self.tie(guard, Lit::constant(parity != last));
        }
        for (condition, last) in [(guard.holds, last), (guard.fails, !last)] {
            self.clause([!condition, parity, last])?;
            self.clause([!condition, !parity, !last])?;
        }
        Ok(())
    }
}
