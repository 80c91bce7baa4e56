//! Constraints that keep one of each class of symmetric assignments.

mod leader;
mod order;
mod sequence;
mod term;

pub use leader::{Blame, Effort, Incidence, Leader, Orbit, Table, Values};
pub use order::Order;
pub use sequence::Sequence;
pub use term::Term;
