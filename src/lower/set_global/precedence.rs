//! Sequential precedence along an array of sets, as clauses of linear size per element.
//!
//! `post_set_global` sends `seq_precede_chain` on sets here.

use crate::engine::{Lit, Outcome};
use crate::lower::Lowering;
use crate::model::Set;
use crate::sets::RangeSet;

impl Lowering<'_> {
    /// Consistent on subset bounds.
    pub(super) fn post_sequential_set_precedence(&mut self, sets: &[Set]) -> Outcome {
        // From element 1 on: whether a set so far has held it. Each set can add only one more.
        let mut seen: Vec<Lit> = Vec::new();
        for set in sets {
            let reach = seen.len() as i64 + 1;
            self.confine_set(set, &RangeSet::interval(i64::MIN, reach))?;
            if self.declared_elements(set).contains(reach) {
                seen.push(Lit::FALSE);
            }
            // Downwards, so that the literal for the element below is still about the earlier sets.
            for index in (0..seen.len()).rev() {
                let is_member = self.lit_of_element(set, index as i64 + 1);
                seen[index] = self.lit_of_either(seen[index], is_member)?;
                if index > 0 {
                    self.clause([!seen[index], seen[index - 1]])?;
                }
            }
        }
        Ok(())
    }
}
