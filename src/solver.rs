//! The way from a model to its checked solutions: presolve, lowering, search, and back.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use crate::lower::{Infeasible, Lowered, VariableMap, lower};
use crate::model::{Assignment, Constraint, Model, SetDomain, ValueChoice, VariableChoice, Violation};
use crate::presolve::{
    Dominance, DominanceReport, Effort, Eliminated, Generator, Nogood, Presolved, Request, Symmetry, SymmetryReport,
    presolve,
};
use crate::search::{Counters, Learning, Oracle, Phase, Search, SearchOptions};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub set_domain: SetDomain,
    pub symmetry: Symmetry,
    pub dominance: Dominance,
    pub enumeration: Enumeration,
    pub search: SearchOptions,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Enumeration {
    #[default]
    Search,
    /// Descends only where an [`Oracle`] sees a solution.
    Oracle,
}

impl Enumeration {
    pub const NAMES: [(&str, Self); 2] = [("search", Self::Search), ("oracle", Self::Oracle)];
}

/// Symmetry breaking could rule out the first solution of a search that goes in another order. So
/// such a search has this many failures to itself. Tests wait less, so that they see the change.
const OPENING_FAILURES: u64 = if cfg!(test) { 2 } else { 1000 };

pub struct Solver<'a> {
    model: &'a Model,
    /// The presolve that takes over after the opening, and how to solve its result.
    after_opening: Option<(Request, Options)>,
    eliminated: Eliminated,
    state: Result<(Search, VariableMap), Infeasible>,
    values: Assignment,
    oracle_calls: Rc<Cell<u64>>,
    pub propagator_count: usize,
    /// `None` if no symmetry was sought.
    pub symmetry: Option<SymmetryReport>,
    generator: Option<Generator<'a>>,
    /// `None` if no dominance is sought.
    pub dominance: Option<SharedDominance>,
}

/// Nogoods arrive in the course of a step, and a run may be stopped before that ends.
pub type SharedDominance = Arc<Mutex<DominanceReport>>;

pub enum Step<'a> {
    Solution(&'a Assignment),
    /// There is no further solution, or no better one.
    Exhausted,
    /// There is none within 64 bits, which proves nothing.
    OutOfRange,
}

impl<'a> Solver<'a> {
    pub fn new(model: &'a Model, mut options: Options) -> Self {
        let enumerates = options.search.enumerates && model.objective.is_none();
        let has_oracle = enumerates && options.enumeration == Enumeration::Oracle;
        if has_oracle {
            options.search = SearchOptions { learning: Learning::Off, is_free: false, ..options.search };
        }
        let is_free = options.search.is_free || model.plan.branchings.is_empty();
        let request = Request { symmetry: options.symmetry, is_free, enumerates };
        let wants_first = !is_free && !enumerates && model.objective.is_none() && options.symmetry == Symmetry::Auto;
        if !wants_first || model.plan.is_lexicographic() {
            let presolved = presolve(model, request);
            if !wants_first || presolved.symmetry.is_none_or(|report| !report.opposes_search) {
                return Self::lower(model, presolved, options, has_oracle);
            }
        }
        let presolved = presolve(model, Request { symmetry: Symmetry::Off, ..request });
        Self { after_opening: Some((request, options)), ..Self::lower(model, presolved, options, false) }
    }

    fn lower(model: &'a Model, mut presolved: Presolved, options: Options, has_oracle: bool) -> Self {
        let generator = Generator::new(model, &mut presolved, options.dominance);
        let dominance = generator.is_some().then(Arc::default);
        let Presolved { model: presolved, eliminated, symmetry, .. } = presolved;
        let oracle_calls = Rc::default();
        let mut lowered = lower(&presolved, options.set_domain);
        if has_oracle {
            lowered = lowered.and_then(|lowered| add_oracle(lowered, &presolved, options.set_domain, &oracle_calls));
        }
        let propagator_count = lowered.as_ref().map_or(0, |lowered| lowered.engine.propagator_count());
        let state = lowered.map(|Lowered { engine, map, plan }| (Search::new(engine, plan, options.search), map));
        let (after_opening, values) = Default::default();
        Self {
            model,
            after_opening,
            eliminated,
            state,
            values,
            oracle_calls,
            propagator_count,
            symmetry,
            generator,
            dominance,
        }
    }

    /// Starts again with symmetry broken, if there is any.
    fn end_opening(&mut self) {
        let Some((request, options)) = self.after_opening.take() else { return };
        let presolved = presolve(self.model, request);
        self.symmetry = presolved.symmetry;
        if presolved.symmetry.is_some_and(|report| report.generators > 0) {
            let counters = self.counters();
            *self = Self::lower(self.model, presolved, options, false);
            if let Ok((search, _)) = &mut self.state {
                search.continue_counting(counters);
            }
        }
    }

    fn break_dominance(&mut self) {
        let (Some(generator), Ok((search, map))) = (&mut self.generator, &mut self.state) else { return };
        let effort = Effort { failures: search.counters().failures, work: search.work() };
        let nogoods: Vec<Nogood> = generator.visit(effort, |subject| map.value(search.domains(), subject));
        if !nogoods.is_empty() {
            search.forbid(&nogoods, |domains, condition| map.literal(domains, condition));
        }
        if let Some(report) = &self.dominance {
            *report.lock().unwrap_or_else(PoisonError::into_inner) = generator.report;
        }
    }

    pub fn counters(&self) -> Counters {
        let at_root = Counters { failures: 1, ..Counters::default() };
        let counters = self.state.as_ref().map_or(at_root, |(search, _)| search.counters());
        Counters { oracle_calls: self.oracle_calls.get(), ..counters }
    }

    /// Searches on, until it returns something other than a solution. An error means a fault in
    /// the solver: the evaluator rejected what search found.
    pub fn step(&mut self, mut on_progress: impl FnMut(Counters)) -> Result<Step<'_>, Violation> {
        let end = |is_cut| Ok(if is_cut { Step::OutOfRange } else { Step::Exhausted });
        loop {
            let (search, map) = match &mut self.state {
                Ok(state) => state,
                Err(infeasible) => return end(infeasible.is_cut),
            };
            let visit = self.generator.as_ref().map_or(u64::MAX, |generator| generator.next_visit);
            let limit = if self.after_opening.is_some() { OPENING_FAILURES } else { visit };
            let report = |counters| on_progress(Counters { oracle_calls: self.oracle_calls.get(), ..counters });
            match search.next_solution_within(limit, report) {
                None if self.after_opening.is_some() => self.end_opening(),
                None => self.break_dominance(),
                Some(false) => return end(search.domains().is_cut()),
                Some(true) => break map.read(search.domains(), &mut self.values),
            }
        }
        self.after_opening = None;
        self.eliminated.restore(&mut self.values);
        self.model.check(&self.values)?;
        Ok(Step::Solution(&self.values))
    }
}

/// Also has search take the shown variables in order, least value first, where the model does not say.
fn add_oracle(
    mut lowered: Lowered,
    model: &Model,
    set_domain: SetDomain,
    calls: &Rc<Cell<u64>>,
) -> Result<Lowered, Infeasible> {
    let mut relaxed = model.clone();
    relaxed.constraints.retain(|constraint| !matches!(constraint, Constraint::Lexleader(_)));
    let Lowered { engine, plan, .. } = lower(&relaxed, set_domain)?;
    lowered.engine.post(Oracle::new(engine, plan, &lowered.plan.shown, calls.clone()));
    let (items, variable, value) = (lowered.plan.shown.clone(), VariableChoice::InputOrder, ValueChoice::Min);
    lowered.plan.phases.push(Phase { items, degrees: Vec::new(), variable, value });
    Ok(lowered)
}
