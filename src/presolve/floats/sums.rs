//! Sums of scaled floats as sums of integers: exactly if their decimals allow, and else rounded within the tolerance.

use std::sync::Arc;

use num_integer::Integer;
use num_traits::{CheckedDiv, CheckedMul, Signed, ToPrimitive, Zero};

use super::scaler::{MAX_ERROR, MAX_SIZE, Scaled, Scaler};
use crate::continuous::{Fraction, NOISE, fraction_near};
use crate::model::{Bool, Comparison, Constraint, Control, Int, Predicate, Set};
use crate::sets::RangeSet;

/// The integers times their weights, counted in units.
struct Sum {
    weights: Vec<i64>,
    ints: Vec<Int>,
    unit: Fraction,
    error: f64,
}

pub fn fraction(value: f64) -> Option<Fraction> {
    fraction_near(value, NOISE * value.abs(), 1000)
}

pub fn float(fraction: Fraction) -> f64 {
    *fraction.numer() as f64 / *fraction.denom() as f64
}

/// The greatest unit of which all are whole multiples, and those multiples.
pub fn in_common_units(fractions: &[Fraction]) -> Option<(Fraction, Vec<i64>)> {
    let (mut numerator, mut denominator) = (0i128, 1i128);
    for fraction in fractions {
        numerator = numerator.gcd(fraction.numer());
        denominator = i128::checked_mul(denominator / denominator.gcd(fraction.denom()), *fraction.denom())?;
    }
    let unit = Fraction::new(numerator.max(1), denominator);
    let multiple =
        |own: &Fraction| own.checked_div(&unit).filter(|own| float(own.abs()) <= MAX_SIZE)?.to_integer().to_i64();
    Some((unit, fractions.iter().map(multiple).collect::<Option<_>>()?))
}

/// The greatest power of ten that is not above `size`.
pub fn decimal_unit(size: f64) -> Option<Fraction> {
    let exponent = Some(size.log10().floor()).filter(|exponent| exponent.abs() < 30.0)?;
    Some(Fraction::from(10).pow(exponent as i32))
}

impl Scaler<'_> {
    fn sum(&self, terms: &[(f64, Scaled)], allowance: f64) -> Option<Sum> {
        let ints: Vec<Int> = terms.iter().map(|term| term.1.int).collect();
        let error: f64 = terms.iter().map(|term| term.0.abs() * term.1.error).sum();
        let sizes: Vec<f64> = ints.iter().map(|&int| self.size(int)).collect();
        let fits = |weights: &[i64]| {
            let bounded = weights.iter().zip(&sizes).filter(|term| term.1.is_finite());
            bounded.map(|(&weight, size)| (weight as f64).abs() * size).sum::<f64>() <= MAX_SIZE
        };
        let exact: Option<Vec<_>> = terms.iter().map(|term| fraction(term.0)?.checked_mul(&term.1.unit)).collect();
        if let Some((unit, weights)) = exact.and_then(|own| in_common_units(&own)).filter(|own| fits(&own.1)) {
            return Some(Sum { weights, ints, unit, error });
        }
        let unit = decimal_unit(allowance / sizes.iter().sum::<f64>())?;
        let wanted: Vec<f64> = terms.iter().map(|term| term.0 * float(term.1.unit) / float(unit)).collect();
        let weights: Vec<i64> = wanted.iter().map(|weight| weight.round() as i64).collect();
        let lost = wanted
            .iter()
            .zip(&sizes)
            .map(|(weight, size)| ((weight - weight.round()).abs() + f64::EPSILON * weight.abs()) * size);
        fits(&weights).then(|| Sum { error: error + float(unit) * lost.sum::<f64>(), weights, ints, unit })
    }

    /// The sum of `terms` and `constant`.
    pub(super) fn total(&mut self, mut terms: Vec<(f64, Scaled)>, constant: f64) -> Option<Scaled> {
        terms.extend((constant != 0.0).then_some((constant, Scaled::whole(Int::Const(1)))));
        let ranges =
            terms.iter().map(|&(weight, term)| self.range(term.int).map(|end| end * weight * float(term.unit)));
        let [low, high] = ranges.fold([0.0; 2], |sum, [a, b]| [sum[0] + a.min(b), sum[1] + a.max(b)]);
        let sum = self.sum(&terms, MAX_ERROR / 2.0 * low.max(-high).max(1.0))?;
        Some(Scaled { unit: sum.unit, error: sum.error, int: self.integer_sum(sum.weights, sum.ints)? })
    }

    pub(super) fn integer_sum(&mut self, mut weights: Vec<i64>, mut ints: Vec<Int>) -> Option<Int> {
        if let ([1], [int]) = (&weights[..], &ints[..]) {
            return Some(*int);
        }
        let ranges = weights
            .iter()
            .zip(&ints)
            .filter(|term| *term.0 != 0)
            .map(|(&weight, &int)| self.range(int).map(|end| end * weight as f64));
        let result = self.new_int(ranges.fold([0.0; 2], |sum, [a, b]| [sum[0] + a.min(b), sum[1] + a.max(b)]))?;
        if let Int::Var(_) = result {
            weights.push(-1);
            ints.push(result);
            self.model.constraints.push(linear(&weights, &ints, Comparison::Eq, 0, Control::Holds));
        }
        Some(result)
    }

    /// Posts how the sum of `terms` compares with `limit`, which is made of numbers as large as `size`.
    pub(super) fn compare(
        &mut self,
        terms: &[(f64, Scaled)],
        comparison: Comparison,
        (limit, size): (f64, f64),
        control: Control,
    ) -> Option<()> {
        let Sum { weights, ints, unit, error } = self.sum(terms, MAX_ERROR / 2.0 * size.max(1.0))?;
        let reach: f64 = weights
            .iter()
            .zip(&ints)
            .filter(|term| *term.0 != 0)
            .map(|(&weight, &int)| (weight as f64).abs() * self.size(int))
            .sum();
        // Sums within this distance of the limit count as equal to it.
        let unit = float(unit);
        let slack = error + (10.0 * NOISE * size).min(unit / 4.0);
        let [low, high] = [((limit - slack) / unit).ceil(), ((limit + slack) / unit).floor()];
        if error > MAX_ERROR * size.max(1.0) || (reach.is_infinite() && low.abs() > MAX_SIZE) || !limit.is_finite() {
            return None;
        }
        let [low, high] = [low, high].map(|end| end.clamp(-2.0 * MAX_SIZE, 2.0 * MAX_SIZE) as i64);
        let constraint = match comparison {
            Comparison::Le => linear(&weights, &ints, comparison, high, control),
            Comparison::Lt => linear(&weights, &ints, Comparison::Le, low - 1, control),
            _ if low == high => linear(&weights, &ints, comparison, low, control),
            _ if low > high => {
                Constraint::Test(Predicate::BoolCompare(Bool::Const(false), comparison, Bool::Const(true)), control)
            }
            _ => {
                let near = RangeSet::interval(low, high);
                let values = if comparison == Comparison::Eq { near } else { near.complement() };
                Constraint::Test(
                    Predicate::Member(self.integer_sum(weights, ints)?, Set::Const(Arc::new(values))),
                    control,
                )
            }
        };
        self.model.constraints.push(constraint);
        Some(())
    }
}

/// In the form that MiniZinc would give it, with the constants on the right.
fn linear(weights: &[i64], ints: &[Int], comparison: Comparison, mut total: i64, control: Control) -> Constraint {
    let mut terms = Vec::new();
    for (&weight, &int) in weights.iter().zip(ints).filter(|term| !term.0.is_zero()) {
        if let Int::Const(value) = int { total -= weight * value } else { terms.push((weight, int)) }
    }
    let (weights, terms) = (terms.iter().map(|term| term.0).collect(), terms.iter().map(|term| term.1).collect());
    Constraint::Test(Predicate::Linear { weights, terms, comparison, total: Int::Const(total) }, control)
}
