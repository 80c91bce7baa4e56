//! `result = base ^ exponent`, where a negative exponent means `1 div base^-exponent`.
//!
//! Where the power rises with both arguments it is bounds consistent over the reals, by bisection
//! in O(log d) evaluations. Elsewhere it bounds magnitudes, and fixes the result at the end.

use crate::engine::{Domains, IntVar, IntView, Lazy, Outcome, Outline, Propagator, Subscriptions};

pub struct Power {
    pub base: IntVar,
    pub exponent: IntVar,
    pub result: IntVar,
}

/// For `exponent >= 0`. It saturates far outside the range of any variable.
fn power(base: i64, exponent: i64) -> i128 {
    const FAR: i128 = 1 << 100;
    // Only the parity of a large exponent matters.
    let exponent = exponent.min(128 + exponent % 2) as u32;
    i128::from(base).saturating_pow(exponent).clamp(-FAR, FAR)
}

/// The least value of `low..=high` at which a rising `test` holds, or `high`.
fn bisect(mut low: i64, mut high: i64, test: impl Fn(i64) -> bool) -> i64 {
    while low < high {
        let middle = low.wrapping_add_unsigned(high.abs_diff(low) / 2);
        if test(middle) { high = middle } else { low = middle + 1 }
    }
    low
}

impl Power {
    /// For a `base` with which the power does not fall as either argument rises.
    fn propagate_rising(&self, domains: &mut Domains, base: IntVar) -> Outcome {
        let Self { exponent, result, .. } = *self;
        let (base_lb, base_ub) = (domains.lb(base), domains.ub(base));
        let (exponent_lb, exponent_ub) = (domains.lb(exponent), domains.ub(exponent));
        domains.set_wide_lb(result, power(base_lb, exponent_lb), Lazy(0))?;
        domains.set_wide_ub(result, power(base_ub, exponent_ub), Lazy(0))?;
        if let Some(least) = domains.finite_lb(result) {
            domains.set_lb(base, bisect(base_lb, base_ub, |b| power(b, exponent_ub) >= least), Lazy(0))?;
            domains.set_lb(exponent, bisect(exponent_lb, exponent_ub, |e| power(base_ub, e) >= least), Lazy(0))?;
        }
        if let Some(most) = domains.finite_ub(result) {
            domains.set_lb(-base, bisect(-base_ub, -base_lb, |b| power(-b, exponent_lb) <= most), Lazy(0))?;
            domains.set_lb(-exponent, bisect(-exponent_ub, -exponent_lb, |e| power(base_lb, -e) <= most), Lazy(0))?;
        }
        Ok(())
    }

    fn bound_magnitudes(&self, domains: &mut Domains) -> Outcome {
        let Self { base, exponent, result } = *self;
        let magnitude = |domains: &Domains, x: IntVar| domains.ub(x).max(domains.ub(-x)).max(1);
        let reach = power(magnitude(domains, base), domains.ub(exponent).max(0));
        let is_even = domains.value(exponent).is_some_and(|value| value % 2 == 0);
        domains.set_wide_lb(result, if is_even || domains.lb(base) >= 0 { 0 } else { -reach }, Lazy(0))?;
        domains.set_wide_ub(result, reach, Lazy(0))?;
        let (most, exponent_lb) = (magnitude(domains, result), domains.lb(exponent));
        if exponent_lb > 0 && most < i64::MAX {
            let root = -bisect(-most, 0, |b| power(-b, exponent_lb) <= i128::from(most));
            domains.set_lb(base, -root, Lazy(0))?;
            domains.set_ub(base, root, Lazy(0))?;
        }
        Ok(())
    }
}

impl Propagator for Power {
    fn subscribe(&self, on: &mut Subscriptions) {
        [self.base, self.exponent, self.result].into_iter().for_each(|x| on.bounds(x));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let value = match (domains.value(self.base), domains.value(self.exponent)) {
            (Some(0), Some(..0)) => return domains.fail(Lazy(0)),
            (Some(base @ (-1 | 1)), Some(exponent @ ..0)) => power(base, -exponent),
            (Some(_), Some(..0)) => 0,
            (Some(base), Some(exponent)) => power(base, exponent),
            (_, Some(0)) => 1,
            (_, Some(exponent @ 1..)) if exponent % 2 == 1 || domains.lb(self.base) >= 0 => {
                return self.propagate_rising(domains, self.base);
            }
            (_, Some(1..)) if domains.ub(self.base) <= 0 => return self.propagate_rising(domains, -self.base),
            _ if domains.lb(self.base) > 0 && domains.lb(self.exponent) >= 0 => {
                return self.propagate_rising(domains, self.base);
            }
            _ => return self.bound_magnitudes(domains),
        };
        domains.set_wide_lb(self.result, value, Lazy(0))?;
        domains.set_wide_ub(self.result, value, Lazy(0))
    }

    /// A square lies below its longest chord, and above those between neighbouring values.
    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let (base, result) = (IntView::from(self.base), IntView::from(self.result));
        if domains.value(self.exponent) != Some(2) || !base.is_overflow_safe(domains) {
            return;
        }
        let (low, high) = (base.lb(domains), base.ub(domains));
        let mut chord = |sign: i64, from: i64, to: i64| {
            outline.at_most(&[(sign * (from + to), base), (-sign, result)], i128::from(sign * from) * i128::from(to));
        };
        chord(-1, low, high);
        let stride = 1 + (high - low) / domains.context.tuning.relaxation.square_pieces;
        (low..high).step_by(stride as usize).for_each(|from| chord(1, from, from + 1));
    }
}
