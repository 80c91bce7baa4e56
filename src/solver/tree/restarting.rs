//! The search of a model that uses `on_restart` (Dekker and others, "Solver-independent large neighbourhood search",
//! 2018).
//!
//! Each run assumes values for the variables of the model's hooks, and ends at a solution or when a restart is due.
//! The values are decisions, so what one run learns holds in all. The model is not presolved: to presolve, those
//! variables would look free to be changed.

use std::ops::ControlFlow::{self, Break, Continue};

use fastrand::Rng;

use super::problem::Problem;
use super::search::TreeSearch;
use crate::context::Context;
use crate::model::{Assignment, Int, Model, Restart, RestartHook};
use crate::presolve::{Dominance, Presolved};
use crate::search::{Limit, Progress, RestartSchedule, SearchOptions, SearchThread};
use crate::solver::{Ending, Options, Status, Turn, Worker};

/// With the numbers that MiniZinc gives them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RunStatus {
    Start = 1,
    Unknown,
    Unsatisfiable,
    Satisfied,
}

pub struct Restarting<'a> {
    problem: Problem<'a>,
    /// `None` before its first turn.
    tree: Option<TreeSearch<'a>>,
    schedule: RestartSchedule,
    random: Rng,
    /// Of the last run.
    status: RunStatus,
    solution: Option<Assignment>,
    /// By hook: the value that its source had last.
    last_values: Vec<Option<i64>>,
    assumed: Vec<(Int, i64)>,
    /// The number of failures at which the current run ends. `None` between runs.
    run_end: Option<u64>,
    is_complete: bool,
}

impl<'a> Restarting<'a> {
    pub fn new(model: &'a Model, options: Options, context: &Context) -> Self {
        let search = SearchOptions { enumerates: false, ..options.search };
        let options =
            Options { dominance: Dominance::Off, threads: 1, shard: None, search, ..options }.adapted_to(model);
        let restart = model.plan.restart.unwrap_or(Restart::Luby { scale: context.tuning.search.restart_scale });
        Self {
            problem: Problem::new(model, Presolved::untouched(model, context), options, context),
            tree: None,
            schedule: RestartSchedule::new(restart, 1),
            random: Rng::with_seed(search.seed),
            status: RunStatus::Start,
            solution: None,
            last_values: vec![None; model.plan.hooks.len()],
            assumed: Vec::new(),
            run_end: None,
            is_complete: false,
        }
    }

    fn next_assumptions(&mut self) -> Vec<(Int, i64)> {
        let (solution, bits_of) = (self.solution.as_ref(), |value: f64| (value + 0.0).to_bits() as i64);
        let assumption = |(hook, last): (&RestartHook, &Option<i64>)| match *hook {
            RestartHook::Complete(_) => None,
            RestartHook::Status(target) => Some((target, self.status as i64)),
            RestartHook::Copy { source, target, is_of_solution: true } => Some((target, solution?.int(source))),
            RestartHook::Copy { target, .. } => Some((target, (*last)?)),
            RestartHook::Uniform { low, high, target } => Some((target, self.random.i64(low..=high))),
            RestartHook::FloatCopy { source, first, bits } => {
                Some((bits, bits_of(solution.map_or(first, |own| own.float(source)))))
            }
            RestartHook::FloatUniform { low, high, bits } => {
                Some((bits, bits_of(low + (high - low) * self.random.f64())))
            }
        };
        self.problem.model.plan.hooks.iter().zip(&self.last_values).filter_map(assumption).collect()
    }

    /// Notes the values that the hooks watch, as far as they are fixed.
    fn observe(&mut self, tree: &TreeSearch) {
        let domains = tree.search.domains();
        let value =
            |term: Int| Some(tree.view(term)).filter(|view| view.is_fixed(domains)).map(|view| view.lb(domains));
        for (hook, last) in self.problem.model.plan.hooks.iter().zip(&mut self.last_values) {
            match *hook {
                RestartHook::Complete(marker) => self.is_complete |= value(marker) == Some(1),
                RestartHook::Copy { source, .. } => *last = value(source).or(*last),
                _ => {}
            }
        }
    }

    /// Breaks if the run would only repeat the last one.
    fn begin_run(&mut self, tree: &mut TreeSearch, turn: &Turn) -> ControlFlow<()> {
        let (assumed, model) = (self.next_assumptions(), self.problem.model);
        let is_random = model
            .plan
            .hooks
            .iter()
            .any(|hook| matches!(hook, RestartHook::Uniform { .. } | RestartHook::FloatUniform { .. }));
        let is_settled = self.status == RunStatus::Unsatisfiable
            || (self.status == RunStatus::Satisfied && model.objective.is_none());
        if assumed == self.assumed && is_settled && !is_random {
            return Break(());
        }
        let views: Vec<_> = assumed.iter().map(|&(term, value)| (tree.view(term), value)).collect();
        tree.search.take_job_with(&views);
        tree.read_pool(turn.pool);
        self.assumed = assumed;
        if tree.search.enter_whole_job() {
            self.observe(tree);
            self.run_end = Some(tree.counters().failures.saturating_add(self.schedule.take_run()));
        } else {
            self.status = RunStatus::Unsatisfiable;
        }
        Continue(())
    }

    fn step(&mut self, tree: &mut TreeSearch, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        if let Some(run_end) = self.run_end {
            let progress =
                tree.search.run(Limit { failures: run_end, nodes: tree.search.node_count() + tree.nodes_per_turn() });
            turn.count(tree.counters());
            self.status = match progress {
                Progress::Paused if tree.counters().failures < run_end => return Status::Paused,
                Progress::Paused => RunStatus::Unknown,
                Progress::Exhausted => RunStatus::Unsatisfiable,
                Progress::Solution => {
                    _ = tree.offer_solution(turn);
                    self.observe(tree);
                    self.solution = Some(tree.values.clone());
                    RunStatus::Satisfied
                }
            };
            self.run_end = None;
        } else if self.begin_run(tree, turn).is_break() {
            _ = turn.pool.end(Ending::Stopped);
        }
        let has_nothing_left = self.status == RunStatus::Unsatisfiable && self.assumed.is_empty();
        let is_over = self.run_end.is_none() && (self.is_complete || has_nothing_left || tree.search.has_refuted_all());
        if is_over { Status::Exhausted(tree.proof()) } else { Status::Paused }
    }
}

impl<'a> Worker<'a> for Restarting<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        match self.tree.take().map_or_else(|| TreeSearch::announced(&self.problem, SearchThread::default(), turn), Ok) {
            Ok(mut tree) => (self.step(&mut tree, turn), self.tree = Some(tree)).0,
            Err(proof) => Status::Exhausted(proof),
        }
    }
}
