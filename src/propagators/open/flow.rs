//! An open `global_cardinality` or `all_different` on subset bounds and sizes, as a flow (Dooms et
//! al., section 4). An index is a row, with an edge for each scope and value. The columns of a scope
//! are a group, whose number of rows is the size of the scope. Several scopes thus share one network,
//! as in van Hoeve and Régin, "Open constraints in a closed world", 2006.
//!
//! Domain consistent, and consistent on the bounds of the sizes. A reason is a cut: why its rows
//! cannot leave it, and the sizes that limit its room. O(edges) per run, and again for each row that
//! has lost its edge and for each value of a size. Clauses tie the edges to the variables.

use crate::engine::{Atom, Domains, IntVar, Outcome, Priority, Propagator, Subscriptions};
use crate::propagators::assignment::Network;

pub struct OpenFlow {
    network: Network,
    /// Groups, with their numbers of rows.
    sizes: Vec<(usize, IntVar)>,
    prunes_sizes_in_search: bool,
    premises: Vec<Atom>,
}

impl OpenFlow {
    /// Each size lies within the size of its set's universe.
    pub fn new(network: Network, sizes: Vec<(usize, IntVar)>) -> Self {
        Self { network, sizes, prunes_sizes_in_search: true, premises: Vec::new() }
    }

    /// Narrows the sizes only at the root, as that is most of the cost. It still reads them in search.
    pub fn narrowing_sizes_at_root_only(self) -> Self {
        Self { prunes_sizes_in_search: false, ..self }
    }

    fn prune_sizes(&mut self, domains: &mut Domains) -> Outcome {
        let Self { network, sizes, premises, .. } = self;
        for (&(group, size), sign) in sizes.iter().flat_map(|entry| [(entry, false), (entry, true)]) {
            if let Some(load) = network.stretch(domains, group, sign).map(i64::from) {
                premises.clear();
                blame_cut(network, domains, sizes.iter().filter(|other| other.0 != group), premises);
                domains.enforce(if sign { size.at_most(load) } else { size.at_least(load) }, &premises[..])?;
            }
        }
        Ok(())
    }
}

/// Adds why the rows in the network's cut cannot leave it, and those of `sizes` that limit its room.
fn blame_cut<'a>(
    network: &Network,
    domains: &Domains,
    sizes: impl IntoIterator<Item = &'a (usize, IntVar)>,
    premises: &mut Vec<Atom>,
) {
    for (own, mut exits) in network.confined_rows() {
        match own.filter(|own| domains.is_true(own.lit)) {
            // One literal says more briefly what the loss of all other scopes and values says.
            Some(own) => premises.extend(exits.next().map(|_| Atom::from(own.lit))),
            None => premises.extend(exits.map(|exit| Atom::from(!exit.lit))),
        }
    }
    for &(group, size) in sizes {
        let (least, most) = network.capacity(group);
        let bound = |is_most| if is_most { size.at_most(most.into()) } else { size.at_least(least.into()) };
        premises.extend(network.binding_end(group).map(bound));
    }
}

impl Propagator for OpenFlow {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.network.edges().iter().for_each(|edge| on.truth(!edge.lit));
        self.sizes.iter().for_each(|entry| on.bounds(entry.1));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for &(group, size) in &self.sizes {
            self.network.set_capacity(group, (domains.lb(size) as u32, domains.ub(size) as u32));
        }
        self.network.filter(domains, &mut self.premises, |network, domains, premises| {
            blame_cut(network, domains, &self.sizes, premises);
        })?;
        if self.prunes_sizes_in_search || domains.level() == 0 { self.prune_sizes(domains) } else { Ok(()) }
    }
}
