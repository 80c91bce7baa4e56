//! A bounded dual simplex method, in floating point. It knows nothing of literals, and nothing may rest on its numbers.
//!
//! Make a [`Simplex`] from its columns, add rows, and call `solve`. Bounds may change and rows may come and go between
//! solves, each of which starts from the last basis. Every variable has two finite bounds. So any basis is dual
//! feasible once each variable outside it is at the right one, and there is no first phase.
//!
//! Inside, rows and columns are scaled by powers of two, and row `a` reads `a·x + slack = 0`.

mod basis;
mod elimination;
mod factor;
mod lists;
mod pivoting;
mod ratio;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::elimination::Elimination;
use self::factor::Factor;
use self::lists::{Entry, Lists};
use self::pivoting::Buffers;
use crate::context::StopToken;

const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-8;
/// Costs move at random by about this part of their size, which breaks the ties that cause cycling.
const PERTURBATION: f64 = 5e-7;
/// A column is scaled by its range, up to this.
const MAX_COLUMN_SCALE: f64 = 1024.0;

/// A variable and its cost, which is to be minimised.
#[derive(Clone, Copy)]
pub struct Column {
    pub low: f64,
    pub high: f64,
    pub cost: f64,
}

/// How a solve ended. Unless it is infeasible, the duals give a lower bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solved {
    Optimal,
    Infeasible,
    /// The objective is above the cutoff.
    CutOff,
    /// It reached its limit. Another solve goes on from there.
    Paused,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Basic,
    Low,
    High,
    /// Outside the basis, with equal bounds. The reduced cost of such a column is not kept up.
    Fixed,
}

#[derive(Clone, Copy)]
struct Variable {
    low: f64,
    high: f64,
    value: f64,
    /// As perturbed.
    cost: f64,
    reduced_cost: f64,
    status: Status,
}

/// All that a pivot changes, apart from the factors.
#[derive(Default)]
struct Vertex {
    /// The columns, and then the slacks.
    variables: Vec<Variable>,
    /// By place: the basic variable, and the squared norm of its row of the inverse.
    basis: Vec<u32>,
    edge_weights: Vec<f64>,
    objective: f64,
}

#[derive(Default)]
pub struct Simplex {
    /// The matrix both ways.
    columns: Vec<Vec<Entry>>,
    rows: Lists,
    column_scales: Vec<f64>,
    row_scales: Vec<f64>,
    /// The scaled costs without perturbation, and what they were divided by.
    costs: Vec<f64>,
    cost_unit: f64,
    vertex: Vertex,
    saved: Vertex,
    /// The columns that are not fixed, and the number of their entries.
    free: Vec<u32>,
    free_entries: u64,
    factor: Factor,
    is_factored: bool,
    elimination: Elimination,
    /// The size of the factors when they were new, and the steps that their growth may still cost.
    fresh_size: u64,
    growth_allowance: i64,
    buffers: Buffers,
    stop: StopToken,
    /// The effort so far. A step is about one multiplication and addition.
    pub steps: u64,
    pub pivots: u64,
}

/// The greatest power of two that does not exceed `size`, which is positive.
pub fn power_of_two_below(size: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(size.to_bits() & EXPONENT)
}

impl Simplex {
    pub fn new(columns: &[Column], stop: &StopToken) -> Self {
        let scale = |column: &Column| power_of_two_below((column.high - column.low).clamp(1.0, MAX_COLUMN_SCALE));
        let column_scales: Vec<f64> = columns.iter().map(scale).collect();
        let mut costs: Vec<f64> = columns.iter().map(|column| column.cost * scale(column)).collect();
        let total: f64 = costs.iter().map(|cost| cost.abs()).sum();
        let count = costs.iter().filter(|&&cost| cost != 0.0).count();
        let cost_unit = if count == 0 { 1.0 } else { power_of_two_below(total / count as f64) };
        costs.iter_mut().for_each(|cost| *cost /= cost_unit);

        let mut random = Rng::with_seed(1);
        let variable = |(column, &cost): (&Column, &f64)| {
            let (low, high) = (column.low / scale(column), column.high / scale(column));
            let shift = PERTURBATION * (1.0 + cost.abs()) * (1.0 + random.f64()) / (high - low).max(1.0);
            let cost = if cost < 0.0 { cost - shift } else { cost + shift };
            Variable { low, high, value: low, cost, reduced_cost: cost, status: Status::Low }
        };
        let vertex = Vertex { variables: columns.iter().zip(&costs).map(variable).collect(), ..Vertex::default() };
        let columns = vec![Vec::new(); columns.len()];
        Self { columns, column_scales, costs, cost_unit, vertex, stop: stop.clone(), ..Self::default() }
    }

    pub fn set_bounds(&mut self, column: usize, low: f64, high: f64) {
        let (variable, scale) = (&mut self.vertex.variables[column], self.column_scales[column]);
        (variable.low, variable.high) = (low / scale, high / scale);
    }

    /// Adds `low <= sum of terms <= high` as the last row. No column may occur twice.
    pub fn add_row(&mut self, terms: impl Iterator<Item = Entry> + Clone, low: f64, high: f64) {
        let terms = terms.map(|(column, weight)| (column, weight * self.column_scales[column as usize]));
        let scale = 1.0 / power_of_two_below(terms.clone().fold(1.0, |most, term| term.1.abs().max(most)));
        self.rows.push(terms.map(|(column, weight)| (column, weight * scale)));
        self.row_scales.push(scale);
        self.index_row(self.rows.len() - 1);
        let (vertex, low, high) = (&mut self.vertex, -high * scale, -low * scale);
        vertex.basis.push(vertex.variables.len() as u32);
        vertex.edge_weights.push(1.0);
        vertex.variables.push(Variable { low, high, value: 0.0, cost: 0.0, reduced_cost: 0.0, status: Status::Basic });
        self.is_factored = false;
    }

    pub fn set_row_bounds(&mut self, row: usize, low: f64, high: f64) {
        let (slack, scale) = (&mut self.vertex.variables[self.columns.len() + row], self.row_scales[row]);
        (slack.low, slack.high) = (-high * scale, -low * scale);
    }

    /// Has the next solve compute all values afresh, which clears the rounding errors of the pivots so far.
    pub fn refresh(&mut self) {
        self.is_factored = false;
    }

    fn index_row(&mut self, row: usize) {
        self.rows.get(row).iter().for_each(|&(column, value)| self.columns[column as usize].push((row as u32, value)));
        self.steps += 4 * self.rows.get(row).len() as u64;
    }

    /// Whether the basis does not need `row` to be tight. Only such a row may be removed.
    pub fn is_loose(&self, row: usize) -> bool {
        self.vertex.variables[self.columns.len() + row].status == Status::Basic
    }

    /// The rows that stay keep their order.
    pub fn retain_rows(&mut self, stays: &[bool]) {
        debug_assert!((0..self.rows.len()).all(|row| stays[row] || self.is_loose(row)));
        let (old_rows, first_slack) = (std::mem::take(&mut self.rows), self.columns.len());
        let mut numbers: Vec<Option<u32>> = (0..first_slack as u32).map(Some).collect();
        self.columns.iter_mut().for_each(Vec::clear);
        for (old, &stays) in stays.iter().enumerate() {
            let new = self.rows.len();
            numbers.push(stays.then_some((first_slack + new) as u32));
            if stays {
                self.rows.push(old_rows.get(old).iter().copied());
                self.row_scales[new] = self.row_scales[old];
                self.vertex.variables[first_slack + new] = self.vertex.variables[first_slack + old];
                self.index_row(new);
            }
        }
        self.row_scales.truncate(self.rows.len());
        let Vertex { variables, basis, edge_weights, .. } = &mut self.vertex;
        variables.truncate(first_slack + self.rows.len());
        let places = basis.iter().zip(edge_weights.iter());
        (*basis, *edge_weights) = places.filter_map(|(&old, &weight)| Some((numbers[old as usize]?, weight))).unzip();
        self.is_factored = false;
    }

    /// Of the current vertex. Perturbation puts it slightly off.
    pub fn objective(&self) -> f64 {
        self.vertex.objective * self.cost_unit
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.vertex.variables.iter().zip(&self.column_scales).map(|(variable, scale)| variable.value * scale)
    }

    /// Each column that is neither basic nor fixed, with its reduced cost.
    pub fn reduced_costs(&self) -> impl Iterator<Item = (usize, f64)> {
        self.free.iter().map(|&column| column as usize).filter_map(|column| {
            let Variable { reduced_cost, status, .. } = self.vertex.variables[column];
            (status != Status::Basic).then(|| (column, reduced_cost * self.cost_unit / self.column_scales[column]))
        })
    }

    /// After a solve: by row, the multiples that cancel the basic columns when they are added to the true costs.
    pub fn duals(&mut self) -> Vec<f64> {
        let cost = |&variable: &u32| self.costs.get(variable as usize).copied().unwrap_or(0.0);
        let mut duals: Vec<f64> = self.vertex.basis.iter().map(cost).collect();
        self.factor.solve_transposed(&mut duals);
        self.steps += self.factor.size();
        self.unscaled(&duals, -self.cost_unit)
    }

    /// After [`Solved::Infeasible`]: multiples of the rows whose sum cannot stay within its upper limit.
    pub fn farkas_ray(&self) -> Vec<f64> {
        self.unscaled(&self.buffers.inverse_row, -self.buffers.direction)
    }

    /// The basic columns, each after its place in the basis.
    pub fn basic_columns(&self) -> impl Iterator<Item = (usize, usize)> {
        self.vertex
            .basis
            .iter()
            .map(|&variable| variable as usize)
            .enumerate()
            .filter(|entry| entry.1 < self.columns.len())
    }

    /// After a solve: multiples of the rows whose sum has 1 for the column in `place`, and 0 for other basic ones.
    pub fn tableau_multipliers(&mut self, place: usize) -> Vec<f64> {
        let mut row = vec![0.0; self.rows.len()];
        self.factor.inverse_row(place, &mut row);
        self.steps += self.factor.size();
        self.unscaled(&row, self.column_scales[self.vertex.basis[place] as usize])
    }

    fn unscaled(&self, multipliers: &[f64], factor: f64) -> Vec<f64> {
        multipliers.iter().zip(&self.row_scales).map(|(multiplier, scale)| multiplier * scale * factor).collect()
    }

    /// Pivots until one of the outcomes. `step_limit` is for this call, and allows at least one pivot.
    pub fn solve(&mut self, cutoff: f64, step_limit: u64) -> Solved {
        let end = self.steps.saturating_add(step_limit);
        if self.is_factored {
            self.place_at_bounds();
        }
        self.refactor_if_due();
        loop {
            if let Some(solved) = self.pivot(cutoff) {
                return solved;
            }
            self.refactor_if_due();
            if self.steps >= end || self.stop.is_stopped() {
                return Solved::Paused;
            }
        }
    }

    /// After a solve: the objective after a few pivots with other bounds on a basic `column`. It is infinite if that is
    /// infeasible or cut off. Nothing changes.
    pub fn look_ahead(&mut self, column: usize, (low, high): (f64, f64), cutoff: f64, pivots: u32) -> f64 {
        self.saved.variables.clone_from(&self.vertex.variables);
        self.saved.basis.clone_from(&self.vertex.basis);
        self.saved.edge_weights.clone_from(&self.vertex.edge_weights);
        self.saved.objective = self.vertex.objective;
        self.steps += self.saved.variables.len() as u64;
        let (updates, allowance) = (self.factor.update_count(), self.growth_allowance);
        self.set_bounds(column, low, high);
        let solved = (0..pivots).find_map(|_| if self.is_factored { self.pivot(cutoff) } else { Some(Solved::Paused) });
        let is_refuted = matches!(solved, Some(Solved::Infeasible | Solved::CutOff));
        let objective = if is_refuted { f64::INFINITY } else { self.objective() };
        std::mem::swap(&mut self.vertex, &mut self.saved);
        self.factor.undo_updates(updates);
        (self.is_factored, self.growth_allowance) = (true, allowance);
        objective
    }
}
