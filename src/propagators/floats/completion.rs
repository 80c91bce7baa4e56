//! Once all discrete variables of a continuous system are fixed, finds its floats or fails.
//!
//! That checks the constraint. A run solves a linear program, or searches boxes if the system is not linear. If
//! neither settles it, the node fails and the domains are marked as cut, so that no proof rests on it.

use std::rc::Rc;

use super::bridge::tied;
use super::{Bridge, FloatSolution};
use crate::continuous::{Contraction, Decision, Interval, Side, Witness, decide};
use crate::engine::{Domains, Outcome, Priority, Propagator, Subscriptions};
use crate::model::{Level, TOLERANCE};

pub struct Completion {
    bridge: Rc<Bridge>,
    /// The last solution, with the bounds of the given variables for which it was found.
    last: Option<(Vec<Interval>, Witness)>,
}

impl Completion {
    pub fn new(bridge: Rc<Bridge>) -> Self {
        Self { bridge, last: None }
    }

    fn publish(&self, domains: &Domains, bounds: &[Interval], witness: &Witness) {
        let Bridge { system, floats, .. } = &*self.bridge;
        let mut open = floats.iter().filter(|(own, is_shown)| *is_shown && !witness.is_computed[*own]).peekable();
        let is_unique = system.objective.is_some() || open.peek().is_none() || {
            let mut contraction = Contraction::new(domains.context.tuning.floats);
            contraction.reset(bounds);
            let is_pinned = |range: Interval| range.is_finite() && range.width() <= TOLERANCE * range.size().max(1.0);
            contraction.run_all(system).is_ok() && open.all(|own| is_pinned(contraction.bounds[own.0]))
        };
        let values = floats.iter().map(|own| witness.point[own.0]).collect();
        let Witness { level, is_unbounded, .. } = *witness;
        self.bridge.solution.replace(FloatSolution { values, level, is_unbounded, is_unique });
    }
}

impl Propagator for Completion {
    fn subscribe(&self, on: &mut Subscriptions) {
        tied(&self.bridge.channels).for_each(|(_, channel)| channel.subscribe(on));
    }

    fn priority(&self) -> Priority {
        Priority::Exponential
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let bridge = &*self.bridge;
        if !tied(&bridge.channels).all(|(_, channel)| channel.is_fixed(domains)) {
            return Ok(());
        }
        let (mut bounds, level) = (bridge.root.clone(), bridge.cost().map_or(Level::MAX, |cost| domains.ub(cost)));
        let given = || tied(&bridge.channels).filter(|own| Some(own.0) != bridge.system.objective);
        given().for_each(|(variable, channel)| bounds[variable] = channel.range(domains));
        let known = self.last.as_ref().filter(|last| last.0 == bounds).map(|last| &last.1);
        let decision = match known {
            Some(witness) if witness.level <= level => None,
            Some(witness) if witness.is_optimal => Some(Decision::Refuted(given().map(|own| own.0).collect())),
            _ => Some(decide(&bridge.system, &bounds, level, &domains.context)),
        };
        match decision {
            None => {}
            Some(Decision::Solved(witness)) => {
                self.publish(domains, &bounds, &witness);
                self.last = Some((bounds, witness));
            }
            Some(Decision::Refuted(variables)) => {
                let culprits = variables.into_iter().chain(bridge.system.objective);
                return bridge
                    .fail(domains, &culprits.flat_map(|own| Side::BOTH.map(|side| (own, side))).collect::<Vec<_>>());
            }
            Some(Decision::Undecided) => {
                domains.mark_cut();
                let all: Vec<_> = tied(&bridge.channels).flat_map(|own| Side::BOTH.map(|side| (own.0, side))).collect();
                return bridge.fail(domains, &all);
            }
        }
        domains.set_cell(self.bridge.is_solved, 1);
        Ok(())
    }
}
