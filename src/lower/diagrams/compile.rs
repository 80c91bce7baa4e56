//! Turns one constraint on sets into a relation.

use std::sync::Arc;

use super::automata;
use super::relation::{Level, Relation, Role, Zone};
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
                let (roles, guard) = ([self.set_role(left)?, self.set_role(right)?], self.guard(*control)?);
                compare(&roles, *relation, budget).and_then(|holds| guarded(guard, &holds, budget))
            }
            Constraint::Test(Predicate::Member(element, set), control) => {
                let (element, set, guard) = (self.view(*element)?, self.set_role(set)?, self.guard(*control)?);
                self.int_role(element, Zone::Elements).and_then(|element| {
                    let has_value = automata::share(std::slice::from_ref(&element), 1, 1, budget)?;
                    let holds = automata::share(&[element, set], 1, i64::MAX, budget)?;
                    guarded(guard, &holds, budget)?.and(&has_value, budget)
                })
            }
            Constraint::SetOperation { operator, left, right, result } => {
                automata::for_all(&self.set_roles([left, right, result])?, operation_table(*operator), budget)
            }
            Constraint::Cardinality { set, size } => self.compile_count(&[set], Count::Equals(*size), budget)?,
            Constraint::Overlap { left, right, size } => self.compile_count(&[left, right], *size, budget)?,
            Constraint::SetExtremum { extreme, set: set @ Set::Var(id), result } => {
                let (set, result) = (self.set_role(set)?, self.view(*result)?);
                self.restrict(result, &self.model.sets[id.index()].universe)?;
                let result = self.int_role(result, Zone::Elements);
                result.and_then(|result| automata::extremum(&[set, result], *extreme, budget))
            }
            Constraint::SetElement { index, items, result } => self.compile_element(*index, items, result, budget)?,
            Constraint::Formula(formula) => {
                let (roles, guard) = (self.set_roles(&*formula.sets)?, self.guard(Control::Iff(formula.flag))?);
                automata::formula(formula, roles, budget).and_then(|holds| guarded(guard, &holds, budget))
            }
            _ => None,
        })
    }

    fn compile_count(&mut self, sets: &[&Set], count: Count, budget: &Budget) -> Compiled {
        let mut roles = self.set_roles(sets.iter().copied())?;
        let size = match count {
            Count::Within(least, most) => return Ok(automata::share(&roles, least, most, budget)),
            Count::Equals(size) => self.view(size)?,
        };
        if let IntView::Const(size) = size {
            return Ok(automata::share(&roles, size, size, budget));
        }
        let most = roles.iter().map(Role::capacity).min().unwrap_or(0);
        self.restrict(size, &RangeSet::interval(0, i64::try_from(most).unwrap_or(i64::MAX)))?;
        Ok(self.int_role(size, Zone::Tail).and_then(|role| {
            roles.push(role);
            automata::share_exactly(&roles, size.ub(&self.engine.domains), budget)
        }))
    }

    fn compile_element(&mut self, index: Int, items: &[Set], result: &Set, budget: &Budget) -> Compiled {
        let (choices, result) = (self.choices(index, items)?, self.set_role(result)?);
        let items = self.set_roles(choices.iter().map(|choice| choice.1))?;
        let selectors = choices.iter().map(|choice| choice.0).zip(1..);
        let levels =
            Vec::from_iter(selectors.map(|(lit, element)| Level { zone: Zone::Head, element, set: None, lit }));
        let Some(has_index) = automata::share(&[Role::Var(levels.clone())], 1, 1, budget) else { return Ok(None) };
        Ok(levels.into_iter().zip(items).try_fold(has_index, |relation, (level, item)| {
            let is_result = compare(&[item, result.clone()], SetRelation::Eq, budget)?;
            relation.and(&Relation::at(level, true).implies(&is_result, budget)?, budget)
        }))
    }

    fn set_roles<'t>(&mut self, terms: impl IntoIterator<Item = &'t Set>) -> Result<Vec<Role>, Conflict> {
        terms.into_iter().map(|term| self.set_role(term)).collect()
    }

    /// A diagram sees a wide set through a copy of it as a bit vector.
    fn set_role(&mut self, term: &Set) -> Result<Role, Conflict> {
        let universe = match *term {
            Set::Const(ref elements) => return Ok(Role::Const(elements.clone())),
            Set::Var(id) if self.sets.is_wide(id) => self.sets.universe(&self.model.sets[id.index()].universe),
            Set::Var(id) => self.sets.universe_of(id).clone(),
        };
        let set = self.set_in(term, &universe)?;
        let members = self.engine.domains.members(set).iter().zip(&*universe.list);
        let level = |(&lit, &element)| Level { zone: Zone::Elements, element, set: Some(set), lit };
        Ok(Role::Var(members.map(level).collect()))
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
