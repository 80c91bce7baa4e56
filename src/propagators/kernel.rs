//! Posts a propagator so that it runs on the best instructions that the processor has.
//!
//! Lowering uses [`post_kernel`] in place of `Engine::post` for the propagators that spend their time counting bits.
//! Their `propagate` must be `#[inline(always)]`, as only inlined code is compiled with those instructions.

use crate::engine::{Atom, Domains, Engine, Outcome, Outline, Past, Priority, Propagator, PropagatorId, Subscriptions};
use crate::sets::accelerated;

/// Posts `kernel` so that its `propagate` is [`accelerated`].
pub fn post_kernel(engine: &mut Engine, kernel: impl Propagator + 'static) -> PropagatorId {
    engine.post(Accelerated(kernel))
}

struct Accelerated<P>(P);

impl<P: Propagator> Propagator for Accelerated<P> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.subscribe(on);
    }

    fn priority(&self) -> Priority {
        self.0.priority()
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        accelerated(
            #[inline(always)]
            || self.0.propagate(domains),
        )
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        self.0.explain(past, hint, bound, premises);
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        self.0.relax(domains, outline);
    }
}
