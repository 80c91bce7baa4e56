//! Shares effort between alternatives, such as kinds of move, in proportion to their recent gains for a step.
//!
//! Call [`Bandit::draw`], try that alternative, and [`Bandit::record`] how it went.

use fastrand::Rng;

#[derive(Clone, Copy)]
struct Arm {
    gains: f64,
    steps: f64,
    draws: f64,
    /// The chance of this arm and all earlier ones, up to a common factor.
    threshold: f64,
}

pub struct Bandit {
    arms: Vec<Arm>,
    /// The part of the effort that is shared evenly.
    even_part: f64,
    /// The chances are revised after this many records, and the past fades then.
    period: u32,
    records: u32,
}

const MEMORY: f64 = 0.95;

impl Bandit {
    pub fn new(count: usize, even_percent: u32, period: u32) -> Self {
        let arms = (1..=count).map(|rank| Arm { gains: 0.0, steps: 1.0, draws: 1.0, threshold: rank as f64 }).collect();
        Self { arms, even_part: f64::from(even_percent) / 100.0, period, records: 0 }
    }

    pub fn draw(&self, random: &mut Rng) -> usize {
        let last = self.arms.len() - 1;
        let ticket = random.f64() * self.arms[last].threshold;
        self.arms[..last].iter().filter(|arm| arm.threshold <= ticket).count()
    }

    pub fn record(&mut self, arm: usize, steps: u64) {
        self.arms[arm].steps += steps as f64;
        self.arms[arm].draws += 1.0;
        self.records += 1;
        if self.records >= self.period {
            self.revise();
        }
    }

    pub fn reward(&mut self, arm: usize) {
        self.arms[arm].gains += 1.0;
    }

    fn revise(&mut self) {
        let total_rate: f64 = self.arms.iter().map(|arm| arm.gains / arm.steps).sum();
        let (even_share, mut threshold) = (self.even_part / self.arms.len() as f64, 0.0);
        for arm in &mut self.arms {
            let merit = arm.gains / arm.steps / total_rate.max(f64::MIN_POSITIVE);
            threshold += (even_share + (1.0 - self.even_part) * merit) * arm.draws / arm.steps;
            // An arm that is not drawn keeps its last record.
            let memory = if arm.draws > 2.0 { MEMORY } else { 1.0 };
            *arm = Arm { gains: arm.gains * MEMORY, steps: arm.steps * memory, draws: arm.draws * memory, threshold };
            arm.gains = if arm.gains < 1e-9 { 0.0 } else { arm.gains };
        }
        self.records = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effort_goes_to_the_arm_that_gains_and_no_arm_starves() {
        let (mut bandit, mut random, mut effort) = (Bandit::new(3, 30, 100), Rng::with_seed(0), [0; 3]);
        for _ in 0..100_000 {
            let arm = bandit.draw(&mut random);
            let steps = [10, 10, 1000][arm];
            effort[arm] += steps;
            bandit.record(arm, steps);
            (arm == 1).then(|| bandit.reward(arm));
        }
        let percentages = effort.map(|own| 100 * own / effort.iter().sum::<u64>());
        assert!(matches!(percentages, [7..=13, 72..=85, 7..=15]), "{percentages:?}");
    }
}
