//! The tuning values of presolve.

use super::tuning::section;

section! { PresolveTuning {
}}
