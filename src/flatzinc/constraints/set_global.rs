//! MiniZinc's global constraints on sets.

use super::Form;

pub(super) const TABLE: &[(&str, usize, Form)] = &[];
