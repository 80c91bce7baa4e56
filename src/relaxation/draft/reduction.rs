//! Takes out the rows and columns that only restate others, and finds the sum that the cost stands for.

use rustc_hash::FxHashMap;

use super::{Draft, DraftRow, Objective};
use crate::engine::{Domains, IntVar, Var};
use crate::relaxation::row::Sum;

impl Draft {
    pub(super) fn reduce(&mut self, domains: &Domains, cost: Option<IntVar>, hides_sums: bool) {
        self.merge_parallel_rows();
        self.merge_pairs();
        self.merge_parallel_rows();
        self.objective = cost.and_then(|cost| self.take_objective(domains, cost));
        for _ in 0..self.tuning.reduction_rounds {
            self.apply_definitions();
            self.merge_parallel_rows();
            if domains.is_stopped() || !self.eliminate_columns(hides_sums) {
                return;
            }
        }
        self.apply_definitions();
    }

    pub(super) fn apply_definitions(&mut self) {
        for entry in std::mem::take(&mut self.rows) {
            let DraftRow { ref row, is_definition } = entry;
            if !row.terms.iter().any(|term| self.is_defined(term.0)) {
                self.rows.push(entry);
            } else if let Some(sum) = self.substituted(row.sum()) {
                self.push(sum, row.low.into(), row.high.into(), is_definition);
            }
        }
        let objective = self.objective.take();
        self.objective =
            objective.and_then(|objective| Some(Objective { total: self.substituted(objective.total)?, ..objective }));
    }

    fn is_defined(&self, column: u32) -> bool {
        matches!(self.definitions.get(column as usize), Some(Some(_)))
    }

    /// The two halves of an equation meet here.
    pub(super) fn merge_parallel_rows(&mut self) {
        let mut firsts: FxHashMap<&[(u32, i64)], usize> = FxHashMap::default();
        let rows = self.rows.iter().enumerate();
        let firsts: Vec<usize> = rows.map(|(index, entry)| *firsts.entry(&entry.row.terms).or_insert(index)).collect();
        for (index, &first) in firsts.iter().enumerate() {
            let (low, high, is_definition) =
                (self.rows[index].row.low, self.rows[index].row.high, self.rows[index].is_definition);
            let kept = &mut self.rows[first];
            (kept.row.low, kept.row.high) = (kept.row.low.max(low), kept.row.high.min(high));
            kept.is_definition |= is_definition;
            self.is_refuted |= kept.row.low > kept.row.high;
        }
        let mut is_first = firsts.into_iter().enumerate().map(|(index, first)| index == first);
        self.rows.retain(|_| is_first.next() == Some(true));
        self.steps += self.rows.len() as u64;
    }

    /// The cost's only row, or else its longest equation. Failing both, the cost stays a column among the others.
    fn take_objective(&mut self, domains: &Domains, cost: IntVar) -> Option<Objective> {
        let (column, sign) = (self.columns.number(domains, Var::Int(cost)), if cost.is_positive() { 1 } else { -1 });
        let holders = self
            .rows
            .iter()
            .enumerate()
            .filter_map(|(index, entry)| Some((index, sign * entry.row.weight_of(column)?)));
        let holders: Vec<(usize, i64)> = holders.collect();
        let is_unit_equation = |&(index, weight): &(usize, i64)| {
            weight.abs() == 1 && self.rows[index].row.low == self.rows[index].row.high
        };
        let longest =
            holders.iter().copied().filter(is_unit_equation).max_by_key(|holder| self.rows[holder.0].row.terms.len());
        let own = Sum { terms: vec![(column, sign.into())], constant: 0 }.tidied(&self.columns.root)?;
        let Some((index, weight)) = longest.or(holders.first().copied().filter(|_| holders.len() == 1)) else {
            return Some(Objective { total: own, weight: 1, column, sign });
        };
        let mut total = self.rows.remove(index).row.side(-weight.signum());
        if longest.is_some() {
            self.define(column, &total);
        }
        total.terms.retain(|term| term.0 != column);
        Some(Objective { total, weight: weight.abs(), column, sign })
    }

    /// Defines a column by an equation, where that makes no row longer. Says whether there was any.
    fn eliminate_columns(&mut self, hides_sums: bool) -> bool {
        let (counts, mut has_cost) = (self.occurrences(), vec![false; self.columns.len()]);
        self.objective
            .iter()
            .flat_map(|objective| &objective.total.terms)
            .for_each(|term| has_cost[term.0 as usize] = true);
        let mut has_defined = false;
        for entry in std::mem::take(&mut self.rows) {
            let DraftRow { ref row, is_definition } = entry;
            let zero = (row.low == row.high).then(|| self.substituted(row.side(1))).flatten();
            let is_integer = |column: u32| matches!(self.columns.var(column), Var::Int(_));
            let pivot = zero.as_ref().and_then(|zero| {
                let is_pair = zero.terms.len() == 2;
                let is_name = |column: u32| {
                    counts[column as usize] == 1 && (hides_sums || is_definition || has_cost[column as usize])
                };
                let units = zero.terms.iter().filter(|term| term.1.abs() == 1).map(|term| term.0);
                let candidates = units.filter(|&column| is_pair || (is_integer(column) && is_name(column)));
                candidates
                    .max_by_key(|&column| (is_integer(column), self.columns.root[column as usize].range(), column))
            });
            let Some((column, zero)) = pivot.zip(zero) else {
                self.rows.push(entry);
                continue;
            };
            let is_within_bounds =
                is_definition && zero.terms.iter().filter(|term| is_integer(term.0)).map(|term| term.0).eq([column]);
            let (value, bounds) = (self.define(column, &zero), self.columns.root[column as usize]);
            if !is_within_bounds {
                self.push(value, bounds.low.into(), bounds.high.into(), false);
            }
            has_defined = true;
        }
        has_defined
    }
}
