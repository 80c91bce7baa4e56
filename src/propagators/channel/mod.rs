//! Constraints that tie sets to integers and to other sets' elements.
//!
//! The lowering of set globals posts them. Some keep a log of their inferences, from which they explain them later.

mod distinct;
mod inference_log;
mod interval_sum;
mod mirror;
mod occurs;
mod sized_sum;

pub use distinct::Distinct;
pub use interval_sum::IntervalSum;
pub use mirror::Mirror;
pub use occurs::{Occurs, Support};
pub use sized_sum::SizedSum;
