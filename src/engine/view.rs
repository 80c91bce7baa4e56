//! Integers that are not variables of their own, but functions of one.
//!
//! Lowering translates each integer of the model into an [`IntView`]: a constant, a choice by a literal, or an affine
//! function of a variable.

use super::{Atom, Domains, IntVar, Lit};

/// Sums of millions of numbers up to this fit in 64 bits.
const MAX_SAFE_MAGNITUDE: u64 = 1 << 38;

/// Constraints absorb a view when they are posted, so propagation pays nothing for it. All its
/// values fit in 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntView {
    Const(i64),
    /// `high` if `lit` is true, else `low`, which is less.
    Bool {
        lit: Lit,
        low: i64,
        high: i64,
    },
    /// `scale * var + offset`, with a positive scale.
    Affine {
        var: IntVar,
        scale: i64,
        offset: i64,
    },
}

impl From<IntVar> for IntView {
    fn from(var: IntVar) -> Self {
        Self::Affine { var, scale: 1, offset: 0 }
    }
}

impl From<Lit> for IntView {
    fn from(lit: Lit) -> Self {
        Self::Bool { lit, low: 0, high: 1 }
    }
}

impl IntView {
    #[inline(always)]
    pub fn lb(self, domains: &Domains) -> i64 {
        match self {
            Self::Const(value) => value,
            Self::Bool { lit, low, high } => {
                if domains.is_true(lit) {
                    high
                } else {
                    low
                }
            }
            Self::Affine { var, scale, offset } => scale.wrapping_mul(domains.lb(var)).wrapping_add(offset),
        }
    }

    #[inline(always)]
    pub fn ub(self, domains: &Domains) -> i64 {
        match self {
            Self::Const(value) => value,
            Self::Bool { lit, low, high } => {
                if domains.is_false(lit) {
                    low
                } else {
                    high
                }
            }
            Self::Affine { var, scale, offset } => scale.wrapping_mul(domains.ub(var)).wrapping_add(offset),
        }
    }

    #[inline(always)]
    pub fn is_fixed(self, domains: &Domains) -> bool {
        match self {
            Self::Const(_) => true,
            Self::Bool { lit, .. } => domains.is_assigned(lit),
            Self::Affine { var, .. } => domains.is_fixed(var),
        }
    }

    /// The number of values.
    #[inline(always)]
    pub fn size(self, domains: &Domains) -> u64 {
        match self {
            Self::Affine { var, .. } => domains.size(var),
            _ => 2 - u64::from(self.is_fixed(domains)),
        }
    }

    /// Whether its numbers are so small that propagators need not guard against overflow.
    pub fn is_overflow_safe(self, domains: &Domains) -> bool {
        let numbers = match self {
            Self::Const(value) => [value; 3],
            Self::Bool { low, high, .. } => [low, high, 0],
            Self::Affine { offset, .. } => [self.lb(domains), self.ub(domains), offset],
        };
        numbers.into_iter().all(|number| number.unsigned_abs() <= MAX_SAFE_MAGNITUDE)
    }

    /// This view if `sign` is true, else its negative. It must be safe from overflow, as for the next two.
    pub fn with_sign(self, sign: bool) -> Self {
        match self {
            _ if sign => self,
            Self::Const(value) => Self::Const(-value),
            Self::Bool { lit, low, high } => Self::Bool { lit: !lit, low: -high, high: -low },
            Self::Affine { var, scale, offset } => Self::Affine { var: -var, scale, offset: -offset },
        }
    }

    #[inline(always)]
    pub fn at_least(self, value: i64) -> Atom {
        match self {
            Self::Const(constant) => Lit::constant(value <= constant).into(),
            Self::Bool { lit, low, high } if low < value && value <= high => lit.into(),
            Self::Bool { low, .. } => Lit::constant(value <= low).into(),
            Self::Affine { var, scale: 1, offset } => var.at_least(value - offset),
            Self::Affine { var, scale, offset } => var.at_least(-(offset - value).div_euclid(scale)),
        }
    }

    #[inline(always)]
    pub fn at_most(self, value: i64) -> Atom {
        !self.at_least(value + 1)
    }

    /// `[self >= value]`. Only for use at the root.
    pub fn at_least_lit(self, domains: &mut Domains, value: i128) -> Lit {
        match self {
            Self::Const(constant) => Lit::constant(value <= i128::from(constant)),
            Self::Bool { lit, low, high } if i128::from(low) < value && value <= i128::from(high) => lit,
            Self::Bool { low, .. } => Lit::constant(value <= i128::from(low)),
            Self::Affine { var, scale, offset } => {
                domains.at_least_lit(var, -(i128::from(offset) - value).div_euclid(scale.into()))
            }
        }
    }

    /// `[self = value]`. Only for use at the root.
    pub fn equal_lit(self, domains: &mut Domains, value: i128) -> Lit {
        match self {
            Self::Const(constant) => Lit::constant(value == i128::from(constant)),
            Self::Bool { lit, low, .. } if value == i128::from(low) => !lit,
            Self::Bool { lit, high, .. } if value == i128::from(high) => lit,
            Self::Bool { .. } => Lit::FALSE,
            Self::Affine { var, scale, offset } => {
                let (shifted, scale) = (value - i128::from(offset), i128::from(scale));
                match i64::try_from(shifted / scale) {
                    _ if shifted % scale != 0 => Lit::FALSE,
                    Ok(value) if value != i64::MIN => domains.equal_lit(var, value),
                    _ => {
                        if domains.is_unbounded_above(var.with_sign(shifted > 0)) {
                            domains.mark_cut();
                        }
                        Lit::FALSE
                    }
                }
            }
        }
    }
}
