//! Tree search on one engine: branching, restarts, optimisation and enumeration.
//!
//! Make a [`Search`] from a lowered engine and its [`Plan`], and call [`Search::run`] until it is exhausted. Each call
//! ends at a solution or at a [`Limit`], so the caller can do other work in between.

mod boxes;
mod brancher;
mod counters;
mod covering;
mod diversification;
mod dives;
mod drawing;
mod job;
mod learning;
mod longest;
mod minima;
mod oracle;
mod partition;
mod path;
mod phase;
mod plan;
mod priority;
mod probing;
mod relaxed;
mod restart;
mod sharing;
mod target;
mod value;
mod warm_start;
mod yields;

use self::boxes::Boxes;
use self::brancher::{Brancher, Guide};
pub use self::counters::Counters;
pub use self::covering::Covering;
pub use self::diversification::SearchThread;
pub use self::dives::{Axis, Layout, Successors};
use self::dives::{Dives, Move};
use self::drawing::Drawing;
pub use self::drawing::{Canvas, NodeKind, TreeNode};
pub use self::job::Cube;
use self::job::Job;
pub use self::learning::Learning;
use self::learning::LearningPolicy;
pub use self::oracle::Oracle;
pub use self::partition::{Shard, ShardPart, shard_part};
use self::path::{Decision, Path};
pub use self::plan::{Cost, CostSum, Item, Phase, Plan, Preference, Relaxation, Strategy};
use self::probing::Prober;
use self::relaxed::{Advice, Relaxed};
use self::restart::LbdTrend;
pub use self::restart::RestartSchedule;
use self::sharing::NogoodExchange;
pub use self::sharing::{Incumbent, SharedNogood};
pub use self::warm_start::Hint;
use crate::context::SearchTuning;
use crate::engine::{Analysis, Domains, Engine, Lit, Vocabulary};
use crate::model::Restart;

#[derive(Clone, Copy, Debug, Default)]
pub struct SearchOptions {
    pub learning: Learning,
    /// Whether search may depart from the plan.
    pub is_free: bool,
    /// Whether more than one solution of a satisfaction problem may be asked for.
    pub enumerates: bool,
    /// Whether the last of several threads keeps to the model's annotation, although search is free.
    pub has_follower: bool,
    pub seed: u64,
}

/// The totals at which a search pauses.
#[derive(Clone, Copy)]
pub struct Limit {
    pub failures: u64,
    pub nodes: u64,
}

/// Why [`Search::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// All domains are fixed to the next solution.
    Solution,
    Paused,
    /// Its job has no further solution, or no better one.
    Exhausted,
}

/// Yields each solution of a satisfaction problem once, or ever better solutions of an
/// optimisation problem.
pub struct Search {
    tuning: SearchTuning,
    engine: Engine,
    brancher: Brancher,
    path: Path,
    restarts: RestartSchedule,
    trend: LbdTrend,
    learning: LearningPolicy,
    dives: Option<Dives>,
    /// Only in a free search that learns and may return to the root at will.
    prober: Option<Prober>,
    relaxed: Option<Box<Relaxed>>,
    drawing: Option<Box<Drawing>>,
    cost: Option<Cost>,
    best: Option<i64>,
    job: Job,
    exchange: NogoodExchange,
    vocabulary: Vocabulary,
    is_free: bool,
    enumerates: bool,
    is_parallel: bool,
    /// Whether the other threads search freely while this one follows the annotation.
    is_follower: bool,
    is_at_solution: bool,
    is_refuted: bool,
    counters: Counters,
}

/// The tuning table holds only integers, so ratios are given as percentages.
fn fraction(percent: u32) -> f64 {
    f64::from(percent) / 100.0
}

/// What has been explored to its end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exhausted {
    Job,
    Problem,
}

impl Search {
    pub fn new(engine: Engine, plan: Plan, options: SearchOptions) -> Self {
        Self::on_thread(engine, plan, options, SearchThread::default())
    }

    pub fn on_thread(mut engine: Engine, mut plan: Plan, options: SearchOptions, thread: SearchThread) -> Self {
        let tuning = engine.domains.context.tuning.search;
        let vocabulary = Vocabulary::of(&engine.domains);
        let (role, is_follower) = thread.role(options.has_follower);
        let options = SearchOptions { is_free: options.is_free && !is_follower, ..options };
        let is_free = options.is_free || plan.phases.is_empty();
        let (enumerates, learns) = (options.enumerates && plan.cost.is_none(), options.learning != Learning::Off);

        let adapted = SearchOptions { is_free, enumerates, ..options };
        let dives =
            (learns && !plan.is_restarted_by_caller).then(|| Dives::new(&mut plan, adapted, role, tuning)).flatten();
        let restart = match plan.restart {
            _ if plan.is_restarted_by_caller => Restart::Never,
            Some(restart) if !options.is_free => restart,
            _ if (is_free && learns) || dives.is_some() => {
                Restart::Luby { scale: thread.restart_scale(tuning.restart_scale) }
            }
            _ => Restart::Never,
        };
        let restarts_freely = is_free && !enumerates;
        let learning = LearningPolicy::new(options.learning, restarts_freely || dives.is_some(), &tuning);
        engine.keep_reasons(learning.is_on());
        if enumerates {
            engine.max_clause_limit = tuning.enumeration_clause_limit;
        }
        if enumerates && thread.index > 0 {
            plan.warm_start.clear();
        }
        let cost = plan.cost.take();
        // A thread that has a part of the tree to itself needs every strategy.
        let variant = if restarts_freely && learns { role } else { SearchThread::default() };
        let brancher = Brancher::new(&mut engine, plan, cost.as_ref().map(|cost| cost.var), adapted, variant);

        let mut restarts = RestartSchedule::new(restart, brancher.turn_count());
        restarts.lengthen_run(brancher.turn_length(false, &tuning));
        Self {
            tuning,
            restarts,
            engine,
            brancher,
            path: Path::default(),
            trend: LbdTrend::default(),
            learning,
            dives,
            prober: (restarts_freely && learns).then(Prober::default),
            relaxed: None,
            drawing: None,
            cost,
            best: None,
            job: Job::default(),
            exchange: NogoodExchange::new(thread.is_parallel() && !enumerates),
            vocabulary,
            is_free,
            enumerates,
            is_parallel: thread.is_parallel(),
            is_follower,
            is_at_solution: false,
            is_refuted: false,
            counters: Counters::default(),
        }
    }

    pub fn domains(&self) -> &Domains {
        &self.engine.domains
    }

    #[cfg(test)]
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    pub fn counters(&self) -> Counters {
        Counters { propagations: self.engine.propagations, objective_bound: self.objective_bound(), ..self.counters }
    }

    pub fn node_count(&self) -> u64 {
        self.counters.nodes
    }

    fn objective_bound(&self) -> Option<i64> {
        let (cost, domains) = (self.cost.as_ref()?, self.domains());
        // The root knows only of solutions that beat the best, and only of those within 64 bits.
        let least = Some(domains.root_lb(cost.var).min(self.best.unwrap_or(i64::MAX)))
            .filter(|&least| least > -i64::MAX && !domains.is_cut())?;
        i64::try_from(cost.scale.checked_mul(least.into())? + i128::from(cost.offset)).ok()
    }

    /// Says whether there is another solution, and fixes all domains to it.
    pub fn next_solution(&mut self) -> bool {
        self.run(Limit { failures: u64::MAX, nodes: u64::MAX }) == Progress::Solution
    }

    pub fn run(&mut self, limit: Limit) -> Progress {
        let mut run = || -> Result<Progress, Exhausted> {
            if self.is_refuted {
                return Err(Exhausted::Problem);
            } else if self.is_at_solution {
                self.leave_solution()?;
            }
            while self.counters.failures < limit.failures && self.counters.nodes < limit.nodes {
                if self.engine.domains.context.stop.is_stopped() {
                    break;
                }
                self.counters.nodes += 1;
                let is_consistent = self.engine.propagate().is_ok();
                self.brancher.observe(&mut self.engine, is_consistent);
                self.draw(Some(NodeKind::Failure).filter(|_| !is_consistent));
                if !is_consistent {
                    self.recover()?;
                } else if !self.descend()? && !self.finish_look_ahead()? && !self.walk_on()? {
                    self.draw(Some(NodeKind::Solution));
                    return Ok(Progress::Solution);
                }
            }
            Ok(Progress::Paused)
        };
        let outcome = run();
        self.is_refuted = outcome == Err(Exhausted::Problem);
        self.is_at_solution = outcome == Ok(Progress::Solution);
        self.drawing.iter_mut().filter(|_| outcome.is_err()).for_each(|drawing| drawing.close());
        outcome.unwrap_or(Progress::Exhausted)
    }

    /// Whether it has shown that no job has a solution that is still wanted.
    pub fn has_refuted_all(&self) -> bool {
        self.is_refuted && !self.enumerates
    }

    /// Whether several such searches do better each on the whole problem than each on a part.
    pub fn prefers_racing(&self) -> bool {
        self.prober.is_some() || !self.takes_jobs() || self.is_follower
    }

    /// From now on it only dives, and also moves to solutions that are no better. It then proves nothing. Says whether
    /// it can. Call it before searching, and give it a solution next.
    pub fn wander(&mut self) -> bool {
        self.dives.as_mut().is_some_and(Dives::wander)
    }

    pub fn is_wandering(&self) -> bool {
        self.dives.as_ref().is_some_and(Dives::is_wandering)
    }

    /// Of the best solution that it has found or adopted.
    pub fn best_cost(&self) -> Option<i64> {
        self.best
    }

    /// From now on it takes turns with all strategies, as a search on its own does.
    pub fn use_all_strategies(&mut self) {
        self.brancher.use_all_strategies();
        self.restarts.set_repeats(self.brancher.turn_count());
    }

    /// A measure of the effort so far that is the same in every run.
    pub fn work(&self) -> u64 {
        let (tuning, counters) = (&self.tuning, &self.counters);
        self.engine.work() + tuning.work_per_failure * counters.failures + tuning.work_per_nogood * counters.nogoods
    }

    /// Returns to the root of a paused search, and forbids that all conditions of any nogood hold.
    pub fn forbid<C: Copy>(&mut self, nogoods: &[Vec<C>], literal: impl Fn(&mut Domains, C) -> Lit) {
        let mut clause = Vec::new();
        self.is_refuted = self.is_refuted
            || self.restart_from_root().is_err()
            || nogoods.iter().any(|nogood| {
                clause.extend(nogood.iter().map(|&condition| !literal(&mut self.engine.domains, condition)));
                self.engine.add_clause(clause.drain(..)).is_err()
            });
    }

    /// Counts the work of an earlier search as this one's. Call it before searching.
    pub fn continue_counting(&mut self, earlier: Counters) {
        self.counters = earlier;
        self.engine.propagations += earlier.propagations;
    }

    /// Whether the root knows of no limit to how good the objective can get.
    pub fn is_cost_open(&self) -> bool {
        self.cost.as_ref().is_some_and(|cost| self.domains().root_lb(cost.var) == -i64::MAX)
    }

    /// Restarts or makes a decision. Says whether there was anything left to decide.
    fn descend(&mut self) -> Result<bool, Exhausted> {
        if self.engine.domains.level() == 0 && self.work_at_root()? || self.enter_job()? {
            return Ok(true);
        }
        if self.learning.wants_to_resume() && !self.wants_new_job() {
            self.restart_from_root()?;
            self.resume_learning_if_due();
            return Ok(true);
        }
        if self.change_box_if_due()? || !self.is_diving() && self.restart_if_due()? {
            return Ok(true);
        }
        self.engine.collect_garbage();
        let next = self.dives.as_mut().map_or(Move::Branch(Guide::Turn), |dives| {
            dives.next(&mut self.engine, self.brancher.target_mut(), self.counters.failures, self.path.floor() > 0)
        });
        self.engine.domains.is_hurried = matches!(next, Move::Keep(_));
        let decision = match next {
            Move::Restart => return self.restart_from_root().map(|()| true),
            Move::Decide(atom) | Move::Keep(atom) => Some(Decision { atom, is_hidden: false }),
            Move::Branch(guide) => match self.consult_relaxation(true)? {
                Advice::Wait => return Ok(true),
                Advice::Take(atom) => Some(Decision { atom, is_hidden: false }),
                Advice::None => self.brancher.choose(&mut self.engine, guide),
            },
        };
        let Some(decision) = decision else { return Ok(false) };
        match self.engine.announce(decision.atom) {
            Ok(false) => {}
            Ok(true) => return Ok(true),
            Err(_) => return self.recover().map(|()| true),
        }
        self.path.decide(&mut self.engine, decision);
        self.counters.peak_depth = self.counters.peak_depth.max(self.engine.domains.level().into());
        Ok(true)
    }

    /// What must precede a job or a run. Says whether there was any.
    fn work_at_root(&mut self) -> Result<bool, Exhausted> {
        Ok(self.exchange.is_open && self.import_nogoods()? || matches!(self.consult_relaxation(false)?, Advice::Wait))
    }

    /// Says whether the solution that search is at came from a look-ahead, and is to be reached again.
    fn finish_look_ahead(&mut self) -> Result<bool, Exhausted> {
        if !self.brancher.warm_start.is_looking_ahead() {
            return Ok(false);
        }
        self.brancher.warm_start.aim_at_solution(&mut self.engine.domains);
        self.brancher.target_mut().copy_solution(&self.engine.domains);
        self.restart_from_root().map(|()| true)
    }

    /// Says whether search is wandering, and has come to a solution that is no better than the best.
    fn walk_on(&mut self) -> Result<bool, Exhausted> {
        let cost = self.cost.as_ref().map(|cost| self.engine.domains.lb(cost.var));
        let Some((dives, cost)) = self.dives.as_mut().filter(|dives| dives.is_wandering()).zip(cost) else {
            return Ok(false);
        };
        if self.best.is_none_or(|best| cost < best) {
            return Ok(false);
        }
        dives.note_move(cost);
        self.brancher.target_mut().copy_solution(&self.engine.domains);
        self.restart_from_root().map(|()| true)
    }

    fn change_box_if_due(&mut self) -> Result<bool, Exhausted> {
        if !self.brancher.boxes.as_ref().is_some_and(Boxes::is_turn_over) {
            return Ok(false);
        }
        self.counters.restarts += 1;
        self.restart_from_root()?;
        self.brancher.boxes.iter_mut().for_each(|boxes| boxes.begin_next_turn(&mut self.engine.domains));
        Ok(true)
    }

    /// Only for use at the root.
    fn resume_learning_if_due(&mut self) {
        if self.learning.wants_to_resume() {
            self.learning.resume();
            self.engine.keep_reasons(true);
        }
    }

    fn is_diving(&self) -> bool {
        self.dives.as_ref().is_some_and(Dives::is_diving)
    }

    fn restart_if_due(&mut self) -> Result<bool, Exhausted> {
        if self.restarts.is_due() {
            self.brancher.restart();
            if !self.is_steered() {
                self.restarts.lengthen_run(self.brancher.turn_length(self.best.is_some(), &self.tuning));
            }
        } else if !(self.prober.is_some() && self.brancher.is_turn_of_activity() && self.trend.is_due(&self.tuning)) {
            return Ok(false);
        }
        self.counters.restarts += 1;
        if self.enumerates {
            // The flipped decisions are all that remembers which solutions have been seen.
            self.path.backtrack(&mut self.engine, self.path.floor());
            return Ok(true);
        }
        self.restart_from_root()?;
        self.prober.iter_mut().try_for_each(|prober| prober.probe(&mut self.engine)).map_err(|_| Exhausted::Problem)?;
        Ok(true)
    }

    fn restart_from_root(&mut self) -> Result<(), Exhausted> {
        self.job.note_restart();
        self.remember_place_in_tree();
        self.path.restart(&mut self.engine).map_err(|_| Exhausted::Problem)?;
        self.dives.iter_mut().for_each(|dives| dives.conclude(&mut self.engine));
        Ok(())
    }

    /// Leaves a failed node, by learning a clause or else by trying the other branch.
    fn recover(&mut self) -> Result<(), Exhausted> {
        self.counters.failures += 1;
        let is_diving = self.is_diving();
        self.note_failure_under_steering(is_diving);
        if !is_diving {
            self.restarts.count_failure();
        }
        let (level, floor) = (self.engine.domains.level(), self.path.floor());
        let analysis = if self.learning.is_on() && level > floor {
            self.engine.analyse(floor)
        } else {
            Analysis::Refuted { level }
        };
        match analysis {
            Analysis::Learned { backjump_level, lbd, .. } => {
                if self.exchange.is_open {
                    self.offer_nogood(lbd);
                }
                self.path.backtrack(&mut self.engine, backjump_level.max(floor));
                self.engine.learn(lbd);
                self.brancher.note_nogood(lbd, is_diving, self.work(), &self.tuning);
                if !is_diving && self.brancher.is_turn_of_activity() {
                    self.trend.observe(lbd, &self.tuning);
                }
                self.counters.nogoods += 1;
                self.counters.backjumps += u64::from(self.engine.domains.level() + 1 < level);
            }
            Analysis::Refuted { level: 0 } => return Err(Exhausted::Problem),
            Analysis::Refuted { level } => {
                self.path.backtrack(&mut self.engine, level);
                self.flip()?;
            }
        }
        if self.learning.observe(analysis, level, &self.tuning) {
            self.engine.keep_reasons(false);
            self.engine.forget_learned_clauses();
        }
        Ok(())
    }

    fn flip(&mut self) -> Result<(), Exhausted> {
        if self.path.flip(&mut self.engine) { Ok(()) } else { Err(Exhausted::Job) }
    }

    /// Whether it steers towards the best solution.
    fn has_target(&self) -> bool {
        self.cost.is_some() && (self.is_free || self.dives.is_some())
    }

    fn demand_less_than(&mut self, best: i64) -> Result<(), Exhausted> {
        self.best = Some(best);
        let cost = self.cost.as_ref().filter(|_| best > -i64::MAX).ok_or(Exhausted::Problem)?;
        let (least, solution) = (self.engine.domains.root_lb(cost.var), self.brancher.target());
        let ceiling = self.dives.as_mut().and_then(|dives| dives.walk_from(best, least, solution));
        self.engine.add_fact(cost.var.at_most(ceiling.unwrap_or(best - 1)));
        Ok(())
    }

    fn leave_solution(&mut self) -> Result<(), Exhausted> {
        self.brancher.note_solution();
        if self.has_target() {
            self.brancher.target_mut().copy_solution(&self.engine.domains);
        }
        let Some(best) = self.cost.as_ref().map(|cost| self.engine.domains.lb(cost.var)) else {
            self.learning.note_solution();
            // A new box takes a restart, which would forget the solutions that have been shown.
            self.brancher.boxes = None;
            self.path.drop_hidden_decisions(&mut self.engine);
            return self.flip();
        };
        self.demand_less_than(best)?;
        if let Some(dives) = &mut self.dives {
            dives.note_solution(best);
            return self.restart_from_root();
        }
        if self.learning.is_on() && !self.path.has_flipped() {
            // At the root, the new bound and all that follows from it stay out of nogoods.
            return self.restart_from_root();
        }
        self.flip()
    }
}
