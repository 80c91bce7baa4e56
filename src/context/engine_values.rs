//! The tuning values of lowering, the engine and the propagators.

use super::tuning::section;

section! { LoweringTuning {
}}

section! { EngineTuning {
    /// How many learned clauses there may be before the first reduction.
    first_clause_limit: usize = 8000 in 1..=1_000_000, small 8;
}}

section! { PropagatorTuning {
}}
