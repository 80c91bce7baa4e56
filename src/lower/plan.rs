//! The search plan, restated over engine variables.
//!
//! Lowering calls `plan` once all constraints have had their first turn, and returns the result beside the engine.

use super::Lowering;
use crate::engine::{Conflict, Span};
use crate::model::{self, Bool, Branching, Delegate, Hint, Int, Occurrences, Set, Terms, Variable};
use crate::search::{self, Covering, Item, Phase, Plan, Preference, Relaxation, Strategy};

impl Lowering<'_> {
    pub fn plan(&mut self) -> Result<Plan, Conflict> {
        let model = self.model;
        let count = || model.plan.goes_by_degree().then(|| Occurrences::in_constraints(model));
        let degrees = model.plan.degrees.clone().or_else(count);

        let mut plan = Plan {
            restart: model.plan.restart,
            is_restarted_by_caller: !model.plan.hooks.is_empty(),
            ..Plan::default()
        };
        plan.phases = self.phases(&model.plan.branchings, degrees.as_ref())?;
        for strategy in &model.plan.strategies {
            plan.strategies.push(match strategy {
                model::Strategy::Branchings(branchings) => Strategy::Phases(self.phases(branchings, None)?),
                model::Strategy::LeastCovered { sets, .. }
                    if sets.iter().any(|set| matches!(set, Set::Var(id) if self.sets.is_wide(*id))) =>
                {
                    continue;
                }
                model::Strategy::LeastCovered { sets, size } => {
                    let universe = self.sets.common_universe(&**sets, None);
                    let sets = sets.iter().map(|set| self.set_in(set, &universe)).collect::<Result<_, _>>()?;
                    Strategy::LeastCovered(Covering::new(sets, universe.list.len(), *size))
                }
            });
        }
        for output in &model.outputs {
            plan.shown.extend(self.items(&output.terms)?.into_iter().map(|entry| entry.1));
        }
        let mut preferences = Vec::new();
        for &(ref hint, place) in &model.plan.warm_start {
            self.add_preferences(hint, &mut preferences)?;
            plan.warm_start.extend(preferences.drain(..).map(|preference| search::Hint { preference, place }));
        }
        if let Some(relaxation) = &model.plan.relaxation {
            let items = self.items(&relaxation.terms)?.into_iter().map(|entry| entry.1).collect();
            plan.relaxation = Some(Relaxation { items, kept_percent: relaxation.kept_percent });
        }
        plan.cost = model.objective.map(|objective| self.cost(objective)).transpose()?;
        if plan.cost.is_some() {
            plan.layout = self.layout()?;
        }
        Ok(plan)
    }

    fn phases(&mut self, branchings: &[Branching], degrees: Option<&Occurrences>) -> Result<Vec<Phase>, Conflict> {
        let phase = |branching: &Branching| {
            let (variables, items): (Vec<Variable>, Vec<Item>) = self.items(&branching.terms)?.into_iter().unzip();
            let degrees = variables.iter().filter_map(|&variable| Some(degrees?.of(variable))).collect();
            let delegate = |&Delegate { search, part, choice, term }| {
                Ok(Delegate { search, part, choice, term: self.view(term)? })
            };
            let delegates = branching.delegates.iter().map(delegate).collect::<Result<_, _>>()?;
            Ok(Phase { items, degrees, variable: branching.variable, value: branching.value, delegates })
        };
        branchings.iter().map(phase).collect()
    }

    /// The variables among `terms`, each with what search should branch on for it.
    fn items(&mut self, terms: &Terms) -> Result<Vec<(Variable, Item)>, Conflict> {
        let mut variables = Vec::new();
        terms.for_each_variable(|variable| variables.push(variable));
        let mut item = |variable| {
            Ok(match variable {
                Variable::Int(id) => Item::Int(self.view(Int::Var(id))?),
                Variable::Bool(id) => Item::Int(self.lit(Bool::Var(id))?.into()),
                Variable::Set(id) if self.sets.is_wide(id) => Item::Wide(self.set_var(id)),
                Variable::Set(id) => Item::Set(self.set_var(id), self.sets.universe_of(id).list.clone()),
            })
        };
        variables.into_iter().map(|variable| Ok((variable, item(variable)?))).collect()
    }

    /// A value that the variable cannot take is no hint.
    fn add_preferences(&mut self, hint: &Hint, preferences: &mut Vec<Preference>) -> Result<(), Conflict> {
        match hint {
            Hint::Bool(term, value) => preferences.push(Preference::Lit(self.lit(*term)?.with_sign(*value))),
            Hint::Int(term, value) => preferences.extend(Preference::of(self.view(*term)?, *value)),
            Hint::Set(Set::Var(id), elements) if self.sets.is_wide(*id) => {
                let set = self.set_var(*id);
                for (range, holders) in self.model.sets[id.index()].universe.pieces(&[elements]) {
                    preferences
                        .push(Preference::Lit(self.domains().lasting_span_lit(set, Span::new(range, holders == 1))));
                }
            }
            Hint::Set(Set::Var(id), elements) => {
                for element in self.model.sets[id.index()].universe.iter() {
                    preferences
                        .push(Preference::Lit(self.member_lit(*id, element).with_sign(elements.contains(element))));
                }
            }
            Hint::Set(Set::Const(_), _) => {}
        }
        Ok(())
    }
}
