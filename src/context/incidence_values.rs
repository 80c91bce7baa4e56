//! The tuning values of the recognition of incidence structure.

use super::tuning::section;

section! { IncidenceTuning {
}}
