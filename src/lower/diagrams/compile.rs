//! Turns one constraint on sets into a relation.
//!
//! `post_diagrams` calls `compile` for each constraint that asks for a diagram, with a budget of nodes.

use std::sync::Arc;

use super::automata;
use super::relation::{Level, Operand, Relation, Zone};
use crate::engine::{Conflict, IntView};
use crate::lower::set_tables::{operation_table, relation_table};
use crate::lower::{Guard, Lowering};
use crate::model::{Constraint, Control, Count, Int, Predicate, Set, SetRelation};
use crate::sets::{Budget, RangeSet};

/// `None` if the diagram is over the budget, or an integer has too many values for a literal each.
type Compiled = Result<Option<Relation>, Conflict>;

impl Lowering<'_> {
    /// `constraint` is elementary and is no set system.
    pub(super) fn compile(&mut self, constraint: &Constraint, budget: &Budget) -> Compiled {
        Ok(match constraint {
            Constraint::Test(Predicate::SetCompare(left, relation, right), control) => {
                let (operands, guard) = ([self.set_operand(left)?, self.set_operand(right)?], self.guard(*control)?);
                compare(&operands, *relation, budget).and_then(|holds| guarded(guard, &holds, budget))
            }
            Constraint::Test(Predicate::Member(element, set), control) => {
                let (element, set, guard) = (self.view(*element)?, self.set_operand(set)?, self.guard(*control)?);
                self.int_operand(element, Zone::Elements).and_then(|element| {
                    let has_value = automata::share(std::slice::from_ref(&element), 1, 1, budget)?;
                    let holds = automata::share(&[element, set], 1, i64::MAX, budget)?;
                    guarded(guard, &holds, budget)?.and(&has_value, budget)
                })
            }
            Constraint::SetOperation { operator, left, right, result } => {
                automata::for_all(&self.set_operands([left, right, result])?, operation_table(*operator), budget)
            }
            Constraint::Cardinality { set, size } => self.compile_count(&[set], Count::Equals(*size), budget)?,
            Constraint::Overlap { left, right, size } => self.compile_count(&[left, right], *size, budget)?,
            Constraint::SetExtremum { extreme, set: set @ Set::Var(id), result } => {
                let (set, result) = (self.set_operand(set)?, self.view(*result)?);
                self.restrict(result, &self.model.sets[id.index()].universe)?;
                let result = self.int_operand(result, Zone::Elements);
                result.and_then(|result| automata::extremum(&[set, result], *extreme, budget))
            }
            Constraint::SetElement { index, items, result } => self.compile_element(*index, items, result, budget)?,
            Constraint::Formula(formula) => {
                let (operands, guard) = (self.set_operands(&*formula.sets)?, self.guard(Control::Iff(formula.flag))?);
                automata::formula(formula, operands, budget).and_then(|holds| guarded(guard, &holds, budget))
            }
            _ => None,
        })
    }

    fn compile_count(&mut self, sets: &[&Set], count: Count, budget: &Budget) -> Compiled {
        let mut operands = self.set_operands(sets.iter().copied())?;
        let size = match count {
            Count::Within(least, most) => return Ok(automata::share(&operands, least, most, budget)),
            Count::Equals(size) => self.view(size)?,
        };
        if let IntView::Const(size) = size {
            return Ok(automata::share(&operands, size, size, budget));
        }
        let most = operands.iter().map(Operand::capacity).min().unwrap_or(0);
        self.restrict(size, &RangeSet::interval(0, i64::try_from(most).unwrap_or(i64::MAX)))?;
        Ok(self.int_operand(size, Zone::Tail).and_then(|operand| {
            operands.push(operand);
            automata::share_exactly(&operands, size.ub(&self.engine.domains), budget)
        }))
    }

    fn compile_element(&mut self, index: Int, items: &[Set], result: &Set, budget: &Budget) -> Compiled {
        let (choices, result) = (self.choices(index, items)?, self.set_operand(result)?);
        let items = self.set_operands(choices.iter().map(|choice| choice.1))?;
        let selectors = choices.iter().map(|choice| choice.0).zip(1..);
        let levels =
            Vec::from_iter(selectors.map(|(lit, element)| Level { zone: Zone::Head, element, set: None, lit }));
        let Some(has_index) = automata::share(&[Operand::Var(levels.clone())], 1, 1, budget) else { return Ok(None) };
        Ok(levels.into_iter().zip(items).try_fold(has_index, |relation, (level, item)| {
            let is_result = compare(&[item, result.clone()], SetRelation::Eq, budget)?;
            relation.and(&Relation::at(level, true).implies(&is_result, budget)?, budget)
        }))
    }

    fn set_operands<'t>(&mut self, terms: impl IntoIterator<Item = &'t Set>) -> Result<Vec<Operand>, Conflict> {
        terms.into_iter().map(|term| self.set_operand(term)).collect()
    }

    /// A diagram sees a wide set through a copy of it as a bit vector.
    fn set_operand(&mut self, term: &Set) -> Result<Operand, Conflict> {
        let universe = match *term {
            Set::Const(ref elements) => return Ok(Operand::Const(elements.clone())),
            Set::Var(id) if self.sets.is_wide(id) => self.sets.universe(&self.model.sets[id.index()].universe),
            Set::Var(id) => self.sets.universe_of(id).clone(),
        };
        let set = self.set_in(term, &universe)?;
        let members = self.engine.domains.members(set).iter().zip(&*universe.list);
        let level = |(&lit, &element)| Level { zone: Zone::Elements, element, set: Some(set), lit };
        Ok(Operand::Var(members.map(level).collect()))
    }

    fn int_operand(&mut self, view: IntView, zone: Zone) -> Option<Operand> {
        if let IntView::Const(value) = view {
            return Some(Operand::Const(Arc::new(RangeSet::interval(value, value))));
        }
        let values = self.try_value_lits(&[view])?.pop()?;
        Some(Operand::Var(values.into_iter().map(|(element, lit)| Level { zone, element, set: None, lit }).collect()))
    }
}

fn compare(operands: &[Operand; 2], relation: SetRelation, budget: &Budget) -> Option<Relation> {
    let Some((table, is_negated)) = relation_table(relation) else {
        return automata::order(operands, relation, budget);
    };
    automata::for_all(operands, table, budget).map(|holds| if is_negated { holds.negated() } else { holds })
}

fn guarded(guard: Guard, holds: &Relation, budget: &Budget) -> Option<Relation> {
    let when_true = Relation::literal(guard.holds).implies(holds, budget)?;
    when_true.and(&Relation::literal(guard.fails).implies(&holds.negated(), budget)?, budget)
}
