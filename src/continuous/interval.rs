//! Closed intervals of reals, with arithmetic that rounds outwards (Moore, "Interval Analysis", 1966).

/// The relative error that any number may have. It covers this solver's rounding, and the compiler's before it.
pub const NOISE: f64 = 1e-12;
/// Numbers that agree to within this part of their size count as equal.
pub const EQUALITY: f64 = 10.0 * NOISE;

/// It is empty if `low > high`. An infinite end means that there is no bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Low,
    High,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Low, Self::High];

    /// The side at which a variable makes its product with `weight` least.
    pub fn least_for(weight: f64) -> Self {
        if weight > 0.0 { Self::Low } else { Self::High }
    }
}

impl Interval {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);
    pub const NOT_NEGATIVE: Self = Self::new(0.0, f64::INFINITY);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// Holds the true values of which `a` and `b` are roundings, which may have overflowed or underflowed.
    pub fn around(a: f64, b: f64) -> Self {
        let slack = |end: f64| NOISE * end.abs() + f64::MIN_POSITIVE;
        let (low, high) = (a.min(b).min(f64::MAX), a.max(b).max(f64::MIN));
        if a.is_nan() || b.is_nan() { Self::ALL } else { Self::new(low - slack(low), high + slack(high)) }
    }

    /// Allows for the error in a declared bound. Zero has none.
    pub fn widened(self) -> Self {
        Self::new(self.low - NOISE * self.low.abs(), self.high + NOISE * self.high.abs())
    }

    pub fn end(self, side: Side) -> f64 {
        if side == Side::Low { self.low } else { self.high }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// Whether its width is no more than a few roundings leave.
    pub fn is_narrow(self) -> bool {
        self.width() <= 1e3 * NOISE * self.size() && self.is_finite()
    }

    /// Whether its ends agree as closely as numbers that count as equal, so that it can stand in for a constant.
    pub fn is_one_number(self) -> bool {
        self.width() <= EQUALITY * self.size() && self.is_finite()
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// The greatest absolute value.
    pub fn size(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn nearest_to(self, value: f64) -> f64 {
        value.max(self.low).min(self.high)
    }

    /// Where to split it. A very wide one is split near zero, or else by orders of magnitude.
    pub fn middle(self) -> f64 {
        let near = self.nearest_to(0.0);
        let reach = (16.0 * near.abs().max(1.0)).max(near.abs().powf(1.25)).min(f64::MAX / 4.0);
        match self.width() {
            width if width < 1e3 * reach && self.is_finite() => self.low / 2.0 + self.high / 2.0,
            _ if self.low < 0.0 && self.high > 0.0 => 0.0,
            _ if self.high > 0.0 => self.nearest_to(reach),
            _ => self.nearest_to(-reach),
        }
    }

    pub fn meet(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::new(self.low.min(other.low), self.high.max(other.high)),
        }
    }

    pub fn negated(self) -> Self {
        Self::new(-self.high, -self.low)
    }

    pub fn times(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        // A zero stays exact, also against an infinite end.
        let corner = |a: f64, b: f64| match a * b {
            _ if a == 0.0 || b == 0.0 => Self::point(0.0),
            product => Self::around(product, product).keeping_sign(a.signum() * b.signum()),
        };
        let corners = [self.low, self.high].map(|end| corner(end, other.low).hull(corner(end, other.high)));
        corners[0].hull(corners[1])
    }

    fn keeping_sign(self, sign: f64) -> Self {
        self.meet(if sign > 0.0 { Self::NOT_NEGATIVE } else { Self::NOT_NEGATIVE.negated() })
    }

    /// Those of `within` that give a value of `self` when multiplied with one of `divisor`.
    pub fn divided(self, divisor: Self, within: Self) -> Self {
        if self.contains(0.0) && divisor.contains(0.0) {
            return within;
        }
        let by_positive = |part: Self| match part.high {
            ..=0.0 => Self::EMPTY,
            _ => self.times(Self::around(part.high.recip(), part.low.max(0.0).abs().recip()).keeping_sign(1.0)),
        };
        by_positive(divisor).meet(within).hull(by_positive(divisor.negated()).negated().meet(within))
    }
}
