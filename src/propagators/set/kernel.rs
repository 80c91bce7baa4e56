//! Picks machine code for the word-parallel propagators at run time, so that one binary is both
//! portable and fast. Baseline x86-64 has no instruction for counting bits.

use crate::engine::{Engine, Propagator, PropagatorId};

/// Posts `kernel`, whose `propagate` should be `#[inline(always)]` so that it is compiled twice.
pub fn post_kernel(engine: &mut Engine, kernel: impl Propagator + 'static) -> PropagatorId {
    #[cfg(target_arch = "x86_64")]
    if x86::is_supported() {
        return engine.post(x86::Accelerated(kernel));
    }
    engine.post(kernel)
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::is_x86_feature_detected as has;

    use crate::engine::{Atom, Domains, Outcome, Past, Priority, Propagator, Subscriptions};

    pub fn is_supported() -> bool {
        has!("popcnt") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("avx2")
    }

    /// Only made where [`is_supported`].
    pub struct Accelerated<P>(pub P);

    #[target_feature(enable = "popcnt,bmi1,bmi2,lzcnt,avx2")]
    fn propagate(kernel: &mut impl Propagator, domains: &mut Domains) -> Outcome {
        kernel.propagate(domains)
    }

    impl<P: Propagator> Propagator for Accelerated<P> {
        fn subscribe(&self, on: &mut Subscriptions) {
            self.0.subscribe(on);
        }

        fn priority(&self) -> Priority {
            self.0.priority()
        }

        fn propagate(&mut self, domains: &mut Domains) -> Outcome {
            // SAFETY: `post_kernel` alone makes this type, after it has detected the same features.
            unsafe { propagate(&mut self.0, domains) }
        }

        fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
            self.0.explain(past, hint, bound, premises);
        }
    }
}
