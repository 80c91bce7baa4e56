//! The constraints that are not linear: how each narrows intervals, and which rows hold for it within them.

use super::fraction::tidy;
use super::{Curve, Interval, NOISE, Relation, Row};
use crate::model::Function;

#[derive(Clone, Copy, Debug)]
pub enum Law {
    /// `y` is the curve's value at `x`.
    Curve { curve: Curve, x: usize, y: usize },
    /// `z = x * y`. In a quotient the model computes `x` as `z / y`, so `y` is not zero.
    Product { x: usize, y: usize, z: usize, is_quotient: bool },
    /// `z = x ^ y`, where `x` may be negative or zero.
    Power { x: usize, y: usize, z: usize },
}

/// A steeper line would only upset the simplex method.
const MAX_SLOPE: f64 = 1e8;

impl Law {
    /// The two that it is computed from, which may be the same, and then its result.
    pub fn variables(self) -> [usize; 3] {
        match self {
            Self::Curve { x, y, .. } => [x, x, y],
            Self::Product { x, y, z, is_quotient: true } => [z, y, x],
            Self::Product { x, y, z, .. } | Self::Power { x, y, z } => [x, y, z],
        }
    }

    pub(super) fn renamed(self, mut name: impl FnMut(usize) -> usize) -> Self {
        match self {
            Self::Curve { curve, x, y } => Self::Curve { curve, x: name(x), y: name(y) },
            Self::Product { x, y, z, is_quotient } => Self::Product { x: name(x), y: name(y), z: name(z), is_quotient },
            Self::Power { x, y, z } => Self::Power { x: name(x), y: name(y), z: name(z) },
        }
    }

    /// A power whose exponent is settled within `bounds` is a curve.
    pub(super) fn specialised(self, bounds: &[Interval]) -> Self {
        match self {
            Self::Power { x, y, z } if bounds[y].is_one_number() => {
                Self::Curve { curve: Curve::Power(tidy(bounds[y].middle(), bounds[y].width())), x, y: z }
            }
            _ => self,
        }
    }

    /// As [`Self::specialised`], but only if the exponent has a single value: a power magnifies any error in it.
    fn exactly_specialised(self, bounds: &[Interval]) -> Self {
        match self {
            Self::Power { y, .. } if bounds[y].width() > 0.0 => self,
            _ => self.specialised(bounds),
        }
    }

    pub(super) fn value(self, [a, b]: [f64; 2]) -> f64 {
        match self {
            Self::Curve { curve, .. } => curve.value(a),
            Self::Product { is_quotient: true, .. } => a / b,
            Self::Product { .. } => a * b,
            Self::Power { .. } => a.powf(b),
        }
    }

    /// How far `point` is from it, as a part of the result's size or of 1.
    pub(super) fn error(self, point: &[f64]) -> f64 {
        let [a, b, result] = self.variables().map(|variable| point[variable]);
        Some((self.value([a, b]) - result).abs() / result.abs().max(1.0))
            .filter(|own| !own.is_nan())
            .unwrap_or(f64::INFINITY)
    }

    /// For Newton's method: a quantity that is zero where the law holds, and its gradient.
    pub(super) fn linearised(self, point: &[f64]) -> (f64, [(f64, usize); 3]) {
        match self {
            Self::Curve { curve, x, y } => {
                (curve.value(point[x]) - point[y], [(curve.slope(point[x]), x), (-1.0, y), (0.0, y)])
            }
            Self::Product { x, y, z, .. } => {
                (point[x] * point[y] - point[z], [(point[y], x), (point[x], y), (-1.0, z)])
            }
            Self::Power { x, y, z } => {
                let (curve, base) = (Curve::Power(point[y]), point[x]);
                let growth = if base > 0.0 { curve.value(base) * base.ln() } else { 0.0 };
                (curve.value(base) - point[z], [(curve.slope(base), x), (growth, y), (-1.0, z)])
            }
        }
    }

    /// What it leaves of each variable. The result comes first.
    pub(super) fn narrowed(self, bounds: &[Interval]) -> [(usize, Interval); 3] {
        match self.exactly_specialised(bounds) {
            Self::Curve { curve, x, y } => {
                [(y, curve.image(bounds[x])), (x, curve.preimage(bounds[y], bounds[x])), (x, Interval::ALL)]
            }
            Self::Product { x, y, z, is_quotient } => {
                let is_undefined = is_quotient && bounds[y] == Interval::point(0.0);
                let first = if is_undefined { Interval::EMPTY } else { bounds[z].divided(bounds[y], bounds[x]) };
                let mut all =
                    [(z, bounds[x].times(bounds[y])), (x, first), (y, bounds[z].divided(bounds[x], bounds[y]))];
                all.swap(0, usize::from(is_quotient));
                all
            }
            Self::Power { x, y, z } if bounds[y].is_narrow() && bounds[y].width() < 1.0 => {
                // Powers and roots of a positive number are monotone in the exponent. A negative one needs it whole.
                let Interval { low, high } = bounds[y];
                let ends = [low, high].map(Curve::Power);
                let whole = (low.ceil() <= high).then(|| Curve::Power(low.ceil()));
                let [first, last] = ends.map(|curve| curve.image(bounds[x].meet(Interval::NOT_NEGATIVE)));
                let powers = first.hull(last).hull(whole.map_or(Interval::EMPTY, |curve| curve.image(bounds[x])));
                let [first, last] = ends.map(|curve| curve.preimage(bounds[z], Interval::NOT_NEGATIVE));
                let roots = whole.map_or(Interval::EMPTY, |curve| curve.preimage(bounds[z], bounds[x]));
                [(z, powers), (x, first.hull(last).meet(bounds[x]).hull(roots)), (y, Interval::ALL)]
            }
            Self::Power { x, y, z } => {
                let sizes = |base: Interval| match base.meet(Interval::NOT_NEGATIVE) {
                    base if base.is_empty() => base,
                    Interval { high: 0.0, .. } => Interval::new(0.0, 1.0),
                    base => Curve::Of(Function::Exp).image(Curve::Of(Function::Ln).image(base).times(bounds[y])),
                };
                let has_whole_exponent = bounds[x].low < 0.0 && bounds[y].low.ceil() <= bounds[y].high;
                let mirrored = if has_whole_exponent { sizes(bounds[x].negated()) } else { Interval::EMPTY };
                [(z, sizes(bounds[x]).hull(mirrored).hull(mirrored.negated())), (x, Interval::ALL), (y, Interval::ALL)]
            }
        }
    }

    /// Rows that hold within `bounds`. Those of a product are from McCormick, "Computability of global solutions to
    /// factorable nonconvex programs", 1976.
    pub fn envelope(self, bounds: &[Interval]) -> Vec<Row> {
        match self.exactly_specialised(bounds) {
            Self::Curve { curve, x, y } => {
                let range = bounds[x].meet(curve.domain());
                let places = [range.low, range.middle(), range.high].into_iter().filter(|_| !range.is_empty());
                let tangents = places.filter_map(|place| self.tangent(bounds, place));
                let [first, last] = [range.low, range.high].map(|end| (end, curve.value(end)));
                let secant = curve.curvature(range).filter(|_| range.is_finite() && range.width() > 0.0);
                let slope = (last.1 - first.1) / range.width();
                // Both ends set the limit, so that an error in the slope cannot cut anything off.
                let lines = secant.and_then(|sign| {
                    Some([line([x, y], first, slope, -sign, range)?, line([x, y], last, slope, -sign, range)?])
                });
                let secant = lines.map(|[a, b]| if a.limit + a.slack > b.limit + b.slack { a } else { b });
                tangents.chain(secant).collect()
            }
            Self::Product { x, y, z, .. } => {
                let ends = |range: Interval| [(range.low, 1.0), (range.high, -1.0)];
                let corners = ends(bounds[x]).into_iter().flat_map(|a| ends(bounds[y]).map(|b| (a, b)));
                let corners = corners.filter(|(a, b)| a.0.abs().max(b.0.abs()) < MAX_SLOPE);
                let row = |((a, first_sign), (b, second_sign)): ((f64, f64), (f64, f64))| {
                    let sign: f64 = first_sign * second_sign;
                    Row::new(vec![(sign * b, x), (sign * a, y), (-sign, z)], Relation::AtMost, sign * a * b)
                };
                corners.map(row).collect()
            }
            Self::Power { .. } => Vec::new(),
        }
    }

    /// The tangent at `place` as a row, if it is a curve that bends one way within `bounds`.
    pub(super) fn tangent(self, bounds: &[Interval], place: f64) -> Option<Row> {
        let Self::Curve { curve, x, y } = self.exactly_specialised(bounds) else { return None };
        let range = bounds[x].meet(curve.domain());
        let place = range.nearest_to(place);
        // At a pole, zero has a side, which a float's sign need not match.
        let is_regular = place.is_finite() && !curve.is_undefined_at(place);
        line(
            [x, y],
            (place, curve.value(place)),
            curve.slope(place),
            curve.curvature(range).filter(|_| is_regular)?,
            range,
        )
    }
}

/// Keeps `y` above the line through `anchor` if `sign` is 1, and below if it is -1.
fn line([x, y]: [usize; 2], anchor: (f64, f64), slope: f64, sign: f64, range: Interval) -> Option<Row> {
    let row = Row::new(vec![(sign * slope, x), (-sign, y)], Relation::AtMost, sign * (slope * anchor.0 - anchor.1));
    let slack = NOISE * ((slope * anchor.0).abs() + anchor.1.abs());
    (slope.abs() < MAX_SLOPE && row.limit.is_finite() && !range.is_empty()).then_some(Row { slack, ..row })
}
