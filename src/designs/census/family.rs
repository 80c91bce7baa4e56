//! The designs that a census can list, with each block as one word.
//!
//! A round counts as a further point, which all its blocks have. So a design is just a multiset of words, and renaming
//! points and rounds gives all designs that are isomorphic to it.

use crate::designs::{Axis, Design, Matrix, Span};
use crate::sets::{Sorting, WORD_BITS, binomial};

/// A bit for each point, and above those one for each round.
pub type Block = u64;

#[derive(Clone, Debug)]
pub struct Family {
    pub points: usize,
    /// The design's numbers for the blocks of each round. Each round is a partition of the points.
    pub rounds: Vec<Vec<usize>>,
    pub block_count: usize,
    pub block_size: usize,
    /// Each subset of `strength` points is in so many blocks. Without rounds, that number is exact.
    pub strength: usize,
    pub times: Span,
}

pub fn first_bits(count: usize) -> Block {
    Block::MAX.checked_shr((WORD_BITS - count) as u32).unwrap_or(0)
}

impl Family {
    /// It has all matrices of `design`, and may have more. `None` unless exact cover can list them.
    pub fn of(design: &Design) -> Option<Self> {
        let (points, block_count, strength) = (design.count(Axis::Points), design.count(Axis::Blocks), design.strength);
        let block_size = usize::try_from(design.size(Axis::Blocks).exact()?).ok()?;
        let rounds: Vec<Vec<usize>> = design.blocks.rounds.iter().map(|round| round.lines.clone()).collect();
        let is_plain = design.goal.is_none() && design.points.rounds.is_empty();
        (is_plain && points + rounds.len() <= WORD_BITS && (strength..points).contains(&block_size)).then_some(())?;

        let subsets = |count: usize| i128::from(binomial(count as i64, strength as i64));
        let (held, all) = (block_count as i128 * subsets(block_size), subsets(points));
        let mut times = design.times.meet(Span::new(0, block_count as i64));
        if held == all * i128::from(times.high) || held == all * i128::from(times.low) {
            times = Span::new((held / all) as i64, (held / all) as i64);
        }
        let is_cover = match rounds.iter().map(Vec::len).sum() {
            0 => held == all * i128::from(times.exact()?),
            count => count == block_count && rounds.iter().all(|round| round.len() * block_size == points),
        };
        is_cover.then_some(Self { points, rounds, block_count, block_size, strength, times })
    }

    /// The number of bits that blocks use.
    pub fn width(&self) -> usize {
        self.points + self.rounds.len()
    }

    /// The first points, in the first round. Every design can be renamed to have this block.
    pub fn first_block(&self) -> Block {
        first_bits(self.block_size) | if self.rounds.is_empty() { 0 } else { 1 << self.points }
    }

    /// The blocks come in lexicographic order, round by round.
    pub fn matrix(&self, blocks: &[Block]) -> Matrix {
        let mut sorted = blocks.to_vec();
        sorted.order_by_key(|&block| (block & !first_bits(self.points), !block.reverse_bits()));
        let mut matrix = vec![Vec::new(); self.block_count];
        let lines = self.rounds.iter().flatten().copied().chain(0..);
        for (line, block) in lines.zip(sorted) {
            matrix[line] = (0..self.points).map(|point| block >> point & 1 == 1).collect();
        }
        matrix
    }
}
