//! Constraints on real numbers, apart from any engine.
//!
//! Make a [`System`], in which some variables are *given*: search decides those. A [`Contraction`] narrows the others
//! by interval arithmetic, and a [`Program`] bounds them by the simplex method. Once the given ones are fixed,
//! [`decide`] finds values for the rest, or shows that there are none.
//!
//! A refutation never rests on rounding. Intervals are rounded outwards, what the simplex method claims is checked
//! with an allowance for error, and what fails that check is done again in exact fractions.

mod contraction;
mod curve;
mod decision;
mod exact;
mod fraction;
mod interval;
mod law;
mod newton;
mod program;
mod residue;
mod splitting;
mod system;

pub use self::contraction::Contraction;
pub use self::curve::Curve;
pub use self::decision::{Decision, Witness, decide};
pub use self::fraction::{Fraction, fraction_near};
pub use self::interval::{Interval, NOISE, Side};
pub use self::law::Law;
pub use self::program::{Certificate, Program};
pub use self::splitting::ceiling;
pub use self::system::{Guide, Kind, Relation, Row, System};
