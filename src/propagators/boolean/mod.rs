//! Boolean constraints that clauses alone do not propagate fully, or only at great length.
//!
//! Lowering posts them for long exclusions, and beside the clauses of an element constraint.

mod at_most_one;
mod element;

pub use at_most_one::AtMostOne;
pub use element::BoolElement;
