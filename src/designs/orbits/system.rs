//! A design as a group sees it: blocks of one size on points that are all alike.

use crate::designs::{Axis, Design, Matrix, Span, johnson};
use crate::sets::{Sorting, binomial};

pub struct System {
    /// The lines of the design that are the blocks here.
    axis: Axis,
    pub points: usize,
    pub size: usize,
    pub blocks: usize,
    pub strength: usize,
    pub times: Span,
    /// The blocks of each round, which partition the points. Either every block is in one, or there are none.
    pub rounds: Vec<Vec<usize>>,
}

impl System {
    /// Of the two ways to read the matrix, the one with the fewer possible blocks. It ignores the known entries.
    pub fn of(design: &Design) -> Option<Self> {
        let systems = Axis::BOTH.into_iter().filter_map(|axis| Self::along(design, axis));
        systems.min_by_key(|system| (system.rounds.is_empty(), binomial(system.points as i64, system.size as i64)))
    }

    fn along(design: &Design, axis: Axis) -> Option<Self> {
        let (blocks, points, size) =
            (design.count(axis), design.count(axis.other()), design.size(axis).exact()? as usize);
        let (strength, mut times) = match axis {
            Axis::Blocks => (design.strength, design.times),
            // Sets that share at most m elements hold each subset of m + 1 at most once.
            Axis::Points if design.strength == 2 => (design.times.high as usize + 1, Span::new(0, 1)),
            Axis::Points => return None,
        };
        let [held, all] = [size, points].map(|own| i128::from(binomial(own as i64, strength as i64)));
        let meetings = held * blocks as i128;
        if let Some(every) = [times.low, times.high].into_iter().find(|&end| i128::from(end) * all == meetings) {
            times = Span::new(every, every);
        } else if axis == Axis::Points && design.times.low > 0 {
            return None;
        }
        let rounds: Vec<Vec<usize>> = design[axis].rounds.iter().map(|round| round.lines.clone()).collect();
        let is_resolved =
            rounds.iter().all(|round| round.len() * size == points) && rounds.len() * points == blocks * size;
        let fits = (2..=size).contains(&strength) && size < points && design[axis.other()].rounds.is_empty();
        (fits && (rounds.is_empty() || is_resolved)).then_some(Self {
            axis,
            points,
            size,
            blocks,
            strength,
            times,
            rounds,
        })
    }

    pub fn subsets(&self) -> i64 {
        binomial(self.points as i64, self.strength as i64)
    }

    /// Whether only lower limits matter, so that any blocks may be added to a solution.
    pub fn is_covering(&self) -> bool {
        self.times.low > 0 && self.times.exact().is_none() && self.rounds.is_empty()
    }

    /// A packing may have more blocks than are wanted, as some can be left out.
    pub fn most_blocks(&self) -> usize {
        let most = johnson(self.points as i64, self.size as i64, self.strength as i64, self.times.high) as usize;
        if self.times.low == 0 { most.clamp(self.blocks, 2 * self.blocks) } else { self.blocks }
    }

    /// Each block comes with its round, which is 0 if there are none. Spare ones are left out, and missing ones are
    /// drawn at random.
    pub fn matrix(&self, mut blocks: Vec<(usize, Vec<usize>)>, random: &mut fastrand::Rng) -> Matrix {
        blocks.order();
        blocks.resize_with(self.blocks, || (0, random.choose_multiple(0..self.points, self.size)));
        let lines = if self.rounds.is_empty() { (0..self.blocks).collect() } else { self.rounds.concat() };
        let (rows, columns) = self.axis.place(self.blocks, self.points);
        let mut matrix = vec![vec![false; columns]; rows];
        for (line, (_, block)) in lines.into_iter().zip(blocks) {
            block
                .into_iter()
                .map(|point| self.axis.place(line, point))
                .for_each(|(row, column)| matrix[row][column] = true);
        }
        matrix
    }
}
