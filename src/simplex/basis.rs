//! Brings the factors, the duals and the values in line with the basis and the bounds.

use super::lists::add_multiple;
use super::{DUAL_TOLERANCE, Simplex, Status, Variable};

/// Rounding errors build up over updates, so the factors are renewed after this many at the latest.
const MAX_UPDATES: usize = 100;

impl Simplex {
    /// New factors are also due once the updates have cost as much in solves as making them does.
    pub(super) fn refactor_if_due(&mut self) {
        if self.is_factored && self.growth_allowance > 0 && self.factor.update_count() < MAX_UPDATES {
            return;
        }
        let start = self.steps;
        while let Err(repairs) =
            self.elimination.factor(&self.vertex.basis, &self.columns, &mut self.factor, &self.stop)
        {
            for (place, row) in repairs {
                let (vertex, slack) = (&mut self.vertex, self.columns.len() + row);
                vertex.variables[vertex.basis[place] as usize].status = Status::Low;
                vertex.variables[slack].status = Status::Basic;
                (vertex.basis[place], vertex.edge_weights[place]) = (slack as u32, 1.0);
            }
        }
        self.steps += std::mem::take(&mut self.elimination.steps);
        self.buffers.resize(self.rows.len(), self.columns.len());
        self.compute_reduced_costs();
        self.vertex.variables.iter_mut().for_each(|variable| variable.value = 0.0);
        self.place_at_bounds();
        (self.is_factored, self.fresh_size) = (true, self.factor.size());
        self.growth_allowance = (self.steps - start) as i64;
    }

    fn compute_reduced_costs(&mut self) {
        let (variables, duals) = (&mut self.vertex.variables, &mut self.buffers.column);
        self.vertex.basis.iter().zip(&mut *duals).for_each(|(&basic, dual)| *dual = variables[basic as usize].cost);
        self.factor.solve_transposed(duals);
        let (structurals, slacks) = variables.split_at_mut(self.columns.len());
        for (slack, dual) in slacks.iter_mut().zip(duals) {
            slack.reduced_cost = if slack.status == Status::Basic { 0.0 } else { -*dual };
        }
        for (variable, entries) in structurals.iter_mut().zip(&self.columns) {
            if matches!(variable.status, Status::Low | Status::High) {
                variable.reduced_cost = reduced_cost(variable.cost, entries, slacks);
            }
        }
        self.steps += self.factor.size() + self.free_entries + structurals.len() as u64;
    }

    /// Puts each variable outside the basis at the bound that its reduced cost favours, and moves the basic ones.
    pub(super) fn place_at_bounds(&mut self) {
        let (structurals, slacks) = self.vertex.variables.split_at_mut(self.columns.len());
        let (shift, mut has_moved) = (&mut self.buffers.shift, false);
        shift.fill(0.0);
        self.free.clear();
        self.free_entries = 0;
        for (column, (variable, entries)) in (0..).zip(structurals.iter_mut().zip(&self.columns)) {
            if variable.low < variable.high {
                self.free.push(column);
                self.free_entries += entries.len() as u64;
                if variable.status == Status::Fixed {
                    variable.reduced_cost = reduced_cost(variable.cost, entries, slacks);
                    self.steps += entries.len() as u64;
                }
            }
            let change = variable.place();
            if change != 0.0 {
                add_multiple(entries, change, shift);
                (has_moved, self.steps) = (true, self.steps + entries.len() as u64);
            }
        }
        for (slack, shift) in slacks.iter_mut().zip(shift) {
            let change = slack.place();
            (*shift, has_moved) = (*shift + change, has_moved || change != 0.0);
        }
        if has_moved {
            self.apply_shift();
        }
        let structurals = &self.vertex.variables[..self.columns.len()];
        self.vertex.objective = structurals.iter().map(|variable| variable.cost * variable.value).sum();
        self.steps += 4 * self.vertex.variables.len() as u64;
    }

    /// Moves the basic variables to make up for the shift of the rows.
    pub(super) fn apply_shift(&mut self) {
        self.factor.solve(&mut self.buffers.shift, false);
        for (&basic, change) in self.vertex.basis.iter().zip(&self.buffers.shift) {
            self.vertex.variables[basic as usize].value -= change;
        }
        self.steps += self.factor.size();
    }
}

/// That of a slack is the negated dual of its row.
fn reduced_cost(cost: f64, entries: &[(u32, f64)], slacks: &[Variable]) -> f64 {
    entries.iter().fold(cost, |sum, &(row, value)| sum + value * slacks[row as usize].reduced_cost)
}

impl Variable {
    /// Returns the change of its value.
    #[inline(always)]
    fn place(&mut self) -> f64 {
        self.status = match self.status {
            Status::Basic => return 0.0,
            _ if self.low == self.high => Status::Fixed,
            _ if self.reduced_cost > DUAL_TOLERANCE => Status::Low,
            _ if self.reduced_cost < -DUAL_TOLERANCE => Status::High,
            Status::Fixed if self.value >= self.high => Status::High,
            Status::Fixed => Status::Low,
            status => status,
        };
        let value = if self.status == Status::High { self.high } else { self.low };
        value - std::mem::replace(&mut self.value, value)
    }
}
