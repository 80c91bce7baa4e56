//! Weighted sums over the elements of a set.
//!
//! `post_set_global` sends `sum_set` here.

use crate::engine::{IntVar, IntView, Outcome, SetVar};
use crate::lower::sum::Sum;
use crate::lower::{Guard, Lowering};
use crate::model::{Comparison, Int, Set, SetDomain, SetId};
use crate::propagators::channel::{IntervalSum, SizedSum};
use crate::propagators::set::{IntervalChannel, post_kernel};
use crate::sets::RangeSet;

impl Lowering<'_> {
    pub(super) fn post_set_sum(&mut self, elements: &[i64], weights: &[i64], set: &Set, total: Int) -> Outcome {
        let total = self.view(total)?;
        if let Set::Var(id) = *set
            && let Some(weights) = self.narrow_weights(id, elements, weights)
            && let set = self.set_var(id)
            && let Some(sizes) = self.sizes_for_reasoning(&[set])?
        {
            return self.post_sized_sum(set, sizes[0], &weights, total);
        }
        // Without a size, or beyond 64 bits, it is a linear equation on the memberships.
        let terms = elements.iter().zip(weights).map(|(&e, &weight)| (weight, self.lit_of_element(set, e).into()));
        let sum = Sum::of(terms.chain([(-1, total)]));
        self.post_comparison(sum, Comparison::Eq, Guard::HOLDS)
    }

    /// A weight for each element of the set's universe, if they are small enough for [`SizedSum`].
    fn narrow_weights(&self, id: SetId, elements: &[i64], weights: &[i64]) -> Option<Vec<i64>> {
        let universe = self.sets.universe_of(id);
        let mut merged = vec![0i64; universe.list.len()];
        for (&element, &weight) in elements.iter().zip(weights) {
            if let Some(index) = universe.index_of(element) {
                merged[index] = merged[index].checked_add(weight)?;
            }
        }
        let limit = SizedSum::MAX_MAGNITUDE / (merged.len() as i64 + 1);
        merged.iter().all(|weight| (-limit..=limit).contains(weight)).then_some(merged)
    }

    fn post_sized_sum(&mut self, set: SetVar, size: IntVar, weights: &[i64], total: IntView) -> Outcome {
        let (low, high) =
            weights.iter().fold((0, 0), |(low, high), &weight| (low + weight.min(0), high + weight.max(0)));
        self.restrict(total, &RangeSet::interval(low, high))?;
        let total = self.materialise(total)?;
        for sign in [true, false] {
            let weights = weights.iter().map(|&weight| if sign { weight } else { -weight });
            let propagator = SizedSum::new(self.domains(), set, size, weights, total.with_sign(sign));
            self.engine.post(propagator);
        }
        if self.sets.domains_of(&[set]).any(|domain| matches!(domain, SetDomain::LengthLex | SetDomain::Hybrid)) {
            match set.word_count() {
                1 => self.post_interval_sum::<1>(set, size, weights, total),
                2 => self.post_interval_sum::<2>(set, size, weights, total),
                4 => self.post_interval_sum::<4>(set, size, weights, total),
                16 => self.post_interval_sum::<16>(set, size, weights, total),
                _ => {}
            }
        }
        Ok(())
    }

    fn post_interval_sum<const W: usize>(&mut self, set: SetVar, size: IntVar, weights: &[i64], total: IntVar) {
        if !self.domains().has_interval(set) {
            self.domains().add_interval(set);
            post_kernel(&mut self.engine, IntervalChannel::<W>::new(set, size));
        }
        for sign in [true, false] {
            let weights = weights.iter().map(|&weight| if sign { weight } else { -weight });
            post_kernel(&mut self.engine, IntervalSum::<W>::new(set, weights.collect(), total.with_sign(sign)));
        }
    }
}
