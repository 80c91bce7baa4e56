//! The engine's side of the conditions in dominance nogoods.
//!
//! Such nogoods are found during search, and speak of the model's variables. The tree search turns their conditions
//! into literals through its [`VariableMap`].

use super::VariableMap;
use crate::engine::{Domains, Lit, Span};
use crate::model::SetId;
use crate::presolve::{Condition, Subject};

impl VariableMap {
    /// Only for use at the root.
    pub fn literal(&self, domains: &mut Domains, condition: Condition) -> Lit {
        match condition {
            Condition::Equals(id, value) => self.ints[id.index()].equal_lit(domains, value.into()),
            Condition::AtLeast(id, value) => self.ints[id.index()].at_least_lit(domains, value.into()),
            Condition::AtMost(id, value) => !self.ints[id.index()].at_least_lit(domains, i128::from(value) + 1),
            Condition::Is(id, value) => self.bools[id.index()].with_sign(value),
            Condition::Holds(id, element, is_held) => match self.sets[id.index()].0 {
                set if domains.is_wide(set) => domains.lasting_span_lit(set, Span::new((element, element), is_held)),
                _ => self.membership(domains, id, element).with_sign(is_held),
            },
        }
    }

    /// `None` unless it is fixed. A truth value is 0 or 1.
    pub fn value(&self, domains: &Domains, subject: Subject) -> Option<i64> {
        let lit = match subject {
            Subject::Int(id) => {
                return Some(self.ints[id.index()]).filter(|x| x.is_fixed(domains)).map(|x| x.lb(domains));
            }
            Subject::Bool(id) => self.bools[id.index()],
            Subject::Membership(id, element) => match self.sets[id.index()].0 {
                set if domains.is_wide(set) => {
                    return domains.ranges(set).truth(Span::new((element, element), true)).map(i64::from);
                }
                _ => self.membership(domains, id, element),
            },
        };
        domains.is_assigned(lit).then(|| domains.is_true(lit).into())
    }

    /// Of a set that is not wide.
    fn membership(&self, domains: &Domains, id: SetId, element: i64) -> Lit {
        let (set, universe) = &self.sets[id.index()];
        universe.index_of(element).map_or(Lit::FALSE, |index| domains.members(*set)[index])
    }
}
