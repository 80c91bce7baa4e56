//! Local search as a worker. It starts late, and its share of the work follows how recently it has helped.
//!
//! It offers its solutions to the pool, and takes over each better one from there.

use super::{Options, Pool, Portfolio, Status, Turn, Worker};
use crate::context::{Context, LocalTuning};
use crate::local::{LocalSearch, TOO_LARGE};
use crate::model::Model;
use crate::presolve::Symmetry;
use crate::search::SearchThread;

pub(super) fn add_local_search<'a>(
    portfolio: &mut Portfolio<'a>,
    model: &'a Model,
    options: Options,
    context: &Context,
) {
    if let Some(mut worker) = LocalWorker::new(model, options, SearchThread::default(), context) {
        let tuning = &context.tuning;
        if options.threads < tuning.portfolio.min_threads_for_guests {
            // The other threads go on searching the tree, so the first can spare more.
            worker.least_share = (worker.least_share * options.threads as f64).min(1.0).max(worker.least_share);
        }
        let wait = (tuning.local.delay as f64 * worker.least_share) as i64 + worker.charged as i64;
        portfolio.add(worker, tuning.local.head_start as i64 - wait);
    }
}

fn building_work(size: u64, tuning: &LocalTuning) -> u64 {
    size * tuning.steps_per_built_part / tuning.steps_per_work
}

pub(super) struct LocalWorker<'a> {
    model: &'a Model,
    context: Context,
    seed: u64,
    least_share: f64,
    /// The size of network that it has paid for.
    size_limit: u64,
    /// `None` until it is built.
    search: Option<LocalSearch<'a>>,
    /// The work that it has paid for, and its work when it last improved on the pool's best solution.
    charged: u64,
    work_at_gain: u64,
    /// Of the best solution that it knows.
    objective: Option<i64>,
}

impl<'a> LocalWorker<'a> {
    /// `None` if the user expects solutions in a certain order, form or part of the tree.
    pub fn new(model: &'a Model, options: Options, thread: SearchThread, context: &Context) -> Option<Self> {
        let tuning = &context.tuning.local;
        let size_limit = tuning.first_size + tuning.first_size_per_constraint * model.constraints.len() as u64;
        let size_limit = size_limit.min(tuning.max_size);
        (options.may_hunt(model) && options.symmetry != Symmetry::Unique).then(|| Self {
            model,
            context: context.clone(),
            seed: thread.seed(options.search.seed),
            least_share: f64::from(tuning.least_share_percent) / 100.0,
            size_limit,
            search: None,
            charged: building_work(size_limit, tuning),
            work_at_gain: 0,
            objective: None,
        })
    }
}

impl<'a> Worker<'a> for LocalWorker<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let tuning = &self.context.tuning.local;
        let search = match &mut self.search {
            Some(search) => search,
            None => match LocalSearch::new(self.model, &self.context, self.seed, self.size_limit) {
                Ok(search) => {
                    log::info!("local search now takes turns");
                    self.search.insert(search)
                }
                // A few globals can make a large network, which must not hold up a quick proof.
                Err(TOO_LARGE) if self.size_limit < tuning.max_size => {
                    self.size_limit = (2 * self.size_limit).min(tuning.max_size);
                    self.charged = building_work(self.size_limit, tuning);
                    turn.spend(self.charged);
                    return Status::Paused;
                }
                Err(reason) => {
                    log::info!("local search declines the model, as {reason}");
                    return Status::Retired;
                }
            },
        };
        if turn.pool.best_objective() != self.objective || !search.has_solution() {
            let best = turn.pool.best();
            best.solution.inspect(|solution| search.adopt(solution));
            self.objective = best.objective;
        }
        if let Some(solution) = search.run(turn.budget) {
            let objective = self.model.objective.map(|objective| solution.int(objective.value));
            if objective.zip(turn.pool.best_objective()).is_none_or(|(own, best)| turn.pool.beats(own, best)) {
                (self.objective, self.work_at_gain) = (objective, search.work());
                _ = turn.offer_solution(&solution, "local search");
            }
        }
        turn.spend(search.work().saturating_sub(self.charged));
        self.charged = self.charged.max(search.work());
        if search.is_finished() { Status::Retired } else { Status::Paused }
    }

    fn share(&self, pool: &Pool) -> f64 {
        let tuning = &self.context.tuning.local;
        if self.search.is_some() && self.model.objective.is_some() && is_one_solution_short(pool) {
            return self.least_share.max(f64::from(tuning.unsolved_share_percent) / 100.0);
        }
        let recency = (self.work_at_gain as f64 / self.charged.max(1) as f64).powi(tuning.fading_power);
        self.least_share.max(recency * f64::from(tuning.most_share_percent) / 100.0)
    }
}

/// Whether there is no solution yet, or the next would meet the bound.
fn is_one_solution_short(pool: &Pool) -> bool {
    let best = pool.best();
    best.objective.is_none_or(|objective| best.bound.is_some_and(|bound| bound.abs_diff(objective) == 1))
}
