//! Picks machine code for the word-parallel kernels at run time, so that one binary is both
//! portable and fast. Baseline x86-64 has no instruction for counting bits.

use crate::engine::{Atom, Domains, Engine, Outcome, Past, Priority, Propagator, PropagatorId, Subscriptions};

/// Runs `work` with the processor's bit and vector instructions. Only the code that is inlined
/// into it gains, so kernels are `#[inline(always)]`.
#[inline(always)]
pub fn accelerated<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        use std::is_x86_feature_detected as has;
        use std::sync::LazyLock;

        static IS_SUPPORTED: LazyLock<bool> =
            LazyLock::new(|| has!("popcnt") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("avx2"));

        #[target_feature(enable = "popcnt,bmi1,bmi2,lzcnt,avx2")]
        fn run<R>(work: impl FnOnce() -> R) -> R {
            work()
        }

        // A second copy of each kernel would only make a debug build slow to compile.
        if !cfg!(debug_assertions) && *IS_SUPPORTED {
            // SAFETY: the processor has been found to have all the features that `run` enables.
            return unsafe { run(work) };
        }
    }
    work()
}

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
}
