//! A second search, on the model without symmetry breaking, that takes turns with the first.
//!
//! Breaking serves the proof, but it leaves few solutions, and can make an easy model hard. This search gets
//! a share of the counted work, so it costs a hard model little. It is complete, and may end the run too.

use super::Options;
use super::problem::Problem;
use super::worker::Worker;
use crate::context::Context;
use crate::model::Model;
use crate::presolve::{Dominance, Request, Symmetry, presolve};
use crate::search::{Limit, Role, Search, Stop};

/// It gets one part of work for so many of the first search's: at first, after `EARLY_WORK` of its own, and
/// where it is unlikely to help. That is on set systems, whose reasoning builds on the broken symmetry, and
/// once there is a solution to improve on.
const EARLY_SHARE: u64 = 3;
const LATE_SHARE: u64 = 16;
const SMALL_SHARE: u64 = 100;
const EARLY_WORK: u64 = 10_000_000;
/// Presolving and lowering again count as this much work for each literal, and this much more.
const START_WORK_PER_LITERAL: u64 = 10;
const START_WORK: u64 = if cfg!(test) { 0 } else { 10_000 };
const NODES_PER_STEP: u64 = 16;

pub struct Unbroken<'a> {
    model: &'a Model,
    options: Options,
    context: &'a Context,
    has_set_systems: bool,
    /// `None` until its first turn.
    worker: Option<Box<Worker<'a>>>,
    /// The work of the first search at its last pause, and what that has earned this one.
    paid_for: u64,
    credit: i64,
}

impl<'a> Unbroken<'a> {
    /// `None` unless `problem` has lost solutions to symmetry breaking that nobody asked for.
    pub fn beside(problem: &Problem<'a>, search: &Search) -> Option<Self> {
        let Problem { model, presolved, options, context, .. } = problem;
        (presolved.is_symmetry_broken() && options.symmetry == Symmetry::Auto && options.shard.is_none()).then(|| {
            let literals = if cfg!(test) { 0 } else { search.domains().boolean_count() + model.constraints.len() };
            Self {
                model,
                context,
                options: Options { symmetry: Symmetry::Off, dominance: Dominance::Off, ..*options },
                has_set_systems: presolved.is_about_set_systems(),
                worker: None,
                paid_for: search.work(),
                credit: -((START_WORK + START_WORK_PER_LITERAL * literals as u64) as i64),
            }
        })
    }

    pub fn worker(&mut self) -> Option<&mut Worker<'a>> {
        self.worker.as_deref_mut()
    }

    /// Searches for as long as the work of the paused `first` search pays for. A proof ends that one too.
    pub fn take_turn(&mut self, first: &mut Search) -> Stop {
        let share = match &self.worker {
            _ if self.has_set_systems || first.best_cost().is_some() => SMALL_SHARE,
            Some(worker) if worker.search.work() > EARLY_WORK => LATE_SHARE,
            _ => EARLY_SHARE,
        };
        let earned = (first.work() - self.paid_for) / share;
        (self.paid_for, self.credit) = (self.paid_for + earned * share, self.credit + earned as i64);
        if self.credit <= 0 || first.counters().failures == 0 {
            return Stop::Paused;
        }
        let search = match &mut self.worker {
            Some(worker) => &mut worker.search,
            None => match self.start() {
                Ok(worker) => &mut self.worker.insert(Box::new(worker)).search,
                Err(is_cut) => {
                    first.inherit_cut(is_cut);
                    first.concede();
                    return Stop::Exhausted;
                }
            },
        };
        if let Some(best) = first.best_objective().and_then(|objective| search.foreign_incumbent(objective)) {
            search.adopt_incumbent(&best);
        }
        let (before, mut stop) = (search.counters(), Stop::Paused);
        while self.credit > 0 && stop == Stop::Paused {
            let work = search.work();
            stop = search.run(Limit { failures: u64::MAX, nodes: search.counters().nodes + NODES_PER_STEP });
            self.credit -= (search.work() - work + 1) as i64;
        }
        first.count_help(search.counters().nodes - before.nodes, search.counters().failures - before.failures);
        first.inherit_cut(stop != Stop::Paused && search.domains().is_cut());
        if stop == Stop::Exhausted {
            first.concede();
        }
        stop
    }

    /// An error means that the model fails at the root, and says whether its range was cut.
    fn start(&self) -> Result<Worker<'a>, bool> {
        log::info!("a search without symmetry breaking now takes turns");
        let is_free = self.options.search.is_free || self.model.plan.branchings.is_empty();
        let presolved =
            presolve(self.model, Request { symmetry: Symmetry::Off, is_free, enumerates: false }, self.context);
        Worker::new(&Problem::new(self.model, presolved, self.options, self.context), Role::default())
            .map_err(|(_, error)| error.is_cut)
    }
}
