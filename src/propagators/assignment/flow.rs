//! Each row takes one of its edges, and the number of rows in each column lies in a fixed range.
//! That is `all_different`, `inverse` and `global_cardinality`. In their open forms the columns of
//! each scope are a group, whose number of rows is the size of the scope.
//!
//! Domain consistent (Régin, "Generalized arc consistency for global cardinality constraint",
//! 1996), and consistent on the bounds of the sizes. A reason is a cut: the false edges that leave a
//! set of columns (Downing, Feydy and Stuckey, "Explaining flow-based propagation", 2012), and the
//! sizes that limit its room. O(edges) per run, and again for each row that has lost its edge and
//! for each value of a size. Other constraints see to it that each row takes exactly one edge.

use super::network::{Capacity, Network};
use crate::engine::{Atom, Because, Domains, IntVar, IntView, Lit, Outcome, Priority, Propagator, Subscriptions};

pub struct Flow {
    network: Network,
    /// A variable for each row, if the edges are its values. Otherwise each edge is watched.
    views: Option<Box<[IntView]>>,
    /// Groups, with their numbers of rows.
    sizes: Vec<(usize, IntVar)>,
    /// Edges that no flow uses, each with its column's component.
    useless: Vec<(u32, Lit)>,
    premises: Vec<Atom>,
}

impl Flow {
    /// Each of `rows` has the column and the literal of each value of its view.
    pub fn closed(views: &[IntView], rows: &[Vec<(u32, Lit)>], columns: Vec<Capacity>) -> Self {
        Self { views: Some(views.into()), ..Self::open(Network::new(rows, &[columns]), Vec::new()) }
    }

    /// No size may be negative, or too large for a [`Capacity`].
    pub fn open(network: Network, sizes: Vec<(usize, IntVar)>) -> Self {
        Self { network, views: None, sizes, useless: Vec::new(), premises: Vec::new() }
    }

    /// Sets the premises to those of the network's cut, without the size of the group `except`.
    fn blame_cut(&mut self, domains: &Domains, except: Option<usize>) {
        self.premises.clear();
        for (own, leaving) in self.network.confined_rows() {
            let start = self.premises.len();
            self.premises.extend(leaving.map(|edge| Atom::from(!edge.lit)));
            // An open row has an edge for each scope and value: too many to list where one will do.
            if let Some(own) = own.filter(|own| self.views.is_none() && domains.is_true(own.lit))
                && self.premises.len() > start
            {
                self.premises.truncate(start);
                self.premises.push(own.lit.into());
            }
        }
        for &(group, size) in self.sizes.iter().filter(|entry| Some(entry.0) != except) {
            let (least, most) = self.network.capacity(group);
            let bound = |is_most| if is_most { size.at_most(most.into()) } else { size.at_least(least.into()) };
            self.premises.extend(self.network.binding_end(group).map(bound));
        }
    }

    fn prune_edges(&mut self, domains: &mut Domains) -> Outcome {
        self.network.find_components(domains);
        let network = &self.network;
        self.useless.clear();
        for (edges, own) in network.rows() {
            if let Some(own) = own.filter(|own| !domains.is_true(own.lit)).map(|own| network.component(own)) {
                let edges = edges.iter().map(|&edge| (network.component(edge), edge.lit));
                self.useless.extend(edges.filter(|&(component, lit)| component != own && !domains.is_false(lit)));
            }
        }
        self.useless.sort_unstable();
        let useless = std::mem::take(&mut self.useless);
        let outcome = useless.chunk_by(|a, b| a.0 == b.0).try_for_each(|edges| {
            self.network.cut_around(edges[0].0);
            self.blame_cut(domains, None);
            let reason = self.premises[..].record(domains);
            edges.iter().try_for_each(|edge| domains.assign(!edge.1, reason))
        });
        self.useless = useless;
        outcome
    }

    fn prune_sizes(&mut self, domains: &mut Domains) -> Outcome {
        for (index, sign) in (0..self.sizes.len()).flat_map(|index| [(index, false), (index, true)]) {
            let (group, size) = self.sizes[index];
            if let Some(load) = self.network.stretch(domains, group, sign).map(i64::from) {
                self.blame_cut(domains, Some(group));
                domains.enforce(if sign { size.at_most(load) } else { size.at_least(load) }, &self.premises[..])?;
            }
        }
        Ok(())
    }
}

impl Propagator for Flow {
    fn subscribe(&self, on: &mut Subscriptions) {
        match &self.views {
            Some(views) => views.iter().for_each(|&view| on.domain_of(view)),
            None => self.network.edges().iter().for_each(|edge| on.truth(!edge.lit)),
        }
        self.sizes.iter().for_each(|entry| on.bounds(entry.1));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for &(group, size) in &self.sizes {
            self.network.set_capacity(group, (domains.lb(size) as u32, domains.ub(size) as u32));
        }
        if !self.network.repair(domains) {
            self.blame_cut(domains, None);
            return domains.fail(&self.premises[..]);
        }
        self.prune_edges(domains)?;
        self.prune_sizes(domains)
    }
}
