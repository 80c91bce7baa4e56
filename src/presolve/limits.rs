//! Bounds on a number of elements or of sets.

use std::fmt;

use crate::model::{Count, Int, IntDomain, Model};

/// Inclusive, and empty if `most < least`. `least` is never negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    pub least: i64,
    pub most: i64,
}

impl Limits {
    pub const ANY: Self = Self::at_most(i64::MAX);

    pub fn new(least: i64, most: i64) -> Self {
        Self { least: least.max(0), most }
    }

    pub const fn at_most(most: i64) -> Self {
        Self { least: 0, most }
    }

    pub fn exactly(count: i64) -> Self {
        Self::new(count, count)
    }

    /// The bounds that `count` implies.
    pub fn of(model: &Model, count: Count) -> Self {
        match count {
            Count::Within(least, most) => Self::new(least, most),
            Count::Equals(Int::Const(value)) => Self::exactly(value),
            Count::Equals(Int::Var(id)) => match &model.ints[id.index()] {
                IntDomain::Finite(values) => Self::new(values.min().unwrap_or(0), values.max().unwrap_or(-1)),
                IntDomain::Unbounded => Self::ANY,
            },
        }
    }

    pub fn meet(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), most: self.most.min(other.most) }
    }

    pub fn is_within(self, other: Self) -> bool {
        other.least <= self.least && self.most <= other.most
    }

    pub fn is_empty(self) -> bool {
        self.most < self.least
    }

    pub fn exact(self) -> Option<i64> {
        (self.least == self.most).then_some(self.least)
    }
}

impl From<Limits> for Count {
    fn from(limits: Limits) -> Self {
        Self::Within(limits.least, limits.most)
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.least, self.most) {
            (least, most) if least == most => write!(f, "exactly {most}"),
            (0, most) => write!(f, "at most {most}"),
            (least, i64::MAX) => write!(f, "at least {least}"),
            (least, most) => write!(f, "{least} to {most}"),
        }
    }
}
