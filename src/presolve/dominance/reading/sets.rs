//! Sets as their memberships, each of which is a decision or a function of others.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Reader;
use crate::model::{Constraint, Count, Int, Set, SetGlobal, SetOperator, SetRelation, Variable, indexed};
use crate::presolve::dominance::network::{Form, Network, Subject};
use crate::sets::RangeSet;

/// By element that the set may hold: 1 if it does, and else 0.
pub type Members = Rc<BTreeMap<i64, Form>>;

fn member(set: &Members, element: i64) -> Form {
    set.get(&element).cloned().unwrap_or_default()
}

impl Reader<'_> {
    pub(super) fn set(&mut self, set: &Set) -> Option<Members> {
        let max_elements = u128::from(self.tuning.max_decision_elements);
        let listed = |elements: &RangeSet| (elements.len() <= max_elements).then_some(());
        let id = match set {
            Set::Var(id) => *id,
            Set::Const(elements) => {
                listed(elements)?;
                return elements
                    .iter()
                    .map(|element| Some((element, Form::constant(1)?)))
                    .collect::<Option<_>>()
                    .map(Rc::new);
            }
        };
        let (variable, universe) = (Variable::Set(id), &self.model.sets[id.index()].universe);
        if let Some(members) = self.sets.get(&variable) {
            return members.clone();
        }
        let members = listed(universe).filter(|()| self.has_room()).and_then(|()| {
            let flags = RangeSet::interval(0, 1);
            let member = |element| Some((element, self.undefined(variable, Subject::Membership(id, element), &flags)?));
            universe.iter().map(member).collect::<Option<_>>().map(Rc::new)
        });
        self.sets.insert(variable, members.clone());
        members
    }

    /// `function` of the memberships in `sets`, for each element that one of them may hold.
    fn by_element<'s>(
        &mut self,
        sets: impl IntoIterator<Item = &'s Set>,
        mut function: impl FnMut(&mut Network, &[Form]) -> Option<Form>,
    ) -> Option<BTreeMap<i64, Form>> {
        let sets: Vec<Members> = sets.into_iter().map(|set| self.set(set)).collect::<Option<_>>()?;
        let elements: RangeSet = sets.iter().flat_map(|set| set.keys().copied()).collect();
        let image = |element| {
            self.network.size += sets.len();
            self.has_room().then_some(())?;
            let flags: Vec<Form> = sets.iter().map(|set| member(set, element)).collect();
            Some((element, function(&mut self.network, &flags)?))
        };
        elements.iter().map(image).collect()
    }

    fn operation(&mut self, operator: SetOperator, left: &Set, right: &Set) -> Option<BTreeMap<i64, Form>> {
        self.by_element([left, right], |network, flags| match operator {
            SetOperator::Union => network.at_least(1, flags),
            SetOperator::Intersection => network.at_least(2, flags),
            SetOperator::Difference => network.difference(&flags[0], &flags[1]).and_then(|d| network.at_least(1, &[d])),
            SetOperator::SymmetricDifference => network.total(flags).and_then(|count| network.parity(&count)),
        })
    }

    /// As [`Self::equate`]. The universe of a defined set is a goal.
    fn equate_set(&mut self, result: &Set, mut members: BTreeMap<i64, Form>) -> Option<()> {
        if let Set::Var(id) = *result
            && self.is_result(Variable::Set(id))
        {
            let universe = &self.model.sets[id.index()].universe;
            let mut strays = members.iter().filter(|entry| !universe.contains(*entry.0));
            strays.try_for_each(|(_, flag)| self.require_equal(flag, &Form::default()))?;
            members.retain(|&element, _| universe.contains(element));
            self.sets.insert(Variable::Set(id), Some(Rc::new(members)));
            return Some(());
        }
        let (result, members) = (self.set(result)?, Rc::new(members));
        let elements: RangeSet = result.keys().chain(members.keys()).copied().collect();
        elements
            .iter()
            .try_for_each(|element| self.require_equal(&member(&result, element), &member(&members, element)))
    }

    pub(super) fn membership(&mut self, element: &Int, set: &Set) -> Option<(Form, RangeSet)> {
        let element = self.term(element)?;
        if let Set::Const(elements) = set {
            return Some((element, (**elements).clone()));
        }
        let (set, mut hits) = (self.set(set)?, Vec::new());
        for (&value, is_held) in set.range(element.range.low..=element.range.high) {
            let is_taken = self.network.indicator(&element, &RangeSet::interval(value, value))?;
            hits.push(self.network.at_least(2, &[is_taken, is_held.clone()])?);
        }
        Some((self.network.total(&hits)?, RangeSet::interval(1, i64::MAX)))
    }

    pub(super) fn set_comparison(
        &mut self,
        left: &Set,
        relation: SetRelation,
        right: &Set,
    ) -> Option<(Form, RangeSet)> {
        let (operator, allowed) = match relation {
            SetRelation::Eq => (SetOperator::SymmetricDifference, RangeSet::interval(0, 0)),
            SetRelation::Ne => (SetOperator::SymmetricDifference, RangeSet::interval(1, i64::MAX)),
            SetRelation::Subset => (SetOperator::Difference, RangeSet::interval(0, 0)),
            _ => return None,
        };
        let flags: Vec<Form> = self.operation(operator, left, right)?.into_values().collect();
        Some((self.network.total(&flags)?, allowed))
    }

    fn overlap(&mut self, left: &Set, right: &Set, size: Count) -> Option<()> {
        let shared: Vec<Form> = self.operation(SetOperator::Intersection, left, right)?.into_values().collect();
        self.require_count(&shared, size)
    }

    /// Requires that no two of `sets` share an element, and returns their union.
    fn disjoint_union(&mut self, sets: &[Set]) -> Option<BTreeMap<i64, Form>> {
        self.by_element(sets, |network, flags| {
            network.total(flags).and_then(|count| network.restrict(&count, &RangeSet::interval(0, 1)))
        })
    }

    pub(super) fn set_constraint(&mut self, constraint: &Constraint) -> Option<()> {
        match constraint {
            Constraint::SetOperation { operator, left, right, result } => {
                self.operation(*operator, left, right).and_then(|members| self.equate_set(result, members))
            }
            Constraint::Cardinality { set, size } => {
                let flags: Vec<Form> = self.set(set)?.values().cloned().collect();
                self.require_count(&flags, Count::Equals(*size))
            }
            Constraint::Overlap { left, right, size } => self.overlap(left, right, *size),
            Constraint::SetSystem { sets, least: ..=0, most: 0, is_ordered: false } => {
                self.disjoint_union(sets).map(drop)
            }
            Constraint::SetSystem { sets, least, most, is_ordered: false } => (0..sets.len()).try_for_each(|i| {
                sets[..i].iter().try_for_each(|earlier| self.overlap(earlier, &sets[i], Count::Within(*least, *most)))
            }),
            Constraint::SubsetOfUnion { set, sets } => {
                let covered = |network: &mut Network, flags: &[Form]| {
                    let surplus = network.sum(flags[1..].iter().map(|flag| (1, flag)).chain([(-1, &flags[0])]))?;
                    network.restrict(&surplus, &RangeSet::interval(0, i64::MAX))
                };
                self.by_element([set].into_iter().chain(&**sets), covered).map(drop)
            }
            Constraint::SetGlobal(global) => self.set_global(global),
            _ => None,
        }
    }

    fn set_global(&mut self, global: &SetGlobal) -> Option<()> {
        let (result, members) = match global {
            SetGlobal::Union { sets, result } => {
                (result, self.by_element(&**sets, |network, flags| network.at_least(1, flags))?)
            }
            SetGlobal::Intersection { sets, result } if !sets.is_empty() => {
                (result, self.by_element(&**sets, |network, flags| network.at_least(flags.len(), flags))?)
            }
            SetGlobal::Partition { sets, whole } => (whole, self.disjoint_union(sets)?),
            SetGlobal::Indicators { set, flags, start } => (set, (*start..=i64::MAX).zip(self.terms(flags)?).collect()),
            SetGlobal::WeightedSum { elements, weights, set, total } => {
                let set = self.set(set)?;
                let flags: Vec<Form> = elements.iter().map(|&element| member(&set, element)).collect();
                let sum = self.network.sum(weights.iter().copied().zip(&flags))?;
                return self.equate(total, sum);
            }
            SetGlobal::IntChannel { ints, start, sets, set_start } => {
                let ints = self.terms(ints)?;
                ints.iter().try_for_each(|int| self.network.place(int, *set_start, sets.len()).map(drop))?;
                return indexed(sets, *set_start).try_for_each(|(value, set)| {
                    self.has_room().then_some(())?;
                    let value = RangeSet::interval(value, value);
                    let flags = indexed(&ints, *start).map(|(i, int)| Some((i, self.network.indicator(int, &value)?)));
                    flags.collect::<Option<_>>().and_then(|members| self.equate_set(set, members))
                });
            }
            _ => return None,
        };
        self.equate_set(result, members)
    }
}
