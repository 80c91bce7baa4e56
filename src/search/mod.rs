//! Branching, restarts, optimisation and enumeration.

mod brancher;
mod covering;
mod dives;
mod learning;
mod longest;
mod oracle;
mod path;
mod phase;
mod plan;
mod probing;
mod restart;
mod target;
mod value;

use self::brancher::{Brancher, Guide};
pub use self::covering::Covering;
use self::dives::{Dives, Move};
pub use self::learning::Learning;
use self::learning::LearningPolicy;
pub use self::oracle::Oracle;
use self::path::{Decision, Path};
pub use self::plan::{Cost, CostSum, Item, Phase, Plan, Preference, Relaxation, Strategy};
use self::probing::Prober;
use self::restart::{LbdTrend, RestartSchedule};
use crate::engine::{Analysis, Domains, Engine, Lit};
use crate::model::Restart;

/// While enumerating, the learned clauses are capped, so that memory stays flat.
const ENUMERATION_CLAUSE_LIMIT: usize = 10_000;
const PROOF_TURN_FACTOR: u64 = 3;
const FREE_RESTARTS: Restart = Restart::Luby { scale: 100 };

#[derive(Clone, Copy, Debug, Default)]
pub struct SearchOptions {
    pub learning: Learning,
    /// Whether search may depart from the plan.
    pub is_free: bool,
    /// Whether more than one solution of a satisfaction problem may be asked for.
    pub enumerates: bool,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    pub nodes: u64,
    pub failures: u64,
    pub restarts: u64,
    pub nogoods: u64,
    pub backjumps: u64,
    pub propagations: u64,
    pub peak_depth: u64,
    pub oracle_calls: u64,
    /// No solution has a better objective than this.
    pub objective_bound: Option<i64>,
}

/// Yields each solution of a satisfaction problem once, or ever better solutions of an
/// optimisation problem.
pub struct Search {
    engine: Engine,
    brancher: Brancher,
    path: Path,
    restarts: RestartSchedule,
    trend: LbdTrend,
    learning: LearningPolicy,
    dives: Option<Dives>,
    /// Only in a free search that learns and may return to the root at will.
    prober: Option<Prober>,
    cost: Option<Cost>,
    best: i64,
    is_free: bool,
    enumerates: bool,
    is_at_solution: bool,
    is_refuted: bool,
    counters: Counters,
}

/// The whole tree has been explored.
struct Exhausted;

impl Search {
    pub fn new(mut engine: Engine, mut plan: Plan, options: SearchOptions) -> Self {
        let is_free = options.is_free || plan.phases.is_empty();
        let (enumerates, learns) = (options.enumerates && plan.cost.is_none(), options.learning != Learning::Off);
        let adapted = SearchOptions { is_free, enumerates, ..options };
        let dives = learns.then(|| Dives::new(&mut plan, adapted)).flatten();
        let restart = match plan.restart {
            Some(restart) if !options.is_free => restart,
            _ if (is_free && learns) || dives.is_some() => FREE_RESTARTS,
            _ => Restart::Never,
        };
        let is_steered = is_free && !enumerates;
        let learning = LearningPolicy::new(options.learning, is_steered || dives.is_some());
        engine.keep_reasons(learning.is_on());
        if enumerates {
            engine.max_clause_limit = ENUMERATION_CLAUSE_LIMIT;
        }
        let cost = plan.cost.take();
        let brancher = Brancher::new(&mut engine, plan, cost.as_ref().map(|cost| cost.var), adapted);
        Self {
            restarts: RestartSchedule::new(restart, brancher.strategy_count()),
            engine,
            brancher,
            path: Path::default(),
            trend: LbdTrend::default(),
            learning,
            dives,
            prober: (is_steered && learns).then(Prober::default),
            cost,
            best: i64::MAX,
            is_free,
            enumerates,
            is_at_solution: false,
            is_refuted: false,
            counters: Counters::default(),
        }
    }

    pub fn domains(&self) -> &Domains {
        &self.engine.domains
    }

    pub fn counters(&self) -> Counters {
        Counters { propagations: self.engine.propagations, objective_bound: self.objective_bound(), ..self.counters }
    }

    fn objective_bound(&self) -> Option<i64> {
        let (cost, domains) = (self.cost.as_ref()?, self.domains());
        // The root knows only of solutions that beat the best, and only of those within 64 bits.
        let least =
            Some(domains.root_lb(cost.var).min(self.best)).filter(|&least| least > -i64::MAX && !domains.is_cut())?;
        i64::try_from(cost.scale.checked_mul(least.into())? + i128::from(cost.offset)).ok()
    }

    /// Runs until all domains are fixed to the next solution, or says that there is none.
    /// `on_progress` is called every few nodes.
    pub fn next_solution(&mut self, on_progress: impl FnMut(Counters)) -> bool {
        self.next_solution_within(u64::MAX, on_progress) == Some(true)
    }

    /// The same, but pauses with `None` when the failures of the whole search reach `limit`.
    pub fn next_solution_within(&mut self, limit: u64, mut on_progress: impl FnMut(Counters)) -> Option<bool> {
        let mut run = || -> Result<Option<bool>, Exhausted> {
            if self.is_refuted {
                return Err(Exhausted);
            } else if self.is_at_solution {
                self.leave_solution()?;
            }
            while self.counters.failures < limit {
                self.counters.nodes += 1;
                if self.counters.nodes.is_multiple_of(16) {
                    on_progress(self.counters());
                }
                let is_consistent = self.engine.propagate().is_ok();
                self.brancher.observe(&mut self.engine, is_consistent);
                if !is_consistent {
                    self.recover()?;
                } else if !self.descend()? {
                    return Ok(Some(true));
                }
            }
            Ok(None)
        };
        let found = run().unwrap_or(Some(false));
        self.is_at_solution = found == Some(true);
        found
    }

    /// A measure of the effort so far that is the same in every run.
    pub fn work(&self) -> u64 {
        // The engine counts neither conflict analysis nor the visits to learned clauses.
        self.engine.work() + 8 * self.counters.failures + 100 * self.counters.nogoods
    }

    /// Returns to the root of a paused search, and forbids that all conditions of any nogood hold.
    pub fn forbid<C: Copy>(&mut self, nogoods: &[Vec<C>], literal: impl Fn(&mut Domains, C) -> Lit) {
        let mut clause = Vec::new();
        self.is_refuted = self.restart_from_root().is_err()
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

    /// Restarts or makes a decision. Says whether there was anything left to decide.
    fn descend(&mut self) -> Result<bool, Exhausted> {
        if self.learning.wants_to_resume() {
            self.restart_from_root()?;
            self.learning.resume();
            self.engine.keep_reasons(true);
            return Ok(true);
        }
        if !self.is_diving() && self.restart_if_due()? {
            return Ok(true);
        }
        self.engine.tidy();
        let next = self.dives.as_mut().map_or(Move::Branch(Guide::Turn), |dives| {
            dives.next(&mut self.engine, self.brancher.target(), self.counters.failures, self.path.floor() > 0)
        });
        let decision = match next {
            Move::Restart => return self.restart_from_root().map(|()| true),
            Move::Decide(atom) => Some(Decision { atom, is_hidden: false }),
            Move::Branch(guide) => self.brancher.choose(&mut self.engine, guide),
        };
        let Some(decision) = decision else { return Ok(false) };
        self.path.decide(&mut self.engine, decision);
        self.counters.peak_depth = self.counters.peak_depth.max(self.engine.domains.level().into());
        Ok(true)
    }

    fn is_diving(&self) -> bool {
        self.dives.as_ref().is_some_and(Dives::is_diving)
    }

    fn restart_if_due(&mut self) -> Result<bool, Exhausted> {
        if self.restarts.is_due() {
            self.brancher.restart();
            // Proofs come from activity, and the dives also follow the model's search.
            if self.best < i64::MAX && self.brancher.is_turn_of_activity() {
                self.restarts.lengthen_run(PROOF_TURN_FACTOR);
            }
        } else if !(self.prober.is_some() && self.brancher.is_turn_of_activity() && self.trend.is_due()) {
            return Ok(false);
        }
        self.counters.restarts += 1;
        if self.enumerates {
            // The flipped decisions are all that remembers which solutions have been seen.
            self.path.backtrack(&mut self.engine, self.path.floor());
            return Ok(true);
        }
        self.restart_from_root()?;

        self.prober.iter_mut().try_for_each(|prober| prober.probe(&mut self.engine)).map_err(|_| Exhausted)?;
        Ok(true)
    }

    fn restart_from_root(&mut self) -> Result<(), Exhausted> {
        self.path.restart(&mut self.engine).map_err(|_| Exhausted)?;
        self.dives.iter_mut().for_each(|dives| dives.conclude(&mut self.engine));
        Ok(())
    }

    /// Leaves a failed node, by learning a clause or else by trying the other branch.
    fn recover(&mut self) -> Result<(), Exhausted> {
        self.counters.failures += 1;
        let is_diving = self.is_diving();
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
                self.path.backtrack(&mut self.engine, backjump_level.max(floor));
                self.engine.learn(lbd);
                if !is_diving && self.brancher.is_turn_of_activity() {
                    self.trend.observe(lbd);
                }
                self.counters.nogoods += 1;
                self.counters.backjumps += u64::from(self.engine.domains.level() + 1 < level);
            }
            Analysis::Refuted { level } => {
                self.path.backtrack(&mut self.engine, level);
                self.flip()?;
            }
        }
        if self.learning.observe(analysis, level) {
            self.engine.keep_reasons(false);
            self.engine.forget_learned_clauses();
        }
        Ok(())
    }

    fn flip(&mut self) -> Result<(), Exhausted> {
        if self.path.flip(&mut self.engine) { Ok(()) } else { Err(Exhausted) }
    }

    fn leave_solution(&mut self) -> Result<(), Exhausted> {
        let is_target = self.cost.is_some() && (self.is_free || self.dives.is_some());
        self.brancher.note_solution(&self.engine.domains, is_target);
        let Some(cost) = self.cost.as_ref().map(|cost| cost.var) else {
            self.path.drop_hidden_decisions(&mut self.engine);
            return self.flip();
        };
        self.best = self.engine.domains.lb(cost);
        if self.best == -i64::MAX {
            return Err(Exhausted);
        }
        self.engine.add_fact(cost.at_most(self.best - 1));
        if let Some(dives) = &mut self.dives {
            dives.note_solution(self.best);
            return self.restart_from_root();
        }
        if self.learning.is_on() && self.path.floor() == 0 {
            // At the root, the new bound and all that follows from it stay out of nogoods.
            self.path.backtrack(&mut self.engine, 0);
            return Ok(());
        }
        self.flip()
    }
}
