//! What tests need to see and do, and the solver does not.
//!
//! The tests list the inferences on the trail with their reasons, and try to refute each with a known solution.

use super::Engine;
use crate::engine::analysis::Explainer;
use crate::engine::domains::Event;
use crate::engine::reason::Reason;
use crate::engine::{Atom, Lazy, Lit, SetVar};
use crate::sets::{Bits, Side};

impl Engine {
    pub fn awaits_choices(&self) -> bool {
        self.scheduler.awaits_choices()
    }

    /// Opens a level with no decision.
    pub fn open_level(&mut self) {
        self.domains.push_level();
    }

    /// Opens a level with a length-lex bound that lies within the interval.
    pub fn decide_length_lex(&mut self, set: SetVar, side: Side, bound: Bits<1>) {
        self.domains.push_level();
        let start = self.domains.trail.len();
        self.domains.narrow(set, side, bound, Lazy(0)).unwrap();
        self.domains.trail[start..].iter_mut().for_each(|entry| entry.reason = Reason::Unrecorded);
    }

    /// Every inference of the current level as premises and conclusion, with each weaker bound that it
    /// could be asked about. If `has_failed`, the failure too, concluding false.
    pub fn inferences(&self, has_failed: bool) -> Vec<(Vec<Atom>, Atom)> {
        self.inferences_from(self.domains.trail.len() - self.domains.changes_on_level(), has_failed)
    }

    /// Likewise, on all levels.
    pub fn all_inferences(&self) -> Vec<(Vec<Atom>, Atom)> {
        self.inferences_from(1, false)
    }

    fn inferences_from(&self, start: usize, has_failed: bool) -> Vec<(Vec<Atom>, Atom)> {
        let explainer = Explainer { domains: &self.domains, clauses: &self.clauses, propagators: &self.propagators };
        let mut inferences = Vec::new();
        for (position, entry) in self.domains.trail.iter().enumerate().skip(start) {
            let mut conclusions = vec![self.domains.atom_at(position)];
            if let Event::Bound(change) = entry.event {
                let change = self.domains.bound_changes[change as usize];
                conclusions.extend((change.old + 1..change.new).take(4).map(|value| change.var.at_least(value)));
            }
            for conclusion in conclusions {
                let bound = if let Atom::AtLeast(_, value) = conclusion { value } else { 0 };
                let mut premises = Vec::new();
                if explainer.explain(entry.reason, position, bound, &mut premises) {
                    inferences.push((premises, conclusion));
                }
            }
        }
        let mut premises = Vec::new();
        if has_failed && explainer.explain_failure(&mut premises) {
            inferences.push((premises, Lit::FALSE.into()));
        }
        inferences
    }
}
