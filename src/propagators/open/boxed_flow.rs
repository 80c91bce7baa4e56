//! The network of an open constraint, as a filter on a box for each scope (Dooms et al., section 4).
//!
//! It is exact. A question starts from the flow of the one before, and takes O(edges) for each row
//! that must move. The supports take O(edges).

use crate::engine::{Atom, Domains, Lazy, Outcome, Past, SetVar, Subscriptions};
use crate::propagators::assignment::{Edge, Gate, Network};
use crate::propagators::set::{BoxFilter, SetBox};

pub struct BoxedFlow {
    pub(super) network: Network,
    /// By scope: its group in the network.
    pub(super) groups: Box<[usize]>,
    /// By row: its element in the scopes' universe, if it has one.
    pub(super) elements: Box<[Option<usize>]>,
    /// By edge.
    is_supported: Box<[bool]>,
    pub(super) barriers: Barriers,
}

/// The groups that the current boxes keep each row out of.
pub(super) struct Barriers {
    /// By column.
    groups: Box<[u32]>,
    group_count: usize,
    /// By row, and then by group.
    is_barred: Box<[bool]>,
}

impl Barriers {
    pub fn gate<'a>(&'a self, domains: &'a Domains) -> impl Gate + 'a {
        (self, domains)
    }
}

impl Gate for (&Barriers, &Domains) {
    #[inline(always)]
    fn is_open(&self, edge: Edge) -> bool {
        let Barriers { groups, group_count, is_barred } = self.0;
        self.1.is_open(edge) && !is_barred[edge.row as usize * group_count + groups[edge.column as usize] as usize]
    }

    #[inline(always)]
    fn is_taken(&self, edge: Edge) -> bool {
        self.1.is_taken(edge)
    }
}

impl BoxedFlow {
    /// Each element that a scope can hold must have a row.
    pub fn new(network: Network, groups: Box<[usize]>, elements: Box<[Option<usize>]>) -> Self {
        let (mut by_column, group_count) = (vec![0; network.node_count()], network.group_count());
        network.edges().iter().for_each(|&edge| by_column[edge.column as usize] = network.group_of(edge) as u32);
        let is_barred = vec![false; elements.len() * group_count].into();
        let barriers = Barriers { groups: by_column.into(), group_count, is_barred };
        Self { is_supported: vec![false; network.edges().len()].into(), network, groups, elements, barriers }
    }

    /// Limits the network to `boxes`, and leaves the flow as it is.
    pub(super) fn confine<const W: usize>(&mut self, boxes: &[SetBox<W>]) {
        let Barriers { group_count, is_barred, .. } = &mut self.barriers;
        is_barred.fill(false);
        for (&group, &SetBox { lattice, least, most }) in self.groups.iter().zip(boxes) {
            self.network.set_capacity(group, (least as u32, most as u32));
            for (row, element) in is_barred.chunks_mut(*group_count).zip(&self.elements) {
                match *element {
                    Some(element) if lattice.required.contains(element) => {
                        row.iter_mut().enumerate().for_each(|(other, is_barred)| *is_barred |= other != group);
                    }
                    Some(element) if lattice.possible.contains(element) => {}
                    _ => row[group] = true,
                }
            }
        }
    }

    pub(super) fn watch_edges(&self, on: &mut Subscriptions) {
        self.network.edges().iter().for_each(|edge| on.truth(!edge.lit));
    }

    pub(super) fn blame_edges(&self, past: &Past, premises: &mut Vec<Atom>) {
        for (edges, _) in self.network.rows() {
            match edges.iter().find(|edge| past.is_true(edge.lit)) {
                Some(taken) => premises.push(taken.lit.into()),
                None => premises.extend(edges.iter().filter(|e| past.is_true(!e.lit)).map(|e| Atom::from(!e.lit))),
            }
        }
    }
}

impl<const W: usize> BoxFilter<W> for BoxedFlow {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.watch_edges(on);
    }

    fn blame(&self, past: &Past, premises: &mut Vec<Atom>) {
        self.blame_edges(past, premises);
    }

    fn is_feasible(&mut self, domains: &Domains, boxes: &[SetBox<W>]) -> bool {
        self.confine(boxes);
        self.network.repair(&self.barriers.gate(domains))
    }

    fn forget_supports(&mut self) {
        self.is_supported.fill(false);
    }

    fn note_supports(&mut self, domains: &Domains) {
        let (network, gate) = (&mut self.network, self.barriers.gate(domains));
        network.find_components(&gate);
        let mut marks = self.is_supported.iter_mut();
        for (edges, own) in network.rows() {
            let own = own.map(|own| network.component(own));
            for (&edge, is_supported) in edges.iter().zip(&mut marks) {
                *is_supported = *is_supported || (Some(network.component(edge)) == own && gate.is_open(edge));
            }
        }
    }

    /// Clauses pass the loss of edges on to the scopes and the integers.
    fn prune(&self, domains: &mut Domains, _: &[SetVar], because: Lazy) -> Outcome {
        let mut unsupported = self.network.edges().iter().zip(&self.is_supported).filter(|entry| !entry.1);
        unsupported.try_for_each(|(edge, _)| domains.assign(!edge.lit, because))
    }
}
