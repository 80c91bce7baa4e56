//! Simulated annealing on the cost plus a penalty for violations, or on the violations alone if there is no cost.
//!
//! Nothing about the scale of a model is given. The temperature is a fraction of a typical small rise, which it
//! tracks as it goes, and the penalty grows while search is infeasible and shrinks while it is not.

use super::bandit::Bandit;
use super::moves::{Kind, Origin, Prices, Walk};

pub struct Annealing {
    kinds: Vec<Kind>,
    bandit: Bandit,
    has_cost: bool,
    /// A low quantile of the rises that moves would cause. 0 until there has been one.
    small_rise: f64,
    /// The temperature at the start of the episode, and now, as fractions of `small_rise`.
    first_heat: f64,
    heat: f64,
}

const MOVES_PER_STEP: usize = 32;
const RISE_QUANTILE: f64 = 0.2;
const TRACKING_RATE: f64 = 0.002;

impl Annealing {
    pub fn new(walk: &Walk) -> Self {
        let kinds = walk.kinds(&[Origin::Blind, Origin::Arc, Origin::Aimed]);
        let bandit = Bandit::new(kinds.len(), walk.tuning.even_moves_percent, walk.tuning.moves_between_revisions);
        Self { kinds, bandit, has_cost: walk.state.network.cost.is_some(), small_rise: 0.0, first_heat: 0.0, heat: 0.0 }
    }

    /// The weights must be at their first values.
    pub fn begin_episode(&mut self, walk: &mut Walk) {
        let tuning = &walk.tuning;
        self.first_heat =
            super::log_uniform(tuning.least_heat_percent, tuning.most_heat_percent, &mut walk.random) / 100.0;
        let violation = if self.has_cost { f64::from(tuning.first_penalty) * self.small_rise.max(1.0) } else { 1.0 };
        walk.prices = Prices { violation, cost: 1.0, floor: i64::MIN };
        walk.clock += tuning.max_tenure + 2;
    }

    /// Tries some moves, and stops early at a solution that costs at most `wanted`. `progress` is the part of the
    /// episode that has passed.
    pub fn step(&mut self, walk: &mut Walk, wanted: i64, progress: f64) {
        self.heat = self.first_heat * f64::from(walk.tuning.cooling_factor).powf(-progress);
        for _ in 0..MOVES_PER_STEP {
            self.try_move(walk);
            if walk.solution_cost().is_some_and(|cost| cost <= wanted) {
                return;
            }
        }
        self.adapt_penalty(walk);
    }

    fn try_move(&mut self, walk: &mut Walk) {
        let (arm, steps) = (self.bandit.draw(&mut walk.random), walk.state.steps);
        let limit = -self.heat * self.small_rise * f64::from((1.0 - walk.random.f32()).ln());
        let violated = walk.state.violated();
        let culprit = (!violated.is_empty()).then(|| violated[walk.random.usize(..violated.len())]);
        if let Some(price) = walk.attempt(self.kinds[arm], culprit, limit) {
            let change = if self.has_cost { (walk.state.cost() - walk.cost) as f64 } else { price };
            self.track(change.abs());
            if price <= limit {
                (change != 0.0 || (culprit.is_some() && price < 0.0)).then(|| self.bandit.reward(arm));
                walk.keep();
            } else {
                walk.state.undo();
            }
        }
        self.bandit.record(arm, walk.state.steps - steps);
    }

    fn track(&mut self, rise: f64) {
        if rise > 1e-9 {
            let pull = if rise > self.small_rise { RISE_QUANTILE } else { RISE_QUANTILE - 1.0 };
            self.small_rise =
                if self.small_rise == 0.0 { rise } else { self.small_rise * (1.0 + TRACKING_RATE * pull) };
        }
    }

    /// A constraint that stays violated gets dearer, and all get cheaper while none is.
    fn adapt_penalty(&mut self, walk: &mut Walk) {
        let (state, rate) = (&mut walk.state, f64::from(walk.tuning.penalty_rate_permille) / 1000.0);
        if !self.has_cost {
            return;
        }
        if state.violated().is_empty() {
            let easing = rate / f64::from(walk.tuning.feasible_odds);
            walk.prices.violation = (walk.prices.violation / (1.0 + easing)).max(1e-30);
        } else {
            let id = state.violated()[walk.random.usize(..state.violated().len())];
            state.set_weight(id, (state.weight(id) * (1.0 + rate)).min(1e40));
            walk.prices.violation = (walk.prices.violation * (1.0 + rate)).min(1e30);
        }
    }
}
