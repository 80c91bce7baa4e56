//! Set operations, inclusion, equality and set elements.
//!
//! `Lowering::post` sends them here unless a set is wide. The sets of a constraint are first numbered in a common
//! universe.

use super::set_variables::elements_outside;
use super::sum::Sum;
use super::{Guard, Lowering};
use crate::engine::{Lit, Outcome, SetVar};
use crate::model::{Int, Set, SetOperator, SetRelation};
use crate::propagators::set::{ElementClause, ExistsElement, ForAllElements, LongSetElement, SetElement};
use crate::sets::RangeSet;

// Literals of element clauses: in the left operand, the right one or the result, or not.
const X: (usize, bool) = (0, true);
const Y: (usize, bool) = (1, true);
const Z: (usize, bool) = (2, true);
const NOT_X: (usize, bool) = (0, false);
const NOT_Y: (usize, bool) = (1, false);
const NOT_Z: (usize, bool) = (2, false);

/// The clauses that define an operator, and weights on the three sizes whose sums are at most zero.
pub fn definition(operator: SetOperator) -> (&'static [ElementClause], &'static [[i64; 3]]) {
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
        let [left, right, result] = terms.map(|term| elements_outside(term, &universe));
        self.require(operator.apply(&left, &right) == result)?;
        let (clauses, size_rules) = definition(operator);
        ForAllElements { condition: Lit::TRUE, sets, clauses }.post(&mut self.engine);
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
            return self.tie(guard, Lit::constant(relation.holds(&RangeSet::default(), &RangeSet::default())));
        }
        match relation {
            SetRelation::Subset => self.post_inclusion(terms, false, guard),
            SetRelation::Eq => self.post_inclusion(terms, true, guard),
            SetRelation::Ne => self.post_inclusion(terms, true, guard.negated()),
            SetRelation::Le | SetRelation::Lt => self.post_set_order(terms, relation == SetRelation::Lt, guard),
            SetRelation::LengthLexLe | SetRelation::LengthLexLt => {
                self.post_length_lex_order(terms, relation == SetRelation::LengthLexLt, guard)
            }
        }
    }

    fn post_inclusion(&mut self, terms: [&Set; 2], is_symmetric: bool, guard: Guard) -> Outcome {
        let (sets @ [x, y], universe) = self.line_up(terms, None)?;
        let directions = &[(0, 1), (1, 0)][..=usize::from(is_symmetric)];
        if directions.iter().any(|&(inner, _)| !elements_outside(terms[inner], &universe).is_empty()) {
            return self.tie(guard, Lit::FALSE);
        }
        if !self.domains().is_false(guard.fails) {
            self.engine.post(ExistsElement { condition: guard.fails, x, y, is_symmetric });
        }
        if self.domains().is_false(guard.holds) {
            return Ok(());
        }
        const INCLUSIONS: &[ElementClause] = &[&[NOT_X, Y], &[X, NOT_Y]];
        ForAllElements { condition: guard.holds, sets, clauses: &INCLUSIONS[..directions.len()] }
            .post(&mut self.engine);
        let Some(sizes) = self.sizes_for_reasoning(&sets)? else { return Ok(()) };
        directions.iter().try_for_each(|&(inner, outer)| {
            self.post_at_most_zero(guard.holds, Sum::difference(sizes[inner].into(), sizes[outer].into()))
        })
    }

    pub fn post_set_element(&mut self, index: Int, items: &[Set], result: &Set) -> Outcome {
        let candidates = self.choices(index, items)?;
        let universe = self.sets.common_universe(candidates.iter().map(|choice| choice.1).chain([result]), None);
        let needed = elements_outside(result, &universe);
        let result = self.set_in(result, &universe)?;
        let mut choices = Vec::new();
        for (selector, item) in candidates {
            if elements_outside(item, &universe) == needed {
                choices.push((selector, self.set_in(item, &universe)?));
            } else {
                self.clause([!selector])?;
            }
        }
        let sets: Vec<SetVar> = choices.iter().map(|choice| choice.1).chain([result]).collect();
        if let Some(sizes) = self.sizes_for_reasoning(&sets)? {
            let result = sizes[choices.len()];
            self.post_element(choices.iter().map(|choice| choice.0).zip(sizes).collect(), result);
        }
        let element = SetElement { choices: choices.into(), result };
        if element.choices.len() > self.tuning.max_scanned_items {
            let long = LongSetElement::new(self.domains(), element);
            self.engine.post(long);
        } else {
            self.engine.post(element);
        }
        Ok(())
    }
}
