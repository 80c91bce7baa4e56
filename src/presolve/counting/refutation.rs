//! A small search for a family of sets, which exists to refute an upper bound on their number.
//!
//! Sets are words. They are chosen in lexicographic order, each from the candidates that fit all
//! before it, and the elements are kept in lexicographic order too (Yip, Theorem 11).

use super::bounds::Shape;
use crate::sets::{accelerated, binomial, compact, ones};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Exists,
    Impossible,
    OutOfBudget,
}

/// Are there `count` sets of this shape? At most `degree` of them can hold one element, and at most
/// `tails[i]` can avoid `i + 1` elements. Each look at a candidate costs one step of `budget`.
pub fn search(shape: Shape, count: i64, degree: i64, tails: &[i64], budget: &mut i64) -> Verdict {
    if shape.universe >= u64::BITS.into() || binomial(shape.universe, shape.size) > *budget {
        return Verdict::OutOfBudget;
    }
    // Element 0 is the highest bit, so that descending words are in lexicographic order.
    let next = |&word: &u64| {
        let carried = word + (1 << word.trailing_zeros());
        Some(carried | (word ^ carried) >> 2 >> word.trailing_zeros()).filter(|next| next >> shape.universe == 0)
    };
    let mut candidates: Vec<u64> = std::iter::successors(Some((1 << shape.size) - 1), next).collect();
    candidates.reverse();
    let mut search = Search { shape, tails, budget, candidates, room: vec![degree; shape.universe as usize] };
    search.extend(0, count, (1 << (shape.universe - 1)) - 1)
}

struct Search<'a> {
    shape: Shape,
    tails: &'a [i64],
    budget: &'a mut i64,
    /// The lists of all depths, end to end.
    candidates: Vec<u64>,
    /// By bit: how many more sets may hold it.
    room: Vec<i64>,
}

impl Search<'_> {
    /// Chooses `needed` more sets among the candidates from `start` on. `tied` has the bits that the
    /// sets so far do not tell from the next higher one.
    fn extend(&mut self, start: usize, needed: i64, tied: u64) -> Verdict {
        if needed == 0 {
            return Verdict::Exists;
        }
        let end = self.candidates.len();
        *self.budget -= (end - start) as i64 * self.shape.size + self.shape.universe;
        let mut offers = [0; u64::BITS as usize];
        self.candidates[start..].iter().flat_map(|&set| ones(set)).for_each(|bit| offers[bit] += 1);
        let mut supply: i64 = self.room.iter().zip(offers).map(|(&room, offer)| room.min(offer)).sum();

        for index in start..end {
            let set = self.candidates[index];
            let skipped = self.shape.universe as usize - 1 - set.ilog2() as usize;
            if supply < needed * self.shape.size || (skipped > 0 && self.tails[skipped - 1] < needed) {
                break;
            }
            if set & tied & !(set >> 1) == 0 {
                let verdict = self.choose(set, index + 1..end, needed, tied);
                if verdict != Verdict::Impossible {
                    return verdict;
                }
            }
            for bit in ones(set) {
                supply -= i64::from(offers[bit] <= self.room[bit]);
                offers[bit] -= 1;
            }
        }
        Verdict::Impossible
    }

    fn choose(&mut self, set: u64, later: std::ops::Range<usize>, needed: i64, tied: u64) -> Verdict {
        *self.budget -= later.len() as i64 + self.shape.universe;
        if *self.budget < 0 {
            return Verdict::OutOfBudget;
        }
        let end = later.end;
        self.candidates.extend_from_within(later);
        let (copies, most) = (&mut self.candidates[end..], self.shape.most as u32);
        let kept = accelerated(
            #[inline(always)]
            || compact(copies, |other| (set & other).count_ones() <= most),
        );
        self.candidates.truncate(end + kept);
        ones(set).for_each(|bit| self.room[bit] -= 1);
        let verdict = self.extend(end, needed - 1, tied & !(set ^ set >> 1));
        ones(set).for_each(|bit| self.room[bit] += 1);
        self.candidates.truncate(end);
        verdict
    }
}
