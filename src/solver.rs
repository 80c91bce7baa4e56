//! The way from a model to its checked solutions: presolve, lowering, search, and back.

use crate::lower::{Infeasible, Lowered, VariableMap, lower};
use crate::model::{Assignment, Model, SetDomain, Violation};
use crate::presolve::{Eliminated, Presolved, presolve};
use crate::search::{Counters, Search, SearchOptions};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub set_domain: SetDomain,
    pub search: SearchOptions,
}

pub struct Solver<'a> {
    model: &'a Model,
    eliminated: Eliminated,
    state: Result<(Search, VariableMap), Infeasible>,
    values: Assignment,
    pub propagator_count: usize,
}

pub enum Step<'a> {
    Solution(&'a Assignment),
    /// There is no further solution, or no better one.
    Exhausted,
    /// There is none within 64 bits, which proves nothing.
    OutOfRange,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model, options: Options) -> Self {
        let Presolved { model: presolved, eliminated } = presolve(model);
        let lowered = lower(&presolved, options.set_domain);
        let propagator_count = lowered.as_ref().map_or(0, |lowered| lowered.engine.propagator_count());
        let state = lowered.map(|Lowered { engine, map, plan }| (Search::new(engine, plan, options.search), map));
        Self { model, eliminated, state, values: Assignment::default(), propagator_count }
    }

    pub fn counters(&self) -> Counters {
        self.state.as_ref().map_or(Counters { failures: 1, ..Counters::default() }, |(search, _)| search.counters())
    }

    /// Searches on, until it returns something other than a solution. An error means a fault in
    /// the solver: the evaluator rejected what search found.
    pub fn step(&mut self, on_progress: impl FnMut(Counters)) -> Result<Step<'_>, Violation> {
        let end = |is_cut| Ok(if is_cut { Step::OutOfRange } else { Step::Exhausted });
        let (search, map) = match &mut self.state {
            Ok(state) => state,
            Err(infeasible) => return end(infeasible.is_cut),
        };
        if !search.next_solution(on_progress) {
            return end(search.domains().is_cut());
        }
        map.read(search.domains(), &mut self.values);
        self.eliminated.restore(&mut self.values);
        self.model.check(&self.values)?;
        Ok(Step::Solution(&self.values))
    }
}
