//! Value precedence along an array of sets, as clauses of linear size per pair of values.

use crate::engine::{Lit, Outcome};
use crate::lower::Lowering;
use crate::model::Set;
use crate::sets::RangeSet;

impl Lowering<'_> {
    /// A lexicographic order between the memberships of two elements. Consistent on subset bounds.
    pub(super) fn post_set_precedence(&mut self, earlier: i64, later: i64, sets: &[Set]) -> Outcome {
        if earlier == later {
            return Ok(());
        }
        // Whether a set so far has held `earlier` without `later`.
        let mut is_settled = Lit::FALSE;
        for set in sets {
            if self.domains().is_true(is_settled) {
                break;
            }
            let (has_earlier, has_later) = (self.lit_of_element(set, earlier), self.lit_of_element(set, later));
            self.clause([is_settled, has_earlier, !has_later])?;
            let settles = !self.lit_of_either(!has_earlier, has_later)?;
            is_settled = self.lit_of_either(is_settled, settles)?;
        }
        Ok(())
    }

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
