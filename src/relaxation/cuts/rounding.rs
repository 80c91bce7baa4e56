//! Mixed-integer rounding of a sum of rows (Nemhauser and Wolsey, 1990), with the choices of Marchand and Wolsey,
//! "Aggregation and mixed integer rounding to solve MIPs", 2001.
//!
//! A row is an equation between its terms and its *activity*, an integer within the row's limits. Each variable of the
//! sum is measured from one of its bounds. With divisor `d` and remainder `r` of the total, the function
//! `(d - r) * (a div d) + max(0, a mod d - r)` is superadditive, so applying it to all numbers `a` keeps the sum valid.

use super::{EPSILON, Family, Round};
use crate::relaxation::row::{Bounds, Sum};

/// No multiplier or divisor exceeds this, which keeps all numbers far within 128 bits.
pub const MAX_FACTOR: i64 = 1 << 40;
/// A remainder closer than this part of the divisor to either end gives too weak a cut.
const LEAST_FRACTION: f64 = 0.005;
const DIVISORS_TRIED: usize = 8;

/// The parts add up to `total`.
pub struct Equation {
    parts: Vec<Part>,
    total: i128,
}

#[derive(Clone, Copy)]
enum Subject {
    Column(u32),
    /// Of this row of the pool.
    Activity(usize),
}

/// `weight` times the distance of a variable from one of its bounds.
struct Part {
    subject: Subject,
    weight: i128,
    /// The same, for choosing.
    rough_weight: f64,
    distance: f64,
    bounds: Bounds,
    is_from_top: bool,
}

/// A way to round, and about how far its cut is from the solution.
#[derive(Clone, Copy)]
struct Choice {
    sign: i128,
    divisor: i128,
    efficacy: f64,
}

impl Equation {
    /// The sum of these multiples of rows of the pool.
    pub fn of(round: &mut Round, multipliers: &[(usize, i64)]) -> Self {
        let weights = weights_of(round, multipliers.iter().map(|&(row, factor)| (row, factor.into())), Vec::new());
        let columns = weights.into_iter().map(|(column, weight)| {
            (Subject::Column(column), weight, round.root[column as usize], round.values[column as usize])
        });
        let activities = multipliers.iter().map(|&(index, factor)| {
            let row = &round.program.pool[index].row;
            (
                Subject::Activity(index),
                (-factor).into(),
                Bounds { low: row.low, high: row.high },
                round.activities[index],
            )
        });
        let mut equation = Self { parts: Vec::new(), total: 0 };
        for (subject, weight, bounds, value) in columns.chain(activities) {
            equation.total -= weight * i128::from(bounds.low);
            if !bounds.is_fixed() {
                let distance = (value - bounds.low as f64).max(0.0);
                equation.parts.push(Part {
                    subject,
                    weight,
                    rough_weight: weight as f64,
                    distance,
                    bounds,
                    is_from_top: false,
                });
                if 2.0 * distance > bounds.range() as f64 {
                    equation.complement(equation.parts.len() - 1);
                }
            }
        }
        equation
    }

    fn complement(&mut self, index: usize) {
        let part = &mut self.parts[index];
        self.total -= part.weight * part.bounds.range();
        (part.weight, part.rough_weight, part.is_from_top) = (-part.weight, -part.rough_weight, !part.is_from_top);
        part.distance = (part.bounds.range() as f64 - part.distance).max(0.0);
    }

    fn rate(&self, sign: i128, divisor: i128, round: &mut Round) -> Choice {
        let (total, scale) = (sign * self.total, sign as f64 / divisor as f64);
        let fraction = total.rem_euclid(divisor) as f64 / divisor as f64;
        let mut efficacy = 0.0;
        if (LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&fraction) {
            let stretch = 1.0 / (1.0 - fraction);
            let rounded = |part: &Part| {
                let weight = part.rough_weight * scale;
                weight.floor() + (weight - weight.floor() - fraction).max(0.0) * stretch
            };
            let moved = self.parts.iter().filter(|part| part.distance > 0.0).map(|part| rounded(part) * part.distance);
            let violation = moved.sum::<f64>() - total.div_euclid(divisor) as f64;
            round.steps += 40 + self.parts.len() as u64;
            if violation > EPSILON {
                efficacy = violation / self.parts.iter().map(|part| rounded(part).powi(2)).sum::<f64>().sqrt();
                round.steps += 6 * self.parts.len() as u64;
            }
        }
        Choice { sign, divisor, efficacy }
    }

    fn best(&self, divisors: &[i128], round: &mut Round) -> Option<Choice> {
        let ways = divisors.iter().flat_map(|&divisor| [(1, divisor), (-1, divisor)]);
        let choices = ways.map(|(sign, divisor)| self.rate(sign, divisor, round));
        choices.filter(|choice| choice.efficacy > 0.0).max_by(|a, b| a.efficacy.total_cmp(&b.efficacy))
    }

    /// Offers the better of its two directions. Says whether that cuts.
    pub fn round_by(&self, divisor: i128, family: Family, round: &mut Round) -> bool {
        self.best(&[divisor], round).is_some_and(|choice| self.offer(choice, family, round))
    }

    /// Tries the weights of the fractional columns as divisors, then parts of the best, and then other bounds.
    pub fn round_somehow(mut self, round: &mut Round) -> bool {
        let is_fractional =
            |part: &Part| matches!(part.subject, Subject::Column(column) if round.is_fractional(column));
        let mut divisors = Vec::new();
        for divisor in self.parts.iter().filter(|part| is_fractional(part)).map(|part| part.weight.abs()) {
            let is_wanted = (2..=MAX_FACTOR.into()).contains(&divisor)
                && divisors.len() < DIVISORS_TRIED
                && !divisors.contains(&divisor);
            divisors.extend(is_wanted.then_some(divisor));
        }
        let Some(Choice { divisor, .. }) = self.best(&divisors, round) else { return false };
        let Some(mut best) = self.best(&[1, 2, 4, 8].map(|parts| (divisor / parts).max(2)), round) else {
            return false;
        };
        let is_inside = |&index: &usize| {
            self.parts[index].distance > EPSILON && matches!(self.parts[index].subject, Subject::Column(_))
        };
        for index in Vec::from_iter((0..self.parts.len()).filter(is_inside).take(2 * DIVISORS_TRIED)) {
            self.complement(index);
            match self.rate(best.sign, best.divisor, round) {
                choice if choice.efficacy > best.efficacy => best = choice,
                _ => self.complement(index),
            }
        }
        self.offer(best, Family::Rounding, round)
    }

    fn offer(&self, Choice { sign, divisor, .. }: Choice, family: Family, round: &mut Round) -> bool {
        let remainder = (sign * self.total).rem_euclid(divisor);
        let rounded = |number: i128| {
            let quotient = number.div_euclid(divisor);
            (divisor - remainder) * quotient + (number - quotient * divisor - remainder).max(0)
        };
        let (mut constant, mut terms, mut rows) = (-rounded(sign * self.total), Vec::new(), Vec::new());
        for part in &self.parts {
            let (weight, origin) = match rounded(sign * part.weight) {
                0 => continue,
                weight if part.is_from_top => (-weight, part.bounds.high),
                weight => (weight, part.bounds.low),
            };
            constant -= weight * i128::from(origin);
            match part.subject {
                Subject::Column(column) => terms.push((column, weight)),
                Subject::Activity(row) => rows.push((row, weight)),
            }
        }
        let terms = weights_of(round, rows.into_iter(), terms);
        round.offer(family, Sum { terms, constant })
    }
}

/// The weights of `terms` plus these multiples of rows of the pool, ascending by column.
pub fn weights_of(
    round: &mut Round,
    rows: impl Iterator<Item = (usize, i128)>,
    terms: Vec<(u32, i128)>,
) -> Vec<(u32, i128)> {
    let (dense, mut touched) = (&mut round.dense, Vec::new());
    dense.resize(round.root.len(), 0);
    let mut add = |column: u32, weight: i128| {
        touched.extend((dense[column as usize] == 0).then_some(column));
        dense[column as usize] += weight;
    };
    terms.into_iter().for_each(|(column, weight)| add(column, weight));
    for (index, factor) in rows {
        let terms = &round.program.pool[index].row.terms;
        terms.iter().for_each(|&(column, weight)| add(column, factor * i128::from(weight)));
        round.steps += 3 * terms.len() as u64;
    }
    touched.sort_unstable();
    round.steps += 25 * touched.len() as u64;
    touched
        .into_iter()
        .map(|column| (column, std::mem::take(&mut dense[column as usize])))
        .filter(|term| term.1 != 0)
        .collect()
}
