//! The set builtins, where at least one of the sets is wide.
//!
//! `Lowering::post` sends any constraint with a wide set to `post_on_ranges`, in place of the propagators on bit
//! vectors.

use std::sync::Arc;

use crate::engine::{Lit, Outcome};
use crate::lower::set_tables::{operation_table, relation_table};
use crate::lower::sum::Sum;
use crate::lower::{Guard, Lowering, set_constraints};
use crate::model::{Comparison, Constraint, Control, Count, Int, Predicate, Set, SetDomain, SetOperator, SetRelation};
use crate::propagators::formula::ranges::{Choice, Operand, RangeOrder};
use crate::sets::RangeSet;

impl Lowering<'_> {
    /// `constraint` has a wide set.
    pub fn post_on_ranges(&mut self, constraint: &Constraint) -> Outcome {
        match constraint {
            Constraint::Test(Predicate::Member(element, Set::Var(id)), control) => {
                self.guard(*control).and_then(|guard| self.post_wide_member(*element, *id, guard))
            }
            Constraint::Test(Predicate::SetCompare(left, relation, right), control) => {
                let (operands, guard) = ([left, right].map(|set| self.operand(set)), self.guard(*control)?);
                self.post_wide_compare(operands, *relation, guard)
            }
            Constraint::SetOperation { operator, left, right, result } => {
                let operands = [left, right, result].map(|set| self.operand(set));
                self.post_wide_operation(*operator, &operands)
            }
            Constraint::Cardinality { set, size } => self.post_cardinality(set, *size),
            Constraint::SetExtremum { extreme, set: Set::Var(id), result } => {
                self.post_wide_extremum(*extreme, *id, *result)
            }
            Constraint::SetElement { index, items, result } => self.post_wide_element(*index, items, result),
            Constraint::Overlap { left, right, size } => self.post_wide_overlap([left, right], *size),
            Constraint::SetSystem { sets, least, most, is_ordered } => {
                for (index, later) in sets.iter().enumerate() {
                    for earlier in &sets[..index] {
                        let (left, right, size) = (earlier.clone(), later.clone(), Count::Within(*least, *most));
                        self.post(&Constraint::Overlap { left, right, size })?;
                    }
                }
                sets.windows(2).filter(|_| *is_ordered).try_for_each(|pair| {
                    let order = Predicate::SetCompare(pair[0].clone(), SetRelation::LengthLexLe, pair[1].clone());
                    self.post(&Constraint::Test(order, Control::Holds))
                })
            }
            Constraint::Formula(formula) => self.post_formula(formula),
            _ => unreachable!("a set in a global constraint is not wide"),
        }
    }

    fn post_wide_operation(&mut self, operator: SetOperator, operands: &[Operand; 3]) -> Outcome {
        self.post_for_all(Guard::HOLDS, operation_table(operator), operands);
        let Some(sizes) = self.operand_sizes(operands)? else { return Ok(()) };
        if operator == SetOperator::Intersection {
            // The union of the operands fits in their reach.
            let excess = Sum::of([(1, sizes[0]), (1, sizes[1]), (-1, sizes[2])]);
            self.post_at_most_zero(Lit::TRUE, excess.plus(-(self.reach(&operands[..2]).len() as i128)))?;
        }
        let rules = set_constraints::definition(operator).1;
        rules
            .iter()
            .try_for_each(|weights| self.post_at_most_zero(Lit::TRUE, Sum::of((0..3).map(|i| (weights[i], sizes[i])))))
    }

    fn post_wide_compare(&mut self, operands: [Operand; 2], relation: SetRelation, guard: Guard) -> Outcome {
        if operands[0] == operands[1] {
            return self.tie(guard, Lit::constant(relation.holds(&RangeSet::default(), &RangeSet::default())));
        }
        if let Some((table, is_negated)) = relation_table(relation) {
            let guard = if is_negated { guard.negated() } else { guard };
            self.post_for_all(guard, table, &operands);
            let Some(sizes) = self.operand_sizes(&operands)? else { return Ok(()) };
            let comparison = if relation == SetRelation::Subset { Comparison::Le } else { Comparison::Eq };
            return self.post_comparison(Sum::difference(sizes[0], sizes[1]), comparison, Guard::only_if(guard.holds));
        }
        let is_strict = matches!(relation, SetRelation::Lt | SetRelation::LengthLexLt);
        for (mut condition, order, is_strict) in self.directions(guard, is_strict) {
            let [x, y] = order.map(|index| operands[index].clone());
            if matches!(relation, SetRelation::LengthLexLe | SetRelation::LengthLexLt) {
                let difference = Sum::difference(self.operand_size(&x)?, self.operand_size(&y)?);
                self.post_at_most_zero(condition, difference.clone())?;
                let is_smaller = self.reify(difference.plus(1), Comparison::Le)?;
                condition = !self.any(&[!condition, is_smaller])?;
            }
            self.engine.post(RangeOrder { condition, x, y, is_strict });
        }
        Ok(())
    }

    fn post_wide_element(&mut self, index: Int, items: &[Set], result: &Set) -> Outcome {
        let (mut choices, result) = (Vec::new(), self.operand(result));
        for (selector, item) in self.choices(index, items)? {
            let item = self.operand(item);
            self.post_wide_compare([item.clone(), result.clone()], SetRelation::Eq, Guard::only_if(selector))?;
            choices.push((selector, item));
        }
        self.engine.post(Choice { choices, result });
        Ok(())
    }

    /// Gives the intersection a wide set of its own, and counts that.
    fn post_wide_overlap(&mut self, terms: [&Set; 2], count: Count) -> Outcome {
        let [x, y] = terms.map(|term| self.operand(term));
        let universe = self.reach(std::slice::from_ref(&x)).intersection(&self.reach(std::slice::from_ref(&y)));
        let shared = self.new_wide_set(&Arc::new(universe), SetDomain::Ranges);
        let size = self.size_of(shared)?.into();
        match count {
            Count::Equals(term) => self.view(term).and_then(|view| self.equate(Lit::TRUE, size, view))?,
            Count::Within(low, high) => self.restrict(size, &RangeSet::interval(low, high))?,
        }
        self.post_wide_operation(SetOperator::Intersection, &[x, y, Operand::Wide(shared)])
    }
}
