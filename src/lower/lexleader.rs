//! Lexicographic orders, and constraints that pick one member of each class of symmetric assignments.

use super::Lowering;
use crate::engine::Outcome;
use crate::model::Lexleader;

impl Lowering<'_> {
    pub fn post_lexleader(&mut self, constraint: &Lexleader) -> Outcome {
        match *constraint {}
    }
}
