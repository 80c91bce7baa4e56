//! Keeps a set's family in step with its elements and its size, so that the propagators on those
//! work on a diagram variable (Pekczynski, section 4.2.1).
//!
//! At its fixpoint the family lies within the subset and size bounds, and those are its hull.
//! O(nodes) per run, times the greatest size when a size bound cuts the family.

use std::rc::Rc;

use super::{SCOPE, assign_agreed, assignment, bound_size, run_budget, sized};
use crate::engine::{Domains, IntVar, Lit, Outcome, Priority, Propagator, SetVar, Subscriptions, Trigger};
use crate::sets::Diagram;

pub struct FamilyView {
    set: SetVar,
    members: Box<[Lit]>,
    size: Option<IntVar>,
    /// Whether the size bounds have proved too costly to put into the family.
    ignores_size: bool,
}

impl FamilyView {
    /// The domain of `size` must lie within the size of the universe.
    pub fn new(domains: &Domains, set: SetVar, size: Option<IntVar>) -> Self {
        Self { set, members: domains.members(set).into(), size, ignores_size: false }
    }

    /// The part of the family that fits the other stores. `None` if that is over the budget.
    fn fitting(&mut self, domains: &Domains) -> Option<Diagram> {
        let budget = run_budget(domains);
        let family = domains.family(self.set)?.intersection(&assignment(domains, &self.members), &budget)?;
        let Some(size) = self.size.filter(|_| !self.ignores_size && !family.is_empty()) else { return Some(family) };
        let (least, most) = family.size_range();
        if domains.lb(size) <= least as i64 && most as i64 <= domains.ub(size) {
            return Some(family);
        }
        let cut = sized(domains, family.levels(), size, &budget).and_then(|sized| family.intersection(&sized, &budget));
        self.ignores_size = cut.is_none();
        cut.or(Some(family))
    }
}

impl Propagator for FamilyView {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Refined(self.set));
        on.elements(self.set);
        self.size.inspect(|&size| on.bounds(size));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let Some(family) = self.fitting(domains) else { return Ok(()) };
        assign_agreed(domains, &family, &self.members)?;
        self.size.map_or(Ok(()), |size| bound_size(domains, size, &family))?;
        domains.refine(self.set, Rc::new(family), SCOPE)
    }
}
