//! Narrows the continuous variables by interval arithmetic, and passes on what that says of the discrete ones.
//!
//! It is weaker than hull consistency, and does not check the constraint. Each run starts from the root's bounds, and
//! so costs about as much as the system is long.

use std::rc::Rc;

use super::Bridge;
use super::bridge::tied;
use crate::continuous::{Contraction, Side};
use crate::engine::{Domains, Outcome, Priority, Propagator, Subscriptions};

pub struct Narrowing {
    bridge: Rc<Bridge>,
    contraction: Contraction,
}

impl Narrowing {
    pub fn new(domains: &Domains, bridge: Rc<Bridge>) -> Self {
        Self { bridge, contraction: Contraction::new(domains.context.tuning.floats) }
    }
}

impl Propagator for Narrowing {
    fn subscribe(&self, on: &mut Subscriptions) {
        tied(&self.bridge.channels).for_each(|(_, channel)| channel.subscribe(on));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let (Self { bridge, contraction }, mut inferences) = (self, Vec::new());
        let system = &bridge.system;
        contraction.reset(&bridge.root);
        let assumed = tied(&bridge.channels)
            .try_for_each(|(own, channel)| contraction.assume(system, own, channel.range(domains)));
        if assumed.and_then(|()| contraction.run(system)).is_err() {
            return bridge.fail(domains, &contraction.explain_failure(system));
        }
        for ((variable, channel), side) in tied(&bridge.channels).flat_map(|own| Side::BOTH.map(|side| (own, side))) {
            if let Some(atom) = channel.conclusion(domains, side, contraction.bounds[variable].end(side)) {
                inferences.push((atom, bridge.premises(domains, &contraction.explain(system, &[(variable, side)]))));
            }
        }
        inferences.into_iter().try_for_each(|(atom, premises)| domains.enforce(atom, &premises[..]))
    }
}
