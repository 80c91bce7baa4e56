//! Propagators that see sets as lists of ranges, and so cost the same however wide the ranges are.
//!
//! `r` below is the number of ranges in the bounds of their sets.

mod choice;
mod extremum;
mod literals;
mod member;
mod operand;
mod order;
mod places;
mod projector;
mod size;

pub use choice::Choice;
pub use extremum::NothingBeyond;
pub use literals::SpanLiterals;
pub use member::Member;
pub use operand::Operand;
pub use order::RangeOrder;
pub use places::Places;
pub use projector::{Quantified, Quantifier};
pub use size::WideSize;

/// All integers, as a range.
const ALL: (i64, i64) = (i64::MIN, i64::MAX);
