//! Boolean literals, and the guard that ties a predicate to them.

use std::ops::Not;

use super::Outcome;
use super::domains::Domains;
use crate::model::{Bool, BoolId, Comparison, Constraint, Control, Predicate};

/// A Boolean variable, its negation, or a constant. A literal sorts next to its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lit(u32);

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Lit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn new(id: BoolId, is_positive: bool) -> Self {
        Self(2 * id.0 + 2 + u32::from(is_positive))
    }

    pub fn constant(value: bool) -> Self {
        Self(value.into())
    }

    /// The size of a table that has a place for each [`index`](Self::index).
    pub fn count(bool_count: u32) -> usize {
        2 * bool_count as usize + 2
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// `None` for a constant.
    pub fn id(self) -> Option<BoolId> {
        (self.0 / 2).checked_sub(1).map(BoolId)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 1
    }

    /// Itself if `is_kept`, and else its negation.
    pub fn with_sign(self, is_kept: bool) -> Self {
        if is_kept { self } else { !self }
    }

    /// The term of which it is the positive or the negative literal.
    pub fn term(self) -> Bool {
        self.id().map_or(Bool::Const(true), Bool::Var)
    }

    /// The constraint that both have the same truth.
    pub fn equals(self, other: Self) -> Constraint {
        let comparison = if self.is_positive() == other.is_positive() { Comparison::Eq } else { Comparison::Ne };
        Constraint::Test(Predicate::BoolCompare(self.term(), comparison, other.term()), Control::Holds)
    }
}

/// A predicate must be true if `holds` is, and false if `fails` is. Unlike a [`Control`], a guard can be negated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Guard {
    pub holds: Lit,
    pub fails: Lit,
}

impl Guard {
    pub const HOLDS: Self = Self { holds: Lit::TRUE, fails: Lit::FALSE };
    pub const FAILS: Self = Self { holds: Lit::FALSE, fails: Lit::TRUE };
    /// Asks nothing of the predicate.
    pub const VOID: Self = Self { holds: Lit::FALSE, fails: Lit::FALSE };

    pub fn of(control: Control, domains: &Domains) -> Self {
        match control {
            Control::Holds => Self::HOLDS,
            Control::If(flag) => Self { holds: domains.lit(flag), fails: Lit::FALSE },
            Control::OnlyIf(flag) => Self { holds: Lit::FALSE, fails: !domains.lit(flag) },
            Control::Iff(flag) => {
                let holds = domains.lit(flag);
                Self { holds, fails: !holds }
            }
        }
    }

    /// The guard that says the same of the opposite predicate.
    pub fn negated(self) -> Self {
        Self { holds: self.fails, fails: self.holds }
    }

    pub fn map(self, image: impl Fn(Lit) -> Lit) -> Self {
        Self { holds: image(self.holds), fails: image(self.fails) }
    }

    pub fn is_constant(self) -> bool {
        self.holds.id().is_none() && self.fails.id().is_none()
    }

    /// The literal that is true exactly when the predicate is, unless this is half a reification.
    pub fn truth(self) -> Option<Lit> {
        (self.fails == !self.holds).then_some(self.holds)
    }

    /// `None` if that would take a negative literal. The negated guard then has a control.
    pub fn control(self) -> Option<Control> {
        match self {
            Self::HOLDS => Some(Control::Holds),
            Self::VOID => Some(Control::If(Bool::Const(false))),
            Self { holds: Lit::FALSE, fails } => (!fails.is_positive()).then(|| Control::OnlyIf(fails.term())),
            Self { holds, fails: Lit::FALSE } => holds.is_positive().then(|| Control::If(holds.term())),
            Self { holds, .. } => holds.is_positive().then(|| Control::Iff(holds.term())),
        }
    }

    /// Fixes what follows if the predicate has this `truth` in every solution. The constraint then says no more.
    pub fn conclude(self, truth: bool, domains: &mut Domains) -> Outcome {
        domains.assign(if truth { !self.fails } else { !self.holds })
    }
}
