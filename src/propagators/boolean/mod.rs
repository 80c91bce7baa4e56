//! Boolean constraints that clauses alone do not propagate fully.

mod element;

pub use element::BoolElement;
