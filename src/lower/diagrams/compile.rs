//! Turns one constraint on sets into a relation.

use std::sync::Arc;

use super::automata;
use super::relation::{Level, Relation, Role, Zone};
use crate::engine::{Conflict, IntView};
use crate::lower::set_tables::{operation_table, relation_table};
use crate::lower::{Guard, Lowering};
use crate::model::{Constraint, Count, Int, Predicate, Set, SetRelation};
use crate::sets::{Budget, Diagram, RangeSet};

impl Lowering<'_> {
    /// `None` if the diagram is over the budget, or an integer has too many values for a literal each.
    /// `constraint` is elementary, is no set system and has no wide set.
    pub(super) fn compile(&mut self, constraint: &Constraint, budget: &Budget) -> Result<Option<Relation>, Conflict> {
        Ok(match constraint {
            Constraint::Test(Predicate::SetCompare(left, relation, right), control) => {
                let (roles, guard) = ([left, right].map(|set| self.set_role(set)), self.guard(*control)?);
                compare(&roles, *relation, budget).and_then(|holds| guarded(guard, &holds, budget))
            }
            Constraint::Test(Predicate::Member(element, set), control) => {
                let (element, guard) = (self.view(*element)?, self.guard(*control)?);
                self.int_role(element, Zone::Elements).and_then(|element| {
                    let has_value = automata::share(std::slice::from_ref(&element), 1, 1, budget)?;
                    let holds = automata::share(&[element, self.set_role(set)], 1, i64::MAX, budget)?;
                    guarded(guard, &holds, budget)?.and(&has_value, budget)
                })
            }
            Constraint::SetOperation { operator, left, right, result } => {
                let roles = [left, right, result].map(|set| self.set_role(set));
                automata::for_all(&roles, operation_table(*operator), budget)
            }
            Constraint::Cardinality { set, size } => self.compile_count(&[set], Count::Equals(*size), budget)?,
            Constraint::Overlap { left, right, size } => self.compile_count(&[left, right], *size, budget)?,
            Constraint::SetExtremum { extreme, set: set @ Set::Var(id), result } => {
                let result = self.view(*result)?;
                self.restrict(result, &self.model.sets[id.index()].universe)?;
                let roles = self.int_role(result, Zone::Elements).map(|result| [self.set_role(set), result]);
                roles.and_then(|roles| automata::extremum(&roles, *extreme, budget))
            }
            Constraint::SetElement { index, items, result } => self.compile_element(*index, items, result, budget)?,
            Constraint::Formula(formula) => {
                automata::formula(formula, formula.sets.iter().map(|set| self.set_role(set)).collect(), budget)
            }
            _ => None,
        })
    }

    fn compile_count(&mut self, sets: &[&Set], count: Count, budget: &Budget) -> Result<Option<Relation>, Conflict> {
        let mut roles: Vec<Role> = sets.iter().map(|set| self.set_role(set)).collect();
        let size = match count {
            Count::Within(least, most) => return Ok(automata::share(&roles, least, most, budget)),
            Count::Equals(size) => self.view(size)?,
        };
        if let IntView::Const(size) = size {
            return Ok(automata::share(&roles, size, size, budget));
        }
        let capacities =
            roles.iter().filter_map(|role| if let Role::Var(levels) = role { Some(levels.len()) } else { None });
        self.restrict(size, &RangeSet::interval(0, capacities.min().map_or(i64::MAX, |most| most as i64)))?;
        Ok(self.int_role(size, Zone::Tail).and_then(|role| {
            roles.push(role);
            automata::share_exactly(&roles, size.ub(&self.engine.domains), budget)
        }))
    }

    fn compile_element(
        &mut self,
        index: Int,
        items: &[Set],
        result: &Set,
        budget: &Budget,
    ) -> Result<Option<Relation>, Conflict> {
        let (choices, result) = (self.choices(index, items)?, self.set_role(result));
        let levels: Vec<Level> = choices
            .iter()
            .zip(1..)
            .map(|(choice, element)| Level { zone: Zone::Head, element, set: None, lit: choice.0 })
            .collect();
        let Some(has_index) = automata::share(&[Role::Var(levels.clone())], 1, 1, budget) else { return Ok(None) };
        Ok(levels.into_iter().zip(choices).try_fold(has_index, |relation, (level, (_, item))| {
            let is_result = compare(&[self.set_role(item), result.clone()], SetRelation::Eq, budget)?;
            relation.and(&Relation::at(level, true).implies(&is_result, budget)?, budget)
        }))
    }

    fn set_role(&mut self, term: &Set) -> Role {
        let id = match term {
            Set::Const(elements) => return Role::Const(elements.clone()),
            Set::Var(id) => *id,
        };
        let set = self.set_var(id);
        let members = self.engine.domains.members(set).iter().zip(&*self.sets.universe_of(id).list);
        let level = |(&lit, &element)| Level { zone: Zone::Elements, element, set: Some(set), lit };
        // One level too many is enough to have the set refused.
        Role::Var(members.take(Diagram::MAX_LEVELS + 1).map(level).collect())
    }

    fn int_role(&mut self, view: IntView, zone: Zone) -> Option<Role> {
        if let IntView::Const(value) = view {
            return Some(Role::Const(Arc::new(RangeSet::interval(value, value))));
        }
        let values = self.try_value_lits(&[view])?.pop()?;
        Some(Role::Var(values.into_iter().map(|(element, lit)| Level { zone, element, set: None, lit }).collect()))
    }
}

fn compare(roles: &[Role; 2], relation: SetRelation, budget: &Budget) -> Option<Relation> {
    let Some((table, is_negated)) = relation_table(relation) else { return automata::order(roles, relation, budget) };
    automata::for_all(roles, table, budget).map(|holds| if is_negated { holds.negated() } else { holds })
}

fn guarded(guard: Guard, holds: &Relation, budget: &Budget) -> Option<Relation> {
    let when_true = Relation::literal(guard.holds).implies(holds, budget)?;
    when_true.and(&Relation::literal(guard.fails).implies(&holds.negated(), budget)?, budget)
}
