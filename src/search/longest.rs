//! The longest assignment without a failure, which search steers towards until it has a solution
//! (target phases: Biere and Fleury, "Chasing target phases", 2020).
//!
//! An integer is steered by value, as ruling out its other values one by one takes a level for each.

use super::Preference;
use super::target::{Target, approach};
use crate::engine::{Atom, Domains, Lit, Var};

#[derive(Default)]
pub struct LongestTrail {
    values: Target,
    record: usize,
}

impl LongestTrail {
    /// Lets a shorter assignment take over, so that search can leave a dead end.
    pub fn forget_record(&mut self) {
        self.record = 0;
    }

    pub fn note_failure(&mut self, domains: &Domains) {
        let fixed = domains.fixed_on_earlier_levels();
        if fixed.len() > self.record {
            self.record = fixed.len();
            for var in fixed.flatten() {
                match var {
                    Var::Bool(lit) => self.values.prefer(Preference::Lit(lit)),
                    Var::Int(x) => self.values.prefer(Preference::Value(x, domains.lb(x))),
                    Var::Set(_) => {}
                }
            }
        }
    }

    /// A decision on the unassigned `lit`, or on the integer that it describes.
    pub fn steer(&self, domains: &Domains, lit: Lit) -> Atom {
        let lit = self.values.orient(domains, lit);
        let goals = |x| self.values.value(x).into_iter().chain(domains.last_value(x));
        match (domains.canonical(lit.into()), domains.owner(lit)) {
            (Atom::AtLeast(x, bound), _) => {
                x.at_least(goals(x).next().filter(|&goal| goal <= domains.ub(x)).map_or(bound, |goal| goal.max(bound)))
            }
            (_, Var::Int(x)) if !lit.is_positive() => {
                goals(x).find_map(|goal| approach(domains, x, goal)).unwrap_or_else(|| {
                    lit.with_sign(domains.size(x) <= domains.context.tuning.search.max_size_for_exclusion).into()
                })
            }
            _ => lit.into(),
        }
    }
}
