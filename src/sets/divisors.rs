//! The greatest common divisor.

/// For numbers that are not negative. It is 0 only if both are.
pub fn gcd(a: i128, b: i128) -> i128 {
    match (a, b) {
        (1, _) | (_, 0) => a,
        _ => gcd(b, a % b),
    }
}
