//! The bounds of a family in size and in a total order, and the families that such bounds enclose
//! (Hawkins, Lagoon and Stuckey, "Solving set constraint satisfaction problems using ROBDDs", 2005).
//!
//! The propagators on diagrams use these to move bounds between a set's family, its size and its length-lex interval.

use std::cmp::Ordering;

use super::{Budget, Diagram};
use crate::sets::{Side, WORD_BITS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TotalOrder {
    /// The set with the greatest element that only one has comes last (Sadler and Gervet, 2004).
    Lex,
    LengthLex,
}

impl TotalOrder {
    fn compare(self, left: &[u64], right: &[u64]) -> Ordering {
        let size = |set: &[u64]| set.iter().map(|word| word.count_ones()).sum::<u32>();
        let from_least = |word: &u64| !word.reverse_bits();
        match self {
            Self::Lex => left.iter().rev().cmp(right.iter().rev()),
            Self::LengthLex => {
                size(left).cmp(&size(right)).then_with(|| left.iter().map(from_least).cmp(right.iter().map(from_least)))
            }
        }
    }
}

fn has(set: &[u64], element: usize) -> bool {
    set[element / WORD_BITS] >> (element % WORD_BITS) & 1 == 1
}

impl Diagram {
    /// The sets of `least` to `most` elements.
    pub fn sized(levels: usize, least: usize, most: usize, budget: &Budget) -> Option<Self> {
        let step = |&size: &usize, level: usize, bit: bool| {
            let (size, rest) = (size + usize::from(bit), levels - level - 1);
            // Sizes that can no longer leave the range are alike.
            (size <= most && size + rest >= least).then(|| if size + rest <= most { size.min(least) } else { size })
        };
        Self::unfold(levels, 0, step, |&size| size >= least, budget)
    }

    /// The sets from `bounds[0]` to `bounds[1]`, both given as words.
    pub fn between(levels: usize, order: TotalOrder, bounds: [&[u64]; 2], budget: &Budget) -> Option<Self> {
        let sizes = bounds.map(|bound| match order {
            TotalOrder::Lex => 0,
            TotalOrder::LengthLex => bound.iter().map(|word| word.count_ones()).sum(),
        });
        // The state is the size, if that matters, and how the elements so far compare with each bound.
        let step = |&(size, verdicts): &(u32, [Ordering; 2]), level, bit: bool| {
            let verdicts = [0, 1].map(|side| match (order, bit.cmp(&has(bounds[side], level))) {
                (TotalOrder::Lex, here) => here.then(verdicts[side]),
                (TotalOrder::LengthLex, here) => verdicts[side].then(here.reverse()),
            });
            let size = size + u32::from(bit && order == TotalOrder::LengthLex);
            (size <= sizes[1]).then_some((size, verdicts))
        };
        let accepts = |(size, verdicts): &(u32, [Ordering; 2])| {
            size.cmp(&sizes[0]).then(verdicts[0]).is_ge() && size.cmp(&sizes[1]).then(verdicts[1]).is_le()
        };
        Self::unfold(levels, (0, [Ordering::Equal; 2]), step, accepts, budget)
    }

    /// The least and the greatest size in a family that is not empty.
    pub fn size_range(&self) -> (usize, usize) {
        // By node: the fewest elements that a path from it takes, and the fewest that it leaves out.
        let mut fewest = vec![[Self::MAX_LEVELS; 2], [0; 2]];
        for (_, [low, high]) in self.nodes().skip(2) {
            fewest.push([fewest[low][0].min(fewest[high][0] + 1), fewest[high][1].min(fewest[low][1] + 1)]);
        }
        let [taken, left_out] = fewest[fewest.len() - 1];
        (taken, self.levels() - left_out)
    }

    /// The first or last set of a family that is not empty, as words.
    pub fn extreme(&self, order: TotalOrder, side: Side) -> Vec<u64> {
        // Both orders put a set before its supersets. So the first set has only the elements of the
        // high edges on its path, and the last set lacks only those of the low edges.
        let (width, is_last) = (self.levels().div_ceil(WORD_BITS), side == Side::Upper);
        let mut marks = vec![0; 2 * width];
        let mut marked = vec![0; width];
        for (level, children) in self.nodes().skip(2) {
            let [plain_child, marked_child] = [children[usize::from(is_last)], children[usize::from(!is_last)]];
            marked.copy_from_slice(&marks[marked_child * width..][..width]);
            marked[level / WORD_BITS] |= 1 << (level % WORD_BITS);
            // Complements are ordered in reverse, so the least marks win on either side.
            let plain = plain_child * width..(plain_child + 1) * width;
            if marked_child == 0 || (plain_child != 0 && order.compare(&marks[plain.clone()], &marked).is_lt()) {
                marks.extend_from_within(plain);
            } else {
                marks.extend_from_slice(&marked);
            }
        }
        let mut set = marks.split_off(marks.len() - width);
        for level in (0..self.levels()).filter(|_| is_last) {
            set[level / WORD_BITS] ^= 1 << (level % WORD_BITS);
        }
        set
    }

    /// The smallest interval of `order` around a family that is not empty.
    pub fn hull(&self, order: TotalOrder, budget: &Budget) -> Option<Self> {
        let [first, last] = Side::BOTH.map(|side| self.extreme(order, side));
        Self::between(self.levels(), order, [&first, &last], budget)
    }
}
