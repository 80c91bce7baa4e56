//! Zero-half cuts (Caprara and Fischetti, 1996): half a sum of rows with even weights and an odd limit, rounded down.
//!
//! The rows are chosen by Gaussian elimination modulo 2, which cancels the columns that are furthest from their bounds
//! first (Koster, Zymolka and Kutschka, "Algorithms to separate {0, 1/2}-Chvátal-Gomory cuts", 2009).

use super::rounding::Equation;
use super::{EPSILON, Family, Round};
use crate::relaxation::row::Bounds;
use crate::sets::{Sorting, WORD_BITS, ones};

/// The parities of a sum of rows: a bit for each column that is off its bounds, and then for each row in the sum.
#[derive(Clone, Default)]
struct Parities {
    bits: Vec<u64>,
    is_odd: bool,
}

impl Parities {
    fn toggle(&mut self, bit: usize) {
        self.bits[bit / WORD_BITS] ^= 1 << (bit % WORD_BITS);
    }

    fn has(&self, bit: usize) -> bool {
        self.bits[bit / WORD_BITS] >> (bit % WORD_BITS) & 1 == 1
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        self.bits.iter().enumerate().flat_map(|(index, &word)| ones(word).map(move |bit| index * WORD_BITS + bit))
    }
}

fn nearer_bound(bounds: Bounds, value: f64) -> i64 {
    if 2.0 * (value - bounds.low as f64) > bounds.range() as f64 { bounds.high } else { bounds.low }
}

pub fn separate(round: &mut Round) {
    let pool = &round.program.pool;
    let is_candidate =
        |&row: &usize| round.slack(row) < 0.5 && pool[row].row.terms.iter().any(|term| round.is_fractional(term.0));
    let mut rows: Vec<usize> = (0..pool.len()).filter(is_candidate).collect();
    rows.order_by_key(|&row| (round.slack(row) > EPSILON, pool[row].is_cut, pool[row].row.terms.len()));
    rows.truncate(round.tuning.parity_rows);
    let mut columns: Vec<u32> =
        (0..round.root.len() as u32).filter(|&column| round.distance_from_bounds(column) > EPSILON).collect();
    columns.order_by(|&a, &b| round.distance_from_bounds(b).total_cmp(&round.distance_from_bounds(a)));
    let mut bit_of = vec![None; round.root.len()];
    columns.iter().enumerate().for_each(|(bit, &column)| bit_of[column as usize] = Some(bit));
    // By bit: how much it takes from the violation, which starts at 1.
    let losses = columns.iter().map(|&column| round.distance_from_bounds(column));
    let losses: Vec<f64> = losses.chain(rows.iter().map(|&row| round.slack(row))).collect();

    let parities = |(place, &index): (usize, &usize)| {
        let row = &pool[index].row;
        let is_odd = nearer_bound(Bounds { low: row.low, high: row.high }, round.activities[index]) & 1 == 1;
        let mut sum = Parities { bits: vec![0; losses.len().div_ceil(WORD_BITS)], is_odd };
        sum.toggle(columns.len() + place);
        for column in row.terms.iter().filter(|term| term.1 & 1 == 1).map(|term| term.0 as usize) {
            sum.is_odd ^= nearer_bound(round.root[column], round.values[column]) & 1 == 1;
            bit_of[column].into_iter().for_each(|bit| sum.toggle(bit));
        }
        sum
    };
    let mut sums: Vec<Parities> = rows.iter().enumerate().map(parities).collect();
    let mut is_pivot = vec![false; sums.len()];
    for bit in 0..columns.len() {
        round.steps += 4 * sums.len() as u64;
        let Some(pivot) = (0..sums.len()).find(|&place| !is_pivot[place] && sums[place].has(bit)) else { continue };
        let own = std::mem::take(&mut sums[pivot]);
        for sum in sums.iter_mut().filter(|sum| !sum.bits.is_empty() && sum.has(bit)) {
            sum.bits.iter_mut().zip(&own.bits).for_each(|(word, other)| *word ^= other);
            sum.is_odd ^= own.is_odd;
            round.steps += own.bits.len() as u64;
        }
        (sums[pivot], is_pivot[pivot]) = (own, true);
    }
    for sum in sums.iter().filter(|sum| sum.is_odd) {
        if sum.iter().map(|bit| losses[bit]).sum::<f64>() < 0.9 && !round.is_over() {
            let members: Vec<(usize, i64)> =
                sum.iter().filter_map(|bit| Some((rows[bit.checked_sub(columns.len())?], 1))).collect();
            Equation::of(round, &members).round_by(2, Family::ZeroHalf, round);
        }
    }
}
