//! Tables: clauses while they are small, since nogoods can then speak of rows, and else a propagator.
//! All forms are domain consistent on distinct variables.
//!
//! `post_int_global` and tabulation call `post_table`. The clauses for automata and diagrams share `post_supports`.
//!
//! Row literals lose to compact-table early. On 75 tables of about 110 rows and three columns, they took over ten times
//! as long for each failure. On a cipher model with many tables they saved a third of the failures, and no time.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::{IntView, Lit, Outcome};
use crate::lower::Lowering;
use crate::lower::literals::{ValueLits, lit_of};
use crate::propagators::integer::{Supports, Table};
use crate::sets::RangeSet;

/// By the address of the rows, which are kept alive, and the arity.
pub type SharedTables = FxHashMap<(*const i64, usize), (Arc<[i64]>, Rc<Supports>)>;

impl Lowering<'_> {
    pub(super) fn post_table(&mut self, views: &[IntView], cells: &Arc<[i64]>) -> Outcome {
        let arity = views.len();
        let (mut columns, mut listed_count) = (Vec::new(), 0);
        for (column, &view) in views.iter().enumerate() {
            let listed: RangeSet = cells.iter().copied().skip(column).step_by(arity).collect();
            listed_count += listed.len() as usize;
            columns.push(self.encode_within(view, &listed)?);
        }
        let open: Vec<usize> = (0..arity).filter(|&column| columns[column].len() > 1).collect();
        let is_possible =
            |row: &&[i64]| row.iter().zip(&columns).all(|(&value, lits)| lit_of(lits, value) != Lit::FALSE);
        let rows: Vec<&[i64]> = cells.chunks(arity).filter(is_possible).collect();
        self.require(!rows.is_empty())?;
        if let [first, second] = open[..] {
            for (own, other) in [(first, second), (second, first)] {
                let partners = rows.iter().map(|row| (row[own], lit_of(&columns[other], row[other])));
                self.post_supports(&columns[own], partners.collect())?;
            }
            return Ok(());
        }
        // A column that tells all rows apart already has a literal for each.
        let has_key = columns.iter().any(|column| column.len() == rows.len());
        let size = rows.len() * open.len();
        let is_small = size <= self.tuning.max_cells_as_clauses && size as u64 <= self.global_budget;
        if is_small || has_key || listed_count > self.tuning.max_values_for_bitsets * arity {
            self.global_budget = self.global_budget.saturating_sub(size as u64);
            return self.post_row_clauses(&columns, &open, &rows);
        }
        let entry = self.tables.entry((cells.as_ptr(), arity));
        let supports = entry.or_insert_with(|| (cells.clone(), Rc::new(Supports::new(cells, arity)))).1.clone();
        let lits = |column: usize| supports.values(column).map(|value| lit_of(&columns[column], value)).collect();
        let items = views.iter().enumerate().map(|(column, &view)| (view, lits(column))).collect();
        let table = Table::new(self.domains(), supports, items);
        self.engine.post(table);
        Ok(())
    }

    /// Each row gets a literal that implies its values (Bacchus, "GAC via unit propagation", 2007).
    fn post_row_clauses(&mut self, columns: &[ValueLits], open: &[usize], rows: &[&[i64]]) -> Outcome {
        let mut frequencies: FxHashMap<(usize, i64), u32> = FxHashMap::default();
        for row in rows {
            open.iter().for_each(|&column| *frequencies.entry((column, row[column])).or_default() += 1);
        }
        let mut row_lits = Vec::new();
        for row in rows {
            let value_lit = |column: usize| lit_of(&columns[column], row[column]);
            let key = open.iter().copied().find(|&column| frequencies[&(column, row[column])] == 1);
            let lit = key.map_or_else(|| self.domains().new_lit(), value_lit);
            open.iter().try_for_each(|&column| self.clause([!lit, value_lit(column)]))?;
            row_lits.push(lit);
        }
        open.iter().try_for_each(|&column| {
            self.post_supports(
                &columns[column],
                rows.iter().map(|row| row[column]).zip(row_lits.iter().copied()).collect(),
            )
        })
    }

    /// Each of `values` needs one of the literals that `supports` pairs with it.
    pub(super) fn post_supports(&mut self, values: &ValueLits, mut supports: Vec<(i64, Lit)>) -> Outcome {
        supports.sort_unstable();
        values.iter().try_for_each(|&(value, lit)| {
            let own = supports[supports.partition_point(|entry| entry.0 < value)..].iter().take_while(|e| e.0 == value);
            self.engine.add_clause(own.map(|entry| entry.1).chain([!lit]))
        })
    }
}
