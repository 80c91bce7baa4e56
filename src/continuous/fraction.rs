//! Recovers the fraction that a float was meant to be, such as 1/10 from 0.1 and 1/3 from 0.333333333333333.

use num_rational::Ratio;

pub type Fraction = Ratio<i128>;

/// A decimal of more digits lies near every float, and so says nothing of what was meant.
const MAX_DIGITS: f64 = 1e10;

/// A short decimal within `slack` of `value`, or else a fraction whose denominator is at most `max_denominator`.
pub fn fraction_near(value: f64, slack: f64, max_denominator: i128) -> Option<Fraction> {
    if value.abs() >= 1e30 {
        return None;
    } else if (value - value.round()).abs() <= slack {
        return Some(Fraction::from(value.round() as i128));
    }
    let scales = (1..=22).map(|places| 10i128.pow(places));
    let mut decimals =
        scales.map(|scale| ((value * scale as f64).round(), scale)).take_while(|own| own.0.abs() < MAX_DIGITS);
    if let Some((digits, scale)) = decimals.find(|&(digits, scale)| (digits / scale as f64 - value).abs() <= slack) {
        return Some(Fraction::new(digits as i128, scale));
    }
    // The convergents of the continued fraction are the best approximations for their size.
    let (mut rest, mut numerators, mut denominators) = (value, [0i128, 1], [1i128, 0]);
    loop {
        let next = |[older, old]: [i128; 2]| Some([old, old.checked_mul(rest.floor() as i128)?.checked_add(older)?]);
        (numerators, denominators) = (next(numerators)?, next(denominators).filter(|own| own[1] <= max_denominator)?);
        if (numerators[1] as f64 / denominators[1] as f64 - value).abs() <= slack {
            return Some(Fraction::new(numerators[1], denominators[1]));
        }
        rest = (rest - rest.floor()).recip();
    }
}

/// The same as a float, or else `value`.
pub fn tidy(value: f64, slack: f64) -> f64 {
    fraction_near(value, slack, 1000).map_or(value, |near| *near.numer() as f64 / *near.denom() as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_meant_is_found_and_nothing_else() {
        let near = |value: f64| fraction_near(value, 1e-12 * value.abs(), 10_000).map(Fraction::into_raw);
        let meant = [
            (0.1 + 0.2, (3, 10)),
            (-0.333333333333333, (-1, 3)),
            (1e-15, (1, 10i128.pow(15))),
            (4e18, (4 * 10i128.pow(18), 1)),
        ];
        meant.into_iter().for_each(|(value, fraction)| assert_eq!(near(value), Some(fraction)));
        [2f64.sqrt(), 1e40, 1e-40].into_iter().for_each(|value| assert_eq!(near(value), None));
    }
}
