//! Rewrites the rows of the formula in terms of the matrix.
//!
//! A model may say "both" with `*`, `min`, `/\`, a difference or an intersection. Probing shows which variables depend
//! on nothing but one cell, or on the cells of one product. Each is then read as a sum of those cells and that product.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::proof::inequality::{Lit, Sum};
use crate::proof::prover::Prover;
use crate::proof::rules::{Combination, Row};

#[derive(Default)]
pub struct Readings {
    /// By variable of the formula: the sum that it equals.
    sums: FxHashMap<usize, Sum>,
    /// By literal: the row which says that it is at most its sum, once that has been tried.
    bounds: FxHashMap<Lit, Option<Row>>,
    /// By row of the formula: the cells and products that it speaks of.
    scopes: Vec<Vec<usize>>,
    /// By cell or product: the rows that speak of it.
    occurrences: FxHashMap<usize, Vec<usize>>,
    rewritten: FxHashMap<usize, Option<Row>>,
}

impl Readings {
    /// Finds the variables that `cells` decide. `product` is their conjunction, or the one cell.
    pub fn probe(&mut self, cells: &[Lit], product: Lit, prover: &mut Prover) {
        // By variable: the settings of the cells in which it is true, and the number in which it has a value.
        let mut tables: FxHashMap<usize, (u64, usize)> = FxHashMap::default();
        let count = 1 << cells.len();
        for setting in 0..count {
            let lits: Vec<Lit> = cells.iter().zip(0..).map(|(cell, bit)| cell.with_sign(setting >> bit & 1 == 1)).collect();
            let Some(implied) = prover.search.probe(&lits, &mut prover.logger) else { return };
            for lit in implied.into_iter().filter(|lit| lit.variable() < prover.encoding.variable_count()) {
                if setting == 0 && !self.sums.contains_key(&lit.variable()) {
                    tables.insert(lit.variable(), (0, 0));
                }
                if let Some((table, seen)) = tables.get_mut(&lit.variable()) {
                    (*table, *seen) = (*table | u64::from(lit.is_positive()) << setting, *seen + 1);
                }
            }
            if tables.is_empty() {
                return;
            }
        }
        for (variable, (table, _)) in tables.into_iter().filter(|entry| entry.1.1 == count) {
            let at = |setting: usize| i128::from(table >> setting & 1);
            let slopes = (0..cells.len()).map(|bit| at(1 << bit) - at(0));
            let linear = |setting: usize| at(0) + slopes.clone().zip(0..).filter(|own| setting >> own.1 & 1 == 1).map(|own| own.0).sum::<i128>();
            if (0..count - 1).all(|setting| linear(setting) == at(setting)) {
                let terms = cells.iter().copied().zip(slopes.clone()).chain([(product, at(count - 1) - linear(count - 1))]);
                self.sums.insert(variable, Sum { terms: terms.filter(|term| term.1 != 0).collect(), constant: at(0) });
            }
        }
    }

    /// Comes after all probing.
    pub fn index(&mut self, prover: &Prover) {
        for (index, row) in prover.encoding.rows().iter().enumerate() {
            let sums = row.lits().filter_map(|lit| self.sums.get(&lit.variable()));
            let mut scope: Vec<usize> = sums.flat_map(|sum| &sum.terms).map(|term| term.0.variable()).collect();
            scope.sort_unstable();
            scope.dedup();
            // A short row is a definition, which says nothing once it is rewritten.
            if row.terms.len() > 3 {
                scope.iter().for_each(|&variable| self.occurrences.entry(variable).or_default().push(index));
            }
            self.scopes.push(scope);
        }
    }

    /// The rewritten rows that speak of some of these cells and products, and of no others.
    pub fn rows_within(&mut self, scope: &[Lit], prover: &mut Prover) -> Vec<Row> {
        let scope: FxHashSet<usize> = scope.iter().map(|lit| lit.variable()).collect();
        let mut rows: Vec<usize> = scope.iter().filter_map(|own| self.occurrences.get(own)).flatten().copied().collect();
        rows.sort_unstable();
        rows.dedup();
        rows.retain(|&row| self.scopes[row].iter().all(|variable| scope.contains(variable)));
        let rewritten = |index| {
            if !self.rewritten.contains_key(&index) {
                let row = self.rewrite(&prover.formula_row(index), prover);
                self.rewritten.insert(index, row);
            }
            self.rewritten[&index].clone()
        };
        rows.into_iter().filter_map(rewritten).collect()
    }

    fn rewrite(&mut self, row: &Row, prover: &mut Prover) -> Option<Row> {
        let mut combination = Combination::of([row]);
        for &(lit, weight) in &row.inequality.terms {
            let Some(sum) = self.sums.get(&lit.variable()) else { continue };
            let bound = self.bounds.entry(lit).or_insert_with(|| {
                let sum = if lit.is_positive() { sum.clone() } else { Sum::from(1) - sum.clone() };
                prover.derive(&(sum - lit).not_negative()?, &[])
            });
            combination = combination.plus(bound.as_ref()?, weight.into());
        }
        prover.logger.row(combination).filter(|row| !row.inequality.is_trivial())
    }
}
