//! Length-lex pruning for the set constraints that have no propagator of their own for it.
//!
//! Such a constraint is lowered once more, alone and with sizes, and that engine filters the boxes
//! of its sets' intervals. That is slow, so it runs on credit.

use indexmap::IndexSet;

use crate::engine::{Conflict, IntView, Lit, Outcome, SetVar};
use crate::lower::set_intervals::for_width;
use crate::lower::{Lowered, Lowering, lower_with};
use crate::model::{
    Constraint, Control, IntDomain, Model, Predicate, Set, SetDeclaration, SetDomain, SetGlobal, SetId, SetRelation,
    Variable,
};
use crate::propagators::set::{Lifted, SubEngine};
use crate::sets::RangeSet;

/// Whether it is about sets alone, and its own propagators ignore intervals.
fn is_liftable(constraint: &Constraint) -> bool {
    match constraint {
        Constraint::SetOperation { .. } | Constraint::SubsetOfUnion { .. } => true,
        Constraint::Test(Predicate::SetCompare(_, relation, _), Control::Holds) => {
            matches!(relation, SetRelation::Eq | SetRelation::Subset)
        }
        Constraint::SetGlobal(global) => {
            matches!(**global, SetGlobal::Union { .. } | SetGlobal::Intersection { .. } | SetGlobal::Partition { .. })
        }
        _ => false,
    }
}

impl Lowering<'_> {
    /// Says whether there were any to lift.
    pub(super) fn lift_set_constraints(&mut self) -> Result<bool, Conflict> {
        let mut has_lifted = false;
        for constraint in self.model.constraints.iter().filter(|constraint| is_liftable(constraint)) {
            let mut ids = IndexSet::new();
            constraint.for_each_variable(|variable| {
                if let Variable::Set(id) = variable {
                    ids.insert(id);
                }
            });
            let sets: Vec<SetVar> = ids.iter().map(|&id| self.set_var(id)).collect();
            // An interval that nothing else narrows would only restate the subset bounds and the size.
            if sets.first().is_some_and(|first| {
                sets.iter().all(|&set| self.keeps_interval(set) && set.word_count() == first.word_count())
            }) {
                self.lift(constraint, &ids, &sets)?;
                has_lifted = true;
            }
        }
        Ok(has_lifted)
    }

    /// `sets` are what the variables `ids` of `constraint` have become.
    fn lift(&mut self, constraint: &Constraint, ids: &IndexSet<SetId>, sets: &[SetVar]) -> Outcome {
        let Ok(Lowered { engine, map, .. }) =
            lower_with(&self.isolate(constraint, ids), SetDomain::Card, &self.engine.domains.context)
        else {
            return self.require(false);
        };
        // Alone, a set may qualify for ranges that its other constraints deny it. It then has no literals to copy.
        if map.sets.iter().any(|entry| engine.domains.is_wide(entry.0)) {
            return Ok(());
        }
        let copy = |(place, &id): (usize, &SetId)| -> (Vec<Lit>, IntView) {
            let (set, universe) = &map.sets[place];
            let lit = |&element| universe.index_of(element).map_or(Lit::FALSE, |at| engine.domains.members(*set)[at]);
            (self.sets.universe_of(id).list.iter().map(lit).collect(), map.ints[place])
        };
        let copies = ids.iter().enumerate().map(copy).collect();
        let (most, credit) = (self.tuning.max_lifted_combinations, self.domains().tuning().lifted_reward);
        for_width!(sets[0], {
            self.engine.post(Lifted::new(sets, SubEngine::<W>::new(engine, copies), most).on_credit(credit))
        });
        Ok(())
    }

    /// A model of `constraint` alone. Its sets are `ids`, in order, and its integers their sizes.
    fn isolate(&self, constraint: &Constraint, ids: &IndexSet<SetId>) -> Model {
        let mut model = Model { constraints: vec![constraint.clone()], ..Model::default() };
        model.replace_sets(|id| ids.get_index_of(&id).map(|place| Set::Var(SetId(place as u32))));
        for id in ids {
            let universe = self.model.sets[id.index()].universe.clone();
            let size = model.new_int(IntDomain::Finite(RangeSet::interval(0, universe.len() as i64).into()));
            let set = model.new_set(SetDeclaration { universe, domain: None });
            model.constraints.push(Constraint::Cardinality { set, size });
        }
        model
    }
}
