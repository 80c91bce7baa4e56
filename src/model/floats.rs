//! Float variables and their constraints, with their meaning.
//!
//! They stand beside a [`Model`](super::Model) as it is read. Presolve then either scales them to integers, or wraps
//! them all in one constraint, a [`Continuum`]. So no other pass needs to know of them.

use std::sync::Arc;

use super::{Assignment, Comparison, Control, Extreme, Int, ValueChoice, VariableChoice};

/// An equation or a limit may be missed by this part of its largest term, or of 1 if that is larger.
pub const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Float {
    Const(f64),
    /// Its index among the domains.
    Var(u32),
}

#[derive(Clone, Debug, Default)]
pub struct Floats {
    /// The least and greatest value of each variable. Either may be infinite.
    pub domains: Vec<(f64, f64)>,
    pub constraints: Vec<FloatConstraint>,
    pub objective: Option<(Extreme, Float)>,
    pub branchings: Vec<FloatBranching>,
}

#[derive(Clone, Debug)]
pub enum FloatConstraint {
    /// The weighted sum of `terms`, compared with `total`.
    Linear {
        terms: Vec<(f64, Float)>,
        comparison: Comparison,
        total: f64,
        control: Control,
    },
    FromInt {
        int: Int,
        result: Float,
    },
    /// `result` is the float that has these 64 bits. That lets a restart hand a float to the search as an integer.
    FromBits {
        bits: Int,
        result: Float,
    },
    Apply {
        function: Function,
        arguments: Arc<[Float]>,
        result: Float,
    },
    /// `result = items[index]`, counting from 1.
    Element {
        index: Int,
        items: Arc<[Float]>,
        result: Float,
    },
}

/// The first three take two arguments, the next two any positive number, and the others one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Times,
    Div,
    Pow,
    Min,
    Max,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

/// A `float_search`.
#[derive(Clone, Debug)]
pub struct FloatBranching {
    pub terms: Arc<[Float]>,
    pub precision: f64,
    pub variable: VariableChoice,
    pub value: ValueChoice,
    /// The number of other branchings that come before it.
    pub place: usize,
}

/// Floats that could not be scaled, as one constraint on the integers and Booleans that they mention.
#[derive(Clone, Debug)]
pub struct Continuum {
    pub floats: Floats,
    /// Stands for the objective, if that is a float: it is the [`Level`] of the objective, or a worse one.
    pub cost: Option<Int>,
}

/// A grid on the reals, numbered from 0 at zero. Near `x` its points are about `2e-7 * (1 + |x|)` apart, so an
/// optimum that is proved to within two of them meets the [`TOLERANCE`].
pub struct Level;

impl Level {
    const DROPPED_BITS: u32 = 30;
    pub const MAX: i64 = ((f64::MAX.to_bits() - 1f64.to_bits()) >> Self::DROPPED_BITS) as i64;

    pub fn value(level: i64) -> f64 {
        let size = f64::from_bits(1f64.to_bits() + (level.unsigned_abs().min(Self::MAX as u64) << Self::DROPPED_BITS));
        if level < 0 { 1.0 - size } else { size - 1.0 }
    }

    /// The last point that is not above `value`, or else the first of all.
    pub fn below(value: f64) -> i64 {
        let size = ((value.abs().min(f64::MAX) + 1.0).to_bits() - 1f64.to_bits()) >> Self::DROPPED_BITS;
        let near = if value < 0.0 { -(size as i64) } else { size as i64 };
        (near - i64::from(Self::value(near) > value)).max(-Self::MAX)
    }
}

impl Function {
    /// It is not finite where the function is undefined or overflows.
    pub fn apply(self, arguments: &[f64]) -> f64 {
        let x = arguments[0];
        match self {
            Self::Times => x * arguments[1],
            Self::Div => x / arguments[1],
            Self::Pow => x.powf(arguments[1]),
            Self::Min => arguments.iter().copied().fold(x, f64::min),
            Self::Max => arguments.iter().copied().fold(x, f64::max),
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Log2 => x.log2(),
            Self::Log10 => x.log10(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
        }
    }
}

impl Floats {
    pub fn is_empty(&self) -> bool {
        self.domains.is_empty() && self.constraints.is_empty() && self.objective.is_none()
    }

    pub fn new_variable(&mut self, domain: (f64, f64)) -> Float {
        self.domains.push(domain);
        Float::Var(self.domains.len() as u32 - 1)
    }

    /// What `at` violates by more than the [`TOLERANCE`], if anything.
    pub fn violation(&self, at: &Assignment) -> Option<String> {
        let is_within = |index: usize| {
            let (low, high) = self.domains[index];
            at.floats.get(index).is_some_and(|&value| are_close(value, value.max(low).min(high)))
        };
        if let Some(index) = (0..self.domains.len()).find(|&index| !is_within(index)) {
            return Some(format!("the domain of float variable number {}", index + 1));
        }
        let index = self.constraints.iter().position(|constraint| !constraint.holds(at))?;
        Some(format!("float constraint number {}", index + 1))
    }
}

impl FloatConstraint {
    pub fn compare(left: Float, comparison: Comparison, right: Float, control: Control) -> Self {
        Self::Linear { terms: vec![(1.0, left), (-1.0, right)], comparison, total: 0.0, control }
    }

    /// A strict comparison gets no tolerance, and nor does the negation of any other.
    pub fn holds(&self, at: &Assignment) -> bool {
        match self {
            Self::Linear { terms, comparison, total, control } => {
                let parts = || terms.iter().map(|&(weight, term)| weight * at.float(term)).chain([-total]);
                let (excess, slack) = (parts().sum::<f64>(), TOLERANCE * parts().fold(1.0, |a, b| b.abs().max(a)));
                let (may_hold, may_fail) = match comparison {
                    Comparison::Le => (excess <= slack, excess > 0.0),
                    Comparison::Lt => (excess < 0.0, excess >= -slack),
                    Comparison::Eq => (excess.abs() <= slack, excess != 0.0),
                    Comparison::Ne => (excess != 0.0, excess.abs() <= slack),
                };
                excess.is_finite()
                    && match *control {
                        Control::Holds => may_hold,
                        Control::Iff(flag) => [may_fail, may_hold][usize::from(at.bool(flag))],
                        Control::If(flag) => may_hold || !at.bool(flag),
                        Control::OnlyIf(flag) => may_fail || at.bool(flag),
                    }
            }
            Self::FromInt { int, result } => are_close(at.int(*int) as f64, at.float(*result)),
            Self::FromBits { bits, result } => are_close(f64::from_bits(at.int(*bits) as u64), at.float(*result)),
            Self::Apply { function, arguments, result } => {
                let arguments: Vec<f64> = arguments.iter().map(|&term| at.float(term)).collect();
                are_close(function.apply(&arguments), at.float(*result))
            }
            Self::Element { index, items, result } => {
                at.pick(*index, items).is_some_and(|&item| are_close(at.float(item), at.float(*result)))
            }
        }
    }
}

impl Continuum {
    /// The values of the floats are part of the assignment.
    pub(super) fn holds(&self, at: &Assignment) -> bool {
        let is_paid = |((direction, objective), cost)| {
            let sign = if direction == Extreme::Min { 1 } else { -1 };
            Level::below(sign as f64 * at.float(objective)) <= sign * at.int(cost)
        };
        self.floats.violation(at).is_none() && self.floats.objective.zip(self.cost).is_none_or(is_paid)
    }
}

impl Assignment {
    pub fn float(&self, term: Float) -> f64 {
        match term {
            Float::Const(value) => value,
            Float::Var(index) => self.floats[index as usize],
        }
    }
}

/// The values of float variables. Two are equal if they have the same bits, so that assignments can be hashed.
#[derive(Clone, Debug, Default)]
pub struct FloatValues(pub Vec<f64>);

impl std::ops::Deref for FloatValues {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl PartialEq for FloatValues {
    fn eq(&self, other: &Self) -> bool {
        self.iter().map(|value| value.to_bits()).eq(other.iter().map(|value| value.to_bits()))
    }
}

impl Eq for FloatValues {}

impl std::hash::Hash for FloatValues {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.iter().for_each(|value| value.to_bits().hash(state));
    }
}

fn are_close(a: f64, b: f64) -> bool {
    a.is_finite() && b.is_finite() && (a - b).abs() <= TOLERANCE * a.abs().max(b.abs()).max(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_value_lies_between_two_close_levels() {
        for value in [0.0, 1e-300, 1e-17, 3e-7, 0.5, 1.0, 12345.678, 1e18, 1e300].into_iter().flat_map(|x| [x, -x]) {
            let [below, above] = [0, 1].map(|step| Level::value(Level::below(value) + step));
            assert!(below <= value && value < above, "{value}");
            assert!(2.0 * (above - below) <= TOLERANCE * value.abs().max(1.0), "{value}");
        }
        assert_eq!([f64::NEG_INFINITY, f64::INFINITY].map(Level::below), [-Level::MAX, Level::MAX]);
    }
}
