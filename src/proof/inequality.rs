//! Literals, weighted sums of them, and the linear inequalities that formulas and proofs are made of.

use std::fmt;
use std::ops::{Add, Mul, Not, Sub};

/// The weights of an inequality add up to less than this, so no sum of some of them overflows.
const MAX_TOTAL: i128 = 1 << 62;

/// A 0/1 variable or its negation. Variable 0 stands for the constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    /// Numbers the literals from 0, each negation after its variable.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// Itself if `is_kept`, and else its negation.
    pub fn with_sign(self, is_kept: bool) -> Self {
        Self(self.0 ^ u32::from(!is_kept))
    }

    pub fn write(self, text: &mut String) {
        text.push_str(if self.is_positive() { "x" } else { "~x" });
        text.push_str(itoa::Buffer::new().format(self.variable()));
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        self.with_sign(false)
    }
}

impl fmt::Display for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", if self.is_positive() { "" } else { "~" }, self.variable())
    }
}

/// A constant and weighted literals, in any order and with repeats.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub terms: Vec<(Lit, i128)>,
    pub constant: i128,
}

impl Sum {
    /// How many of `lits` are true.
    pub fn count(lits: impl IntoIterator<Item = Lit>) -> Self {
        Self { terms: lits.into_iter().map(|lit| (lit, 1)).collect(), constant: 0 }
    }

    /// The same sum with each variable once, in order, with a positive weight, and with no constant literal.
    pub fn normalised(mut self) -> Self {
        self.terms.sort_unstable_by_key(|term| term.0);
        let (mut terms, mut constant) = (Vec::with_capacity(self.terms.len()), self.constant);
        for same in self.terms.chunk_by(|a, b| a.0.variable() == b.0.variable()) {
            let weight_of = |lit| same.iter().filter(|term| term.0 == lit).map(|term| term.1).sum::<i128>();
            let lit = Lit::of(same[0].0.variable());
            let (if_true, if_false) = (weight_of(lit), weight_of(!lit));
            if lit == Lit::TRUE {
                constant += if_true;
            } else {
                constant += if_true.min(if_false);
                let term = (lit.with_sign(if_true > if_false), (if_true - if_false).abs());
                terms.extend((if_true != if_false).then_some(term));
            }
        }
        Self { terms, constant }
    }

    /// `None` if its weights are too large.
    pub fn not_negative(self) -> Option<Inequality> {
        let Self { terms, constant } = self.normalised();
        let total: i128 = terms.iter().map(|term| term.1).sum();
        let degree = (-constant).clamp(0, total + 1) as i64;
        (total < MAX_TOTAL)
            .then(|| Inequality { terms: terms.iter().map(|term| (term.0, term.1 as i64)).collect(), degree })
    }
}

impl From<Lit> for Sum {
    fn from(lit: Lit) -> Self {
        Self::count([lit])
    }
}

impl From<i64> for Sum {
    fn from(constant: i64) -> Self {
        Self { terms: Vec::new(), constant: constant.into() }
    }
}

/// By how much the left side exceeds the degree.
impl From<&Inequality> for Sum {
    fn from(inequality: &Inequality) -> Self {
        let terms = inequality.terms.iter().map(|term| (term.0, term.1.into())).collect();
        Self { terms, constant: (-inequality.degree).into() }
    }
}

impl<T: Into<Self>> Add<T> for Sum {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        let other = other.into();
        self.terms.extend(other.terms);
        Self { terms: self.terms, constant: self.constant + other.constant }
    }
}

impl<T: Into<Self>> Sub<T> for Sum {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.add(other.into() * -1)
    }
}

impl Mul<i128> for Sum {
    type Output = Self;

    fn mul(mut self, factor: i128) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        Self { terms: self.terms, constant: self.constant * factor }
    }
}

impl std::iter::Sum for Sum {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

/// The weights of the true literals add up to `degree` or more. They are positive, and in the order of the variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inequality {
    pub terms: Vec<(Lit, i64)>,
    pub degree: i64,
}

impl Inequality {
    /// At least `least` of `lits` are true.
    pub fn at_least(lits: impl IntoIterator<Item = Lit>, least: i64) -> Self {
        (Sum::count(lits) - least).not_negative().expect("a count is small")
    }

    pub fn at_most(lits: impl IntoIterator<Item = Lit>, most: i64) -> Self {
        (Sum::from(most) - Sum::count(lits)).not_negative().expect("a count is small")
    }

    pub fn clause(lits: impl IntoIterator<Item = Lit>) -> Self {
        Self::at_least(lits, 1)
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> + Clone {
        self.terms.iter().map(|term| term.0)
    }

    pub fn total(&self) -> i64 {
        self.terms.iter().map(|term| term.1).sum()
    }

    pub fn is_trivial(&self) -> bool {
        self.degree <= 0
    }

    pub fn is_contradiction(&self) -> bool {
        self.degree > self.total()
    }

    /// Whether any one of its literals satisfies it, and one is needed.
    pub fn is_clause(&self) -> bool {
        self.degree > 0 && self.terms.iter().all(|term| term.1 >= self.degree)
    }

    pub fn holds(&self, is_true: impl Fn(Lit) -> bool) -> bool {
        self.terms.iter().filter(|term| is_true(term.0)).map(|term| term.1).sum::<i64>() >= self.degree
    }

    pub fn negation(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|term| (!term.0, term.1)).collect(),
            degree: self.total() - self.degree + 1,
        }
    }

    /// The inequality that says this if `guard` is true, and nothing otherwise. `None` if its weights are too large.
    pub fn guarded(&self, guard: Lit) -> Option<Self> {
        (Sum::from(self) + Sum::from(!guard) * self.degree.into()).not_negative()
    }

    pub fn write(&self, text: &mut String) {
        let mut digits = itoa::Buffer::new();
        for &(lit, weight) in &self.terms {
            text.push_str(digits.format(weight));
            text.push(' ');
            lit.write(text);
            text.push(' ');
        }
        text.push_str(">= ");
        text.push_str(digits.format(self.degree));
    }
}
