//! Propagators that are generated from a logical description of a constraint, and the views that join
//! the representations of sets (Pekczynski, chapters 4 and 5).
//!
//! Lowering uses `ranges` for wide sets and formulas, and `diagram` where an annotation or a flag asks for it.

pub mod diagram;
pub mod ranges;
