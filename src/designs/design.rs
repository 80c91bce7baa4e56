//! What a model asks of an incidence matrix, free of the way it was spelt.
//!
//! A [`Design`] has blocks and points, and says how many blocks may hold each subset of the points of some size. That
//! covers designs, packings and coverings. A code is the case where the points are the words and the blocks their
//! positions, so both axes can have sizes, rounds and optional lines.

use super::subsets::for_each_subset;
use crate::sets::RangeSet;

/// Stands for "no limit". No count comes near it.
pub const FAR: i64 = 1 << 40;

/// Inclusive bounds on a count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub low: i64,
    pub high: i64,
}

impl Span {
    pub const ANY: Self = Self::new(0, FAR);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub fn exact(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn meet(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn join(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The least span that holds all of `spans`.
    pub fn hull(spans: impl IntoIterator<Item = Self>) -> Self {
        spans.into_iter().reduce(Self::join).unwrap_or(Self::new(0, 0))
    }

    pub fn sum(spans: impl IntoIterator<Item = Self>) -> Self {
        spans.into_iter().fold(Self::new(0, 0), |sum, own| Self::new(sum.low + own.low, sum.high + own.high))
    }

    pub fn shifted(self, by: i64) -> Self {
        Self::new(self.low + by, self.high + by)
    }

    /// How far `count` is outside.
    pub fn distance(self, count: i64) -> i64 {
        (self.low - count).max(count - self.high).max(0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Blocks,
    Points,
}

impl Axis {
    pub const BOTH: [Self; 2] = [Self::Blocks, Self::Points];

    pub fn other(self) -> Self {
        if self == Self::Blocks { Self::Points } else { Self::Blocks }
    }

    /// The block and the point where a line of this axis meets a line of the other. It is its own inverse.
    pub fn place(self, line: usize, across: usize) -> (usize, usize) {
        if self == Self::Blocks { (line, across) } else { (across, line) }
    }
}

/// Lines of one axis that are disjoint.
#[derive(Clone, Debug)]
pub struct Round {
    pub lines: Vec<usize>,
    /// Whether they also hold everything.
    pub is_partition: bool,
}

/// The blocks, or the points.
#[derive(Clone, Debug, Default)]
pub struct Lines {
    /// How many true entries each has.
    pub sizes: Vec<Span>,
    /// No line is in two.
    pub rounds: Vec<Round>,
}

impl Lines {
    /// By line: the number of its round.
    pub fn round_numbers(&self) -> Vec<Option<usize>> {
        let mut numbers = vec![None; self.sizes.len()];
        for (number, round) in self.rounds.iter().enumerate() {
            round.lines.iter().for_each(|&line| numbers[line] = Some(number));
        }
        numbers
    }
}

/// A function of a count. Beyond its ends it goes on in a straight line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Costs {
    /// The count that the first value belongs to.
    pub first: i64,
    /// There are at least two.
    pub values: Vec<i64>,
}

impl Costs {
    pub fn at(&self, count: i64) -> i64 {
        let place = (count - self.first).clamp(0, self.values.len() as i64 - 2);
        let (here, next) = (self.values[place as usize], self.values[place as usize + 1]);
        here + (next - here) * (count - self.first - place)
    }

    pub fn counts(&self) -> std::ops::Range<i64> {
        self.first..self.first + self.values.len() as i64
    }
}

/// How the cost, which is the objective or its negation, depends on the matrix.
#[derive(Clone, Debug)]
pub enum Goal {
    /// Each line of `axis` is empty or is used and has `size`. The cost is `offset + weight * used`.
    Lines { axis: Axis, size: Span, offset: i64, weight: i64 },
    /// The cost is `offset` and, for each subset, the `costs` of how many blocks hold it.
    Total { costs: Costs, offset: i64 },
    /// The cost is at least the `costs` of how many blocks hold any one subset.
    Peak { costs: Costs },
}

#[derive(Clone, Debug)]
pub struct Design {
    /// The entries that are known, by block and then by point.
    pub known: Vec<Vec<Option<bool>>>,
    pub blocks: Lines,
    pub points: Lines,
    /// The size of the subsets that `times` is about. It is at least 2, and below the number of points.
    pub strength: usize,
    /// How many blocks hold each subset.
    pub times: Span,
    pub goal: Option<Goal>,
}

/// A value for each entry, by block and then by point.
pub type Matrix = Vec<Vec<bool>>;

/// An entry's block and point.
pub type Place = (usize, usize);

/// A sum of weighted conjunctions of entries, and the values that it may take.
#[derive(Clone)]
pub struct Side {
    pub terms: Vec<(Vec<Place>, i64)>,
    pub allowed: RangeSet,
}

impl std::ops::Index<Axis> for Design {
    type Output = Lines;

    fn index(&self, axis: Axis) -> &Lines {
        if axis == Axis::Blocks { &self.blocks } else { &self.points }
    }
}

impl std::ops::IndexMut<Axis> for Design {
    fn index_mut(&mut self, axis: Axis) -> &mut Lines {
        if axis == Axis::Blocks { &mut self.blocks } else { &mut self.points }
    }
}

impl Design {
    pub fn count(&self, axis: Axis) -> usize {
        self[axis].sizes.len()
    }

    pub fn known_at(&self, axis: Axis, line: usize, across: usize) -> Option<bool> {
        let (block, point) = axis.place(line, across);
        self.known[block][point]
    }

    pub fn size(&self, axis: Axis) -> Span {
        Span::hull(self[axis].sizes.iter().copied())
    }

    /// What follows with blocks and points exchanged: if two points are in at most `m` blocks, then `m + 1` blocks have at
    /// most one point in common.
    pub fn dual(&self) -> Option<Self> {
        (self.strength == 2 && self.times.high > 0 && self.goal.is_none()).then_some(())?;
        let known =
            (0..self.count(Axis::Points)).map(|point| self.known.iter().map(|own| own[point]).collect()).collect();
        let (blocks, points) = (self.points.clone(), self.blocks.clone());
        Some(Self { known, blocks, points, strength: self.times.high as usize + 1, times: Span::new(0, 1), goal: None })
    }

    /// Whether `matrix` keeps all the limits.
    pub fn admits(&self, matrix: &Matrix) -> bool {
        let fits = |span: Span, count: usize| span.distance(count as i64) == 0;
        let has_lines = |axis: Axis| {
            let holds = |line: usize, across: usize| {
                let (block, point) = axis.place(line, across);
                matrix[block][point]
            };
            let all_across = || 0..self.count(axis.other());
            let is_round = |Round { lines, is_partition }: &Round| {
                let degree = |across| lines.iter().filter(|&&line| holds(line, across)).count();
                all_across().all(|across| fits(Span::new((*is_partition).into(), 1), degree(across)))
            };
            let size = |line| all_across().filter(|&across| holds(line, across)).count();
            self[axis].sizes.iter().enumerate().all(|(line, &span)| fits(span, size(line)))
                && self[axis].rounds.iter().all(is_round)
        };
        let mut obeys_rule = |subset: &[usize]| {
            fits(self.times, matrix.iter().filter(|block| subset.iter().all(|&point| block[point])).count())
                .then_some(())
        };
        self.known
            .iter()
            .flatten()
            .zip(matrix.iter().flatten())
            .all(|(known, entry)| known.is_none_or(|own| own == *entry))
            && Axis::BOTH.into_iter().all(has_lines)
            && for_each_subset(self.count(Axis::Points), self.strength, &mut obeys_rule).is_some()
    }

    /// The axis whose lines a specialist would take as the sets.
    pub fn natural_axis(&self) -> Axis {
        let [has_even_blocks, has_even_points] = Axis::BOTH.map(|axis| self.size(axis).exact().is_some());
        let is_points = match self.goal {
            _ if self.strength > 2 || !self.blocks.rounds.is_empty() => false,
            Some(Goal::Lines { axis, .. }) => axis == Axis::Points,
            _ if !self.points.rounds.is_empty() => true,
            _ if has_even_blocks != has_even_points => has_even_points,
            // "At most once" reads the same both ways, and many small sets propagate best.
            _ if self.times.high == 1 => self.count(Axis::Points) > self.count(Axis::Blocks),
            _ => true,
        };
        if is_points { Axis::Points } else { Axis::Blocks }
    }
}
