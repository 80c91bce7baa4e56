//! How often each variable of a model is mentioned.

use super::{Hint, Model, Variable};

pub struct Occurrences {
    ints: Vec<u32>,
    bools: Vec<u32>,
    sets: Vec<u32>,
}

impl Occurrences {
    pub fn in_constraints(model: &Model) -> Self {
        let zeros = |count| vec![0; count];
        let mut counts = Self {
            ints: zeros(model.ints.len()),
            bools: zeros(model.bool_count as usize),
            sets: zeros(model.sets.len()),
        };
        model.constraints.iter().for_each(|constraint| constraint.for_each_variable(|variable| counts.add(variable)));
        counts
    }

    /// Counts the outputs, the objective and the search plan too.
    pub fn everywhere(model: &Model) -> Self {
        let mut counts = Self::in_constraints(model);
        let arrays = model.outputs.iter().map(|output| &output.terms);
        let relaxed = model.plan.relaxation.iter().map(|relaxation| &relaxation.terms);
        for terms in arrays.chain(relaxed).chain(model.plan.branchings.iter().map(|branching| &branching.terms)) {
            terms.for_each_variable(|variable| counts.add(variable));
        }
        let hinted = model.plan.warm_start.iter().filter_map(|(hint, _)| match hint {
            Hint::Int(term, _) => term.variable(),
            Hint::Bool(term, _) => term.variable(),
            Hint::Set(term, _) => term.variable(),
        });
        hinted.chain(model.objective.and_then(|objective| objective.value.variable())).for_each(|v| counts.add(v));
        counts
    }

    fn add(&mut self, variable: Variable) {
        let count = match variable {
            Variable::Int(id) => &mut self.ints[id.index()],
            Variable::Bool(id) => &mut self.bools[id.index()],
            Variable::Set(id) => &mut self.sets[id.index()],
        };
        *count = count.saturating_add(1);
    }

    pub fn of(&self, variable: Variable) -> u32 {
        match variable {
            Variable::Int(id) => self.ints[id.index()],
            Variable::Bool(id) => self.bools[id.index()],
            Variable::Set(id) => self.sets[id.index()],
        }
    }
}
