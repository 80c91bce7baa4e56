//! Conditional inequalities on two or three integers, which wait until it is known how many share a variable.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Lowering;
use super::sum::Sum;
use crate::engine::{IntVar, Lit, Outcome};
use crate::propagators::integer::{Precedence, Precedences};

/// Whether a narrow `sum` can be the excess of a precedence.
pub fn is_precedence(sum: &Sum) -> bool {
    sum.lits.is_empty() && (2..=3).contains(&sum.ints.len()) && sum.ints.iter().all(|term| term.0 == 1)
}

impl Lowering<'_> {
    /// Each is `condition -> sum <= 0`.
    pub(super) fn post_precedences(&mut self, pending: Vec<(Lit, Sum)>) -> Outcome {
        let mut counts = FxHashMap::<IntVar, usize>::default();
        pending.iter().flat_map(|own| &own.1.ints).for_each(|term| *counts.entry(term.1).or_default() += 1);
        let mut by_term = IndexMap::<IntVar, Vec<Precedence>, FxBuildHasher>::default();
        for (condition, sum) in pending {
            if sum.ints.iter().all(|term| counts[&term.1] < self.tuning.min_shared_precedences) {
                self.post_narrow(condition, &sum);
                continue;
            }
            let third = sum.ints.get(2).map_or_else(|| self.constant(0), |term| Ok(term.1))?;
            let terms = [sum.ints[0].1, sum.ints[1].1, third];
            let precedence = Precedence { condition, terms, limit: -sum.constant.as_i64() };
            sum.ints.iter().for_each(|term| by_term.entry(term.1).or_default().push(precedence));
            self.engine.post(precedence);
        }
        by_term
            .into_iter()
            .for_each(|(term, members)| _ = self.engine.post(Precedences { term, members: members.into() }));
        Ok(())
    }
}
