//! Draws cyclic subgroups of a permutation group that is known only by its generators.
//!
//! Random elements come from product replacement (Celler, Leedham-Green, Murray, Niemeyer and O'Brien, 1995). A power
//! of one has a small order, but moves few points. So several are multiplied while that leaves fewer orbits.

use super::permutation::{Permutation, compose, cycles, identity};
use crate::sets::{Sorting, gcd};

/// Product replacement needs some room, even for two generators.
const LEAST_SLOTS: usize = 10;
/// It mixes each slot about this often before the first draw.
const FIRST_SHAKES: usize = 12;

pub struct Sampler {
    slots: Vec<Permutation>,
    accumulator: Permutation,
    random: fastrand::Rng,
    /// About how many points it has mapped.
    pub steps: u64,
}

impl Sampler {
    /// There must be a generator.
    pub fn new(generators: &[Permutation], seed: u64) -> Self {
        let slots: Vec<Permutation> =
            generators.iter().cycle().take(generators.len().max(LEAST_SLOTS)).cloned().collect();
        let (accumulator, shakes) = (generators[0].clone(), FIRST_SHAKES * slots.len());
        let mut sampler = Self { slots, accumulator, random: fastrand::Rng::with_seed(seed), steps: 0 };
        (0..shakes).for_each(|_| sampler.shake());
        sampler
    }

    fn shake(&mut self) {
        let count = self.slots.len();
        let first = self.random.usize(..count);
        self.slots[first] = compose(&self.slots[(first + self.random.usize(1..count)) % count], &self.slots[first]);
        self.accumulator = compose(&self.slots[first], &self.accumulator);
        self.steps += 10 * self.accumulator.len() as u64;
    }

    /// The generator of a cyclic subgroup with few orbits, after so many `tries` to make them fewer.
    pub fn draw(&mut self, tries: usize) -> Option<Permutation> {
        let order = self.random_order(tries)?;
        let mut best = identity(self.accumulator.len());
        let mut fewest = cycles(&best).len();
        for _ in 0..=tries {
            self.shake();
            let Some(other) = power_of_order(&self.accumulator, order) else { continue };
            for candidate in [compose(&other, &best), other] {
                let own = cycles(&candidate);
                if own.len() < fewest && own.iter().all(|cycle| order.is_multiple_of(cycle.len())) {
                    (best, fewest) = (candidate, own.len());
                }
            }
            self.steps += 40 * best.len() as u64;
        }
        (fewest < best.len()).then_some(best)
    }

    /// A divisor of the length of some cycle. Half the time it is a large prime, as those give the fewest orbits and
    /// are the easiest to find on all points at once.
    fn random_order(&mut self, tries: usize) -> Option<usize> {
        let mut orders = Vec::new();
        for _ in 0..=tries / 2 {
            self.shake();
            let mut lengths: Vec<usize> = cycles(&self.accumulator).iter().map(Vec::len).collect();
            lengths.order();
            lengths.dedup();
            orders
                .extend(lengths.iter().flat_map(|&length| (2..=length).filter(move |&own| length.is_multiple_of(own))));
        }
        if self.random.bool() {
            return self.random.choice(orders);
        }
        orders.order_by_key(|&order| std::cmp::Reverse(order));
        orders.dedup();
        orders.retain(|&order| (2..order).all(|own| !order.is_multiple_of(own)));
        super::prefer_early(&orders, 50, &mut self.random)
    }
}

/// A power of `permutation` whose order is the greatest divisor of `order` that it can be. `None` if that is 1.
fn power_of_order(permutation: &[u32], order: usize) -> Option<Permutation> {
    let cycles = cycles(permutation);
    let whole = cycles
        .iter()
        .try_fold(1i128, |whole, cycle| whole.checked_mul(cycle.len() as i128 / gcd(whole, cycle.len() as i128)))?;
    let exponent = whole / Some(gcd(whole, order as i128)).filter(|&common| common > 1)?;
    let mut power = identity(permutation.len());
    for cycle in &cycles {
        let images = cycle.iter().cycle().skip((exponent % cycle.len() as i128) as usize);
        cycle.iter().zip(images).for_each(|(&point, &image)| power[point as usize] = image);
    }
    Some(power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_stay_in_the_group_and_come_to_move_both_of_its_factors() {
        // All permutations of 0..5, and of 5..10.
        let swap = |first: u32| {
            (0..10)
                .map(|own| {
                    if own == first {
                        own + 1
                    } else if own == first + 1 {
                        first
                    } else {
                        own
                    }
                })
                .collect()
        };
        let mut sampler = Sampler::new(&[0, 1, 2, 3, 5, 6, 7, 8].map(swap), 1);
        let draws: Vec<Permutation> = (0..100).filter_map(|_| sampler.draw(30)).collect();
        assert!(draws.iter().all(|own| own[..5].iter().all(|&image| image < 5) && cycles(own).len() < 10));
        assert!(draws.iter().any(|own| cycles(own).len() == 2));
    }
}
