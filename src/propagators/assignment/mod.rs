//! Constraints on which items take which values: all different, cardinalities and circuits.

mod circuit;
mod components;
mod flow;
mod hall;

pub use circuit::{Connectivity, Digraph, NoSubtour};
pub use flow::Flow;
pub use hall::HallIntervals;
