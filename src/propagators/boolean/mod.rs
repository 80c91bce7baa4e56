//! Boolean constraints that clauses alone do not propagate fully, or only at great length.

mod at_most_one;
mod element;

pub use at_most_one::AtMostOne;
pub use element::BoolElement;
