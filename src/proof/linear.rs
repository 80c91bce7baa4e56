//! Conflicts that show in a sum of rows, where clause learning would need exponentially many steps.
//!
//! The simplex method proposes the multiples. Only their exact sum, after rounding them, counts.

use rustc_hash::FxHashMap;

use super::inequality::Lit;
use super::rules::{Combination, Logger, Row};
use super::search::{Nogood, Theory, Values};
use crate::context::{Context, ProofTuning};
use crate::simplex::{Column, Simplex, Solved};

/// What the greatest multiple is scaled to, in turn. Small numbers often do, and keep the proof short.
const SCALES: [f64; 3] = [12.0, 1e5, 1e10];

pub struct Program {
    rows: Vec<Row>,
    /// By column.
    lits: Vec<Lit>,
    simplex: Simplex,
    /// The steps of the simplex method that it may still take.
    credit: i64,
    tuning: ProofTuning,
}

impl Program {
    /// It starts with `credit` for so many steps of the simplex method.
    pub fn new(rows: Vec<Row>, credit: u64, context: &Context) -> Self {
        let (mut columns, mut lits) = (FxHashMap::default(), Vec::new());
        for variable in rows.iter().flat_map(|row| row.inequality.lits()).map(Lit::variable) {
            columns.entry(variable).or_insert_with(|| {
                lits.push(Lit::of(variable));
                lits.len() as u32 - 1
            });
        }
        let mut simplex = Simplex::new(&vec![Column { low: 0.0, high: 1.0, cost: 0.0 }; lits.len()], &context.stop);
        for Row { inequality, .. } in &rows {
            // The simplex method certifies against upper limits, so each row is negated.
            let entry = |&(lit, weight): &(Lit, i64)| {
                (columns[&lit.variable()], if lit.is_positive() { -weight } else { weight } as f64)
            };
            let offset: i64 = inequality.terms.iter().filter(|term| !term.0.is_positive()).map(|term| term.1).sum();
            let [low, high] = [inequality.total() + 1, inequality.degree].map(|level| (offset - level) as f64);
            simplex.add_row(inequality.terms.iter().map(entry), low, high);
        }
        Self { rows, lits, simplex, credit: credit as i64, tuning: context.tuning.proofs }
    }

    /// A clause whose literals are all false, if the rows have no fractional solution with these values.
    pub fn refute(&mut self, value_of: &dyn Fn(Lit) -> Option<bool>, logger: &mut Logger) -> Option<Nogood> {
        for (column, &lit) in self.lits.iter().enumerate() {
            let [low, high] = [false, true].map(|open| f64::from(u8::from(value_of(lit).unwrap_or(open))));
            self.simplex.set_bounds(column, low, high);
        }
        let before = self.simplex.steps;
        let solved = self.simplex.solve(f64::INFINITY, self.credit.max(0) as u64);
        self.credit -= (self.simplex.steps - before + self.lits.len() as u64) as i64;
        let ray = (solved == Solved::Infeasible).then(|| self.simplex.farkas_ray())?;
        let largest = ray.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        SCALES.iter().find_map(|scale| {
            let multiples = self.rows.iter().zip(&ray).map(|(row, own)| (row, (own / largest * scale).round() as i128));
            let combination = multiples.fold(Combination::default(), |all, (row, multiple)| all.plus(row, multiple));
            let sum = combination.sum();
            let (mut fallen, others): (Vec<_>, Vec<_>) =
                sum.terms.into_iter().partition(|term| value_of(term.0) == Some(false));
            let mut shortfall = -sum.constant - others.iter().map(|term| term.1).sum::<i128>();
            (shortfall > 0).then(|| {
                fallen.sort_by_key(|term| term.1);
                let is_spare = move |term: &(Lit, i128)| {
                    shortfall -= term.1;
                    shortfall > 0
                };
                let lits: Vec<Lit> = fallen.into_iter().skip_while(is_spare).map(|term| term.0).collect();
                let sum = logger.combination(&combination);
                Nogood { id: logger.clause(&lits, &[sum]), lits }
            })
        })
    }
}

/// It earns a little at each node and much for each conflict, so it fades out where it finds none.
impl Theory for Program {
    fn conflict(&mut self, values: &Values, logger: &mut Logger) -> Option<Nogood> {
        self.credit += self.tuning.simplex_steps_per_node as i64;
        let conflict = (self.credit > 0).then(|| self.refute(&|lit| values.of(lit), logger))??;
        self.credit += self.tuning.simplex_steps_per_refutation as i64;
        Some(conflict)
    }
}
