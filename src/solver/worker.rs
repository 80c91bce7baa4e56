//! One search, with the way back from its engine to checked solutions of the model.

use std::cell::Cell;
use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;
use std::sync::{Arc, PoisonError};

use super::problem::Problem;
use super::ray::{RaySchedule, leads_to_infinity};
use super::unbroken::Unbroken;
use super::{Audience, Ending, Overview};
use crate::lower::{Infeasible, Lowered, VariableMap};
use crate::model::{Assignment, Model};
use crate::presolve::{Effort, Eliminated, Generator, Nogood};
use crate::search::{Counters, Incumbent, Limit, Role, Search, SearchOptions, Stop};

/// A search reports its progress, and looks for news from others, after this many nodes.
pub const NODES_BETWEEN_PAUSES: u64 = 16;

pub struct Worker<'a> {
    model: &'a Model,
    eliminated: Eliminated,
    pub search: Search,
    map: VariableMap,
    values: Assignment,
    oracle_calls: Rc<Cell<u64>>,
    /// Only the first worker has one.
    generator: Option<Generator<'a>>,
    /// Likewise, and only if symmetry is broken.
    unbroken: Option<Unbroken<'a>>,
    /// Whether the last solution is that one's.
    has_unbroken_solution: bool,
    rays: RaySchedule,
    pub overview: Overview,
    /// Of its engine before search, if it has company.
    pub digest: u64,
    /// The number of nodes at which it pauses next.
    pub next_pause: u64,
}

impl<'a> Worker<'a> {
    /// `None` if the problem fails at the root. The first worker tells the audience either way.
    pub fn start(problem: &Problem<'a>, role: Role, audience: &impl Audience) -> Option<Self> {
        let worker = Self::new(problem, role);
        match &worker {
            _ if role.index > 0 => {}
            Ok(worker) => audience.begin(worker.overview.clone()),
            Err((overview, infeasible)) => {
                audience.begin(overview.clone());
                audience.progress(0, Counters { failures: 1, ..Counters::default() });
                audience.end(Ending::of_search(infeasible.is_cut));
            }
        }
        worker.ok()
    }

    pub fn new(problem: &Problem<'a>, role: Role) -> Result<Self, (Overview, Infeasible)> {
        let (Problem { model, presolved, options, part, best_objective, .. }, is_first) = (problem, role.index == 0);
        let generator = is_first.then(|| Generator::new(model, presolved, options.dominance)).flatten();
        let oracle_calls = Rc::default();
        let lowered = problem.lower(&oracle_calls);
        let overview = Overview {
            propagator_count: lowered.as_ref().map_or(0, |lowered| lowered.engine.propagator_count()),
            symmetry: presolved.symmetry,
            dominance: generator.is_some().then(Arc::default),
            split_digest: part.digest,
        };
        let Lowered { engine, map, plan } = lowered.map_err(|infeasible| (overview.clone(), infeasible))?;
        let seed = options.search.seed.wrapping_add((role.index as u64) << 32);
        let digest = if role.has_company() { engine.digest() } else { 0 };
        let mut search = Search::in_role(engine, plan, SearchOptions { seed, ..options.search }, role);
        if let Some(incumbent) = best_objective.and_then(|objective| search.foreign_incumbent(objective)) {
            search.adopt_incumbent(&incumbent);
        }
        Ok(Self {
            model,
            eliminated: presolved.eliminated.clone(),
            digest,
            unbroken: is_first.then(|| Unbroken::beside(problem, &search)).flatten(),
            has_unbroken_solution: false,
            rays: RaySchedule::default(),
            search,
            map,
            values: Assignment::default(),
            oracle_calls,
            generator,
            overview,
            next_pause: 0,
        })
    }

    pub fn counters(&self) -> Counters {
        Counters { oracle_calls: self.oracle_calls.get(), ..self.search.counters() }
    }

    /// Searches until the run is over, or else until its failures reach `failure_limit`.
    pub fn run_alone(&mut self, failure_limit: u64, audience: &impl Audience) -> ControlFlow<()> {
        loop {
            match self.advance(failure_limit) {
                Stop::Solution => {
                    let counters = self.counters();
                    match self.solution() {
                        Ok(values) => audience.solution(0, counters, values)?,
                        Err(ending) => break audience.end(ending),
                    }
                }
                Stop::Paused if self.search.counters().failures >= failure_limit => return Continue(()),
                Stop::Paused => {
                    audience.progress(0, self.counters());
                    self.break_dominance();
                    self.next_pause = self.search.counters().nodes + NODES_BETWEEN_PAUSES;
                }
                Stop::Exhausted => {
                    audience.progress(0, self.counters());
                    break audience.end(Ending::of_search(self.search.domains().is_cut()));
                }
            }
        }
        Break(())
    }

    pub fn advance(&mut self, failure_limit: u64) -> Stop {
        if self.has_unbroken_solution {
            self.incumbent().inspect(|incumbent| self.search.adopt_incumbent(incumbent));
        }
        let visit = self.generator.as_ref().map_or(u64::MAX, |generator| generator.next_visit);
        let stop = self.search.run(Limit { failures: failure_limit.min(visit), nodes: self.next_pause });
        let helper = self.unbroken.as_mut().filter(|_| stop == Stop::Paused);
        let help = helper.map(|unbroken| unbroken.take_turn(&mut self.search));
        self.has_unbroken_solution = help == Some(Stop::Solution);
        if self.has_unbroken_solution
            && let Some(worker) = self.unbroken.as_mut().and_then(Unbroken::worker)
        {
            worker.read_values();
            self.values.clone_from(&worker.values);
        }
        help.unwrap_or(stop)
    }

    /// The solution that it is at, if there is an objective.
    pub fn incumbent(&self) -> Option<Incumbent> {
        if self.has_unbroken_solution {
            self.search.foreign_incumbent(self.values.int(self.model.objective?.value))
        } else {
            self.search.incumbent()
        }
    }

    fn read_values(&mut self) {
        self.map.read(self.search.domains(), &mut self.values);
        self.eliminated.restore(&mut self.values);
    }

    /// The solution that search is at. An error ends the run: the evaluator rejects the solution, or it
    /// shows the objective to be unbounded.
    pub fn solution(&mut self) -> Result<&Assignment, Ending> {
        if !self.has_unbroken_solution {
            self.read_values();
        }
        self.model.check(&self.values).map_err(|violation| {
            Ending::Failed(format!("internal fault: a solution violates {violation}; please report this model"))
        })?;
        let objective = self.model.objective.filter(|_| self.search.is_cost_open());
        let is_due = objective.is_some_and(|objective| self.rays.is_due(self.values.int(objective.value)));
        if is_due && leads_to_infinity(self.model, &self.values, &self.search.domains().context) {
            Err(Ending::Unbounded)
        } else {
            Ok(&self.values)
        }
    }

    /// Gives the generator its turn, if that is due. Posts the new nogoods, and returns them.
    pub fn break_dominance(&mut self) -> Vec<Nogood> {
        let effort = Effort { failures: self.search.counters().failures, work: self.search.work() };
        let Some(generator) = self.generator.as_mut().filter(|generator| effort.failures >= generator.next_visit)
        else {
            return Vec::new();
        };
        let nogoods = generator.visit(effort, |subject| self.map.value(self.search.domains(), subject));
        if let Some(report) = &self.overview.dominance {
            *report.lock().unwrap_or_else(PoisonError::into_inner) = generator.report;
        }
        self.forbid(&nogoods);
        nogoods
    }

    pub fn forbid(&mut self, nogoods: &[Nogood]) {
        if !nogoods.is_empty() {
            self.search.forbid(nogoods, |domains, condition| self.map.literal(domains, condition));
        }
    }
}
