//! Search by weighted violation: it takes the best of a few moves that are aimed at violated constraints, and where
//! none helps, it raises the weights of those constraints.
//!
//! That is the scheme of Luteberget and Sartor, "Feasibility Jump", 2023, with sampled moves. Once there is a solution,
//! beating it is one more constraint. On a covering problem, [`Weighting::step_within_budget`] adds and drops
//! columns under row weights.

use super::bandit::Bandit;
use super::moves::{Change, Kind, Origin, Prices, Walk};

pub struct Weighting {
    kinds: Vec<Kind>,
    bandit: Bandit,
    best_changes: Vec<Change>,
    /// Drawn for each episode: the moves compared in a step, the chance of taking the best when it hurts, the
    /// longest tabu tenure, and the factor by which each raise exceeds the last, so that old ones fade.
    samples: u32,
    noise: f64,
    tenure: u64,
    growth: f64,
    raise: f64,
    cost_unit: f64,
}

/// Weights are scaled down before they could overflow.
const MAX_RAISE: f64 = 1e30;
/// A move that is free counts as raising the cost by this many typical steps.
const LEAST_RISE: f64 = 0.3;

impl Weighting {
    pub fn new(walk: &Walk) -> Self {
        let (kinds, network) = (walk.kinds(&[Origin::Aimed]), &walk.state.network);
        Self {
            bandit: Bandit::new(kinds.len(), walk.tuning.even_moves_percent, walk.tuning.moves_between_revisions),
            kinds,
            best_changes: Vec::new(),
            samples: 1,
            noise: 0.0,
            tenure: 0,
            growth: 1.0,
            raise: 1.0,
            cost_unit: network.cost.map_or(1.0, |cost| network.unit(cost.node) * cost.scale.abs().max(1) as f64),
        }
    }

    /// The weights must be at their first values.
    pub fn begin_episode(&mut self, walk: &mut Walk) {
        let (tuning, random) = (&walk.tuning, &mut walk.random);
        self.samples = super::log_uniform(tuning.least_samples, tuning.most_samples, random) as u32;
        self.noise = super::log_uniform(tuning.least_noise_permille, tuning.most_noise_permille, random) / 1000.0;
        self.growth = 1.0 + 1.0 / super::log_uniform(tuning.least_weight_memory, tuning.most_weight_memory, random);
        self.tenure = random.u64(0..=tuning.max_tenure);
        self.raise = 1.0;
        walk.prices = Prices { violation: 1.0, cost: 1.0 / self.cost_unit, floor: i64::MAX };
    }

    /// `wanted` is the highest cost that would be news.
    pub fn step(&mut self, walk: &mut Walk, wanted: i64, first_weights: &[f64]) {
        walk.prices.floor = wanted;
        walk.clock += 1;
        let violated = walk.state.violated().len();
        let culprits = violated + usize::from(walk.cost > wanted);
        let (mut best, mut best_arm, mut tried) = (f64::INFINITY, 0, 0);
        for _ in 0..if culprits > 0 { 2 * self.samples } else { 0 } {
            let (arm, steps) = (self.bandit.draw(&mut walk.random), walk.state.steps);
            let culprit = walk.state.violated().get(walk.random.usize(..culprits)).copied();
            if let Some(price) = walk.attempt(self.kinds[arm], culprit, best) {
                tried += 1;
                if price < best {
                    (best, best_arm) = (price, arm);
                    self.best_changes.clone_from(&walk.changes);
                }
                walk.state.undo();
            }
            self.bandit.record(arm, walk.state.steps - steps);
            // While much is violated, any gain will do.
            if tried >= self.samples || (best < 0.0 && culprits > self.samples as usize) {
                break;
            }
        }
        let tolerance = 1e-9 * self.raise;
        if best >= -tolerance {
            self.raise_weights(walk, wanted, first_weights);
        }
        if best <= tolerance || (tried > 0 && walk.random.f64() < self.noise) {
            (best < -tolerance).then(|| self.bandit.reward(best_arm));
            self.take_best(walk);
        }
    }

    /// Treats `wanted` as a budget. Over it, takes the move that saves most cheaply. Within it, takes the move that
    /// mends one violated constraint most cheaply, and raises the weights. That is the row weighting of Gao, Yao, Weise
    /// and Li, "An efficient local search heuristic with row weighting for the unicost set covering problem", 2015.
    pub fn step_within_budget(&mut self, walk: &mut Walk, wanted: i64, first_weights: &[f64]) {
        walk.prices = Prices { violation: 1.0, cost: 0.0, floor: i64::MAX };
        walk.clock += 1;
        let culprit = walk.random.choice(walk.state.violated()).copied().filter(|_| walk.cost <= wanted);
        let (mut best, mut best_arm) = (f64::INFINITY, 0);
        for _ in 0..self.samples * walk.tuning.budget_sample_factor {
            let (arm, steps) = (self.bandit.draw(&mut walk.random), walk.state.steps);
            if let Some(penalty) = walk.attempt(self.kinds[arm], culprit, f64::INFINITY) {
                let rise = (walk.state.cost() - walk.cost) as f64 / self.cost_unit;
                let ratio = match culprit {
                    None if rise < 0.0 => penalty / -rise,
                    None => f64::INFINITY,
                    Some(_) if penalty < 0.0 => penalty / rise.max(LEAST_RISE),
                    Some(_) => penalty,
                };
                if ratio < best {
                    (best, best_arm) = (ratio, arm);
                    self.best_changes.clone_from(&walk.changes);
                }
                walk.state.undo();
            }
            self.bandit.record(arm, walk.state.steps - steps);
        }
        if best < f64::INFINITY {
            self.bandit.reward(best_arm);
            self.take_best(walk);
        }
        if culprit.is_some() {
            self.raise_weights(walk, i64::MAX, first_weights);
        }
    }

    fn take_best(&self, walk: &mut Walk) {
        walk.repeat(&self.best_changes);
        walk.keep();
        let tenure = walk.random.u64(0..=self.tenure);
        walk.make_tabu(2 + tenure);
    }

    fn raise_weights(&mut self, walk: &mut Walk, wanted: i64, first_weights: &[f64]) {
        let state = &mut walk.state;
        state.steps += 2 * state.violated().len() as u64;
        for index in 0..state.violated().len() {
            let id = state.violated()[index];
            state.set_weight(id, state.weight(id) + self.raise * first_weights[id as usize]);
        }
        if walk.cost > wanted {
            walk.prices.cost += self.raise / self.cost_unit;
        }
        self.raise *= self.growth;
        if self.raise > MAX_RAISE {
            for index in 0..state.network.violations.len() {
                let id = state.network.violations[index];
                state.set_weight(id, (state.weight(id) / self.raise).max(first_weights[id as usize] / MAX_RAISE));
            }
            walk.prices.cost /= self.raise;
            self.raise = 1.0;
        }
    }
}
