//! Lexicographic orders, and constraints that pick one member of each class of symmetric assignments.

use super::Form;

pub(super) const TABLE: &[(&str, usize, Form)] = &[];
