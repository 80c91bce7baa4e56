//! Branching, restarts, optimisation and enumeration.

mod brancher;
mod covering;
mod learning;
mod oracle;
mod path;
mod phase;
mod plan;
mod restart;
mod target;
mod value;

use self::brancher::Brancher;
pub use self::covering::Covering;
pub use self::learning::Learning;
use self::learning::LearningPolicy;
pub use self::oracle::Oracle;
use self::path::Path;
pub use self::plan::{Item, Phase, Plan, Preference, Strategy};
use self::restart::RestartSchedule;
use crate::engine::{Analysis, Domains, Engine, IntVar};
use crate::model::Restart;

/// While enumerating, the learned clauses are capped, so that memory stays flat.
const ENUMERATION_CLAUSE_LIMIT: usize = 10_000;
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
}

/// Yields each solution of a satisfaction problem once, or ever better solutions of an
/// optimisation problem.
pub struct Search {
    engine: Engine,
    brancher: Brancher,
    path: Path,
    restarts: RestartSchedule,
    learning: LearningPolicy,
    cost: Option<IntVar>,
    enumerates: bool,
    is_at_solution: bool,
    counters: Counters,
}

/// The whole tree has been explored.
struct Exhausted;

impl Search {
    pub fn new(mut engine: Engine, plan: Plan, options: SearchOptions) -> Self {
        let is_free = options.is_free || plan.phases.is_empty();
        let (cost, enumerates) = (plan.cost, options.enumerates && plan.cost.is_none());
        let restart = match plan.restart {
            Some(restart) if !options.is_free => restart,
            _ if is_free && options.learning != Learning::Off => FREE_RESTARTS,
            _ => Restart::Never,
        };
        let learning = LearningPolicy::new(options.learning, is_free && !enumerates);
        engine.keep_reasons(learning.is_on());
        if enumerates {
            engine.max_clause_limit = ENUMERATION_CLAUSE_LIMIT;
        }
        let brancher = Brancher::new(&mut engine, plan, SearchOptions { is_free, enumerates, ..options });
        let restarts = RestartSchedule::new(restart, brancher.strategy_count());
        let (path, counters) = Default::default();
        Self { engine, brancher, path, restarts, learning, cost, enumerates, is_at_solution: false, counters }
    }

    pub fn domains(&self) -> &Domains {
        &self.engine.domains
    }

    pub fn counters(&self) -> Counters {
        Counters { propagations: self.engine.propagations, ..self.counters }
    }

    /// Runs until all domains are fixed to the next solution, or says that there is none.
    /// `on_progress` is called every few nodes.
    pub fn next_solution(&mut self, on_progress: impl FnMut(Counters)) -> bool {
        self.next_solution_within(u64::MAX, on_progress) == Some(true)
    }

    /// The same, but pauses with `None` when the failures of the whole search reach `limit`.
    pub fn next_solution_within(&mut self, limit: u64, mut on_progress: impl FnMut(Counters)) -> Option<bool> {
        let mut run = || -> Result<Option<bool>, Exhausted> {
            if self.is_at_solution {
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
        } else if self.restarts.is_due() {
            self.counters.restarts += 1;
            self.brancher.restart();
            // The flipped decisions are all that remembers which solutions have been seen.
            if self.enumerates {
                self.path.backtrack(&mut self.engine, self.path.floor())
            } else {
                self.restart_from_root()?
            }
        } else {
            self.engine.tidy();
            let Some(decision) = self.brancher.choose(&mut self.engine) else { return Ok(false) };
            self.path.decide(&mut self.engine, decision);
            self.counters.peak_depth = self.counters.peak_depth.max(self.engine.domains.level().into());
        }
        Ok(true)
    }

    fn restart_from_root(&mut self) -> Result<(), Exhausted> {
        self.path.restart(&mut self.engine).map_err(|_| Exhausted)
    }

    /// Leaves a failed node, by learning a clause or else by trying the other branch.
    fn recover(&mut self) -> Result<(), Exhausted> {
        self.counters.failures += 1;
        self.restarts.count_failure();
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
        self.brancher.note_solution(&self.engine.domains, self.cost.is_some());
        let Some(cost) = self.cost else {
            self.path.drop_hidden_decisions(&mut self.engine);
            return self.flip();
        };
        let best = self.engine.domains.lb(cost);
        if best == -i64::MAX {
            return Err(Exhausted);
        }
        self.engine.add_fact(cost.at_most(best - 1));
        if self.learning.is_on() && self.path.floor() == 0 {
            // At the root, the new bound and all that follows from it stay out of nogoods.
            self.path.backtrack(&mut self.engine, 0);
            return Ok(());
        }
        self.flip()
    }
}
