//! Non-linear integer functions.
//!
//! `Lowering::post` sends products, quotients, remainders, powers, absolute values and extrema here.

use super::sum::Sum;
use super::{Guard, Lowering};
use crate::engine::{Conflict, IntVar, IntView, Lit, Outcome};
use crate::model::{Arithmetic, Comparison, Extreme, Int};
use crate::propagators::integer::{Maximum, Power, Times};
use crate::sets::Sorting;

impl Lowering<'_> {
    pub fn post_arithmetic(&mut self, operator: Arithmetic, [left, right, result]: [IntView; 3]) -> Outcome {
        match operator {
            Arithmetic::Times => self.post_times(left, right, result),
            Arithmetic::Div => self.post_division(left, right, Some(result), None),
            Arithmetic::Mod => match right {
                IntView::Const(divisor)
                    if divisor != 0
                        && left.size(self.domains()) <= self.tuning.max_tabulated_size
                        && self.try_encode(left) =>
                {
                    let values = self.values(left);
                    let choices =
                        values.iter().map(|v| (left.equal_lit(self.domains(), v.into()), v.wrapping_rem(divisor)));
                    let choices = choices.collect();
                    self.post_lookup(choices, result)
                }
                _ => self.post_division(left, right, None, Some(result)),
            },
            Arithmetic::Pow => {
                let (base, exponent) = (self.materialise(left)?, self.materialise(right)?);
                let result = self.materialise(result)?;
                self.engine.post(Power { base, exponent, result });
                Ok(())
            }
        }
    }

    pub fn post_times(&mut self, left: IntView, right: IntView, result: IntView) -> Outcome {
        let scaled = |factor, view| Sum::of([(factor, view), (-1, result)]);
        match (left, right) {
            (IntView::Const(factor), other) | (other, IntView::Const(factor)) => {
                self.post_comparison(scaled(factor, other), Comparison::Eq, Guard::HOLDS)
            }
            (IntView::Bool { lit: a, low: 0, high: 1 }, IntView::Bool { lit: b, low: 0, high: 1 }) => {
                self.restrict(result, &[0, 1].into_iter().collect())?;
                let both = result.at_least_lit(self.domains(), 1);
                self.post_any(&[!a, !b], Guard { holds: !both, fails: both })
            }
            (IntView::Bool { lit, low: 0, high: 1 }, other) | (other, IntView::Bool { lit, low: 0, high: 1 }) => {
                let choices = [(!lit, self.constant(0)?), (lit, self.materialise(other)?)].into();
                let result = self.materialise(result)?;
                self.post_element(choices, result);
                Ok(())
            }
            _ if left == right => self.post_arithmetic(Arithmetic::Pow, [left, IntView::Const(2), result]),
            _ => {
                let (x, y, product) = (self.materialise(left)?, self.materialise(right)?, self.materialise(result)?);
                self.engine.post(Times { x, y, product });
                Ok(())
            }
        }
    }

    /// `dividend = quotient * divisor + remainder`, where the remainder is smaller than the divisor
    /// and does not oppose the dividend's sign. Either result may be of no interest.
    fn post_division(
        &mut self,
        dividend: IntView,
        divisor: IntView,
        quotient: Option<IntView>,
        remainder: Option<IntView>,
    ) -> Outcome {
        let quotient = quotient.map_or_else(|| self.new_no_larger_than(dividend), Ok)?;
        let remainder = remainder.map_or_else(|| self.new_no_larger_than(dividend), Ok)?;
        let (weight, multiple) = match divisor {
            IntView::Const(value) => (value, quotient),
            _ => {
                let multiple = self.new_no_larger_than(dividend)?;
                self.post_times(quotient, divisor, multiple)?;
                (1, multiple)
            }
        };
        self.post_comparison(
            Sum::of([(weight, multiple), (1, remainder), (-1, dividend)]),
            Comparison::Eq,
            Guard::HOLDS,
        )?;

        let is_zero = divisor.equal_lit(self.domains(), 0);
        self.clause([!is_zero])?;
        let is_divisor_positive = divisor.at_least_lit(self.domains(), 1);
        for sign in [1, -1] {
            let has_sign = if sign == 1 {
                dividend.at_least_lit(self.domains(), 0)
            } else {
                !dividend.at_least_lit(self.domains(), 1)
            };
            self.post_at_most_zero(has_sign, Sum::of([(-sign, remainder)]))?;
            self.post_at_most_zero(has_sign, Sum::of([(sign, remainder), (-sign, dividend)]))?;
            self.post_at_most_zero(is_divisor_positive, Sum::of([(sign, remainder), (-1, divisor)]).plus(1))?;
            self.post_at_most_zero(!is_divisor_positive, Sum::of([(sign, remainder), (1, divisor)]).plus(1))?;
        }
        Ok(())
    }

    /// A variable for any value whose magnitude does not exceed that of `view`.
    pub fn new_no_larger_than(&mut self, view: IntView) -> Result<IntView, Conflict> {
        let domains = self.domains();
        let is_unbounded = matches!(view, IntView::Affine { var, .. } if domains.is_unbounded(var));
        Ok(match view.lb(domains).checked_neg().filter(|_| !is_unbounded) {
            Some(reach) => {
                let reach = reach.max(view.ub(domains));
                domains.new_int(-reach, reach).into()
            }
            None => self.new_unbounded().into(),
        })
    }

    pub fn post_abs(&mut self, value: IntVar, result: IntVar) -> Outcome {
        self.domains().set_lb(result, 0, Lit::TRUE)?;
        self.post_maximum(Maximum { items: [value, -value].into(), result });
        Ok(())
    }

    pub fn post_extremum(&mut self, extreme: Extreme, items: &[Int], result: Int) -> Outcome {
        self.require(!items.is_empty())?;
        let is_max = extreme == Extreme::Max;
        let result = self.int_var(result)?.with_sign(is_max);
        // Only the most extreme constant matters.
        let constants = items.iter().filter_map(|item| if let Int::Const(value) = item { Some(*value) } else { None });
        let constant = if is_max { constants.max() } else { constants.min() };
        let variables: Vec<Int> = items.iter().copied().filter(|item| item.variable().is_some()).collect();
        let constant = constant.filter(|&value| variables.is_empty() || !is_max || value != i64::MIN);
        let items = variables.into_iter().chain(constant.map(Int::Const));
        let mut items = items.map(|item| Ok(self.int_var(item)?.with_sign(is_max))).collect::<Result<Vec<_>, _>>()?;
        items.order();
        items.dedup();
        self.post_maximum(Maximum { items: items.into(), result });
        Ok(())
    }
}
