//! Propagators that are generated from a logical description of a constraint, and the views that join
//! the representations of sets (Pekczynski, chapters 4 and 5).

pub mod diagram;
pub mod ranges;
