//! `product = x * y`.
//!
//! Once the signs of both factors are known it is bounds consistent over the reals (Apt and
//! Zoeteweij, "An analysis of arithmetic constraints on integer intervals", 2007). Before that it
//! bounds the product, and a factor whose partner cannot be zero. O(1) per run.

use crate::engine::{
    Domains, Inequalities, Inequality, IntVar, IntView, Lazy, Outcome, Outline, Propagator, Subscriptions,
};

pub struct Times {
    pub x: IntVar,
    pub y: IntVar,
    pub product: IntVar,
}

/// The sign that makes `x` non-negative, if there is one.
fn sign_of(domains: &Domains, x: IntVar) -> Option<bool> {
    [true, false].into_iter().find(|&sign| domains.lb(x.with_sign(sign)) >= 0)
}

fn div_ceil(a: i128, b: i128) -> i128 {
    -(-a).div_euclid(b)
}

/// For `x >= 0` and `y >= 0`.
fn propagate_non_negative(domains: &mut Domains, x: IntVar, y: IntVar, z: IntVar) -> Outcome {
    let least = i128::from(domains.lb(x)) * i128::from(domains.lb(y));
    let weakest = |a: IntVar| if least == 0 { a.at_least(0) } else { domains.lb_atom(a) };
    domains.set_wide_lb(z, least, [weakest(x), weakest(y)])?;
    for (a, b) in [(x, y), (y, x)] {
        if domains.ub(a) == 0 {
            return domains.set_ub(z, 0, [a.at_most(0), b.at_least(0)]);
        }
    }
    if let (Some(x_ub), Some(y_ub)) = (domains.finite_ub(x), domains.finite_ub(y)) {
        domains.set_wide_ub(z, x_ub * y_ub, [domains.ub_atom(x), domains.ub_atom(y), x.at_least(0), y.at_least(0)])?;
    }
    for (a, b) in [(x, y), (y, x)] {
        let (b_lb, z_lb) = (domains.lb(b), domains.lb(z));
        if b_lb > 0 && !domains.is_unbounded_above(z) && domains.ub(z) >= 0 {
            domains.set_ub(a, domains.ub(z) / b_lb, [domains.ub_atom(z), domains.lb_atom(b)])?;
        }
        if z_lb > 0 {
            let least = domains.finite_ub(b).map_or(1, |b_ub| div_ceil(z_lb.into(), b_ub.max(1)));
            domains.set_wide_lb(a, least, [domains.lb_atom(z), domains.ub_atom(b), b.at_least(0)])?;
        }
    }
    Ok(())
}

impl Times {
    fn bound_product(&self, domains: &mut Domains) -> Outcome {
        let ends = |x| Some([domains.finite_lb(x)?, domains.finite_ub(x)?]);
        let is_zero = |x| domains.value(x) == Some(0);
        let corners = match (ends(self.x), ends(self.y)) {
            (Some([a, b]), Some([c, d])) => [a * c, a * d, b * c, b * d],
            _ if is_zero(self.x) || is_zero(self.y) => [0; 4],
            _ => return Ok(()),
        };
        domains.set_wide_lb(self.product, corners.into_iter().fold(i128::MAX, i128::min), Lazy(0))?;
        domains.set_wide_ub(self.product, corners.into_iter().fold(i128::MIN, i128::max), Lazy(0))
    }

    fn bound_factor(&self, domains: &mut Domains, factor: IntVar, partner: IntVar) -> Outcome {
        let is_nonzero = |x| domains.lb(x) > 0 || domains.ub(x) < 0;
        if !is_nonzero(partner) && !is_nonzero(self.product) {
            return Ok(());
        }
        for side in [true, false] {
            // The greatest that `factor * |partner|` can be, on this side, and the least `|partner|`.
            let (reach, divisor) = match sign_of(domains, partner) {
                Some(sign) => {
                    (domains.finite_ub(self.product.with_sign(sign == side)), domains.lb(partner.with_sign(sign)))
                }
                None => {
                    (domains.finite_ub(self.product).zip(domains.finite_ub(-self.product)).map(|(a, b)| a.max(b)), 1)
                }
            };
            if let Some(reach) = reach {
                let ub = if reach < 0 { -1 } else { reach / i128::from(divisor.max(1)) };
                domains.set_wide_ub(factor.with_sign(side), ub, Lazy(0))?;
            }
        }
        Ok(())
    }
}

impl Propagator for Times {
    fn subscribe(&self, on: &mut Subscriptions) {
        [self.x, self.y, self.product].into_iter().for_each(|x| on.bounds(x));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if let (Some(x_sign), Some(y_sign)) = (sign_of(domains, self.x), sign_of(domains, self.y)) {
            let product = self.product.with_sign(x_sign == y_sign);
            return propagate_non_negative(domains, self.x.with_sign(x_sign), self.y.with_sign(y_sign), product);
        }
        self.bound_product(domains)?;
        self.bound_factor(domains, self.x, self.y)?;
        self.bound_factor(domains, self.y, self.x)
    }

    fn inequalities(&self, domains: &Domains, found: &mut Inequalities) {
        let (Some(x_sign), Some(y_sign)) = (sign_of(domains, self.x), sign_of(domains, self.y)) else { return };
        let (x, y, product) =
            (self.x.with_sign(x_sign), self.y.with_sign(y_sign), self.product.with_sign(x_sign == y_sign));
        for (factor, partner) in [(x, y), (y, x)] {
            // The product lies between the multiples of one factor by the bounds of the other.
            for (sign, bound) in [(true, domains.finite_lb(partner)), (false, domains.finite_ub(partner))] {
                if let Some(bound @ 1..) = bound {
                    let terms = vec![(bound, factor.with_sign(sign)), (1, product.with_sign(!sign))];
                    let premises = vec![factor.at_least(0), domains.lb_atom(partner.with_sign(sign))];
                    found.push((Inequality::Sum { terms, limit: 0 }, premises));
                }
            }
        }
    }

    /// The envelope of McCormick (1976): a product of distances from bounds is not negative.
    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        if ![self.x, self.y].into_iter().all(|factor| IntView::from(factor).is_overflow_safe(domains)) {
            return;
        }
        for (x_sign, y_sign) in [(true, true), (true, false), (false, true), (false, false)] {
            let (x, y, product) =
                (self.x.with_sign(x_sign), self.y.with_sign(y_sign), self.product.with_sign(x_sign == y_sign));
            let (x_low, y_low) = (domains.lb(x), domains.lb(y));
            outline.at_most(
                &[(y_low, x.into()), (x_low, y.into()), (-1, product.into())],
                i128::from(x_low) * i128::from(y_low),
            );
        }
    }
}
