//! A second search, on the model without symmetry breaking, that takes turns with the main one.
//!
//! Breaking serves the proof, but it leaves few solutions, and can make an easy model hard. This search gets
//! a small share of the work, so it costs a hard model little. It is complete, and may end the run too.

use super::problem::Problem;
use super::search::TreeSearch;
use crate::context::Context;
use crate::model::Model;
use crate::presolve::{Dominance, Symmetry, presolve};
use crate::search::SearchThread;
use crate::solver::{Options, Pool, Status, Turn, Worker};

pub struct Unbroken<'a> {
    model: &'a Model,
    options: Options,
    context: Context,
    has_set_systems: bool,
    /// `None` until its first turn.
    tree: Option<TreeSearch<'a>>,
}

impl<'a> Unbroken<'a> {
    /// `None` unless `problem` has lost solutions to symmetry breaking that nobody asked for.
    pub fn beside(problem: &Problem<'a>) -> Option<Self> {
        let Problem { model, presolved, options, context, .. } = problem;
        (presolved.is_symmetry_broken() && options.symmetry == Symmetry::Auto && options.shard.is_none()).then(|| {
            Self {
                model,
                options: Options { symmetry: Symmetry::Off, dominance: Dominance::Off, ..*options },
                context: context.clone(),
                has_set_systems: presolved.is_about_set_systems(),
                tree: None,
            }
        })
    }
}

impl<'a> Worker<'a> for Unbroken<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let tree = match &mut self.tree {
            Some(tree) => tree,
            // A search that has not failed yet needs no help.
            None if turn.others.failures == 0 => return Status::Waiting,
            None => {
                log::info!("a search without symmetry breaking now takes turns");
                let presolved = presolve(self.model, self.options.request(self.model), &self.context);
                let problem = Problem::new(self.model, presolved, self.options, &self.context);
                match TreeSearch::new(&problem, SearchThread::default()).1 {
                    Ok(tree) => self.tree.insert(tree),
                    Err(proof) => return Status::Exhausted(proof),
                }
            }
        };
        tree.run(turn)
    }

    fn share(&self, pool: &Pool) -> f64 {
        let tuning = &self.context.tuning.portfolio;
        let divisor = match &self.tree {
            _ if self.has_set_systems || pool.best_objective().is_some() => tuning.unbroken_unlikely_divisor,
            Some(tree) if tree.search.work() > tuning.unbroken_early_work => tuning.unbroken_late_divisor,
            _ => tuning.unbroken_early_divisor,
        };
        1.0 / f64::from(divisor)
    }
}
