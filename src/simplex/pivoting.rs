//! One iteration of the dual simplex. The leaving row is chosen by dual steepest edge (Forrest and Goldfarb,
//! "Steepest-edge simplex algorithms for linear programming", 1992).

use super::lists::{Entry, add_multiple, dot};
use super::ratio::{Candidate, RatioTest};
use super::{PRIMAL_TOLERANCE, Simplex, Solved, Status, Variable};

/// Smaller entries of the pivot row count as zero.
const LEAST_PIVOT: f64 = 1e-9;
/// The pivot, as the row and the column give it, may differ by this part of it before the factors are renewed.
const PIVOT_AGREEMENT: f64 = 1e-7;
const LEAST_EDGE_WEIGHT: f64 = 1e-4;

#[derive(Default)]
pub struct Buffers {
    /// Of the leaving place, with 1 if that variable is above its bound, and -1 if below.
    pub inverse_row: Vec<f64>,
    pub direction: f64,
    /// These three have the size of the basis.
    pub column: Vec<f64>,
    pub shift: Vec<f64>,
    edge_products: Vec<f64>,
    /// The pivot row: by column, and as the entries of the variables that it may move.
    products: Vec<f64>,
    pivot_row: Vec<Entry>,
    ratio_test: RatioTest,
}

impl Buffers {
    pub fn resize(&mut self, rows: usize, columns: usize) {
        for buffer in [&mut self.inverse_row, &mut self.column, &mut self.shift, &mut self.edge_products] {
            buffer.resize(rows, 0.0);
        }
        self.products.resize(columns, 0.0);
    }
}

impl Variable {
    /// How far it is above its upper bound or, negated, below its lower one.
    #[inline(always)]
    fn excess(&self) -> f64 {
        (self.value - self.high).max(0.0) + (self.value - self.low).min(0.0)
    }
}

impl Simplex {
    /// `None` if there is more to do. It clears `is_factored` where the factors have become unreliable.
    pub(super) fn pivot(&mut self, cutoff: f64) -> Option<Solved> {
        if self.objective() > cutoff {
            return Some(Solved::CutOff);
        }
        let Some(place) = self.leaving_place() else { return Some(Solved::Optimal) };
        let excess = self.vertex.variables[self.vertex.basis[place] as usize].excess();
        self.factor.inverse_row(place, &mut self.buffers.inverse_row);
        self.buffers.direction = excess.signum();
        self.compute_pivot_row();
        self.pivots += 1;
        self.steps += 50 + 3 * self.factor.size() + 10 * self.rows.len() as u64;
        self.growth_allowance -= 3 * (self.factor.size() - self.fresh_size) as i64;

        let mut ratio_test = std::mem::take(&mut self.buffers.ratio_test);
        self.list_candidates(&mut ratio_test.candidates);
        let choice = ratio_test.choose(excess.abs(), &mut self.steps);
        let solved = choice.map_or(Some(Solved::Infeasible), |(entering, flipped)| {
            self.exchange(place, entering, flipped);
            None
        });
        self.buffers.ratio_test = ratio_test;
        solved
    }

    fn leaving_place(&self) -> Option<usize> {
        let (mut best, mut best_merit) = (None, 0.0);
        for (place, (&basic, &weight)) in self.vertex.basis.iter().zip(&self.vertex.edge_weights).enumerate() {
            let Variable { low, high, value, .. } = self.vertex.variables[basic as usize];
            let violation = if value > high { value - high } else { low - value };
            if violation > PRIMAL_TOLERANCE && violation * violation > best_merit * weight {
                (best, best_merit) = (Some(place), violation * violation / weight);
            }
        }
        best
    }

    /// It goes by rows or by columns, whichever has fewer entries to visit.
    fn compute_pivot_row(&mut self) {
        let Buffers { inverse_row, products, pivot_row, .. } = &mut self.buffers;
        let (variables, first_slack) = (&self.vertex.variables, self.columns.len());
        pivot_row.clear();
        let mut row_entries = 0;
        for (row, &value) in inverse_row.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            pivot_row.push(((first_slack + row) as u32, value));
            row_entries += self.rows.get(row).len() as u64;
        }
        if row_entries < self.free_entries {
            products.fill(0.0);
            pivot_row
                .iter()
                .for_each(|&(slack, value)| add_multiple(self.rows.get(slack as usize - first_slack), value, products));
            let entries = self.free.iter().map(|&column| (column, products[column as usize]));
            pivot_row.extend(entries.filter(|entry| entry.1 != 0.0));
        } else {
            let movable = self.free.iter().filter(|&&column| variables[column as usize].status != Status::Basic);
            let entries = movable.map(|&column| (column, dot(&self.columns[column as usize], inverse_row)));
            pivot_row.extend(entries.filter(|entry| entry.1 != 0.0));
        }
        self.steps += row_entries.min(self.free_entries) + 2 * self.free.len() as u64 + 6 * pivot_row.len() as u64;
    }

    fn list_candidates(&self, candidates: &mut Vec<Candidate>) {
        candidates.clear();
        for &(variable, value) in &self.buffers.pivot_row {
            let Variable { low, high, reduced_cost, status, .. } = self.vertex.variables[variable as usize];
            let sign = f64::from(i8::from(status == Status::Low) - i8::from(status == Status::High));
            let pivot = value * sign * self.buffers.direction;
            if pivot > LEAST_PIVOT {
                candidates.push(Candidate { variable, pivot, reduced_cost: reduced_cost * sign, range: high - low });
            }
        }
    }

    fn exchange(&mut self, place: usize, entering: Candidate, flipped: &[Candidate]) {
        let (variable, leaving) = (entering.variable as usize, self.vertex.basis[place] as usize);
        let mut column = std::mem::take(&mut self.buffers.column);
        column.fill(0.0);
        self.add_column(variable, 1.0, &mut column);
        self.factor.solve(&mut column, true);
        let (pivot, direction) = (column[place], self.buffers.direction);
        self.buffers.column = column;
        let error = (pivot.abs() - entering.pivot).abs();
        let is_accurate = error <= PIVOT_AGREEMENT * entering.pivot;
        // New factors are the only remedy, so if these are new it goes on unless the pivot is hopeless.
        let is_usable = is_accurate || (self.factor.update_count() == 0 && error < entering.pivot / 2.0);
        self.is_factored = is_accurate;
        if !is_usable {
            return;
        }
        self.flip(flipped);
        self.update_edge_weights(place);

        let vertex = &mut self.vertex;
        let Variable { low, high, value, .. } = vertex.variables[leaving];
        let (bound, side) = if direction > 0.0 { (high, Status::High) } else { (low, Status::Low) };
        let primal_step = (value - bound) / pivot;
        for (&basic, entry) in vertex.basis.iter().zip(&self.buffers.column) {
            vertex.variables[basic as usize].value -= primal_step * entry;
        }
        vertex.objective += primal_step * vertex.variables[variable].reduced_cost;
        // A reduced cost that is slightly on the wrong side counts as zero.
        let dual_step = direction * entering.reduced_cost.max(0.0) / entering.pivot;
        for &(other, value) in &self.buffers.pivot_row {
            vertex.variables[other as usize].reduced_cost -= dual_step * value;
        }
        let status = if low == high { Status::Fixed } else { side };
        vertex.variables[leaving] =
            Variable { value: bound, reduced_cost: -dual_step, status, ..vertex.variables[leaving] };
        let entered = &mut vertex.variables[variable];
        (entered.value, entered.reduced_cost, entered.status) = (entered.value + primal_step, 0.0, Status::Basic);
        vertex.basis[place] = variable as u32;
        self.factor.replace(place, pivot);
    }

    fn add_column(&self, variable: usize, factor: f64, dense: &mut [f64]) {
        match self.columns.get(variable) {
            Some(entries) => add_multiple(entries, factor, dense),
            None => dense[variable - self.columns.len()] += factor,
        }
    }

    fn flip(&mut self, flipped: &[Candidate]) {
        if flipped.is_empty() {
            return;
        }
        let mut shift = std::mem::take(&mut self.buffers.shift);
        shift.fill(0.0);
        for candidate in flipped {
            let variable = &mut self.vertex.variables[candidate.variable as usize];
            let (status, value) = if variable.status == Status::Low {
                (Status::High, variable.high)
            } else {
                (Status::Low, variable.low)
            };
            let change = value - variable.value;
            (variable.status, variable.value) = (status, value);
            self.vertex.objective += change * variable.reduced_cost;
            self.add_column(candidate.variable as usize, change, &mut shift);
        }
        self.buffers.shift = shift;
        self.apply_shift();
    }

    fn update_edge_weights(&mut self, place: usize) {
        let Buffers { inverse_row, column, edge_products, .. } = &mut self.buffers;
        edge_products.copy_from_slice(inverse_row);
        self.factor.solve(edge_products, false);
        let (own, inverse) = (inverse_row.iter().map(|value| value * value).sum::<f64>(), 1.0 / column[place]);
        for (weight, (entry, product)) in self.vertex.edge_weights.iter_mut().zip(column.iter().zip(&*edge_products)) {
            let ratio = entry * inverse;
            *weight = (*weight + ratio * (ratio * own - 2.0 * product)).max(LEAST_EDGE_WEIGHT);
        }
        self.vertex.edge_weights[place] = (own * inverse * inverse).max(LEAST_EDGE_WEIGHT);
    }
}
