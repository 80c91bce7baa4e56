//! Rewrites the rows of the formula in terms of the matrix.
//!
//! A model may say "both" with `*`, `min`, `/\`, a difference or an intersection. Probing shows which variables depend
//! on nothing but one cell, or on the cells of one product. Each is then read as a sum of those cells and that product.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::proof::encoding::Encoding;
use crate::proof::inequality::{Inequality, Lit, Sum};
use crate::proof::prover::Prover;
use crate::proof::rules::{Combination, Row};

#[derive(Default)]
pub struct Readings {
    /// Whether some variable depends on several cells.
    pub has_products: bool,
    /// By variable of the formula: whether it is in a long row and has no sum yet.
    is_wanted: Vec<bool>,
    /// The variables whose missing values have been sought, which is done once.
    doubted: FxHashSet<usize>,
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

/// The sum that has the values of `table`, by setting of the cells. `None` if it needs other products.
fn sum_for(table: &[i128], cells: &[Lit], product: Lit) -> Option<Sum> {
    let slopes = (0..cells.len()).map(|bit| table[1 << bit] - table[0]);
    let excess = |setting: usize| {
        let rise: i128 = slopes.clone().zip(0..).filter(|own| setting >> own.1 & 1 == 1).map(|own| own.0).sum();
        table[setting] - table[0] - rise
    };
    let terms = cells.iter().copied().zip(slopes.clone()).chain([(product, excess(table.len() - 1))]);
    let sum = Sum { terms: terms.filter(|term| term.1 != 0).collect(), constant: table[0] };
    (0..table.len() - 1).all(|setting| excess(setting) == 0).then_some(sum)
}

/// A shorter row is taken for a definition, which says nothing once it is rewritten.
fn is_long(row: &Inequality) -> bool {
    row.terms.len() > 3
}

impl Readings {
    pub fn new(encoding: &Encoding) -> Self {
        let mut is_wanted = vec![false; encoding.variable_count()];
        encoding
            .rows()
            .iter()
            .filter(|row| is_long(row))
            .flat_map(Inequality::lits)
            .for_each(|lit| is_wanted[lit.variable()] = true);
        Self { is_wanted, ..Self::default() }
    }

    /// Finds the variables that `cells` decide. `product` is their conjunction, or the one cell.
    pub fn probe(&mut self, cells: &[Lit], product: Lit, prover: &mut Prover) {
        let settings = 0..1usize << cells.len();
        let lits_of =
            |setting: usize| cells.iter().zip(0..).map(move |(cell, bit)| cell.with_sign(setting >> bit & 1 == 1));
        // By variable: the settings in which it has a value, and those in which that is true.
        let mut tables: FxHashMap<usize, [u64; 2]> = FxHashMap::default();
        for setting in settings.clone() {
            let Some(implied) = prover.search.probe(&Vec::from_iter(lits_of(setting)), &mut prover.logger) else {
                // No reading is needed where the product has only one value.
                let unit = if setting == 0 { product } else { !product };
                if cells.len() == 1 || setting + 1 == settings.end {
                    prover.derive(&Inequality::clause([unit]), &[]);
                }
                return;
            };
            for lit in implied.into_iter().filter(|lit| self.is_wanted.get(lit.variable()) == Some(&true)) {
                let [known, truths] = tables.entry(lit.variable()).or_default();
                (*known, *truths) = (*known | 1 << setting, *truths | u64::from(lit.is_positive()) << setting);
            }
        }
        for (variable, [known, truths]) in tables {
            // Propagation misses some values, as that of a minimum. They show in that the other value fails. That is
            // tried only where each cell has a part in whether the variable has a value.
            let has_part = |bit: usize| {
                settings.clone().any(|setting| (known >> setting ^ known >> (setting ^ 1 << bit)) & 1 == 1)
            };
            let is_promising = cells.len() > 1
                && 2 * known.count_ones() as usize >= settings.len()
                && (0..cells.len()).all(has_part)
                && self.doubted.insert(variable);
            let value = |setting: usize| {
                let fails = |truth: bool| {
                    let lits = Vec::from_iter(lits_of(setting).chain([Lit::of(variable).with_sign(!truth)]));
                    prover.search.probe(&lits, &mut prover.logger).is_none()
                };
                match known >> setting & 1 {
                    1 => Some(i128::from(truths >> setting & 1)),
                    _ => [false, true].into_iter().filter(|_| is_promising).position(fails).map(|truth| truth as i128),
                }
            };
            if let Some(sum) = settings
                .clone()
                .map(value)
                .collect::<Option<Vec<_>>>()
                .and_then(|table| sum_for(&table, cells, product))
            {
                self.has_products |= cells.len() > 1;
                self.sums.insert(variable, sum);
                self.is_wanted[variable] = false;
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
            if is_long(row) {
                scope.iter().for_each(|&variable| self.occurrences.entry(variable).or_default().push(index));
            }
            self.scopes.push(scope);
        }
    }

    /// The rewritten rows that speak of some of these cells and products, and of no others.
    pub fn rows_within(&mut self, scope: &[Lit], prover: &mut Prover) -> Vec<Row> {
        let scope: FxHashSet<usize> = scope.iter().map(|lit| lit.variable()).collect();
        let mut rows: Vec<usize> =
            scope.iter().filter_map(|own| self.occurrences.get(own)).flatten().copied().collect();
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
