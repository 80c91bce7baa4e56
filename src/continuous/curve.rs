//! The functions of one variable: their values and slopes, and what they do to intervals.

use std::f64::consts::{FRAC_PI_2, LN_2, LN_10, PI, TAU};

use super::{Interval, NOISE};
use crate::model::Function::{self, *};

#[derive(Clone, Copy, Debug)]
pub enum Curve {
    /// Any from [`Exp`] on.
    Of(Function),
    /// A negative number has only whole powers.
    Power(f64),
}

const UNIT: Interval = Interval::new(-1.0, 1.0);
const FROM_ONE: Interval = Interval::new(1.0, f64::INFINITY);

impl Curve {
    pub fn value(self, x: f64) -> f64 {
        match self {
            Self::Of(function) => function.apply(&[x]),
            Self::Power(exponent) => x.powf(exponent),
        }
    }

    pub fn slope(self, x: f64) -> f64 {
        let function = match self {
            Self::Power(exponent) => return exponent * x.powf(exponent - 1.0),
            Self::Of(function) => function,
        };
        match function {
            Ln => x.recip(),
            Log2 => (x * LN_2).recip(),
            Log10 => (x * LN_10).recip(),
            Sin => x.cos(),
            Cos => -x.sin(),
            Tan => x.cos().powi(-2),
            Asin => ((1.0 - x) * (1.0 + x)).sqrt().recip(),
            Acos => -((1.0 - x) * (1.0 + x)).sqrt().recip(),
            Atan => (1.0 + x * x).recip(),
            Sinh => x.cosh(),
            Cosh => x.sinh(),
            Tanh => x.cosh().powi(-2),
            Asinh => x.hypot(1.0).recip(),
            Acosh => ((x - 1.0) * (x + 1.0)).sqrt().recip(),
            Atanh => ((1.0 - x) * (1.0 + x)).recip(),
            _ => x.exp(),
        }
    }

    /// Where it is defined, with its poles.
    pub fn domain(self) -> Interval {
        match self {
            Self::Power(exponent) if exponent.fract() != 0.0 => Interval::NOT_NEGATIVE,
            Self::Of(Ln | Log2 | Log10) => Interval::NOT_NEGATIVE,
            Self::Of(Asin | Acos | Atanh) => UNIT,
            Self::Of(Acosh) => FROM_ONE,
            _ => Interval::ALL,
        }
    }

    /// Whether it has no value at `x`, as opposed to one that overflows.
    pub fn is_undefined_at(self, x: f64) -> bool {
        !self.domain().contains(x)
            || match self {
                Self::Power(exponent) => exponent < 0.0 && x == 0.0,
                Self::Of(Ln | Log2 | Log10) => x == 0.0,
                Self::Of(Atanh) => x.abs() == 1.0,
                Self::Of(_) => false,
            }
    }

    pub fn image(self, x: Interval) -> Interval {
        let x = x.meet(self.domain());
        if x.is_empty() || (x.low == x.high && self.is_undefined_at(x.low)) {
            return Interval::EMPTY;
        }
        let ends = Interval::around(self.value(x.low), self.value(x.high));
        let wave = |peak: f64| {
            let [low, high] = [(peak + PI, -1.0, ends.low), (peak, 1.0, ends.high)]
                .map(|(place, extreme, end)| if may_hold(x, place, TAU) { extreme } else { end });
            Interval::new(low, high).meet(UNIT)
        };
        match self {
            Self::Power(0.0) => Interval::point(1.0),
            Self::Power(exponent) => {
                let mirrored = positive_power(x.negated(), exponent);
                positive_power(x, exponent).hull(if is_even(exponent) { mirrored } else { mirrored.negated() })
            }
            Self::Of(Sin) => wave(FRAC_PI_2),
            Self::Of(Cos) => wave(0.0),
            Self::Of(Tan) if may_hold(x, FRAC_PI_2, PI) => Interval::ALL,
            Self::Of(Cosh) if x.contains(0.0) => Interval::new(1.0, ends.high),
            Self::Of(Exp | Acos | Acosh) => ends.meet(Interval::NOT_NEGATIVE),
            Self::Of(Tanh) => ends.meet(UNIT),
            Self::Of(_) => ends,
        }
    }

    /// Those of `x` whose value may lie in `y`.
    pub fn preimage(self, y: Interval, x: Interval) -> Interval {
        let x = x.meet(self.domain());
        let by = |inverse: Function, y: Interval| Self::Of(inverse).image(y);
        let [positive, negative] = match self {
            Self::Power(0.0) => return x,
            Self::Of(Sin) => return repeated(&[(by(Asin, y), 0.0), (by(Asin, y).negated(), PI)], TAU, x),
            Self::Of(Cos) => return repeated(&[(by(Acos, y), 0.0), (by(Acos, y).negated(), 0.0)], TAU, x),
            Self::Of(Tan) => return repeated(&[(by(Atan, y), 0.0)], PI, x),
            Self::Power(exponent) => {
                [y, if is_even(exponent) { y } else { y.negated() }].map(|y| positive_power(y, exponent.recip()))
            }
            Self::Of(Cosh) => [by(Acosh, y); 2],
            Self::Of(function) => {
                return x.meet(match function {
                    Ln => by(Exp, y),
                    Log2 => by(Exp, y.times(Interval::point(LN_2))),
                    Log10 => by(Exp, y.times(Interval::point(LN_10))),
                    Asin => by(Sin, y),
                    Acos => by(Cos, y),
                    Atan => by(Tan, y),
                    Sinh => by(Asinh, y),
                    Tanh => by(Atanh, y),
                    Asinh => by(Sinh, y),
                    Acosh => by(Cosh, y),
                    Atanh => by(Tanh, y),
                    _ => by(Ln, y),
                });
            }
        };
        positive.meet(x).hull(negative.negated().meet(x))
    }

    /// 1 if it is convex on all of `x`, which lies in its domain, and -1 if it is concave.
    pub fn curvature(self, x: Interval) -> Option<f64> {
        let sign = |range: Interval| (range.low >= 0.0).then_some(1.0).or((range.high <= 0.0).then_some(-1.0));
        match self {
            Self::Power(exponent) if exponent > 0.0 && is_even(exponent) => Some(1.0),
            Self::Power(exponent) if (0.0..1.0).contains(&exponent) => Some(-1.0),
            Self::Power(exponent) => sign(x).map(|sign| if is_even(exponent) { 1.0 } else { sign }),
            Self::Of(Exp | Cosh) => Some(1.0),
            Self::Of(Sinh | Asin | Atanh) => sign(x),
            Self::Of(Asinh | Atan | Tanh | Acos) => sign(x.negated()),
            Self::Of(Sin | Cos) => sign(self.image(x).negated()),
            Self::Of(Tan) => sign(self.image(x)),
            Self::Of(_) => Some(-1.0),
        }
    }
}

fn is_even(exponent: f64) -> bool {
    exponent % 2.0 == 0.0
}

/// The powers of the part of `x` that is not negative.
fn positive_power(x: Interval, exponent: f64) -> Interval {
    let x = x.meet(Interval::NOT_NEGATIVE);
    match x.high {
        _ if x.is_empty() => Interval::EMPTY,
        0.0 if exponent < 0.0 => Interval::EMPTY,
        0.0 => Interval::point(0.0),
        _ => Interval::around(x.low.abs().powf(exponent), x.high.powf(exponent)).meet(Interval::NOT_NEGATIVE),
    }
}

/// The hull of what `x` shares with the `pieces`, each shifted by its offset and by any multiple of `period`.
fn repeated(pieces: &[(Interval, f64)], period: f64, x: Interval) -> Interval {
    if x.is_empty() || x.size() > 1e9 {
        return x;
    }
    // Every period has the pieces, so only those near the ends of `x` matter.
    let turns =
        [x.low, x.high].into_iter().flat_map(|end| (-2..=2).map(move |turn| (end / period).round() + f64::from(turn)));
    let shifted = turns.flat_map(|turn| pieces.iter().map(move |&(piece, offset)| (piece, offset + turn * period)));
    shifted.fold(Interval::EMPTY, |hull, (piece, shift)| {
        let slack = NOISE * shift.abs();
        hull.hull(Interval::new(piece.low + shift - slack, piece.high + shift + slack).meet(x))
    })
}

/// Whether `x` may hold `place` plus a multiple of `period`.
fn may_hold(x: Interval, place: f64, period: f64) -> bool {
    let turns = Interval::new((x.low - place) / period, (x.high - place) / period);
    let slack = 1e-13 * (1.0 + turns.size());
    !turns.is_finite() || (turns.low - slack).ceil() <= turns.high + slack
}
