//! A neighbourhood search that may move to solutions that are no better, and so gets out of a local optimum.
//!
//! It has an engine of its own, because the main one forbids all but better solutions. It proves nothing, and its share
//! of the work follows how recently it has helped.

use std::sync::Arc;

use super::problem::Problem;
use super::search::TreeSearch;
use crate::search::SearchThread;
use crate::solver::{Pool, Status, Turn, Worker};

pub struct Wanderer<'a> {
    problem: Arc<Problem<'a>>,
    thread: SearchThread,
    /// `None` until there is a solution to start from.
    tree: Option<TreeSearch<'a>>,
    /// Its work when it last improved on the best solution.
    work_at_gain: u64,
}

impl<'a> Wanderer<'a> {
    /// `None` in a shard, as its part of the tree may not hold the solution to start from.
    pub fn new(problem: Arc<Problem<'a>>, thread: SearchThread) -> Option<Self> {
        let is_wanted = problem.options.shard.is_none() && problem.context.tuning.portfolio.least_wandering_percent > 0;
        is_wanted.then_some(Self { problem, thread, tree: None, work_at_gain: 0 })
    }
}

impl<'a> Worker<'a> for Wanderer<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let tree = match &mut self.tree {
            Some(tree) => tree,
            None if turn.pool.best().solution.is_none() => {
                turn.spend(turn.budget);
                return Status::Waiting;
            }
            None => match TreeSearch::new(&self.problem, self.thread).1.ok().and_then(TreeSearch::wandering) {
                Some(tree) => {
                    log::info!("a search that wanders among good solutions now takes turns");
                    self.tree.insert(tree)
                }
                None => return Status::Retired,
            },
        };
        tree.read_pool(turn.pool);
        let before = tree.search.best_cost();
        let is_stuck = tree.advance(tree.nodes_per_turn(), u64::MAX, turn);
        if tree.search.best_cost() != before {
            self.work_at_gain = tree.search.work();
        }
        if is_stuck { Status::Retired } else { Status::Paused }
    }

    fn share(&self, _: &Pool) -> f64 {
        let tuning = &self.problem.context.tuning.portfolio;
        let recency = self.tree.as_ref().map_or(0.0, |tree| {
            ((self.work_at_gain + tuning.wandering_trial) as f64 / (tree.search.work() + tuning.wandering_trial) as f64)
                .powi(2)
        });
        (recency * f64::from(tuning.most_wandering_percent)).max(tuning.least_wandering_percent.into()) / 100.0
    }
}
