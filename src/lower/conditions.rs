//! The literals of the conditions in dominance nogoods.

use super::VariableMap;
use crate::engine::{Domains, Lit};
use crate::presolve::Condition;

impl VariableMap {
    /// Only for use at the root.
    pub fn literal(&self, domains: &mut Domains, condition: Condition) -> Lit {
        match condition {
            Condition::Equals(id, value) => self.ints[id.index()].equal_lit(domains, value.into()),
            Condition::AtLeast(id, value) => self.ints[id.index()].at_least_lit(domains, value.into()),
            Condition::AtMost(id, value) => !self.ints[id.index()].at_least_lit(domains, i128::from(value) + 1),
            Condition::Is(id, value) => self.bools[id.index()].with_sign(value),
            Condition::Holds(id, element, is_held) => {
                let (set, universe) = &self.sets[id.index()];
                universe.index_of(element).map_or(Lit::FALSE, |index| domains.members(*set)[index]).with_sign(is_held)
            }
        }
    }
}
