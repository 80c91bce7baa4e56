//! Small sets as bit vectors of a fixed number of words.
//!
//! The set kernels are generic over the number of words in [`Bits`]. Lowering picks a width that holds the universe, so
//! their loops have a fixed length.

use std::array;
use std::ops::{BitAnd, BitOr, BitXor, Not, Sub};

use super::accelerated;

pub const WORD_BITS: usize = 64;

/// The positions of the one bits of `word`, ascending.
#[inline(always)]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}

/// The compiler unrolls each loop over the words of a set. Beyond this many words that makes too much code, so wider
/// sets index their words, or call a shared copy of the loop.
const MAX_UNROLLED_WORDS: usize = 4;

/// A subset of `0..64 * W`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bits<const W: usize>(pub [u64; W]);

impl<const W: usize> Bits<W> {
    pub const EMPTY: Self = Self([0; W]);
    pub const CAPACITY: usize = W * WORD_BITS;

    /// Inlines `work` for narrow sets. For wide ones, all callers share one [`accelerated`] copy of it.
    #[inline(always)]
    pub fn shared_if_wide<R>(work: impl FnOnce() -> R) -> R {
        if const { W > MAX_UNROLLED_WORDS } { accelerated(work) } else { work() }
    }

    /// The elements `0..end`.
    #[inline(always)]
    pub fn below(end: usize) -> Self {
        if const { W > MAX_UNROLLED_WORDS } {
            // A window that slides over full words and then empty ones gets all but one word right.
            let (full_words, run) = ((end / WORD_BITS).min(W), const { &[[u64::MAX; W], [0; W]] });
            let mut set = Self::EMPTY;
            set.0.copy_from_slice(&run.as_flattened()[W - full_words..][..W]);
            if let Some(word) = set.0.get_mut(full_words) {
                *word = (1 << (end % WORD_BITS)) - 1;
            }
            return set;
        }
        Self(array::from_fn(|i| match end.saturating_sub(i * WORD_BITS) {
            WORD_BITS.. => u64::MAX,
            count => (1 << count) - 1,
        }))
    }

    #[inline(always)]
    pub fn single(element: usize) -> Self {
        if const { W > MAX_UNROLLED_WORDS } {
            let mut set = Self::EMPTY;
            if let Some(word) = set.0.get_mut(element / WORD_BITS) {
                *word = 1 << (element % WORD_BITS);
            }
            return set;
        }
        Self(array::from_fn(|i| u64::from(i == element / WORD_BITS) << (element % WORD_BITS)))
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        Self::shared_if_wide(
            #[inline(always)]
            || self.0.iter().map(|word| word.count_ones() as usize).sum(),
        )
    }

    #[inline(always)]
    pub fn contains(self, element: usize) -> bool {
        self.0[element / WORD_BITS] >> (element % WORD_BITS) & 1 == 1
    }

    #[inline(always)]
    pub fn is_subset(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    #[inline(always)]
    pub fn first(self) -> Option<usize> {
        Self::shared_if_wide(
            #[inline(always)]
            || {
                let i = self.0.iter().position(|&word| word != 0)?;
                Some(i * WORD_BITS + self.0[i].trailing_zeros() as usize)
            },
        )
    }

    #[inline(always)]
    pub fn last(self) -> Option<usize> {
        Self::shared_if_wide(
            #[inline(always)]
            || {
                let i = self.0.iter().rposition(|&word| word != 0)?;
                Some(i * WORD_BITS + self.0[i].ilog2() as usize)
            },
        )
    }

    /// The elements less than `end`.
    #[inline(always)]
    pub fn before(self, end: usize) -> Self {
        self & Self::below(end)
    }

    /// The elements from `start` on.
    #[inline(always)]
    pub fn from(self, start: usize) -> Self {
        self - Self::below(start)
    }

    /// The `count` least elements, or all if there are fewer.
    #[inline(always)]
    pub fn least(self, count: usize) -> Self {
        if count >= self.len() {
            return self;
        }
        let mut rest = self.iter();
        (0..count).for_each(|_| _ = rest.next());
        self - rest.0
    }

    /// The `count` greatest elements, or all if there are fewer.
    #[inline(always)]
    pub fn greatest(self, count: usize) -> Self {
        if count >= self.len() {
            return self;
        }
        let mut rest = self.iter();
        (0..count).for_each(|_| _ = rest.next_back());
        self - rest.0
    }

    /// This set, or `other` if it is empty.
    #[inline(always)]
    pub fn or_else(self, other: Self) -> Self {
        if self.is_empty() { other } else { self }
    }

    #[inline(always)]
    pub fn iter(self) -> Elements<W> {
        Elements(self)
    }
}

pub struct Elements<const W: usize>(Bits<W>);

impl<const W: usize> Iterator for Elements<W> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let element = self.0.first()?;
        let word = &mut self.0.0[element / WORD_BITS];
        *word &= *word - 1;
        Some(element)
    }
}

impl<const W: usize> DoubleEndedIterator for Elements<W> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<usize> {
        let element = self.0.last()?;
        self.0 = self.0 - Bits::single(element);
        Some(element)
    }
}

impl<const W: usize> FromIterator<usize> for Bits<W> {
    fn from_iter<I: IntoIterator<Item = usize>>(elements: I) -> Self {
        elements.into_iter().fold(Self::EMPTY, |set, element| set | Self::single(element))
    }
}

macro_rules! wordwise {
    ($trait:ident, $method:ident, |$a:ident, $b:ident| $word:expr) => {
        impl<const W: usize> $trait for Bits<W> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(array::from_fn(|i| {
                    let ($a, $b) = (self.0[i], other.0[i]);
                    $word
                }))
            }
        }
    };
}

wordwise!(BitAnd, bitand, |a, b| a & b);
wordwise!(BitOr, bitor, |a, b| a | b);
wordwise!(BitXor, bitxor, |a, b| a ^ b);
wordwise!(Sub, sub, |a, b| a & !b);

impl<const W: usize> Not for Bits<W> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(|word| !word))
    }
}

/// Moves the sets that pass `test` to the front, and counts them. Unlike `retain` it has no branch on
/// the test, which in a search is mispredicted half the time.
#[inline(always)]
pub fn compact<T: Copy>(sets: &mut [T], test: impl Fn(T) -> bool) -> usize {
    let mut kept = 0;
    for index in 0..sets.len() {
        let set = sets[index];
        sets[kept] = set;
        kept += usize::from(test(set));
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn queries_cross_word_boundaries() {
        check_queries::<4>();
        check_queries::<16>();
    }

    fn check_queries<const W: usize>() {
        let last = Bits::<W>::CAPACITY - 1;
        let elements = [0, 63, 64, 130, last];
        let set: Bits<W> = elements.into_iter().collect();
        assert!(set.iter().eq(elements) && set.iter().rev().eq(elements.into_iter().rev()));
        assert_eq!((set.len(), set.first(), set.last()), (5, Some(0), Some(last)));
        for count in 0..=6 {
            assert!(set.least(count).iter().eq(elements.into_iter().take(count)));
            assert!(set.greatest(count).iter().rev().eq(elements.into_iter().rev().take(count)));
        }
        for cut in 0..last + 200 {
            assert!(set.before(cut).iter().eq(elements.into_iter().filter(|&e| e < cut)));
            assert!(set.from(cut).iter().eq(elements.into_iter().filter(|&e| e >= cut)));
        }
    }
}
