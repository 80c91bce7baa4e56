//! The most that a file may ask for. Without these, a line of input could take any amount of stack or
//! memory. `docs/reference/limits.md` states them.
//!
//! The front ends and the builder compare with them before they allocate or recurse, and report a located error.

/// Of arrays and annotations, and of the parentheses in a formula. Reading them recurses.
pub const DEEPEST_NESTING: usize = 200;

/// The most elements in an array of integer literals, and in any other.
pub const LONGEST_INTEGER_LIST: usize = 1 << 27;
pub const LONGEST_LIST: usize = 1 << 24;

/// How many variables arrays without a list of elements may declare in all.
pub const MOST_IMPLICIT_VARIABLES: u64 = 1 << 24;

/// The most elements in the universe of a set variable.
pub const LARGEST_UNIVERSE: u128 = 1 << 31;
/// The same for a set in a global constraint, since that keeps state for each element.
pub const LARGEST_UNIVERSE_IN_GLOBALS: u128 = 1 << 24;
/// The same for all such sets together.
pub const MOST_ELEMENTS_IN_GLOBALS: u128 = 1 << 29;

pub const NESTED_TOO_DEEPLY: &str = "arrays and annotations may nest at most 200 deep";

pub const TOO_LONG: &str =
    "this array is too long; one may have 16777216 elements, or 134217728 if all are integer literals";

pub const OUT_OF_RANGE: &str =
    "this number is out of range; integers must lie in -9223372036854775808..9223372036854775807";
