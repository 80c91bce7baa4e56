//! The way back from engine variables to model variables.
//!
//! Lowering returns a [`VariableMap`] with the engine, and the tree search calls its `read` at each solution.

use std::rc::Rc;
use std::sync::Arc;

use super::Lowering;
use super::universe::Universe;
use crate::engine::{Conflict, Domains, IntView, Lit, SetVar};
use crate::model::{Assignment, Bool, BoolId, Int, IntId, SetId};
use crate::propagators::floats::Bridge;
use crate::search::Preference;

/// What each model variable became.
pub struct VariableMap {
    pub ints: Vec<IntView>,
    pub bools: Vec<Lit>,
    pub sets: Vec<(SetVar, Arc<Universe>)>,
    pub floats: Option<Rc<Bridge>>,
}

impl VariableMap {
    /// Copies the values of fixed domains.
    pub fn read(&self, domains: &Domains, values: &mut Assignment) {
        self.floats.iter().for_each(|bridge| values.floats.0.clone_from(&bridge.solution.borrow().values));
        values.ints.clear();
        values.ints.extend(self.ints.iter().map(|view| view.lb(domains)));
        values.bools.clear();
        values.bools.extend(self.bools.iter().map(|&lit| domains.is_true(lit)));
        values.sets.resize_with(self.sets.len(), Default::default);
        for (value, (set, universe)) in values.sets.iter_mut().zip(&self.sets) {
            if universe.list.is_empty() && domains.is_wide(*set) {
                value.clone_from(&domains.ranges(*set).required);
            } else {
                value.refill(domains.elements(*set, |word| word.required).map(|index| universe.list[index]));
            }
        }
    }

    /// The values of a solution of the model as it was read, for the engine's variables. Those that presolve added get
    /// none, nor do sets that are kept as ranges.
    pub fn preferences(&self, domains: &Domains, values: &Assignment) -> Vec<Preference> {
        let mut preferences = Vec::new();
        for (&view, &value) in self.ints.iter().zip(&values.ints) {
            let preference = Preference::of(view, value);
            if let Some(Preference::Value(var, value)) = preference {
                preferences.extend(domains.find_equal(var, value).map(Preference::Lit));
            }
            preferences.extend(preference);
        }
        let mut lits: Vec<Lit> =
            self.bools.iter().zip(&values.bools).map(|(lit, &value)| lit.with_sign(value)).collect();
        for ((set, universe), value) in self.sets.iter().zip(&values.sets).filter(|entry| !entry.0.1.list.is_empty()) {
            let members = domains.members(*set).iter().zip(universe.list.iter());
            lits.extend(members.map(|(lit, &element)| lit.with_sign(value.contains(element))));
        }
        preferences.extend(lits.into_iter().map(Preference::Lit));
        preferences
    }
}

impl Lowering<'_> {
    /// Also translates the variables that no constraint mentions.
    pub fn variable_map(&mut self) -> Result<VariableMap, Conflict> {
        let model = self.model;
        let ints = (0..model.ints.len() as u32).map(|id| self.view(Int::Var(IntId(id)))).collect::<Result<_, _>>()?;
        let bools = (0..model.bool_count).map(|id| self.lit(Bool::Var(BoolId(id)))).collect::<Result<_, _>>()?;
        let sets =
            (0..model.sets.len() as u32).map(SetId).map(|id| (self.set_var(id), self.sets.universe_of(id).clone()));
        Ok(VariableMap { ints, bools, sets: sets.collect(), floats: None })
    }
}
