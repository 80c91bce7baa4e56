//! The worker that searches under random subgroups of a model's own symmetry, whatever the model is about.
//!
//! Each cyclic subgroup gives a smaller model, which a [`Subsolver`] searches for a while. New groups take turns with
//! those that are still open, whose budgets double. A group without a solution proves nothing.

use std::hash::BuildHasher;

use log::debug;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::completion::complete;
use super::{Options, Pool, Portfolio, Status, Subsolver, Turn, Worker};
use crate::context::{Context, Tuning};
use crate::groups::{Permutation, Sampler, cycles, orbit_type};
use crate::model::{Assignment, Definitions, IndexedModel, Model};
use crate::presolve::Restrictor;
use crate::presolve::incidence::{LiteralFlags, literal_model};

/// Looks for symmetry in its one turn, and gives way to the search if there is some.
pub struct Restricting<'a> {
    pub model: &'a Model,
    pub options: Options,
    pub context: &'a Context,
}

struct Restricted<'a> {
    setting: Restricting<'a>,
    definitions: Definitions,
    /// Set if the restrictor works on the literal model.
    flags: Option<LiteralFlags>,
    restrictor: Restrictor,
    sampler: Sampler,
    /// How many groups of each cycle type it has tried.
    tried: FxHashMap<u64, u32>,
    /// The groups that are still open, each with its next budget.
    waiting: Vec<(Permutation, u64)>,
    current: Option<Attempt>,
    /// Since the last solution.
    attempts: u32,
}

struct Attempt {
    generator: Permutation,
    search: Subsolver,
    budget: u64,
    spent: u64,
}

impl<'a> Restricting<'a> {
    /// It starts once it has earned about the work of finding the symmetry.
    pub fn join(self, portfolio: &mut Portfolio<'a>) {
        let (tuning, constraints) = (&self.context.tuning, self.model.constraints.len() as i64);
        let start_cost = i64::from(tuning.groups.restriction_delay)
            + i64::from(tuning.designs.start_cost_per_constraint) * constraints;
        portfolio.add(self, -start_cost);
    }
}

impl<'a> Worker<'a> for Restricting<'a> {
    fn run(&mut self, _: &mut Turn<'_, 'a>) -> Status<'a> {
        let Self { model, options, context } = *self;
        let mut tuning = Tuning::clone(&context.tuning);
        if model.objective.is_none() {
            tuning.presolve.symmetry_steps *= tuning.groups.detection_factor;
        }
        let thorough = Context { tuning: tuning.into(), stop: context.stop.clone() };
        let on_literals = literal_model(model, context)
            .and_then(|(own, flags)| Some((Restrictor::of(&own, &thorough)?, Some(flags))));
        let Some((restrictor, flags)) = on_literals.or_else(|| Some((Restrictor::of(model, &thorough)?, None))) else {
            return Status::Retired;
        };
        Status::Replaced(Box::new(Restricted {
            setting: Self { model, options, context },
            definitions: IndexedModel::of(model).definitions().clone(),
            flags,
            sampler: Sampler::new(&restrictor.generators, options.search.seed),
            restrictor,
            tried: FxHashMap::default(),
            waiting: Vec::new(),
            current: None,
            attempts: 0,
        }))
    }

    fn share(&self, _: &Pool) -> f64 {
        let tuning = &self.context.tuning.groups;
        f64::from(if self.model.objective.is_some() { tuning.optimising_percent } else { tuning.satisfying_percent })
            / 100.0
    }
}

impl Restricted<'_> {
    fn new_group(&mut self) -> Option<(Permutation, u64)> {
        let tuning = &self.setting.context.tuning.groups;
        let generator = self.sampler.draw(tuning.sampling_tries)?;
        let mut lengths: Vec<usize> = cycles(&generator).iter().map(Vec::len).collect();
        lengths.sort_unstable();
        let times = self.tried.entry(FxBuildHasher.hash_one(&lengths)).or_default();
        *times += 1;
        // A group that leaves most points in place leaves the model about as hard as it was.
        let is_useful = 4 * lengths.len() <= 3 * generator.len();
        (is_useful && *times <= tuning.groups_per_cycle_type).then_some((generator, tuning.restriction_work))
    }

    /// Fewer orbits mean a far smaller search, so such a group is worth a larger budget.
    fn take_waiting(&mut self) -> Option<(Permutation, u64)> {
        let price =
            |(generator, budget): &(Permutation, u64)| u128::from(*budget) * (cycles(generator).len() as u128).pow(3);
        let cheapest = (0..self.waiting.len()).min_by_key(|&place| price(&self.waiting[place]))?;
        Some(self.waiting.remove(cheapest))
    }

    fn next_attempt(&mut self, turn: &mut Turn) -> Option<Attempt> {
        let Restricting { options, context, .. } = self.setting;
        self.attempts += 1;
        let is_time_to_return = self.attempts.is_multiple_of(context.tuning.groups.attempts_per_return);
        let group = is_time_to_return.then(|| self.take_waiting()).flatten().or_else(|| self.new_group());
        turn.spend(std::mem::take(&mut self.sampler.steps) / context.tuning.groups.steps_per_work);
        let (generator, budget) = group?;
        debug!(
            "searching for {budget} under a symmetry with cycles {}",
            orbit_type(cycles(&generator).iter().map(Vec::len))
        );
        let model = self.restrictor.fixed_by(&generator);
        turn.spend(model.constraints.len() as u64);
        Some(Attempt {
            generator,
            search: Subsolver::new(model, options.for_derived_model(), context),
            budget,
            spent: 0,
        })
    }

    fn offer(&mut self, values: &Assignment, generator: &Permutation, turn: &mut Turn) {
        let Restricting { model, options, context } = self.setting;
        let mut partial = match &self.flags {
            Some(flags) => flags.spell(model, values),
            None => self.restrictor.in_order(values, context),
        };
        partial.follow(model, &self.definitions);
        if let Some(values) = complete(model, partial, options, context, turn) {
            let longest = cycles(generator).iter().map(Vec::len).max().unwrap_or(1);
            _ = turn.offer_solution(&values, &format!("search under a symmetry of the model with cycles of {longest}"));
            self.attempts = 0;
        }
    }
}

impl<'a> Worker<'a> for Restricted<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let Some(mut attempt) = self.current.take().or_else(|| self.next_attempt(turn)) else {
            let has_failed =
                self.attempts > self.setting.context.tuning.groups.fruitless_attempts && self.waiting.is_empty();
            return if has_failed { Status::Retired } else { Status::Paused };
        };
        if let Some(best) = turn.pool.best_objective() {
            attempt.search.cut_off(best);
        }
        let work = attempt.search.run(turn.budget);
        turn.spend(work);
        attempt.spent += work;
        if let Some(values) = attempt.search.take_solutions().pop() {
            self.offer(&values, &attempt.generator, turn);
        }
        if attempt.search.is_over() {
        } else if attempt.spent < attempt.budget {
            self.current = Some(attempt);
        } else {
            self.waiting.push((attempt.generator, attempt.budget.saturating_mul(2)));
        }
        Status::Paused
    }

    /// It falls as the failures mount.
    fn share(&self, pool: &Pool) -> f64 {
        let patience = self.setting.context.tuning.groups.fruitless_attempts;
        self.setting.share(pool) / f64::from(1 + self.attempts / patience)
    }
}
