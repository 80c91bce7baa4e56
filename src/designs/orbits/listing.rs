//! Lists the rows and columns of a Kramer–Mesner system.
//!
//! A block that a subgroup fixes is a union of that subgroup's orbits, here called cells. So for each subgroup a
//! depth-first search adds cells, as long as the block's orbit covers no row too often.

use rustc_hash::FxHashSet;

use super::proposals::Proposal;
use super::system::System;
use super::table::{Budget, Column, Entry, Row};
use crate::designs::Span;
use crate::designs::subsets::{Ranks, for_each_subset, set_membership};
use crate::groups::{Action, Subgroup};
use crate::sets::Forest;

pub struct Orbits<'o> {
    system: &'o System,
    proposal: &'o Proposal,
    ranks: &'o Ranks,
    pub action: Action,
    pub rows: Vec<Row>,
    /// By the rank of a subset.
    row_of: Vec<u16>,
    /// The rows before this one are those of the subsets.
    subset_rows: usize,
    /// For each orbit of rounds: its first row. It has one for each orbit of its stabiliser on the points.
    starter_rows: Vec<usize>,
}

/// Why a list of columns is not whole.
#[derive(PartialEq, Eq)]
pub enum Shortfall {
    TooMany,
    /// No column covers some row of a starter.
    NoStarter,
}

impl<'o> Orbits<'o> {
    /// `None` if there are more than `max_rows`.
    pub fn new(
        system: &'o System,
        ranks: &'o Ranks,
        proposal: &'o Proposal,
        max_rows: usize,
        budget: &mut Budget,
    ) -> Option<Self> {
        let (lattice, subsets) = (&proposal.lattice, system.subsets() as usize);
        (subsets <= max_rows * lattice.group.order()).then_some(())?;
        let (action, generators) = (Action::new(lattice, &proposal.point_orbits), lattice.group.generators());
        let (mut forest, mut image) = (Forest::default(), Vec::new());
        for_each_subset(system.points, system.strength, &mut |subset| {
            for &generator in &generators {
                image.clear();
                image.extend(subset.iter().map(|&point| action.image(generator, point)));
                image.sort_unstable();
                forest.unite(ranks.of(subset) as u32, ranks.of(&image) as u32);
            }
            (!budget.stop.is_stopped()).then_some(())
        })?;
        budget.spend(8 * subsets * generators.len() * system.strength);
        let (mut rows, mut row_of_root, mut row_of) = (Vec::new(), vec![None; subsets], Vec::new());
        for rank in 0..subsets as u32 {
            let row = *row_of_root[forest.root(rank) as usize].get_or_insert_with(|| {
                rows.push(Row { span: system.times, weight: 0 });
                rows.len() - 1
            });
            rows[row].weight += 1;
            row_of.push(row as u16);
        }
        let (subset_rows, mut starter_rows) = (rows.len(), Vec::new());
        for &stabiliser in &proposal.round_orbits {
            starter_rows.push(rows.len());
            let orbits = action.orbits(&lattice.subgroups[stabiliser].members);
            rows.extend(orbits.iter().map(|orbit| Row { span: Span::new(1, 1), weight: orbit.len() }));
        }
        (rows.len() <= max_rows).then_some(Self {
            system,
            proposal,
            ranks,
            action,
            rows,
            row_of,
            subset_rows,
            starter_rows,
        })
    }

    /// Adds to `columns` all that fit beside those that are there, short orbits first.
    pub fn list(
        &self,
        columns: &mut Vec<Column>,
        max_columns: usize,
        budget: &mut Budget,
        random: &mut fastrand::Rng,
    ) -> Result<(), Shortfall> {
        let (lattice, base) = (&self.proposal.lattice, columns.clone());
        let mut left: Vec<usize> = self.rows.iter().map(|row| row.span.high as usize).collect();
        base.iter()
            .flat_map(|column| &column.entries)
            .for_each(|&(row, times)| left[usize::from(row)] -= usize::from(times));
        // Without rounds, the whole group takes the place of a round's stabiliser.
        let whole = [lattice.subgroups.len() - 1];
        let starters = if self.starter_rows.is_empty() { &whole[..] } else { &self.proposal.round_orbits };
        let mut previous = 0..0;
        for (starter, &number) in starters.iter().enumerate().rev() {
            let start = columns.len();
            if starters.get(starter + 1) == Some(&number) {
                budget.spend(20 * previous.len());
                for column in previous {
                    columns.push(self.for_previous_starter(&columns[column]));
                }
            } else {
                let mut lister = Lister::new(self, &lattice.subgroups[number], starter, budget);
                for (stabiliser, subgroup) in lattice.subgroups.iter().enumerate().rev() {
                    let is_inside = || match number == whole[0] {
                        true => subgroup.is_representative,
                        false => subgroup.members.iter().all(|&own| lattice.subgroups[number].contains(own)),
                    };
                    if lattice.index(stabiliser) <= self.system.most_blocks() && is_inside() {
                        lister.list(stabiliser, &left, random);
                        columns.append(&mut lister.columns);
                    }
                    if !lister.budget.spend(4) || columns.len() > max_columns {
                        return Err(Shortfall::TooMany);
                    }
                }
            }
            previous = start..columns.len();
            if !self.has_starter(starter, &columns[previous.clone()]) && base.is_empty() {
                return Err(Shortfall::NoStarter);
            }
        }
        Ok(())
    }

    /// The same column, for the starter before its own, which has the same stabiliser.
    fn for_previous_starter(&self, column: &Column) -> Column {
        let shift = (self.starter_rows[column.starter] - self.starter_rows[column.starter - 1]) as u16;
        let moved =
            |&(row, times): &Entry| (if usize::from(row) < self.subset_rows { row } else { row - shift }, times);
        Column { entries: column.entries.iter().map(moved).collect(), starter: column.starter - 1, ..column.clone() }
    }

    fn has_starter(&self, starter: usize, columns: &[Column]) -> bool {
        let Some(&first) = self.starter_rows.get(starter) else { return true };
        let mut is_covered = vec![false; self.rows.len()];
        columns.iter().flat_map(|column| &column.entries).for_each(|entry| is_covered[usize::from(entry.0)] = true);
        is_covered[first..self.starter_rows.get(starter + 1).copied().unwrap_or(self.rows.len())].iter().all(|&own| own)
    }

    /// The blocks of an orbit, each with its round.
    pub fn develop(&self, column: &Column) -> Vec<(usize, Vec<usize>)> {
        let (lattice, starters) = (&self.proposal.lattice, &self.proposal.round_orbits);
        let first: usize = starters.iter().take(column.starter).map(|&own| lattice.index(own)).sum();
        let rounds = starters.get(column.starter).map(|&own| lattice.subgroups[own].cosets(&lattice.group).0);
        let image = |element| {
            let round = rounds.as_ref().map_or(0, |rounds| first + rounds[usize::from(element)]);
            (round, column.block.iter().map(|&point| self.action.image(element, point.into())).collect())
        };
        lattice.subgroups[column.stabiliser].cosets(&lattice.group).1.into_iter().map(image).collect()
    }
}

/// The search for the blocks of one starter.
struct Lister<'l, 's> {
    orbits: &'l Orbits<'l>,
    budget: &'l mut Budget<'s>,
    starter: usize,
    /// The orbits of the starter's stabiliser on the points, and its order.
    point_orbits: Vec<Vec<usize>>,
    starter_order: usize,
    /// By point: its row in the starter. Empty without rounds.
    point_rows: Vec<u16>,
    stabiliser: usize,
    cells: Vec<Vec<usize>>,
    /// By row: how many more of its subsets or points the block may hold.
    room: Vec<i32>,
    /// The row of each subset and point of the block.
    held: Vec<u16>,
    block: Vec<u32>,
    /// The cells that may still be added, for each level of the search in turn.
    candidates: Vec<usize>,
    /// Blocks that cover the same rows equally often are as good as each other, so only the first is kept.
    seen: FxHashSet<u64>,
    columns: Vec<Column>,
}

impl<'l, 's> Lister<'l, 's> {
    fn new(orbits: &'l Orbits, of_starter: &Subgroup, starter: usize, budget: &'l mut Budget<'s>) -> Self {
        let (point_orbits, mut point_rows) = (orbits.action.orbits(&of_starter.members), Vec::new());
        if let Some(&first) = orbits.starter_rows.get(starter) {
            point_rows.resize(orbits.system.points, 0);
            (first..)
                .zip(&point_orbits)
                .for_each(|(row, orbit)| orbit.iter().for_each(|&point| point_rows[point] = row as u16));
        }
        let (stabiliser, cells, room, held, block, candidates, seen, columns) = Default::default();
        let starter_order = of_starter.order();
        Self {
            orbits,
            budget,
            starter,
            point_orbits,
            starter_order,
            point_rows,
            stabiliser,
            cells,
            room,
            held,
            block,
            candidates,
            seen,
            columns,
        }
    }

    /// An orbit covers a row once for each `numerator / denominator` of its subsets or points that one block holds.
    fn rate(&self, row: usize) -> (usize, usize) {
        let lattice = &self.orbits.proposal.lattice;
        let order = if row < self.orbits.subset_rows { lattice.group.order() } else { self.starter_order };
        (self.orbits.rows[row].weight * lattice.subgroups[self.stabiliser].order(), order)
    }

    fn list(&mut self, stabiliser: usize, left: &[usize], random: &mut fastrand::Rng) {
        let members = &self.orbits.proposal.lattice.subgroups[stabiliser].members;
        self.stabiliser = stabiliser;
        self.cells = self.orbits.action.orbits(members);
        self.budget.spend(30 * self.cells.len() + 2 * self.orbits.system.points + 4 * left.len());
        let room = |(row, left): (usize, &usize)| (left * self.rate(row).0 / self.rate(row).1) as i32;
        self.room = left.iter().enumerate().map(room).collect();
        if members.len() > 1 {
            self.candidates = (0..self.cells.len()).collect();
            random.shuffle(&mut self.candidates);
            return self.extend(0);
        }
        // Some image of any block starts with the first point of the first orbit that it meets.
        random.shuffle(&mut self.point_orbits);
        for first in 0..self.point_orbits.len() {
            self.candidates = self.point_orbits[first..].concat();
            let start = self.candidates.swap_remove(0);
            random.shuffle(&mut self.candidates);
            if self.add(start) {
                self.extend(0);
            }
            self.remove(start, 0);
        }
    }

    /// Returns whether there was room. It must be removed again in any case.
    fn add(&mut self, cell: usize) -> bool {
        let (room, held, block, orbits, mut least) = (&mut self.room, &mut self.held, &mut self.block, self.orbits, 0);
        let before = held.len();
        for &point in &self.cells[cell] {
            let mut hold = |row: u16| {
                room[usize::from(row)] -= 1;
                least = least.min(room[usize::from(row)]);
                held.push(row);
            };
            self.point_rows.get(point).copied().into_iter().for_each(&mut hold);
            orbits.ranks.for_each_with(block, point, &mut |rank| hold(orbits.row_of[rank]));
            set_membership(block, point, true);
        }
        self.budget.spent += 20 + 3 * (held.len() - before) as u64;
        least == 0
    }

    fn remove(&mut self, cell: usize, held: usize) {
        self.held.drain(held..).for_each(|row| self.room[usize::from(row)] += 1);
        self.cells[cell].iter().for_each(|&point| set_membership(&mut self.block, point, false));
    }

    /// Completes the block in every way, with the candidates from `start` on.
    fn extend(&mut self, start: usize) {
        let (missing, held, end) = (self.orbits.system.size - self.block.len(), self.held.len(), self.candidates.len());
        let mut available = 0;
        for place in start..end {
            let cell = self.candidates[place];
            let length = self.cells[cell].len();
            if length <= missing {
                match self.add(cell) {
                    true if length == missing => self.record(),
                    true => {
                        self.candidates.push(cell);
                        available += length;
                    }
                    false => {}
                }
                self.remove(cell, held);
            }
        }
        for place in end..self.candidates.len() {
            if available < missing || !self.budget.spend(0) {
                break;
            }
            let cell = self.candidates[place];
            self.add(cell);
            self.extend(place + 1);
            self.remove(cell, held);
            available -= self.cells[cell].len();
        }
        self.candidates.truncate(end);
    }

    fn record(&mut self) {
        let (system, lattice) = (self.orbits.system, &self.orbits.proposal.lattice);
        let length = lattice.index(self.stabiliser);
        self.budget.spend(10 + self.held.len());
        if !self.seen.insert(self.held.iter().fold(length as u64, |hash, &row| hash.wrapping_add(scramble(row)))) {
            return;
        }
        self.budget.spend(100 + 10 * self.held.len());
        let mut rows = self.held.clone();
        rows.sort_unstable();
        let entry = |same: &[u16]| {
            let (numerator, denominator) = self.rate(same[0].into());
            (same[0], (same.len() * denominator / numerator) as u16)
        };
        let entries: Box<[Entry]> = rows.chunk_by(|a, b| a == b).map(entry).collect();
        if system.is_covering() {
            let excess = |&(row, times): &Entry| {
                (i64::from(times) - system.times.low).max(0) * self.orbits.rows[usize::from(row)].weight as i64
            };
            let slack = (system.blocks * self.held.len()) as i64 - system.times.low * system.subsets();
            if entries.iter().map(excess).sum::<i64>() > slack {
                return;
            }
        }
        let block = self.block.iter().map(|&point| point as u8).collect();
        self.columns.push(Column { entries, block, stabiliser: self.stabiliser, length, starter: self.starter });
    }
}

/// A word that looks random, so that sums of these tell multisets of rows apart.
fn scramble(row: u16) -> u64 {
    fastrand::Rng::with_seed(row.into()).u64(..)
}
