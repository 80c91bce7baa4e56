//! Constraints on which items take which values: all different, cardinalities, bins and circuits.
//!
//! The lowering of integer globals posts these beside the clauses that check a constraint. The flow network also serves
//! the open constraints.

mod bins;
mod circuit;
mod flow;
mod hall;
mod network;
mod value_count;

pub use bins::{Bin, EnoughBins};
pub use circuit::{Connectivity, Digraph, NoSubtour};
pub use flow::Flow;
pub use hall::HallIntervals;
pub use network::{Capacity, Edge, Gate, Network, UNLIMITED};
pub use value_count::ValueCount;
