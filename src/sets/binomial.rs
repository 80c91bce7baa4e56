//! How many subsets of one size there are.
//!
//! The counting propagators call [`binomial`] to compare the sets that are needed with those that exist.

/// Saturates at `i64::MAX`.
pub fn binomial(n: i64, k: i64) -> i64 {
    if k < 0 || k > n {
        return 0;
    }
    let step = |product: i64, i: i64| i64::try_from(i128::from(product) * i128::from(n - i) / i128::from(i + 1)).ok();
    (0..k.min(n - k)).try_fold(1, step).unwrap_or(i64::MAX)
}
