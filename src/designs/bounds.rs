//! What follows for a [`Design`] by counting.
//!
//! The bounds on how many blocks fit or are needed are those of Johnson (1962) and Schönheim (1964). Divisibility is
//! the case where the two disagree.

use super::design::{Axis, Design, FAR, Span};
use crate::sets::binomial;

/// The sizes, the degrees and the rule tighten each other. A few turns are enough for all known cases.
const TURNS: usize = 4;

/// No more blocks of at least `size` among `points` hold each subset of `strength` at most `times` times.
pub fn johnson(points: i64, size: i64, strength: i64, times: i64) -> i64 {
    match strength {
        0 => times,
        _ if size < strength || times >= FAR => FAR,
        _ => points.saturating_mul(johnson(points - 1, size - 1, strength - 1, times)).div_euclid(size).min(FAR),
    }
}

/// No fewer blocks of at most `size` among `points` hold each subset of `strength` at least `times` times.
pub fn schoenheim(points: i64, size: i64, strength: i64, times: i64) -> i64 {
    match strength {
        _ if strength == 0 || times == 0 => times,
        _ if size < strength => FAR,
        _ => (points.saturating_mul(schoenheim(points - 1, size - 1, strength - 1, times)).min(FAR) + size - 1) / size,
    }
}

impl Design {
    pub fn subset_count(&self) -> i64 {
        binomial(self.count(Axis::Points) as i64, self.strength as i64)
    }

    /// As [`tighten`](Self::tighten), but leaves an impossible design as it was, so that it can still be described.
    pub fn tighten_if_possible(&mut self) -> bool {
        let mut tightened = self.clone();
        let is_possible = tightened.tighten();
        if is_possible {
            *self = tightened;
        }
        is_possible
    }

    /// Narrows the sizes, the degrees and the rule. Returns false if there is no such design.
    pub fn tighten(&mut self) -> bool {
        for axis in Axis::BOTH {
            let length = self.count(axis.other());
            for line in 0..self.count(axis) {
                let having =
                    |truth| (0..length).filter(|&across| self.known_at(axis, line, across) == Some(truth)).count();
                let room = Span::new(having(true) as i64, (length - having(false)) as i64);
                self[axis].sizes[line] = self[axis].sizes[line].meet(room);
            }
        }
        (0..TURNS).all(|_| {
            Axis::BOTH.into_iter().all(|axis| self.count_entries(axis)) && self.count_subsets() && self.bound_degrees()
        })
    }

    /// The sizes along `axis` add up to those across it, and the sizes in a round to its length.
    fn count_entries(&mut self, axis: Axis) -> bool {
        let (length, mut across) = (self.count(axis.other()) as i64, Span::new(0, self.count(axis) as i64));
        let total = Span::sum(self[axis.other()].sizes.iter().copied());
        let lines = &mut self[axis];
        let all: Vec<usize> = (0..lines.sizes.len()).collect();
        share(&mut lines.sizes, &all, total);
        for round in &mut lines.rounds {
            round.is_partition |= Span::sum(round.lines.iter().map(|&line| lines.sizes[line])).low >= length;
            share(&mut lines.sizes, &round.lines, Span::new(if round.is_partition { length } else { 0 }, length));
            across = Span::new(across.low + i64::from(round.is_partition), across.high + 1 - round.lines.len() as i64);
        }
        self[axis.other()].sizes.iter_mut().for_each(|size| *size = size.meet(across));
        self.blocks.sizes.iter().chain(&self.points.sizes).all(|size| !size.is_empty())
    }

    /// How many pairs there are of a block and a subset that it holds.
    pub fn meetings(&self) -> Span {
        let (sizes, strength) = (&self.blocks.sizes, self.strength as i64);
        let subsets = |size: i64| binomial(size, strength).min(FAR);
        // The fewest come from sizes that are as even as they can be.
        let least = |lines: &[usize], total: i64| {
            let mut own: Vec<Span> = lines.iter().map(|&line| sizes[line]).collect();
            let mut spare = total - Span::sum(own.iter().copied()).low;
            for level in 0..self.count(Axis::Points) as i64 {
                for size in
                    own.iter_mut().filter(|size| size.low == level && size.high > level).take(spare.max(0) as usize)
                {
                    (size.low, spare) = (level + 1, spare - 1);
                }
            }
            own.iter().map(|size| subsets(size.low)).sum::<i64>()
        };
        let partitions = self.blocks.rounds.iter().filter(|round| round.is_partition);
        let by_rounds: i64 = partitions.map(|round| least(&round.lines, self.count(Axis::Points) as i64)).sum();
        let overall = least(&Vec::from_iter(0..sizes.len()), Span::sum(self.points.sizes.iter().copied()).low);
        Span::new(by_rounds.max(overall), sizes.iter().map(|size| subsets(size.high)).sum())
    }

    fn count_subsets(&mut self) -> bool {
        let (meetings, others) = (self.meetings(), self.subset_count() - 1);
        let Span { low, high } = self.times.meet(Span::new(0, self.size(Axis::Points).high));
        let left = Span::new(
            meetings.low.saturating_sub(others.saturating_mul(high)),
            meetings.high.saturating_sub(others.saturating_mul(low)),
        );
        self.times = Span::new(low, high).meet(left);
        !self.times.is_empty()
    }

    fn bound_degrees(&mut self) -> bool {
        let (others, strength) = (self.count(Axis::Points) as i64 - 1, self.strength as i64 - 1);
        let size = self.size(Axis::Blocks).shifted(-1);
        let degree = Span::new(
            schoenheim(others, size.high, strength, self.times.low),
            johnson(others, size.low, strength, self.times.high),
        );
        self.points.sizes.iter_mut().for_each(|own| *own = own.meet(degree));
        self.points.sizes.iter().all(|own| !own.is_empty())
    }
}

/// Narrows the sizes of `lines`, which add up to `total`.
fn share(sizes: &mut [Span], lines: &[usize], total: Span) {
    let sum = Span::sum(lines.iter().map(|&line| sizes[line]));
    for &line in lines {
        let own = sizes[line];
        sizes[line] = own.meet(Span::new(total.low - (sum.high - own.high), total.high - (sum.low - own.low)));
    }
}
