//! Gomory's mixed-integer cuts (1960): the rounding of a row of the tableau whose basic column is fractional.
//!
//! The row's multipliers are turned into fractions with one denominator, which is the divisor. A small one that fits
//! exactly keeps the cut sparse. Otherwise a large power of two serves.

use super::rounding::{Equation, MAX_FACTOR};
use super::{Family, Round};
use crate::context::CutTuning;
use crate::relaxation::noise::Noise;
use crate::relaxation::program::Program;
use crate::sets::Sorting;

const LEAST_FRACTION: f64 = 0.02;
const MAX_EXACT_DENOMINATOR: f64 = 65_536.0;
const ROUGH_DENOMINATOR: f64 = (1u64 << 34) as f64;
const TOLERANCE: f64 = 1e-7;

/// The multipliers for the most fractional basic columns, by row of the simplex.
pub fn tableau_rows(program: &mut Program, tuning: &CutTuning, noise: &mut Noise) -> Vec<Vec<f64>> {
    let fraction = |column: usize| (program.values[column] - program.values[column].round()).abs();
    let mut basic: Vec<(usize, usize)> =
        program.simplex.basic_columns().filter(|entry| fraction(entry.1) > LEAST_FRACTION).collect();
    let is_wide = |column: usize| !program.columns.root[column].is_binary();
    basic.order_by(|a, b| is_wide(a.1).cmp(&is_wide(b.1)).then(fraction(b.1).total_cmp(&fraction(a.1))));
    basic.truncate(tuning.gomory_rows);
    basic.into_iter().map(|(place, _)| noise.spoil(program.simplex.tableau_multipliers(place))).collect()
}

pub fn separate(round: &mut Round, tableau: &[Vec<f64>]) {
    for multipliers in tableau {
        if round.is_over() {
            return;
        }
        let denominator = common_denominator(multipliers).unwrap_or(ROUGH_DENOMINATOR);
        let rows = round
            .program
            .active
            .iter()
            .zip(multipliers)
            .map(|(&row, value)| (row, (value * denominator).round() as i64));
        let rows: Vec<(usize, i64)> = rows.filter(|row| row.1 != 0).collect();
        if rows.iter().all(|row| row.1.unsigned_abs() <= MAX_FACTOR as u64) {
            Equation::of(round, &rows).round_by(denominator as i128, Family::Gomory, round);
        }
    }
}

fn common_denominator(values: &[f64]) -> Option<f64> {
    values
        .iter()
        .try_fold(1.0, |common, &value| Some(common * denominator_of(value * common, MAX_EXACT_DENOMINATOR / common)?))
}

/// By continued fractions.
fn denominator_of(value: f64, most: f64) -> Option<f64> {
    let (mut previous, mut denominator, mut rest) = (0.0, 1.0, value);
    while denominator <= most {
        if (value * denominator - (value * denominator).round()).abs() < TOLERANCE {
            return Some(denominator);
        }
        rest = 1.0 / (rest - rest.floor());
        (previous, denominator) = (denominator, rest.floor() * denominator + previous);
    }
    None
}
