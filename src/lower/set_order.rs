//! Orders between sets.

use std::sync::Arc;

use super::set_variables::overhang;
use super::sum::Sum;
use super::{Guard, Lowering};
use crate::engine::{Conflict, IntView, Outcome};
use crate::model::{Comparison, Set};
use crate::propagators::set::{ListOrder, SameSizeOrder};
use crate::sets::RangeSet;

impl Lowering<'_> {
    pub fn post_set_order(&mut self, terms: [&Set; 2], is_strict: bool, guard: Guard) -> Outcome {
        // A comparison with a constant is settled by its first element that the variable cannot have.
        let universe = self.sets.common_universe(terms, None);
        let last = terms.iter().find_map(|term| overhang(term, &universe).min());
        let [left, right] = terms.map(|term| match (term, last) {
            (Set::Const(elements), Some(last)) => {
                Set::Const(Arc::new(elements.intersection(&RangeSet::interval(i64::MIN, last))))
            }
            _ => term.clone(),
        });
        let (sets @ [x, y], _) = self.line_up([&left, &right], last)?;
        let sizes = self.sizes_for_reasoning(&sets)?;
        let domains = &self.engine.domains;
        let is_same_size = sizes
            .is_some_and(|s| s[0] == s[1] || (domains.is_fixed(s[0]) && domains.value(s[0]) == domains.value(s[1])));
        for (condition, x, y, is_strict) in [(guard.holds, x, y, is_strict), (guard.fails, y, x, !is_strict)] {
            if self.domains().is_false(condition) {
                continue;
            }
            if !is_same_size {
                self.engine.post(ListOrder { condition, x, y, is_strict });
                continue;
            }
            self.engine.post(SameSizeOrder { condition, x, y, is_strict });
            if self.domains().is_true(condition) {
                self.post_interval_order([x, y], is_strict)?;
            }
        }
        Ok(())
    }

    pub fn post_length_lex_order(&mut self, terms: [&Set; 2], is_strict: bool, guard: Guard) -> Outcome {
        let [left, right] = [self.size_view(terms[0])?, self.size_view(terms[1])?];
        let is_same_size = self.domains().new_lit();
        self.post_comparison(
            Sum::difference(left, right),
            Comparison::Eq,
            Guard { holds: is_same_size, fails: !is_same_size },
        )?;
        self.post_at_most_zero(guard.holds, Sum::difference(left, right))?;
        self.post_at_most_zero(guard.fails, Sum::difference(right, left))?;
        let [holds, fails] = [self.domains().new_lit(), self.domains().new_lit()];
        self.post_any(&[!guard.holds, !is_same_size], Guard { holds: !holds, fails: holds })?;
        self.post_any(&[!guard.fails, !is_same_size], Guard { holds: !fails, fails })?;
        self.post_set_order(terms, is_strict, Guard { holds, fails })
    }

    fn size_view(&mut self, term: &Set) -> Result<IntView, Conflict> {
        match term {
            Set::Const(elements) => Ok(IntView::Const(elements.len().min(i64::MAX as u128) as i64)),
            Set::Var(id) => {
                let set = self.set_var(*id);
                self.size_of(set).map(IntView::from)
            }
        }
    }
}
