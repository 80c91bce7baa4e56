//! Families of sets with limits on every pairwise intersection.

use super::{Guard, Lowering};
use crate::engine::Outcome;
use crate::model::{Count, Set, SetRelation};

impl Lowering<'_> {
    pub fn post_set_system(&mut self, sets: &[Set], least: i64, most: i64, is_ordered: bool) -> Outcome {
        for (i, later) in sets.iter().enumerate() {
            sets[..i].iter().try_for_each(|earlier| self.post_overlap([earlier, later], Count::Within(least, most)))?;
            if is_ordered && i > 0 {
                self.post_set_compare([&sets[i - 1], later], SetRelation::LengthLexLe, Guard::HOLDS)?;
            }
        }
        Ok(())
    }
}
