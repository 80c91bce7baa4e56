//! The handles of variables, and the elementary facts about them.
//!
//! An [`Atom`] is one such fact: a literal, a bound, or a change of a set's other stores. Propagators state their
//! reasons in atoms, and search states its decisions in them.

use std::fmt;
use std::ops::{Neg, Not};

/// A Boolean variable or its negation.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(pub(super) u32);

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        Self::TRUE.with_sign(value)
    }

    pub(super) fn of_variable(variable: usize) -> Self {
        Self(variable as u32 * 2)
    }

    /// This literal if `sign` is true, else its negation.
    #[inline(always)]
    pub fn with_sign(self, sign: bool) -> Self {
        Self(self.0 ^ u32::from(!sign))
    }

    #[inline(always)]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// An index that a literal shares with its negation.
    #[inline(always)]
    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    #[inline(always)]
    pub(super) fn code(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}b{}", if self.is_positive() { "" } else { "!" }, self.variable())
    }
}

/// An integer variable or its negative. An upper bound is a lower bound of the negative, so most
/// reasoning is written once. Values lie within ±`i64::MAX`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct IntVar(pub(super) u32);

impl IntVar {
    #[inline(always)]
    pub fn at_least(self, value: i64) -> Atom {
        Atom::AtLeast(self, value)
    }

    #[inline(always)]
    pub fn at_most(self, value: i64) -> Atom {
        Atom::AtLeast(-self, -value)
    }

    /// This variable if `sign` is true, else its negative.
    #[inline(always)]
    pub fn with_sign(self, sign: bool) -> Self {
        Self(self.0 ^ u32::from(!sign))
    }

    #[inline(always)]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline(always)]
    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    /// An index that a variable shares with its negative.
    #[inline(always)]
    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    #[inline(always)]
    pub(super) fn code(self) -> usize {
        self.0 as usize
    }

    /// Converts between a value of this variable and of its positive form.
    #[inline(always)]
    pub(super) fn orient(self, value: i64) -> i64 {
        if self.is_positive() { value } else { -value }
    }
}

impl Neg for IntVar {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for IntVar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", if self.is_positive() { "" } else { "-" }, self.variable())
    }
}

/// A set variable over the elements `0..n`. It carries the place of its words, which saves the
/// kernels a lookup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SetVar {
    pub(super) id: u32,
    pub(super) first_word: u32,
    pub(super) word_count: u32,
}

impl SetVar {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.id as usize
    }

    #[inline(always)]
    pub fn word_count(self) -> usize {
        self.word_count as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    Bool(Lit),
    Int(IntVar),
    Set(SetVar),
}

/// A fact that reasons, conflicts and decisions are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Lit(Lit),
    AtLeast(IntVar, i64),
    /// The length-lex bound that this recorded change set. It occurs only in reasons.
    LengthLex(u32),
    /// What a set's family or ranges became at this position of the trail. It occurs only in reasons.
    Refined(u32),
}

impl Atom {
    pub const TRUE: Self = Self::Lit(Lit::TRUE);
}

impl From<Lit> for Atom {
    #[inline(always)]
    fn from(lit: Lit) -> Self {
        Self::Lit(lit)
    }
}

impl Not for Atom {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Lit(lit) => Self::Lit(!lit),
            Self::AtLeast(x, value) => Self::AtLeast(-x, 1 - value),
            Self::LengthLex(_) | Self::Refined(_) => unreachable!("{self:?} is neither decided nor learned"),
        }
    }
}
