//! Picks machine code for the word-parallel kernels at run time, so that one binary is both portable and fast.
//! Baseline x86-64 has no instruction for counting bits.
//!
//! Wrap a kernel in [`accelerated`], and it is compiled twice: a plain copy, and one with the processor's bit and
//! vector instructions. Setting the environment variable `LENLEX_PLAIN_KERNELS` selects the plain copies on any
//! processor, which is how they are tested.

/// Runs `work` with the best instructions that the processor has. Only the code that is inlined into it gains, so
/// kernels are `#[inline(always)]`.
///
/// The two copies are never inlined themselves. A large routine with several callers should therefore call this
/// again, even if they all are kernels already: they then share its copies, which saves much time in compiling.
#[inline(always)]
pub fn accelerated<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[inline(never)]
        #[target_feature(enable = "popcnt,bmi1,bmi2,lzcnt,avx2")]
        fn vector_copy<R>(work: impl FnOnce() -> R) -> R {
            work()
        }

        // A second copy of each kernel would only make a debug executable slow to compile.
        if cfg!(any(test, not(debug_assertions))) && *USES_VECTOR_COPIES {
            // SAFETY: the processor has been found to have all the features that `vector_copy` enables.
            return unsafe { vector_copy(work) };
        }
    }
    plain_copy(work)
}

#[inline(never)]
fn plain_copy<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(target_arch = "x86_64")]
static USES_VECTOR_COPIES: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
    use std::is_x86_feature_detected as has;

    let is_supported = has!("popcnt") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("avx2");
    is_supported && std::env::var_os("LENLEX_PLAIN_KERNELS").is_none()
});
