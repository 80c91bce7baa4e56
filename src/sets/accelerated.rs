//! Picks machine code for the word-parallel kernels at run time, so that one binary is both
//! portable and fast. Baseline x86-64 has no instruction for counting bits.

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
