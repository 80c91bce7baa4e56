//! Constraints on very many variables with very many values, which make no literal for each pair.
//!
//! Telling `n` variables of each of `n` decisions takes quadratic time and memory, and an easy problem
//! needs none of it. So these propagators check every variable that is fixed, but may prune an unfixed
//! one only when it changes or search chooses it. Their reasons are lazy, and are about bounds.

mod circuit;
mod distinct_values;
mod image;
mod inverse;
mod item;
mod member;
mod taken;

pub use circuit::Chains;
pub use distinct_values::{DistinctValues, Eagerness};
pub use image::Image;
pub use inverse::Inverse;
pub use item::Item;
pub use member::Member;
