//! One tree search as a worker, with the way back from its engine to solutions of the model.
//!
//! Free search and its dives are all in this one worker, because they share an engine and what it has learned.

use std::cell::Cell;
use std::ops::ControlFlow::{self, Break};
use std::rc::Rc;
use std::sync::Arc;

use super::Exhausted;
use super::labels::Labels;
use super::problem::Problem;
use super::ray::{RaySchedule, leads_to_infinity};
use crate::engine::IntView;
use crate::lower::{Lowered, VariableMap};
use crate::model::{Assignment, Checker, Int, Model};
use crate::presolve::{Class, Classifier, Effort, Eliminated, Generator, Nogood};
use crate::search::{Counters, Limit, Progress, Search, SearchOptions, SearchThread};
use crate::solver::{Ending, Enumeration, Overview, Pool, Status, Turn, Worker, lock};

pub struct TreeSearch<'a> {
    model: &'a Model,
    eliminated: Eliminated,
    pub search: Search,
    map: VariableMap,
    /// Holds each solution in turn.
    pub values: Assignment,
    checker: Checker<'a>,
    oracle_calls: Rc<Cell<u64>>,
    /// Of dominance nogoods. Only the first thread has one.
    generator: Option<Generator<'a>>,
    rays: RaySchedule,
    classifies: bool,
    pub overview: Overview,
    /// Of its engine before search, if other threads have the same engine.
    pub digest: Option<u64>,
    /// The version of the pool that it has seen.
    pool_version: u64,
    /// The work of the search that turns have been charged for.
    charged: u64,
}

impl<'a> Worker<'a> for TreeSearch<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        self.run_until(u64::MAX, turn)
    }
}

impl<'a> TreeSearch<'a> {
    /// Lowers the problem. An error means that it fails at the root.
    pub fn new(problem: &Problem<'a>, thread: SearchThread) -> (Overview, Result<Self, Exhausted>) {
        let Problem { model, presolved, options, part, .. } = problem;
        let generator = (thread.index == 0).then(|| Generator::new(model, presolved, options.dominance)).flatten();
        let oracle_calls = Rc::default();
        let lowered = problem.lower(&oracle_calls);
        let overview = Overview {
            structure: None,
            propagator_count: lowered.as_ref().map_or(0, |lowered| lowered.engine.propagator_count()),
            symmetry: presolved.symmetry,
            classifier: presolved.classifier.clone(),
            dominance: generator.is_some().then(Arc::default),
            split_digest: part.digest,
        };
        let tree = lowered.map(|Lowered { engine, map, plan }| {
            let seed = thread.seed(options.search.seed);
            let digest = thread.is_parallel().then(|| engine.digest());
            let mut search = Search::on_thread(engine, plan, SearchOptions { seed, ..options.search }, thread);
            // A search that could be steered leaves the relaxation to one that is. Counting does more for a design.
            let is_design = model.objective.is_none() && presolved.is_about_set_systems();
            if !search.can_be_steered() && !is_design && options.enumeration == Enumeration::Search {
                search.prune_by_relaxation();
            }
            Self {
                model,
                eliminated: presolved.eliminated.clone(),
                charged: search.work(),
                search,
                map,
                values: Assignment::default(),
                checker: Checker::new(model),
                oracle_calls,
                generator,
                rays: RaySchedule::default(),
                classifies: options.classifies,
                overview: overview.clone(),
                digest,
                pool_version: 0,
            }
        });
        (overview, tree.map_err(|infeasible| Exhausted { is_cut: infeasible.is_cut }))
    }

    /// Also tells the observer of the new search, and charges the turn for building it.
    pub fn announced(problem: &Problem<'a>, thread: SearchThread, turn: &mut Turn) -> Result<Self, Exhausted> {
        let (overview, mut tree) = Self::new(problem, thread);
        turn.pool.begin(overview);
        if let Some((tree, canvas)) = tree.as_mut().ok().zip(turn.pool.observer.canvas()) {
            let labels = Labels::new(problem.model, &tree.map, tree.search.domains());
            tree.search.draw_on(canvas, Box::new(move |domains, atom| labels.describe(domains, atom)));
        }
        tree.inspect(|tree| turn.spend(tree.start_work()))
    }

    /// Lets a linear relaxation steer it, which leaves little for dominance nogoods to do.
    pub fn steered(mut self) -> Self {
        self.search.steer_by_relaxation();
        Self { generator: None, ..self }
    }

    /// `None` if it has no neighbourhoods to wander through.
    pub fn wandering(mut self) -> Option<Self> {
        self.search.wander().then_some(Self { generator: None, ..self })
    }

    /// An estimate of the work of presolving and lowering its model.
    pub fn start_work(&self) -> u64 {
        let domains = self.search.domains();
        let (tuning, size) =
            (&domains.context.tuning.portfolio, domains.boolean_count() + self.model.constraints.len());
        tuning.start_work + tuning.start_work_per_literal * size as u64
    }

    /// Counts the effort of an earlier search as this one's. Call it before searching.
    pub fn continue_counting(&mut self, earlier: Counters) {
        self.search.continue_counting(earlier);
    }

    pub fn counters(&self) -> Counters {
        Counters { oracle_calls: self.oracle_calls.get(), ..self.search.counters() }
    }

    pub fn view(&self, term: Int) -> IntView {
        match term {
            Int::Const(value) => IntView::Const(value),
            Int::Var(id) => self.map.ints[id.index()],
        }
    }

    pub fn nodes_per_turn(&self) -> u64 {
        self.search.domains().context.tuning.portfolio.nodes_per_turn
    }

    /// Takes a turn, which ends early if its failures reach `failure_limit`.
    pub fn run_until(&mut self, failure_limit: u64, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        self.read_pool(turn.pool);
        self.break_dominance();
        if self.advance(self.nodes_per_turn(), failure_limit, turn) {
            Status::Exhausted(self.proof())
        } else {
            Status::Paused
        }
    }

    /// Only for a search that has run out.
    pub fn proof(&self) -> Exhausted {
        Exhausted { is_cut: self.search.domains().is_cut() }
    }

    /// Searches so many `nodes`, and offers the solutions on the way. Says whether its job has run out.
    pub fn advance(&mut self, nodes: u64, failure_limit: u64, turn: &mut Turn) -> bool {
        let visit = self.generator.as_ref().map_or(u64::MAX, |generator| generator.next_visit);
        let limit = Limit { failures: failure_limit.min(visit), nodes: self.search.node_count() + nodes };
        let progress = loop {
            let progress = self.search.run(limit);
            turn.count(self.counters());
            if progress != Progress::Solution || self.offer_solution(turn).is_break() {
                break progress;
            }
        };
        let work = self.search.work();
        turn.spend(work - std::mem::replace(&mut self.charged, work));
        progress == Progress::Exhausted
    }

    /// Takes over the best objective and the bound that other workers have found.
    pub fn read_pool(&mut self, pool: &Pool) {
        let version = pool.version();
        if version == std::mem::replace(&mut self.pool_version, version) {
            return;
        }
        let best = pool.best();
        self.search.inherit_cut(pool.is_cut());
        if let Some(incumbent) = best.incumbent.filter(|_| self.digest.is_some()) {
            self.search.adopt_incumbent(&incumbent);
        } else if let Some(objective) = best.objective {
            let preferences = |solution| self.map.preferences(self.search.domains(), solution);
            let values = || best.solution.as_deref().map_or(Vec::new(), preferences);
            if let Some(incumbent) = self.search.foreign_incumbent(objective, &values) {
                self.search.adopt_incumbent(&incumbent);
            }
        }
        if let Some(bound) = best.bound {
            self.search.adopt_bound(bound);
        }
    }

    /// Lets the pool know if it has run out of 64-bit range. Call it before others build on this search.
    pub fn report_cut(&self, pool: &Pool) {
        if self.search.domains().is_cut() && !self.search.is_wandering() {
            pool.mark_cut();
        }
    }

    /// Offers the solution that search is at, unless that shows the objective to be unbounded.
    pub fn offer_solution(&mut self, turn: &Turn) -> ControlFlow<()> {
        let (pool, domains) = (turn.pool, self.search.domains());
        // After a stop, propagation may have given up before its fixpoint.
        if pool.is_over() {
            return Break(());
        }
        self.map.read(domains, &mut self.values);
        self.eliminated.restore(&mut self.values);
        pool.check_with(&mut self.checker, &self.values)?;
        let objective = self.model.objective.filter(|_| self.search.is_cost_open());
        let tuning = &domains.context.tuning.portfolio;
        let is_due = objective.is_some_and(|objective| self.rays.is_due(self.values.int(objective.value), tuning));
        let floats = self.map.floats.as_ref().map(|bridge| bridge.solution.borrow());
        if floats.as_ref().is_some_and(|own| own.is_unbounded)
            || is_due && leads_to_infinity(self.model, &self.values, &domains.context)
        {
            return pool.end(Ending::Unbounded);
        } else if floats.is_some_and(|own| !own.is_unique) && self.model.objective.is_none() {
            // An enumeration cannot then claim to have shown every solution.
            pool.mark_cut();
        }
        if self.classifies {
            let classify = |classifier: &Arc<Classifier>| classifier.classify(&self.values, &domains.context);
            turn.announce_class(self.overview.classifier.as_ref().map_or(Some(Class::single()), classify))?;
        }
        self.report_cut(pool);
        turn.offer_checked_solution(&self.values, self.digest.and_then(|_| self.search.incumbent()))
    }

    /// Lets the generator of dominance nogoods work, if that is due. Posts the new nogoods, and returns them.
    pub fn break_dominance(&mut self) -> Vec<Nogood> {
        let Some(generator) = &mut self.generator else { return Vec::new() };
        let effort = Effort { failures: self.search.counters().failures, work: self.search.work() };
        if effort.failures < generator.next_visit {
            return Vec::new();
        }
        let nogoods = generator.visit(effort, |subject| self.map.value(self.search.domains(), subject));
        if let Some(report) = &self.overview.dominance {
            *lock(report) = generator.report;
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
