//! MiniZinc's global constraints on sets.

use super::Lowering;
use crate::engine::Outcome;
use crate::model::SetGlobal;

impl Lowering<'_> {
    pub fn post_set_global(&mut self, constraint: &SetGlobal) -> Outcome {
        match *constraint {}
    }
}
