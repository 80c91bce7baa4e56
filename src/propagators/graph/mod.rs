//! Constraints on the chosen part of a graph, and on flows through one.

mod dominators;
mod flow_cost;
mod no_cycle;
mod reachability;

pub use flow_cost::MinCostFlow;
pub use no_cycle::NoCycle;
pub use reachability::Reachability;

use crate::engine::Link;

/// By node: the indices of the arcs that have it at the `end` given, which is 0 for the tail and 1 for the head.
fn arcs_by_node(node_count: usize, arcs: &[Link], end: usize) -> Vec<Vec<usize>> {
    let mut lists = vec![Vec::new(); node_count];
    arcs.iter().enumerate().for_each(|(index, arc)| lists[arc.ends[end]].push(index));
    lists
}
