//! MiniZinc's global constraints on sets.
//!
//! Most of them tie single memberships together. Those become clauses, which do work only for the
//! element that changed and are their own explanations. What clauses cannot see, such as sums of
//! sizes, is added on top.

mod channel;
mod distinct;
mod lifting;
mod open;
mod precedence;
mod range;
mod union;
mod weighted_sum;

use std::sync::Arc;

use super::sum::Sum;
use super::{Guard, Lowering};
use crate::engine::{Conflict, Lit, Outcome};
use crate::model::{Comparison, Constraint, Set, SetGlobal};
use crate::sets::RangeSet;

impl Lowering<'_> {
    pub fn post_set_global(&mut self, constraint: &SetGlobal) -> Outcome {
        match constraint {
            SetGlobal::AllDifferent { sets } => self.post_distinct_sets(sets),
            SetGlobal::Inverse { sets, start, duals, dual_start } => {
                self.post_inverse_sets((sets, *start), (duals, *dual_start))
            }
            SetGlobal::IntChannel { ints, start, sets, set_start } => {
                self.post_int_set_channel((ints, *start), (sets, *set_start))
            }
            SetGlobal::Indicators { set, flags, start } => self.post_indicators(set, (flags, *start)),
            SetGlobal::Range { ints, start, indices, values } => self.post_range((ints, *start), indices, values),
            SetGlobal::Roots { ints, start, indices, values } => self.post_roots((ints, *start), indices, values),
            SetGlobal::WeightedSum { elements, weights, set, total } => {
                self.post_set_sum(elements, weights, set, *total)
            }
            SetGlobal::SequentialPrecedence { sets } => self.post_sequential_set_precedence(sets),
            SetGlobal::Union { sets, result } => self.post_array_union(sets, result),
            SetGlobal::Intersection { sets, result } => self.post_array_intersection(sets, result),
            SetGlobal::Partition { sets, whole } => self.post_partition(sets, whole),
            SetGlobal::Open(_) => Ok(()),
        }
    }

    /// What waits until the other constraints have cut the domains, and have given the sets their
    /// sizes and intervals.
    pub fn post_late_set_constraints(&mut self) -> Outcome {
        let mut has_posted = false;
        for constraint in &self.model.constraints {
            if let Constraint::SetGlobal(global) = constraint
                && let SetGlobal::Open(open) = &**global
            {
                self.post_open(open)?;
                has_posted = true;
            }
        }
        has_posted |= self.lift_set_constraints()?;
        if has_posted { self.propagate_root() } else { Ok(()) }
    }

    /// All that `set` can hold. A constant may be far too large to list.
    fn declared_elements(&self, set: &Set) -> Arc<RangeSet> {
        match set {
            Set::Const(elements) => elements.clone(),
            Set::Var(id) => self.model.sets[id.index()].universe.clone(),
        }
    }

    /// `[element in set]`.
    fn lit_of_element(&mut self, set: &Set, element: i64) -> Lit {
        match set {
            Set::Const(elements) => Lit::constant(elements.contains(element)),
            Set::Var(id) => self.member_lit(*id, element),
        }
    }

    /// Keeps `set` within `allowed`.
    fn confine_set(&mut self, set: &Set, allowed: &RangeSet) -> Outcome {
        self.declared_elements(set).difference(allowed).iter().try_for_each(|element| {
            let is_member = self.lit_of_element(set, element);
            self.clause([!is_member])
        })
    }

    /// A literal that is true exactly when `a` or `b` is.
    fn lit_of_either(&mut self, a: Lit, b: Lit) -> Result<Lit, Conflict> {
        let domains = self.domains();
        if a == b || domains.is_true(a) || domains.is_false(b) {
            return Ok(a);
        }
        if domains.is_true(b) || domains.is_false(a) {
            return Ok(b);
        }
        let either = domains.new_lit();
        self.post_any(&[a, b], Guard { holds: either, fails: !either }).map(|()| either)
    }

    /// Posts how the sizes of `left`, added up, compare with those of `right`, if these sets reason
    /// on their sizes. Says whether they do.
    fn compare_total_sizes<'s>(
        &mut self,
        left: impl IntoIterator<Item = &'s Set>,
        comparison: Comparison,
        right: impl IntoIterator<Item = &'s Set>,
    ) -> Result<bool, Conflict> {
        let (mut signs, mut sets, mut constant) = (Vec::new(), Vec::new(), 0);
        for (sign, term) in left.into_iter().map(|set| (1, set)).chain(right.into_iter().map(|set| (-1, set))) {
            match term {
                Set::Const(elements) => constant += i128::from(sign) * elements.len() as i128,
                Set::Var(id) => {
                    signs.push(sign);
                    sets.push(self.set_var(*id));
                }
            }
        }
        let Some(sizes) = self.sizes_for_reasoning(&sets)? else { return Ok(false) };
        let sum = Sum::of(signs.into_iter().zip(sizes.into_iter().map(Into::into))).plus(constant);
        self.post_comparison(sum, comparison, Guard::HOLDS).map(|()| true)
    }
}
