//! Rows as a linear program, and a check of what the simplex method claims for them.
//!
//! The simplex method only proposes multiples of the rows. Their sum is formed here, against the true bounds and with
//! an allowance for rounding (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming",
//! 2004).

use super::system::CLEARANCE;
use super::{Interval, NOISE, Relation, Row, Side};
use crate::context::StopToken;
use crate::simplex::{Column, Simplex, Solved};

/// The simplex method has fixed tolerances, which suit integers. It meets finer ones on numbers times this.
const MAGNIFICATION: f64 = 131_072.0;
/// It needs bounds on everything, so a missing one is put this far out. No certificate rests on that.
const FAR: f64 = 1e7;
/// It is not given numbers beyond this.
const MAX_SIZE: f64 = 1e18;

pub struct Program {
    simplex: Simplex,
    pub rows: Vec<Row>,
    /// By row: whether it is switched on, and a size that its sum cannot reach.
    states: Vec<(bool, f64)>,
    /// By variable: the size of its first bounds and, if it has no near lower one, a column for its negative part.
    /// That keeps it near zero where nothing else does.
    sizes: Vec<f64>,
    negative_parts: Vec<Option<usize>>,
    objective: Option<usize>,
    keeps_clear: bool,
    /// Of the last solve. It is a solution of the rows only if that was optimal.
    pub point: Vec<f64>,
    pub is_optimal: bool,
}

/// No point within the bounds has an objective below `bound`, which is infinite if there is no point at all.
pub struct Certificate {
    pub bound: f64,
    /// The rows that it rests on.
    pub rows: Vec<usize>,
    /// The variables whose bounds it rests on, each with its weight in the sum.
    pub weights: Vec<(f64, usize)>,
}

fn within_reach(range: Interval) -> Interval {
    let near = range.nearest_to(0.0).clamp(-MAX_SIZE, MAX_SIZE);
    let reach = Interval::new(near - FAR - near.abs(), near + FAR + near.abs());
    Interval::new(reach.nearest_to(range.low), reach.nearest_to(range.high))
}

impl Program {
    /// `keeps_clear` has its points stay clear of strict limits. Later bounds must lie within these.
    pub fn new(bounds: &[Interval], objective: Option<usize>, keeps_clear: bool, stop: &StopToken) -> Self {
        let column = |variable: usize, sign: f64| {
            let Interval { low, high } = within_reach(bounds[variable]);
            let cost = if Some(variable) == objective { sign } else { 0.0 };
            Column { low: low * MAGNIFICATION, high: high * MAGNIFICATION, cost }
        };
        let mut columns: Vec<Column> = (0..bounds.len()).map(|variable| column(variable, 1.0)).collect();
        let mut split = |variable| (columns.len(), columns.push(column(variable, -1.0))).0;
        let negative_parts = (0..bounds.len()).map(|own| (bounds[own].low < -FAR).then(|| split(own))).collect();
        let sizes = bounds.iter().map(|&range| within_reach(range).size()).collect();
        let (simplex, (rows, states, point)) = (Simplex::new(&columns, stop), Default::default());
        Self { simplex, rows, states, sizes, negative_parts, objective, keeps_clear, point, is_optimal: false }
    }

    /// One with a condition is off until [`Self::solve`] finds that true. One with huge numbers is left out.
    pub fn add_row(&mut self, row: Row) {
        let size = row.terms.iter().map(|term| term.0.abs() * self.sizes[term.1]).sum::<f64>() + row.limit.abs() + 1.0;
        if size < MAX_SIZE * MAX_SIZE && !row.terms.is_empty() {
            let parts = |&(weight, variable): &(f64, usize)| {
                [(variable as u32, weight)]
                    .into_iter()
                    .chain(self.negative_parts[variable].map(|own| (own as u32, -weight)))
            };
            self.simplex.add_row(row.terms.iter().flat_map(parts), 0.0, 0.0);
            self.states.push((false, size));
            self.rows.push(row);
        }
    }

    fn set_bounds(&mut self, bounds: &[Interval]) {
        for (variable, &range) in bounds.iter().enumerate() {
            let Interval { low, high } = within_reach(range);
            let (low, high) = (low * MAGNIFICATION, high * MAGNIFICATION);
            match self.negative_parts[variable] {
                None => self.simplex.set_bounds(variable, low, high),
                Some(column) => {
                    self.simplex.set_bounds(variable, low.max(0.0), high.max(0.0));
                    self.simplex.set_bounds(column, (-high).max(0.0), (-low).max(0.0));
                }
            }
        }
        for (index, (row, state)) in self.rows.iter().zip(&mut self.states).enumerate() {
            state.0 = row.is_active(bounds) == Some(true);
            let (low, high) = match row.relation {
                _ if !state.0 => (-state.1, state.1),
                Relation::Equal => (row.limit, row.limit),
                Relation::Below if self.keeps_clear => (-state.1, row.limit - CLEARANCE * row.limit.abs().max(1.0)),
                _ => (-state.1, row.limit),
            };
            self.simplex.set_row_bounds(index, low * MAGNIFICATION, high * MAGNIFICATION);
        }
    }

    /// `None` if it can show nothing. It may take `steps_per_entry` for each entry of its rows.
    pub fn solve(&mut self, bounds: &[Interval], steps_per_entry: u64) -> Option<Certificate> {
        self.set_bounds(bounds);
        let entries: usize = self.rows.iter().map(|row| row.terms.len()).sum();
        let solved = self.simplex.solve(f64::INFINITY, steps_per_entry.saturating_mul(entries as u64 + 10));
        let values: Vec<f64> = self.simplex.values().map(|value| value / MAGNIFICATION).collect();
        let value = |own: usize| values[own] - self.negative_parts[own].map_or(0.0, |column| values[column]);
        self.point = (0..bounds.len()).map(|variable| bounds[variable].nearest_to(value(variable))).collect();
        self.is_optimal = solved == Solved::Optimal;
        if solved == Solved::Infeasible {
            let certificate = self.certify(&self.simplex.farkas_ray(), None, bounds).filter(|own| own.bound > 0.0)?;
            return Some(Certificate { bound: f64::INFINITY, ..certificate });
        }
        let (objective, duals) = (self.objective?, self.simplex.duals());
        self.certify(&duals, Some(objective), bounds)
    }

    /// The same, for a point that is as accurate as can be.
    pub fn solve_accurately(&mut self, bounds: &[Interval], steps_per_entry: u64) -> Option<Certificate> {
        let certificate = self.solve(bounds, steps_per_entry);
        if !self.is_optimal && certificate.is_some() {
            return certificate;
        }
        self.simplex.refresh();
        self.solve(bounds, steps_per_entry)
    }

    /// Whether the last point leans on a bound that is not really there.
    pub fn is_far_out(&self, bounds: &[Interval]) -> bool {
        let leans = |(&value, &range): (&f64, &Interval)| {
            let end = |side| within_reach(range).end(side);
            Side::BOTH.into_iter().any(|side| end(side) != range.end(side) && (value - end(side)).abs() < 1.0)
        };
        self.point.iter().zip(bounds).any(leans)
    }

    fn certify(&self, multiples: &[f64], objective: Option<usize>, bounds: &[Interval]) -> Option<Certificate> {
        // By variable: its weight in the sum, and the sizes of the parts of that.
        let mut sums = vec![(0.0, 0.0); bounds.len()];
        objective.into_iter().for_each(|variable| sums[variable] = (1.0, 1.0));
        let largest = multiples.iter().fold(0.0, |most: f64, multiple| most.max(multiple.abs()));
        let (mut bound, mut error, mut rows) = (0.0, 0.0, Vec::new());
        for (index, (row, &multiple)) in self.rows.iter().zip(multiples).enumerate() {
            let has_right_sign = multiple > 0.0 || row.relation == Relation::Equal;
            if self.states[index].0 && has_right_sign && multiple.abs() > 1e-14 * largest {
                for (part, variable) in row.terms.iter().map(|term| (multiple * term.0, term.1)) {
                    sums[variable] = (sums[variable].0 + part, sums[variable].1 + part.abs());
                }
                (bound, error) =
                    (bound - multiple * row.limit, error + multiple.abs() * (row.slack + NOISE * row.limit.abs()));
                rows.push(index);
            }
        }
        // The rows' own weights are known only to within the noise, so a weight that cancels to that is zero.
        let left = sums.iter().enumerate().filter(|(_, (weight, size))| weight.abs() > NOISE * size);
        let weights: Vec<(f64, usize)> = left.map(|(variable, sum)| (sum.0, variable)).collect();
        for &(weight, variable) in &weights {
            let end = bounds[variable].end(Side::least_for(weight));
            (bound, error) = (bound + weight * end, error + NOISE * sums[variable].1 * end.abs());
        }
        (bound - error).is_finite().then_some(Certificate { bound: bound - error, rows, weights })
    }
}
