//! Weights that put sets in length-lex order (Dooms et al., Theorem 1).
//!
//! Among n elements, counted from 1, element i weighs 2ⁿ − 2ⁿ⁻ⁱ. All sets differ in weight, so no
//! scheme needs fewer than n bits. Here n is 64 W, since spare elements at the end change no order.

use std::ops::{Add, Neg, Sub};

use crate::sets::Bits;

/// A signed integer of W + 1 words, most significant first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight<const W: usize> {
    high: i64,
    low: [u64; W],
}

impl<const W: usize> Weight<W> {
    pub const ZERO: Self = Self { high: 0, low: [0; W] };

    pub fn of(set: Bits<W>) -> Self {
        Self { high: set.len() as i64, ..Self::ZERO } - Self { high: 0, low: set.0.map(u64::reverse_bits) }
    }

    fn sum(mut self, other: Self, mut carry: bool) -> Self {
        for (word, added) in self.low.iter_mut().zip(other.low).rev() {
            let total = u128::from(*word) + u128::from(added) + u128::from(carry);
            (*word, carry) = (total as u64, total >> u64::BITS != 0);
        }
        Self { high: self.high + other.high + i64::from(carry), ..self }
    }
}

impl<const W: usize> Add for Weight<W> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.sum(other, false)
    }
}

impl<const W: usize> Sub for Weight<W> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.sum(Self { high: !other.high, low: other.low.map(|word| !word) }, true)
    }
}

impl<const W: usize> Neg for Weight<W> {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_elements_weigh_8_12_14_and_15_sixteenths() {
        let weights = [0, 1, 2, 3].map(|element| Weight::<1>::of(Bits::single(element)));
        assert_eq!(weights, [8, 12, 14, 15].map(|weight| Weight { high: 0, low: [weight << 60] }));
    }

    #[test]
    fn sums_of_weights_mirror_the_order_across_words() {
        let elements = [0, 1, 63, 64, 127, 128, 255];
        let pick = |mask: usize| (0..7).filter(|bit| mask >> bit & 1 == 1).map(|bit| elements[bit]).collect();
        let sets: Vec<Bits<4>> = (0..1 << 7).map(pick).collect();
        let total =
            |set: Bits<4>| set.iter().fold(Weight::ZERO, |sum, element| sum + Weight::of(Bits::single(element)));
        for &a in &sets {
            assert_eq!(total(a), Weight::of(a));
            for &b in &sets {
                assert_eq!(total(a).cmp(&total(b)), a.length_lex_cmp(b));
                assert_eq!((-total(a) + total(b)).cmp(&Weight::ZERO), b.length_lex_cmp(a));
            }
        }
    }
}
