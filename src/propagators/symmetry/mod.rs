//! Constraints that keep one of each class of symmetric assignments.
//!
//! `lower::lexleader` posts them: orders, which prune values, and a leader check, which rejects what the orders let
//! through.

mod leader;
mod order;
mod sequence;
mod term;

pub use leader::{Blame, Effort, Incidence, Leader, Orbit, Table, TailLeader, Values, least_image};
pub use order::Order;
pub use sequence::Sequence;
pub use term::Term;
