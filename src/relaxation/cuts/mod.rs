//! Cutting planes: rows that hold for all integer solutions, and that the current solution violates.
//!
//! Floats only choose which cut to try. Each is derived in exact integers from rows and bounds of the root, so it holds
//! everywhere in the tree. Every separator offers its finds to a [`Round`], which keeps the best that differ enough.

mod aggregation;
mod clique;
mod connection;
mod cover;
mod energy;
mod gomory;
mod rounding;
mod subtour;
mod zero_half;

pub use self::connection::Network;
pub use self::energy::{Quantity, Resource, Task};
pub use self::subtour::Circuit;
use super::implications::Implications;
use super::noise::Noise;
use super::program::Program;
use super::row::{Bounds, Row, Sum, Unsatisfiable};
use crate::context::CutTuning;
use crate::engine::{Conflict, Engine, Lit};
use crate::sets::{Sorting, gcd};

/// Values closer than this count as equal.
pub const EPSILON: f64 = 1e-5;
/// A cut must remove the solution by this distance.
const LEAST_EFFICACY: f64 = 1e-4;
/// The weights of a cut are scaled down to this, and those that are this many times smaller than the largest go.
const MAX_WEIGHT: i128 = 1 << 24;
const MAX_WEIGHT_RATIO: i128 = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Subtour,
    Energy,
    ImpliedBound,
    Clique,
    Cover,
    Rounding,
    ZeroHalf,
    Gomory,
}

/// Where a round takes place, which decides what it can afford.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Root,
    Tree,
}

pub struct Separator {
    pub circuits: Vec<Circuit>,
    pub networks: Vec<Network>,
    pub resources: Vec<Resource>,
    pub implications: Implications,
    /// By family: how many cuts it has added.
    pub counts: [u32; 8],
}

struct Cut {
    row: Row,
    family: Family,
    efficacy: f64,
    norm: f64,
}

/// The search for cuts at one solution.
struct Round<'a> {
    tuning: CutTuning,
    program: &'a Program,
    root: &'a [Bounds],
    values: &'a [f64],
    /// By row of the pool.
    activities: Vec<f64>,
    /// By column, for adding up rows. All zero between uses.
    dense: Vec<i128>,
    found: Vec<Cut>,
    is_refuted: bool,
    steps: u64,
    /// A separator ends when the steps reach this.
    step_limit: u64,
}

impl Separator {
    /// Adds cuts to a program that is at its optimum, and says whether there were any.
    pub fn separate(
        &mut self,
        engine: &mut Engine,
        program: &mut Program,
        place: Place,
        noise: &mut Noise,
    ) -> Result<bool, Conflict> {
        let tuning = engine.domains.context.tuning.cuts;
        let tableau = if place == Place::Root { gomory::tableau_rows(program, &tuning, noise) } else { Vec::new() };
        let (root, values) = (&program.columns.root[..], &program.values[..]);
        let (activities, dense, found, is_refuted, steps, step_limit) = Default::default();
        let mut round =
            Round { tuning, program, root, values, activities, dense, found, is_refuted, steps, step_limit };
        round.run(|round| self.circuits.iter().for_each(|circuit| circuit.separate(round)));
        round.run(|round| self.networks.iter().for_each(|network| network.separate(round)));
        if place == Place::Root {
            round.activities = program.pool.iter().map(|pooled| pooled.row.activity(values)).collect();
            round.steps += program.pool.iter().map(|pooled| pooled.row.terms.len() as u64).sum::<u64>();
            round.run(|round| self.resources.iter().for_each(|resource| resource.separate(round)));
            round.run(|round| clique::separate(round, engine, &mut self.implications))?;
            round.run(cover::separate);
            round.run(aggregation::separate);
            round.run(zero_half::separate);
            round.run(|round| gomory::separate(round, &tableau));
        }
        if round.is_refuted {
            engine.domains.fail(Lit::TRUE)?;
        }
        let (chosen, steps) = (round.select(), round.steps);
        program.simplex.steps += steps;
        let count = program.active.len();
        for Cut { row, family, .. } in chosen {
            self.counts[family as usize] += 1;
            program.add(row, true, true);
        }
        Ok(program.active.len() > count)
    }
}

impl Round<'_> {
    fn run<T>(&mut self, separator: impl FnOnce(&mut Self) -> T) -> T {
        self.step_limit = self.steps + self.tuning.steps_per_separator;
        separator(self)
    }

    fn is_over(&self) -> bool {
        self.steps > self.step_limit
    }

    fn is_fractional(&self, column: u32) -> bool {
        let value = self.values[column as usize];
        (value - value.round()).abs() > EPSILON
    }

    fn distance_from_bounds(&self, column: u32) -> f64 {
        self.root[column as usize].distance(self.values[column as usize])
    }

    /// How far a row of the pool is from its nearer limit.
    fn slack(&self, index: usize) -> f64 {
        let row = &self.program.pool[index].row;
        Bounds { low: row.low, high: row.high }.distance(self.activities[index])
    }

    /// Takes `sum <= 0` if it cuts the solution off, and says whether it does.
    fn offer(&mut self, family: Family, sum: Sum) -> bool {
        self.steps += 50 + 30 * sum.terms.len() as u64;
        if sum.value(self.values) <= 0.0 {
            return false;
        }
        let row = match Row::at_most_zero(self.scaled_down(sum), self.root) {
            Ok(Some(row)) => row.tightened(self.root),
            Ok(None) => return false,
            Err(Unsatisfiable) => return std::mem::replace(&mut self.is_refuted, true),
        };
        let (norm, tuning) = (row.norm(), &self.tuning);
        let efficacy = row.violation(self.values) / norm;
        let is_too_dense = family != Family::Subtour
            && row.terms.len() > tuning.max_length + self.root.len() * tuning.max_density_percent / 100;
        let is_taken = efficacy > LEAST_EFFICACY && !is_too_dense;
        self.found.extend(is_taken.then_some(Cut { row, family, efficacy, norm }));
        is_taken
    }

    /// A weaker inequality with small weights. Any new weights are valid, as the bounds pay for the difference.
    fn scaled_down(&self, mut sum: Sum) -> Sum {
        let open = || sum.terms.iter().filter(|term| !self.root[term.0 as usize].is_fixed()).map(|term| term.1.abs());
        let largest = open().max().unwrap_or(0);
        if largest <= MAX_WEIGHT || largest / open().fold(0, gcd) <= MAX_WEIGHT {
            return sum;
        }
        let shift = (largest / MAX_WEIGHT).ilog2() + 1;
        for (column, weight) in &mut sum.terms {
            let (bounds, value) = (self.root[*column as usize], self.values[*column as usize]);
            let (below, nearest) = (*weight >> shift, (*weight + (1 << shift >> 1)) >> shift);
            let new = if weight.abs() * bounds.range() < largest / MAX_WEIGHT_RATIO {
                0
            } else if (*weight - (nearest << shift)).abs() * bounds.range() < 1 << shift >> 6 {
                nearest
            } else {
                below + i128::from(2.0 * value > (bounds.low + bounds.high) as f64)
            };
            sum.constant += bounds.least(*weight - (new << shift));
            *weight = new;
        }
        sum.constant = -(-sum.constant >> shift);
        sum
    }

    /// The deepest cuts, short ones first among equals, without those that are nearly parallel to a better one.
    fn select(&mut self) -> Vec<Cut> {
        let merit = |cut: &Cut| cut.efficacy / (cut.row.terms.len() as f64).sqrt().sqrt();
        self.found.order_by(|a, b| merit(b).total_cmp(&merit(a)));
        let (mut chosen, mut dense): (Vec<Cut>, _) = (Vec::new(), vec![0.0; self.root.len()]);
        let (mut entries, cosine) = (0, f64::from(self.tuning.max_cosine_percent) / 100.0);
        for cut in self.found.drain(..) {
            if chosen.len() == self.tuning.per_round || entries > self.tuning.entries_per_round {
                break;
            }
            cut.row.terms.iter().for_each(|&(column, weight)| dense[column as usize] = weight as f64 / cut.norm);
            let is_new = chosen.iter().all(|other| other.row.activity(&dense).abs() <= cosine * other.norm);
            cut.row.terms.iter().for_each(|term| dense[term.0 as usize] = 0.0);
            self.steps += entries as u64;
            if is_new {
                entries += cut.row.terms.len();
                chosen.push(cut);
            }
        }
        chosen
    }
}
