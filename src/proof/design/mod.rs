//! The proof for a model that states a design, whatever its spelling.
//!
//! Recognition only says where to look. The matrix gets new variables, and each limit on it is derived from the
//! formula (`claims`). Counting then refutes or tightens those limits (`counting`). If it does not refute them, they
//! are searched alone (`orderly`), since they have all the symmetry of the design even where the model has none.

mod claims;
mod counting;

mod greatest;
mod orderly;
mod readings;

use std::fmt;

use rustc_hash::FxHashMap;

pub use self::orderly::Orderly;
use super::inequality::{Inequality, Lit};
use super::rules::{Definition, Logger, Row};
use crate::designs::{Axis, for_each_subset};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Low,
    High,
}

impl Side {
    const BOTH: [Self; 2] = [Self::Low, Self::High];

    fn other(self) -> Self {
        if self == Self::Low { Self::High } else { Self::Low }
    }

    /// That the number of true `lits` keeps to `limit`.
    fn claim(self, lits: impl IntoIterator<Item = Lit>, limit: i64) -> Inequality {
        if self == Self::Low { Inequality::at_least(lits, limit) } else { Inequality::at_most(lits, limit) }
    }

    /// Divides a limit, and rounds it inwards.
    fn share(self, limit: i64, parts: i64) -> i64 {
        if self == Self::Low { -(-limit).div_euclid(parts) } else { limit.div_euclid(parts) }
    }
}

/// One limit on each of some counts, with the row that states it for each.
#[derive(Clone)]
struct Limit {
    value: i64,
    rows: Vec<Row>,
}

/// By side. A side that is not limited is `None`.
#[derive(Clone, Default)]
struct Limits([Option<Limit>; 2]);

impl Limits {
    fn get(&self, side: Side) -> Option<&Limit> {
        self.0[side as usize].as_ref()
    }

    fn value(&self, side: Side) -> Option<i64> {
        self.get(side).map(|limit| limit.value)
    }

    /// Whether `value` would say more than is known of a count of `length` things.
    fn is_news(&self, side: Side, value: i64, length: usize) -> bool {
        match side {
            Side::Low => value > self.value(side).unwrap_or(0),
            Side::High => value < self.value(side).unwrap_or(length as i64),
        }
    }

    fn rows(&self) -> impl Iterator<Item = &Row> {
        self.0.iter().flatten().flat_map(|limit| &limit.rows)
    }
}

/// Groups of equally many disjoint lines, which take in all lines of their axis.
struct Rounds {
    axis: Axis,
    lines: Vec<Vec<usize>>,
    /// How many lines of a round meet a line across, by round and then by that line.
    meetings: Limits,
}

/// A matrix of variables, and what has been derived of it. All its lines of one axis are alike.
pub struct Incidence {
    /// By block, then by point.
    cells: Vec<Vec<Lit>>,
    strength: usize,
    /// By axis.
    sizes: [Limits; 2],
    rounds: Option<Rounds>,
    /// How many blocks hold each subset, in the order of [`subsets`].
    times: Limits,
    /// The conjunctions of cells that have a variable, by their cells in ascending order.
    products: FxHashMap<Vec<Lit>, Definition>,
}

fn subsets(count: usize, size: usize) -> Vec<Vec<usize>> {
    let mut all = Vec::new();
    for_each_subset(count, size, &mut |subset| {
        all.push(subset.to_vec());
        Some(())
    });
    all
}

impl Incidence {
    fn count(&self, axis: Axis) -> usize {
        if axis == Axis::Blocks { self.cells.len() } else { self.cells[0].len() }
    }

    fn size(&self, axis: Axis) -> &Limits {
        &self.sizes[axis as usize]
    }

    fn cell(&self, axis: Axis, line: usize, across: usize) -> Lit {
        let (block, point) = axis.place(line, across);
        self.cells[block][point]
    }

    fn line(&self, axis: Axis, line: usize) -> Vec<Lit> {
        (0..self.count(axis.other())).map(|across| self.cell(axis, line, across)).collect()
    }

    fn cells_at(&self, axis: Axis, line: usize, subset: &[usize]) -> Vec<Lit> {
        subset.iter().map(|&across| self.cell(axis, line, across)).collect()
    }

    /// Of two or more cells.
    fn product(&mut self, mut cells: Vec<Lit>, logger: &mut Logger) -> &Definition {
        cells.sort_unstable();
        self.products.entry(cells).or_insert_with_key(|cells| {
            logger.define(&Inequality::at_least(cells.iter().copied(), cells.len() as i64)).expect("a count is small")
        })
    }

    /// The literal which says that a line holds all of `subset`.
    fn holds(&mut self, axis: Axis, line: usize, subset: &[usize], logger: &mut Logger) -> Lit {
        match self.cells_at(axis, line, subset)[..] {
            [cell] => cell,
            ref cells => self.product(cells.to_vec(), logger).lit,
        }
    }

    /// By line: whether it holds all of `subset`.
    fn holders(&mut self, axis: Axis, subset: &[usize], logger: &mut Logger) -> Vec<Lit> {
        (0..self.count(axis)).map(|line| self.holds(axis, line, subset, logger)).collect()
    }

    /// Whether enough has been derived that the design alone may have no solution.
    pub fn is_worth_searching(&self) -> bool {
        let limits = |side| self.sizes.iter().chain([&self.times]).any(|limits| limits.get(side).is_some());
        self.times.rows().next().is_some() && Side::BOTH.into_iter().all(limits)
    }

    /// The limits on the lines, which a search on the whole formula may use too.
    pub fn size_rows(&self) -> impl Iterator<Item = &Row> {
        self.sizes.iter().flat_map(Limits::rows)
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.value(Side::Low).unwrap_or(0), self.value(Side::High)) {
            (0, None) => write!(f, "any number"),
            (low, None) => write!(f, "at least {low}"),
            (low, Some(high)) if low == high => write!(f, "{low}"),
            (low, Some(high)) => write!(f, "{low} to {high}"),
        }
    }
}

impl fmt::Display for Incidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([blocks, points], [sizes, degrees]) = (Axis::BOTH.map(|axis| self.count(axis)), &self.sizes);
        write!(f, "{blocks} blocks on {points} points; a block holds {sizes}, a point is in {degrees}, ")?;
        write!(f, "and {} points are together in {}", self.strength, self.times)
    }
}
