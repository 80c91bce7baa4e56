//! Constraints between sets, on subset bounds and sizes.

use std::sync::Arc;

use super::set_variables::overhang;
use super::sum::Sum;
use super::{Guard, Lowering};
use crate::engine::{Conflict, IntVar, IntView, Lit, Outcome, SetVar};
use crate::model::{Count, Int, Set, SetOperator, SetRelation};
use crate::propagators::integer::Element;
use crate::propagators::set::{
    ElementClause, Everywhere, ListOrder, Region, RegionCount, SameSizeOrder, SetElement, Somewhere, post_kernel,
};
use crate::sets::{RangeSet, WORD_BITS};

// Literals of element clauses: in the left operand, the right one or the result, or not.
const X: (usize, bool) = (0, true);
const Y: (usize, bool) = (1, true);
const Z: (usize, bool) = (2, true);
const NOT_X: (usize, bool) = (0, false);
const NOT_Y: (usize, bool) = (1, false);
const NOT_Z: (usize, bool) = (2, false);

/// The clauses that define an operator, and weights on the three sizes whose sums are at most zero.
fn definition(operator: SetOperator) -> (&'static [ElementClause], &'static [[i64; 3]]) {
    match operator {
        SetOperator::Union => (&[&[NOT_X, Z], &[NOT_Y, Z], &[X, Y, NOT_Z]], &[[1, 0, -1], [0, 1, -1], [-1, -1, 1]]),
        SetOperator::Intersection => (&[&[NOT_Z, X], &[NOT_Z, Y], &[NOT_X, NOT_Y, Z]], &[[-1, 0, 1], [0, -1, 1]]),
        SetOperator::Difference => (&[&[NOT_Z, X], &[NOT_Z, NOT_Y], &[NOT_X, Y, Z]], &[[-1, 0, 1], [1, -1, -1]]),
        SetOperator::SymmetricDifference => (
            &[&[NOT_X, Y, Z], &[X, NOT_Y, Z], &[X, Y, NOT_Z], &[NOT_X, NOT_Y, NOT_Z]],
            &[[1, -1, -1], [-1, 1, -1], [-1, -1, 1]],
        ),
    }
}

impl Lowering<'_> {
    pub fn post_set_operation(&mut self, operator: SetOperator, terms: [&Set; 3]) -> Outcome {
        let (sets, universe) = self.line_up(terms, None)?;
        let [left, right, result] = terms.map(|term| overhang(term, &universe));
        self.insist(operator.apply(&left, &right) == result)?;
        let (clauses, size_rules) = definition(operator);
        self.engine.post(Everywhere { condition: Lit::TRUE, sets, clauses });
        let Some(sizes) = self.sizes_for_reasoning(&sets)? else { return Ok(()) };
        if operator == SetOperator::Intersection {
            return self.post_regions([sets[0], sets[1]], [sizes[2]; 2], Some(&sizes));
        }
        size_rules.iter().try_for_each(|weights| {
            self.post_at_most_zero(
                Lit::TRUE,
                Sum::of(weights.iter().copied().zip(sizes.iter().map(|&size| size.into()))),
            )
        })
    }

    pub fn post_set_compare(&mut self, terms: [&Set; 2], relation: SetRelation, guard: Guard) -> Outcome {
        if let [Set::Const(left), Set::Const(right)] = terms {
            return self.tie(guard, Lit::constant(relation.holds(left, right)));
        }
        if terms[0] == terms[1] {
            return self.tie(guard, Lit::constant(!matches!(relation, SetRelation::Ne | SetRelation::Lt)));
        }
        match relation {
            SetRelation::Subset => self.post_inclusion(terms, false, guard),
            SetRelation::Eq => self.post_inclusion(terms, true, guard),
            SetRelation::Ne => self.post_inclusion(terms, true, guard.negated()),
            SetRelation::Le | SetRelation::Lt => self.post_set_order(terms, relation == SetRelation::Lt, guard),
        }
    }

    fn post_inclusion(&mut self, terms: [&Set; 2], is_symmetric: bool, guard: Guard) -> Outcome {
        let (sets @ [x, y], universe) = self.line_up(terms, None)?;
        let directions = &[(0, 1), (1, 0)][..=usize::from(is_symmetric)];
        if directions.iter().any(|&(inner, _)| !overhang(terms[inner], &universe).is_empty()) {
            return self.tie(guard, Lit::FALSE);
        }
        if !self.domains().is_false(guard.fails) {
            self.engine.post(Somewhere { condition: guard.fails, x, y, is_symmetric });
        }
        if self.domains().is_false(guard.holds) {
            return Ok(());
        }
        const INCLUSIONS: &[ElementClause] = &[&[NOT_X, Y], &[X, NOT_Y]];
        self.engine.post(Everywhere { condition: guard.holds, sets, clauses: &INCLUSIONS[..directions.len()] });
        let Some(sizes) = self.sizes_for_reasoning(&sets)? else { return Ok(()) };
        directions.iter().try_for_each(|&(inner, outer)| {
            self.post_at_most_zero(guard.holds, Sum::difference(sizes[inner].into(), sizes[outer].into()))
        })
    }

    fn post_set_order(&mut self, terms: [&Set; 2], is_strict: bool, guard: Guard) -> Outcome {
        // A comparison with a constant is settled by its first element that the variable cannot have.
        let universe = self.sets.common_universe(terms, None);
        let last = terms.iter().find_map(|term| overhang(term, &universe).min());
        let [left, right] = terms.map(|term| match (term, last) {
            (Set::Const(elements), Some(last)) => {
                Set::Const(Arc::new(elements.intersection(&RangeSet::interval(i64::MIN, last))))
            }
            _ => term.clone(),
        });
        let (sets @ [x, y], _) = self.line_up([&left, &right], last)?;
        let sizes = self.sizes_for_reasoning(&sets)?;
        let domains = &self.engine.domains;
        let is_same_size = sizes
            .is_some_and(|s| s[0] == s[1] || (domains.is_fixed(s[0]) && domains.value(s[0]) == domains.value(s[1])));
        for (condition, x, y, is_strict) in [(guard.holds, x, y, is_strict), (guard.fails, y, x, !is_strict)] {
            if self.domains().is_false(condition) {
                continue;
            }
            if !is_same_size {
                self.engine.post(ListOrder { condition, x, y, is_strict });
                continue;
            }
            self.engine.post(SameSizeOrder { condition, x, y, is_strict });
            if self.domains().is_true(condition) {
                self.post_interval_order([x, y], is_strict)?;
            }
        }
        Ok(())
    }

    pub fn post_set_element(&mut self, index: Int, items: &[Set], result: &Set) -> Outcome {
        let candidates = self.choices(index, items)?;
        let universe = self.sets.common_universe(candidates.iter().map(|choice| choice.1).chain([result]), None);
        let needed = overhang(result, &universe);
        let result = self.set_in(result, &universe)?;
        let mut choices = Vec::new();
        for (selector, item) in candidates {
            if overhang(item, &universe) == needed {
                choices.push((selector, self.set_in(item, &universe)?));
            } else {
                self.clause([!selector])?;
            }
        }
        let sets: Vec<SetVar> = choices.iter().map(|choice| choice.1).chain([result]).collect();
        if let Some(sizes) = self.sizes_for_reasoning(&sets)? {
            let result = sizes[choices.len()];
            self.engine.post(Element { choices: choices.iter().map(|choice| choice.0).zip(sizes).collect(), result });
        }
        self.engine.post(SetElement { choices: choices.into(), result });
        Ok(())
    }

    pub fn post_overlap(&mut self, terms: [&Set; 2], size: Count) -> Outcome {
        if let [Set::Const(left), Set::Const(right)] = terms {
            return self.post_count(&Set::Const(Arc::new(left.intersection(right))), size);
        }
        if terms[0] == terms[1] {
            return self.post_count(terms[0], size);
        }
        let (sets, universe) = self.line_up(terms, None)?;
        let limits = self.limits(size, universe.list.len() as i64)?;
        let is_covered = self.post_interval_overlap(sets, limits)?;
        if is_covered && matches!(size, Count::Within(..)) {
            return Ok(());
        }
        let sizes = self.sizes_for_reasoning(&sets)?;
        self.post_regions(sets, limits, sizes.as_deref())
    }

    fn post_count(&mut self, set: &Set, size: Count) -> Outcome {
        match (size, set) {
            (Count::Equals(size), _) => self.post_cardinality(set, size),
            (Count::Within(low, high), Set::Const(elements)) => {
                self.insist(i64::try_from(elements.len()).is_ok_and(|size| (low..=high).contains(&size)))
            }
            (Count::Within(low, high), Set::Var(id)) => {
                let set = self.set_var(*id);
                let size = self.size_of(set)?;
                self.restrict(size.into(), &RangeSet::interval(low, high))
            }
        }
    }

    /// Variables within `0..=most` that bound a count from below and from above.
    fn limits(&mut self, size: Count, most: i64) -> Result<[IntVar; 2], Conflict> {
        match size {
            Count::Equals(size) => {
                let size: IntView = self.view(size)?;
                self.restrict(size, &RangeSet::interval(0, most))?;
                Ok([self.materialise(size)?; 2])
            }
            Count::Within(low, high) => {
                let (low, high) = (low.max(0), high.min(most));
                self.insist(low <= high)?;
                Ok([self.constant(low)?, self.constant(high)?])
            }
        }
    }

    /// Posts `least <= |x ∩ y| <= most` on the regions of the Venn diagram: on the intersection
    /// itself and, given the sets' sizes, on the other three.
    fn post_regions(&mut self, [x, y]: [SetVar; 2], [least, most]: [IntVar; 2], sizes: Option<&[IntVar]>) -> Outcome {
        let capacity = (x.word_count() * WORD_BITS) as i64;
        let regions =
            &[(true, true), (true, false), (false, true), (false, false)][..if sizes.is_some() { 4 } else { 1 }];
        for (&(in_x, in_y), is_outside) in regions.iter().flat_map(|region| [(region, false), (region, true)]) {
            // The region's size is |x∩y|, |x| - |x∩y|, |y| - |x∩y| or capacity - |x| - |y| + |x∩y|.
            let grows_with_overlap = (in_x == in_y) != is_outside;
            let is_idle = if grows_with_overlap {
                let domains = &self.engine.domains;
                let smallest =
                    sizes.map_or(domains.members(x).len() as i64, |s| domains.ub(s[0]).min(domains.ub(s[1])));
                least != most && domains.lb(most) >= smallest
            } else {
                least != most && self.domains().ub(least) == 0
            };
            if is_idle {
                continue;
            }
            let mut terms = vec![if grows_with_overlap { most } else { -least }];
            if let Some(sizes) = sizes {
                terms.extend((!in_y).then_some(sizes[0].with_sign(in_x != is_outside)));
                terms.extend((!in_x).then_some(sizes[1].with_sign(in_y != is_outside)));
            }
            let mut constant = if (!in_x && !in_y) != is_outside { capacity } else { 0 };
            terms.retain(|&term| self.engine.domains.value(term).inspect(|value| constant += value).is_none());
            let (region, terms) = (Region { statuses: [(x, in_x), (y, in_y)], is_outside }, terms.into());
            match x.word_count() {
                1 => post_kernel(&mut self.engine, RegionCount::<1> { region, constant, terms }),
                2 => post_kernel(&mut self.engine, RegionCount::<2> { region, constant, terms }),
                4 => post_kernel(&mut self.engine, RegionCount::<4> { region, constant, terms }),
                _ => post_kernel(&mut self.engine, RegionCount::<0> { region, constant, terms }),
            };
        }
        Ok(())
    }
}
