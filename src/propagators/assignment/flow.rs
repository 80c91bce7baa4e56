//! Each row takes one of its edges, and the number of rows in each column lies in a fixed range.
//! That is `all_different`, `inverse` and `global_cardinality`.
//!
//! Domain consistent (Régin, "Generalized arc consistency for global cardinality constraint",
//! 1996). A reason is a cut: the false edges that leave a set of columns (Downing, Feydy and
//! Stuckey, "Explaining flow-based propagation", 2012). O(edges) per run, and again for each row
//! that has lost its edge. The rows' own variables see to it that each takes exactly one.

use super::network::{Capacity, Network};
use crate::engine::{Atom, Domains, IntView, Lit, Outcome, Priority, Propagator, Subscriptions};

pub struct Flow {
    views: Box<[IntView]>,
    network: Network,
    premises: Vec<Atom>,
}

impl Flow {
    /// Each of `rows` has the column and the literal of each value of its view.
    pub fn new(views: &[IntView], rows: &[Vec<(u32, Lit)>], columns: Vec<Capacity>) -> Self {
        Self { views: views.into(), network: Network::new(rows, &[columns]), premises: Vec::new() }
    }
}

impl Propagator for Flow {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.views.iter().for_each(|&view| on.domain_of(view));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.network.filter(domains, &mut self.premises, |network, _, premises| {
            for (_, exits) in network.confined_rows() {
                premises.extend(exits.map(|exit| Atom::from(!exit.lit)));
            }
        })
    }
}
