//! Constraints between an integer and the elements of a set, as clauses.
//!
//! `Lowering::post` sends `set_in` and the extremes of a set here, and `range` and the channels build on `post_member`.

use super::{Guard, Lowering};
use crate::engine::{Conflict, IntView, Lit, Outcome};
use crate::model::{Extreme, Int, Set};
use crate::propagators::boolean::BoolElement;
use crate::propagators::sparse::Member;
use crate::sets::RangeSet;

impl Lowering<'_> {
    pub fn post_member(&mut self, element: Int, set: &Set, guard: Guard) -> Outcome {
        let x = self.view(element)?;
        if self.is_sparse_member(x, set, guard) {
            let universe = match set {
                Set::Const(elements) => self.sets.universe(elements),
                Set::Var(id) => self.sets.universe_of(*id).clone(),
            };
            let (item, set) = (self.items_of(&[x], 0)?[0], self.set_in(set, &universe)?);
            let elements = universe.list.clone();
            self.engine.post(Member { holds: guard.holds, fails: guard.fails, item, set, elements });
            return Ok(());
        }
        let id = match (set, x) {
            (Set::Const(values), _) => return self.post_within(x, values, guard),
            (Set::Var(id), IntView::Const(value)) => {
                let is_member = self.member_lit(*id, value);
                return self.tie(guard, is_member);
            }
            (Set::Var(id), _) => *id,
        };
        let universe = &self.model.sets[id.index()].universe;
        self.post_within(x, universe, Guard::only_if(guard.holds))?;
        let is_encoded = self.try_encode(x);
        let values = self.values(x);
        let mut choices = Vec::new();
        for value in values.intersection(universe).iter() {
            let (is_value, is_member) = (x.equal_lit(self.domains(), value.into()), self.member_lit(id, value));
            self.clause([!guard.holds, !is_value, is_member])?;
            self.clause([!guard.fails, !is_value, !is_member])?;
            choices.push((is_value, is_member));
        }
        // The clauses leave the truth open until `x` is fixed, even if the set settles it.
        if guard.holds == !guard.fails && !self.domains().is_assigned(guard.holds) && is_encoded {
            let outside = values.difference(universe);
            choices.extend(outside.iter().map(|value| (x.equal_lit(self.domains(), value.into()), Lit::FALSE)));
            self.engine.post(BoolElement::new(choices, guard.holds));
        }
        Ok(())
    }

    fn is_sparse_member(&self, x: IntView, set: &Set, guard: Guard) -> bool {
        let domains = &self.engine.domains;
        let pairs = match set {
            _ if !self.has_sparse_members || x.is_fixed(domains) || !x.is_overflow_safe(domains) => 0,
            Set::Var(id) => self.model.sets[id.index()].universe.len(),
            // A membership that must hold is only a domain, and a few long ranges are cheapest as clauses.
            Set::Const(_) if domains.is_true(guard.holds) => 0,
            Set::Const(elements)
                if elements.len() > self.tuning.max_listed_range_length * elements.ranges().len() as u128 =>
            {
                0
            }
            Set::Const(elements) => elements.ranges().len() as u128,
        };
        pairs.min(x.size(domains).into()) > u128::from(self.tuning.max_small_pairs)
    }

    /// A literal that is true exactly when `x` is one of `values`.
    pub fn membership(&mut self, x: IntView, values: &RangeSet) -> Result<Lit, Conflict> {
        if let (Some(value), 1) = (values.min(), values.len()) {
            return Ok(x.equal_lit(self.domains(), value.into()));
        }
        let holds = self.domains().new_lit();
        self.post_within(x, values, Guard { holds, fails: !holds }).map(|()| holds)
    }

    pub fn post_within(&mut self, x: IntView, values: &RangeSet, guard: Guard) -> Outcome {
        if self.domains().is_true(guard.holds) {
            self.clause([!guard.fails])?;
            return self.restrict(x, values);
        }
        let domain = self.values(x);
        let inside = domain.intersection(values);
        let (Some(low), Some(high)) = (values.min(), values.max()) else { return self.tie(guard, Lit::FALSE) };
        let is_contiguous = inside
            .min()
            .zip(inside.max())
            .is_none_or(|(first, last)| domain.intersection(&RangeSet::interval(first, last)) == inside);
        if !is_contiguous && x.size(self.domains()) <= self.tuning.max_listed_size && self.try_encode(x) {
            for (part, guard) in [(&inside, guard), (&domain.difference(values), guard.negated())] {
                let lits: Vec<Lit> = part.iter().map(|value| x.equal_lit(self.domains(), value.into())).collect();
                self.post_any(&lits, guard)?;
            }
            return Ok(());
        }
        if !self.domains().is_false(guard.holds) {
            let (from_low, past_high) =
                (x.at_least_lit(self.domains(), low.into()), x.at_least_lit(self.domains(), i128::from(high) + 1));
            self.clause([!guard.holds, from_low])?;
            self.clause([!guard.holds, !past_high])?;
        }
        values
            .ranges()
            .windows(2)
            .try_for_each(|pair| self.post_outside(guard.holds, x, pair[0].1 + 1, pair[1].0 - 1))?;
        values.ranges().iter().try_for_each(|range| self.post_outside(guard.fails, x, range.0, range.1))
    }

    /// Posts `condition -> x not in low..=high`.
    fn post_outside(&mut self, condition: Lit, x: IntView, low: i64, high: i64) -> Outcome {
        if self.domains().is_false(condition) {
            return Ok(());
        }
        let (from_low, past_high) =
            (x.at_least_lit(self.domains(), low.into()), x.at_least_lit(self.domains(), i128::from(high) + 1));
        self.clause([!condition, !from_low, past_high])
    }

    /// The clauses are domain consistent on the result, and consistent on subset bounds.
    pub fn post_set_extremum(&mut self, extreme: Extreme, set: &Set, result: Int) -> Outcome {
        let result = self.view(result)?;
        let id = match set {
            Set::Var(id) => *id,
            Set::Const(values) => {
                let value = if extreme == Extreme::Min { values.min() } else { values.max() };
                return self.restrict(result, &value.into_iter().collect());
            }
        };
        let universe = &self.model.sets[id.index()].universe;
        self.restrict(result, universe)?;
        for element in universe.iter() {
            let (is_member, is_result) =
                (self.member_lit(id, element), result.equal_lit(self.domains(), element.into()));
            let is_reached = match extreme {
                Extreme::Min => !result.at_least_lit(self.domains(), i128::from(element) + 1),
                Extreme::Max => result.at_least_lit(self.domains(), element.into()),
            };
            self.clause([!is_result, is_member])?;
            self.clause([!is_member, is_reached])?;
        }
        Ok(())
    }
}
