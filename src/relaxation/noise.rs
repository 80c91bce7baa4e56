//! Spoils multipliers on purpose, to show that no answer depends on them. As shipped, it does nothing.

use fastrand::Rng;

pub struct Noise {
    percent: u32,
    random: Rng,
}

impl Noise {
    pub fn new(percent: u32) -> Self {
        Self { percent, random: Rng::with_seed(1) }
    }

    pub fn spoil(&mut self, mut multipliers: Vec<f64>) -> Vec<f64> {
        for value in multipliers.iter_mut().take_while(|_| self.percent > 0) {
            if self.random.u32(..100) < self.percent {
                let (slightly_off, any_bits) =
                    (*value * (0.9 + self.random.f64() / 5.0), f64::from_bits(self.random.u64(..)));
                let choices =
                    [slightly_off, slightly_off, -*value, self.random.f64() - 0.5, any_bits, f64::NAN, f64::INFINITY];
                *value = choices[self.random.usize(..choices.len())];
            }
        }
        multipliers
    }
}
