//! No cycle of the orders whose conditions hold joins two nodes that must differ.
//!
//! A cycle such as `a < b < a` on sets prunes nothing, and search would refute it one set at a time. This
//! only fails, and is redundant. O(arcs log arcs) per run.

use crate::engine::{Atom, Domains, Lit, Outcome, Priority, Propagator, Subscriptions};
use crate::sets::Graph;

/// A statement about two nodes, and the condition under which it holds.
pub type Relation = ([u32; 2], Lit);

pub struct OrderCycles {
    node_count: usize,
    /// The first node is at most the second.
    orders: Vec<Relation>,
    differences: Vec<Relation>,
    graph: Graph,
}

impl OrderCycles {
    /// Keeps the relations that lie on a cycle when all conditions hold.
    pub fn new(node_count: usize, mut orders: Vec<Relation>, mut differences: Vec<Relation>) -> Self {
        let mut graph = Graph::default();
        graph.find_components_of(node_count, orders.iter().map(|order| order.0));
        orders.retain(|order| graph.are_connected(order.0));
        differences.retain(|difference| graph.are_connected(difference.0));
        Self { node_count, orders, differences, graph }
    }

    /// The number of relations that a run looks at, or 0 if it can never fail.
    pub fn size(&self) -> usize {
        if self.differences.is_empty() { 0 } else { self.orders.len() + self.differences.len() }
    }
}

impl Propagator for OrderCycles {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.orders.iter().chain(&self.differences).for_each(|relation| on.truth(relation.1));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let holds = |relation: &&Relation| domains.is_true(relation.1);
        self.graph.find_components_of(self.node_count, self.orders.iter().filter(holds).map(|order| order.0));
        let graph = &self.graph;
        let Some(&([node, _], differ)) =
            self.differences.iter().filter(holds).find(|entry| graph.are_connected(entry.0))
        else {
            return Ok(());
        };
        let cycle = self
            .orders
            .iter()
            .filter(holds)
            .filter(|order| order.0.iter().all(|&end| graph.are_connected([node, end])));
        let premises: Vec<Atom> = cycle.map(|order| order.1).chain([differ]).map(Atom::from).collect();
        domains.fail(&premises[..])
    }
}
