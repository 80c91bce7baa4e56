//! Searches for a design that some group fixes, by the method of Kramer and Mesner (1976).
//!
//! An [`OrbitSearch`] draws groups (`proposals`), lists the orbits of blocks under each (`listing`), and chooses among
//! them (`exact_cover`, `packing`, `covering`). Every group gets a small budget, and the promising ones get larger
//! budgets later. It can only find a matrix: it has no way to say that there is none.

mod covering;
mod exact_cover;
mod listing;
mod packing;
mod proposals;
mod system;
mod table;
#[cfg(test)]
mod tests;

use log::debug;

use self::listing::{Orbits, Shortfall};
use self::proposals::{Proposal, Proposer};
use self::system::System;
use self::table::{Budget, Column, Outcome, Table};
use super::subsets::Ranks;
use super::{Design, Matrix};
use crate::context::{Context, GroupTuning};
use crate::groups::AffineGroup;

pub struct OrbitSearch {
    design: Design,
    system: System,
    ranks: Ranks,
    context: Context,
    random: fastrand::Rng,
    proposer: Proposer,
    /// Each has a larger budget than the one before. The first takes new groups.
    levels: Vec<Level>,
    /// How many attempts in a row have had no group to try.
    idle_attempts: u32,
}

#[derive(Default)]
struct Level {
    spent: u64,
    /// The groups that ran out of budget on the level below, each with how near it came.
    waiting: Vec<(Proposal, f32)>,
}

impl OrbitSearch {
    /// Whether the blocks have one size, and the design is small enough and of a kind that it can solve.
    pub fn serves(design: &Design, tuning: &GroupTuning) -> bool {
        System::of(design).is_some_and(|system| {
            let has_solver = system.times.low > 0 || system.times.high == 1 || !system.rounds.is_empty();
            has_solver && system.points < AffineGroup::MAX_VECTORS && system.subsets() <= tuning.subsets
        })
    }

    /// `None` unless it [serves](Self::serves) the design.
    pub fn new(design: Design, seed: u64, context: &Context) -> Option<Self> {
        let (system, tuning) = (System::of(&design)?, &context.tuning.groups);
        Self::serves(&design, tuning).then(|| Self {
            design,
            ranks: Ranks::new(system.points, system.strength),
            system,
            context: context.clone(),
            random: fastrand::Rng::with_seed(seed),
            proposer: Proposer::default(),
            idle_attempts: 0,
            levels: (0..tuning.levels).map(|_| Level::default()).collect(),
        })
    }

    pub fn has_no_groups_left(&self) -> bool {
        self.idle_attempts > self.context.tuning.groups.idle_draws
            && self.levels.iter().all(|level| level.waiting.is_empty())
    }

    /// Tries one group, and returns the work that it took. A matrix comes with a description of its group.
    pub fn attempt(&mut self) -> (u64, Option<(Matrix, String)>) {
        let context = self.context.clone();
        let tuning = &context.tuning.groups;
        let limit_of = |level: usize| tuning.first_steps * tuning.steps_growth.pow(level as u32);
        // All levels get the same effort in the long run.
        let ready = (0..self.levels.len()).filter(|&level| level == 0 || !self.levels[level].waiting.is_empty());
        let level = ready.min_by_key(|&level| self.levels[level].spent + limit_of(level)).unwrap_or(0);
        let mut budget = Budget { spent: 0, limit: u64::MAX, stop: &context.stop };
        let proposal = self
            .take_waiting(level)
            .or_else(|| self.proposer.draw(&self.system, tuning, &mut budget, &mut self.random));
        budget.limit = budget.spent + limit_of(level);
        let mut found = None;
        self.idle_attempts = if proposal.is_some() { 0 } else { self.idle_attempts + 1 };
        if let Some(proposal) = proposal {
            match self.search_under(&proposal, &mut budget) {
                Outcome::Found(matrix) => found = Some((matrix, proposal.to_string())),
                Outcome::Hopeless => debug!("level {level}: nothing under {proposal}"),
                Outcome::Open(nearness) => {
                    debug!("level {level}: {nearness:.3} of the way under {proposal}");
                    let next = (level + 1).min(self.levels.len() - 1);
                    self.levels[next].waiting.push((proposal, if next > level { nearness } else { 0.0 }));
                }
            }
        }
        self.levels[level].spent += budget.spent;
        (budget.spent / tuning.steps_per_work, found)
    }

    /// A large group leaves a small search, and one that came near is likely to have solutions. Either is a good bet.
    fn take_waiting(&mut self, level: usize) -> Option<Proposal> {
        let (waiting, is_by_order) = (&mut self.levels[level].waiting, self.random.bool());
        let merit = |(proposal, nearness): &(Proposal, f32)| {
            if is_by_order { proposal.lattice.group.order() as f32 } else { *nearness }
        };
        let best = (0..waiting.len()).rev().max_by(|&a, &b| merit(&waiting[a]).total_cmp(&merit(&waiting[b])))?;
        Some(waiting.remove(best).0)
    }

    fn search_under(&mut self, proposal: &Proposal, budget: &mut Budget) -> Outcome<Matrix> {
        let (system, tuning, random) = (&self.system, &self.context.tuning.groups, &mut self.random);
        let Some(orbits) = Orbits::new(system, &self.ranks, proposal, tuning.rows, budget) else {
            return Outcome::Hopeless;
        };
        let (limit, mut nearest) = (budget.limit, 0.0f32);
        // Where there are too many orbits to list, only those that fit beside a few random base blocks are listed.
        let mut base: Vec<Column> = Vec::new();
        while budget.spend(0) {
            let mut columns = base.clone();
            budget.limit = budget.spent + (limit - budget.spent) / if base.is_empty() { 2 } else { 4 } + 1;
            let listed = orbits.list(&mut columns, tuning.columns, budget, random);
            budget.limit = limit;
            match listed {
                Ok(()) => {}
                Err(Shortfall::NoStarter) => return Outcome::Hopeless,
                Err(Shortfall::TooMany) if system.is_covering() || columns.len() == base.len() => break,
                Err(Shortfall::TooMany) => {
                    base.push(columns.swap_remove(random.usize(base.len()..columns.len())));
                    continue;
                }
            }
            random.shuffle(&mut columns);
            budget.spend(20 * columns.len());
            let table = Table::new(&orbits.rows, columns);
            let outcome = if system.is_covering() {
                covering::solve(&table, system.blocks, tuning, budget, random)
            } else if system.times.low == 0 && system.rounds.is_empty() {
                packing::solve(&table, system.blocks, tuning, budget, random)
            } else {
                exact_cover::solve(&table, budget)
            };
            match outcome {
                Outcome::Found(chosen) => {
                    let blocks = chosen.iter().flat_map(|&column| orbits.develop(&table.columns[column])).collect();
                    let aligned = self.design.align(&system.matrix(blocks, random), tuning.alignment_steps);
                    return aligned
                        .filter(|matrix| self.design.admits(matrix))
                        .map_or(Outcome::Hopeless, Outcome::Found);
                }
                Outcome::Hopeless if base.is_empty() => return Outcome::Hopeless,
                Outcome::Hopeless => base.clear(),
                Outcome::Open(nearness) => nearest = nearest.max(nearness),
            }
        }
        Outcome::Open(nearest)
    }
}
