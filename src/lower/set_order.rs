//! Orders between sets.
//!
//! `post_set_compare` sends MiniZinc's order of sorted lists and the length-lex order here.

use std::sync::Arc;

use super::set_variables::elements_outside;
use super::{Guard, Lowering};
use crate::engine::{Conflict, IntVar, Lit, Outcome, SetVar};
use crate::model::Set;
use crate::propagators::set::{LengthLexOrder, ListOrder, SameSizeOrder};
use crate::sets::RangeSet;

impl Lowering<'_> {
    /// MiniZinc's order.
    pub fn post_set_order(&mut self, terms: [&Set; 2], is_strict: bool, guard: Guard) -> Outcome {
        let (sets, _) = self.line_up_for_order(terms)?;
        let sizes = self.sizes_for_reasoning(&sets)?;
        let is_same_size = sizes.is_some_and(|sizes| self.are_equal([sizes[0], sizes[1]]));
        for (condition, order, is_strict) in self.directions(guard, is_strict) {
            let [x, y] = order.map(|index| sets[index]);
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
        let (sets, is_cut) = self.line_up_for_order(terms)?;
        let sizes = [self.whole_size(terms[0], sets[0])?, self.whole_size(terms[1], sets[1])?];
        for (condition, order, is_strict) in self.directions(guard, is_strict) {
            let [x, y] = order.map(|index| sets[index]);
            let tie = SameSizeOrder { condition, x, y, is_strict };
            if self.are_equal(sizes) {
                self.engine.post(tie);
            } else {
                self.engine.post(LengthLexOrder { tie, sizes: order.map(|index| sizes[index]) });
            }
            if self.domains().is_true(condition) && !is_cut {
                self.post_interval_order([x, y], is_strict)?;
            }
        }
        Ok(())
    }

    /// Brings `terms` into one universe. A comparison with a constant is settled by its first element
    /// that the variable cannot have, so it is cut off there. Says whether it has such an element.
    fn line_up_for_order(&mut self, terms: [&Set; 2]) -> Result<([SetVar; 2], bool), Conflict> {
        let universe = self.sets.common_universe(terms, None);
        let last = terms.iter().find_map(|term| elements_outside(term, &universe).min());
        let [left, right] = terms.map(|term| match (term, last) {
            (Set::Const(elements), Some(last)) => {
                Set::Const(Arc::new(elements.intersection(&RangeSet::interval(i64::MIN, last))))
            }
            _ => term.clone(),
        });
        Ok((self.line_up([&left, &right], last)?.0, last.is_some()))
    }

    /// The size of `term` before it was cut down to `set`, or one too large for any other set there.
    fn whole_size(&mut self, term: &Set, set: SetVar) -> Result<IntVar, Conflict> {
        let Set::Const(elements) = term else { return self.size_of(set) };
        let too_large = self.domains().members(set).len() as u128 + 1;
        self.constant(elements.len().min(too_large) as i64)
    }

    fn are_equal(&self, [a, b]: [IntVar; 2]) -> bool {
        let domains = &self.engine.domains;
        a == b || (domains.is_fixed(a) && domains.value(a) == domains.value(b))
    }

    /// The orders that `guard` may ask for: a condition, which term comes first, and whether strictly.
    pub fn directions(&self, guard: Guard, is_strict: bool) -> impl Iterator<Item = (Lit, [usize; 2], bool)> + use<> {
        let directions = [(guard.holds, [0, 1], is_strict), (guard.fails, [1, 0], !is_strict)];
        directions
            .map(|direction| (!self.engine.domains.is_false(direction.0)).then_some(direction))
            .into_iter()
            .flatten()
    }
}
