//! Boolean functions of the memberships of one element in a few sets.
//!
//! Lowering turns a set builtin or the body of a formula into a [`TruthTable`], and generates a range projector or a
//! decision diagram from that.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::{Bits, ones};

/// The rows on which a function is true. Bit `i` of a row says whether the element is in set `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TruthTable(Bits<4>);

/// A row of which only some bits are known. `values` lies within `known`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pattern {
    pub known: u8,
    pub values: u8,
}

impl Pattern {
    pub fn get(self, set: usize) -> Option<bool> {
        (self.known >> set & 1 == 1).then_some(self.values >> set & 1 == 1)
    }

    pub fn with(self, set: usize, value: bool) -> Self {
        Self { known: self.known | 1 << set, values: self.without(set).values | u8::from(value) << set }
    }

    pub fn without(self, set: usize) -> Self {
        Self { known: self.known & !(1 << set), values: self.values & !(1 << set) }
    }

    /// The known bits, by set.
    pub fn entries(self) -> impl Iterator<Item = (usize, bool)> {
        ones(self.known.into()).map(move |set| (set, self.values >> set & 1 == 1))
    }
}

impl TruthTable {
    pub const MAX_SETS: usize = 8;
    pub const TRUE: Self = Self(Bits([u64::MAX; 4]));

    pub fn from_fn(holds: impl Fn(u8) -> bool) -> Self {
        Self((0..=u8::MAX).filter(|&row| holds(row)).map(usize::from).collect())
    }

    /// That the element is in `set`.
    pub fn column(set: usize) -> Self {
        // Within a word, runs of `2^set` zeros and ones alternate.
        const WORDS: [u64; 6] = [
            0xaaaa_aaaa_aaaa_aaaa,
            0xcccc_cccc_cccc_cccc,
            0xf0f0_f0f0_f0f0_f0f0,
            0xff00_ff00_ff00_ff00,
            0xffff_0000_ffff_0000,
            0xffff_ffff_0000_0000,
        ];
        Self(Bits(match set {
            ..6 => [WORDS[set]; 4],
            6 => [0, u64::MAX, 0, u64::MAX],
            _ => [0, 0, u64::MAX, u64::MAX],
        }))
    }

    pub fn holds(self, row: u8) -> bool {
        self.0.contains(row.into())
    }

    /// The function that holds where this one does for some memberships in the sets of `mask`.
    pub fn exists(self, mask: u8) -> Self {
        Self::from_fn(|row| self.allows(Pattern { known: !mask, values: row & !mask }))
    }

    /// Whether it holds on some row that fits `pattern`.
    pub fn allows(self, pattern: Pattern) -> bool {
        let fitting = |(set, value)| if value { Self::column(set) } else { !Self::column(set) };
        !pattern.entries().map(fitting).fold(self, Self::bitand).0.is_empty()
    }

    /// A minimal part of a `pattern` that it does not allow, which it does not allow either.
    pub fn core(self, pattern: Pattern) -> Pattern {
        pattern
            .entries()
            .fold(pattern, |core, (set, _)| if self.allows(core.without(set)) { core } else { core.without(set) })
    }
}

impl BitAnd for TruthTable {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for TruthTable {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitXor for TruthTable {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl Not for TruthTable {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_the_bits_of_the_rows() {
        for set in 0..TruthTable::MAX_SETS {
            assert_eq!(TruthTable::column(set), TruthTable::from_fn(|row| row >> set & 1 == 1));
        }
    }
}
