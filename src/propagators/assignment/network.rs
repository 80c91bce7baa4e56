//! A flow network in which each row takes one edge to a column, and the columns form groups. The
//! number of rows in each column and in each group lies in a range.
//!
//! The flow outlives changes to edges and ranges, and is repaired with one path for each row that
//! must move, in O(edges). Whatever cannot be done leaves a *cut*: nodes whose rows cannot leave
//! them, and which have room for no more.

use std::ops::Range;

use crate::engine::{Atom, Because, Domains, Lit, Outcome};
use crate::sets::Graph;

const NONE: u32 = u32::MAX;

/// The least and the greatest number of rows.
pub type Capacity = (u32, u32);
pub const UNLIMITED: Capacity = (0, u32::MAX);

#[derive(Clone, Copy)]
pub struct Edge {
    pub row: u32,
    pub column: u32,
    pub lit: Lit,
}

/// Says which edges a flow may use.
pub trait Gate {
    fn is_open(&self, edge: Edge) -> bool;
    /// Whether its row can have no other.
    fn is_taken(&self, edge: Edge) -> bool;
}

impl Gate for Domains {
    #[inline(always)]
    fn is_open(&self, edge: Edge) -> bool {
        !self.is_false(edge.lit)
    }

    #[inline(always)]
    fn is_taken(&self, edge: Edge) -> bool {
        self.is_true(edge.lit)
    }
}

#[derive(Clone)]
struct Row {
    edges: Range<usize>,
    /// The edge that it has in the current flow, which backtracking leaves valid.
    edge: Option<Edge>,
    /// Its neighbours in its column's list.
    previous: u32,
    next: u32,
}

/// How a search for a path came to a node.
#[derive(Clone, Copy)]
enum Entry {
    Start,
    Node(u32),
    Edge(Edge),
}

/// A column, a group, or the sink that all groups drain into.
#[derive(Clone)]
struct Node {
    least: u32,
    most: u32,
    load: u32,
    parent: u32,
    children: Range<u32>,
    first_row: u32,
    entry: Entry,
}

#[derive(Clone)]
pub struct Network {
    edges: Vec<Edge>,
    rows: Vec<Row>,
    /// The columns, then the groups, then the sink.
    nodes: Vec<Node>,
    first_group: usize,
    /// The residual graph on the nodes.
    graph: Graph,
    /// By node: whether it is in the cut.
    is_reached: Vec<bool>,
    /// The row that found no place, which belongs to the cut.
    stranded: u32,
    queue: Vec<u32>,
    /// Edges that no flow uses, each with its column's component.
    useless: Vec<(u32, Lit)>,
}

impl Network {
    /// A row is its edges, each a column and a literal. A group is its columns, which are numbered
    /// on from those of the group before.
    pub fn new(rows: &[Vec<(u32, Lit)>], groups: &[Vec<Capacity>]) -> Self {
        let node = |(least, most), parent: usize, children: Range<usize>| {
            let (parent, children) = (parent as u32, children.start as u32..children.end as u32);
            Node { least, most, load: 0, parent, children, first_row: NONE, entry: Entry::Start }
        };
        let first_group = groups.iter().map(Vec::len).sum();
        let (sink, mut nodes, mut upper) = (first_group + groups.len(), Vec::new(), Vec::new());
        for (columns, group) in groups.iter().zip(first_group..) {
            upper.push(node(UNLIMITED, sink, nodes.len()..nodes.len() + columns.len()));
            nodes.extend(columns.iter().map(|&capacity| node(capacity, group, 0..0)));
        }
        nodes.extend(upper.into_iter().chain([node((0, 0), sink, first_group..sink)]));

        let mut edges = Vec::new();
        let rows = rows.iter().zip(0..).map(|(own, row)| {
            edges.extend(own.iter().map(|&(column, lit)| Edge { row, column, lit }));
            Row { edges: edges.len() - own.len()..edges.len(), edge: None, previous: NONE, next: NONE }
        });
        let (rows, is_reached, (graph, queue, useless)) = (rows.collect(), vec![false; sink + 1], Default::default());
        Self { edges, rows, nodes, first_group, graph, is_reached, stranded: NONE, queue, useless }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn group_count(&self) -> usize {
        self.sink() - self.first_group
    }

    fn sink(&self) -> usize {
        self.nodes.len() - 1
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The edges of each row, and the one that it has in the flow.
    pub fn rows(&self) -> impl Iterator<Item = (&[Edge], Option<Edge>)> {
        self.rows.iter().map(|row| (&self.edges[row.edges.clone()], row.edge))
    }

    #[inline(always)]
    pub fn group_of(&self, edge: Edge) -> usize {
        self.nodes[edge.column as usize].parent as usize - self.first_group
    }

    pub fn capacity(&self, group: usize) -> Capacity {
        let node = &self.nodes[self.first_group + group];
        (node.least, node.most)
    }

    pub fn set_capacity(&mut self, group: usize, capacity: Capacity) {
        let node = &mut self.nodes[self.first_group + group];
        (node.least, node.most) = capacity;
    }

    /// Fails if there is no flow, and otherwise closes the edges that none uses. `blame` must add why
    /// the current cut is full.
    #[inline(always)]
    pub fn filter(
        &mut self,
        domains: &mut Domains,
        premises: &mut Vec<Atom>,
        mut blame: impl FnMut(&Self, &Domains, &mut Vec<Atom>),
    ) -> Outcome {
        if !self.repair(domains) {
            premises.clear();
            blame(self, domains, premises);
            return domains.fail(&premises[..]);
        }
        self.find_useless_edges(domains);
        self.stranded = NONE;
        for edges in self.useless.chunk_by(|a, b| a.0 == b.0) {
            // Whatever a component leads to is full, which keeps other rows out of it.
            self.graph.reach(edges[0].0, &mut self.is_reached);
            premises.clear();
            blame(self, domains, premises);
            let reason = premises[..].record(domains);
            edges.iter().try_for_each(|edge| domains.assign(!edge.1, reason))?;
        }
        Ok(())
    }

    fn find_useless_edges(&mut self, domains: &Domains) {
        self.find_components(domains);
        self.useless.clear();
        let component = |edge: Edge| self.graph.component[edge.column as usize];
        let may_lose_edges = |own: &Edge| self.graph.has_exit[own.column as usize] && !domains.is_taken(*own);
        for row in &self.rows {
            if let Some(own) = row.edge.filter(may_lose_edges).map(component) {
                let open = self.edges[row.edges.clone()].iter().filter(|&&edge| domains.is_open(edge));
                self.useless.extend(open.map(|&edge| (component(edge), edge.lit)).filter(|edge| edge.0 != own));
            }
        }
        self.useless.sort_unstable();
    }

    /// Makes the flow feasible, or else leaves a cut that is over full.
    pub fn repair(&mut self, gate: &impl Gate) -> bool {
        for row in 0..self.rows.len() {
            if self.rows[row].edge.is_some_and(|edge| !gate.is_open(edge)) {
                self.unlink(row as u32);
            }
        }
        let sink = self.sink() as u32;
        (0..self.rows.len()).all(|row| self.rows[row].edge.is_some() || self.augment(gate, row as u32, NONE, sink))
            && (0..sink).all(|node| self.balance(gate, node))
    }

    /// Gives `group` as many rows as can be if `sign`, else as few. If that falls short of its
    /// capacity, returns the number and leaves a cut. The flow must be feasible.
    pub fn stretch(&mut self, gate: &impl Gate, group: usize, sign: bool) -> Option<u32> {
        let (node, capacity @ (least, most)) = (self.first_group + group, self.capacity(group));
        self.set_capacity(group, if sign { (most, most) } else { (least, least) });
        let is_stuck = !self.balance(gate, node as u32);
        self.set_capacity(group, capacity);
        is_stuck.then_some(self.nodes[node].load)
    }

    /// Brings the load of `node` into its range, and takes no other further from its own.
    fn balance(&mut self, gate: &impl Gate, node: u32) -> bool {
        loop {
            let Node { least, most, load, parent, .. } = self.nodes[node as usize];
            if (least..=most).contains(&load) {
                return true;
            }
            let (source, target) = if load < least { (parent, node) } else { (node, parent) };
            if !self.augment(gate, NONE, source, target) {
                return false;
            }
        }
    }

    /// Shifts rows along a path to `target`, from `free_row` or from `source`, one of which is `NONE`.
    fn augment(&mut self, gate: &impl Gate, free_row: u32, source: u32, target: u32) -> bool {
        self.is_reached.fill(false);
        self.queue.clear();
        self.stranded = free_row;
        let mut is_found =
            if free_row == NONE { self.enter(source, Entry::Start, target) } else { self.scan(gate, free_row, target) };
        let mut scanned = 0;
        while !is_found {
            let Some(&node) = self.queue.get(scanned) else { return false };
            scanned += 1;
            let mut children = self.nodes[node as usize].children.clone();
            is_found = children.any(|child| self.has_surplus(child) && self.enter(child, Entry::Node(node), target));
            let mut row = self.nodes[node as usize].first_row;
            while !is_found && row != NONE {
                is_found = self.scan(gate, row, target);
                row = self.rows[row as usize].next;
            }
        }
        self.shift_rows(target);
        true
    }

    #[inline(always)]
    fn scan(&mut self, gate: &impl Gate, row: u32, target: u32) -> bool {
        for index in self.rows[row as usize].edges.clone() {
            let edge = self.edges[index];
            if gate.is_open(edge) && self.enter(edge.column, Entry::Edge(edge), target) {
                return true;
            }
        }
        false
    }

    /// Reaches `node`, and at once whatever it can pass a row on to. Says whether that met `target`.
    #[inline(always)]
    fn enter(&mut self, mut node: u32, mut entry: Entry, target: u32) -> bool {
        while !std::mem::replace(&mut self.is_reached[node as usize], true) {
            let state = &mut self.nodes[node as usize];
            state.entry = entry;
            self.queue.push(node);
            if node == target || state.load >= state.most {
                return node == target;
            }
            (node, entry) = (state.parent, Entry::Node(node));
        }
        false
    }

    #[inline(always)]
    fn has_surplus(&self, node: u32) -> bool {
        self.nodes[node as usize].load > self.nodes[node as usize].least
    }

    fn shift_rows(&mut self, target: u32) {
        let mut next = Some(target);
        while let Some(node) = next {
            next = match self.nodes[node as usize].entry {
                Entry::Start => None,
                Entry::Node(before) => Some(before),
                Entry::Edge(edge) => {
                    let left = self.unlink(edge.row);
                    self.link(edge);
                    left
                }
            };
        }
    }

    /// Takes `row` out of its column, if it has one, and returns that.
    fn unlink(&mut self, row: u32) -> Option<u32> {
        let column = self.rows[row as usize].edge.take()?.column;
        let Row { previous, next, .. } = self.rows[row as usize];
        match self.rows.get_mut(previous as usize) {
            Some(previous) => previous.next = next,
            None => self.nodes[column as usize].first_row = next,
        }
        if let Some(next) = self.rows.get_mut(next as usize) {
            next.previous = previous;
        }
        [column, self.nodes[column as usize].parent].into_iter().for_each(|node| self.nodes[node as usize].load -= 1);
        Some(column)
    }

    /// Puts a row that has no column on `edge`.
    fn link(&mut self, edge @ Edge { row, column, .. }: Edge) {
        let next = std::mem::replace(&mut self.nodes[column as usize].first_row, row);
        if let Some(next) = self.rows.get_mut(next as usize) {
            next.previous = row;
        }
        let row = &mut self.rows[row as usize];
        (row.edge, row.previous, row.next) = (Some(edge), NONE, next);
        [column, self.nodes[column as usize].parent].into_iter().for_each(|node| self.nodes[node as usize].load += 1);
    }

    /// Visits the heads of the residual arcs from `node`. One that moves a row comes with its new edge.
    #[inline(always)]
    pub fn for_each_arc(&self, gate: &impl Gate, node: usize, mut visit: impl FnMut(u32, Option<Edge>)) {
        let node = &self.nodes[node];
        let mut next = node.first_row;
        while let Some(row) = self.rows.get(next as usize) {
            if !row.edge.is_some_and(|edge| gate.is_taken(edge)) {
                let open = self.edges[row.edges.clone()].iter().filter(|&&edge| gate.is_open(edge));
                open.for_each(|&edge| visit(edge.column, Some(edge)));
            }
            next = row.next;
        }
        if node.load < node.most {
            visit(node.parent, None);
        }
        node.children.clone().filter(|&child| self.has_surplus(child)).for_each(|child| visit(child, None));
    }

    /// Prepares [`Self::component`]. Some feasible flow uses an open edge exactly when that has the
    /// component of its row's edge in this one.
    pub fn find_components(&mut self, gate: &impl Gate) {
        let mut graph = std::mem::take(&mut self.graph);
        graph.clear();
        for node in 0..self.nodes.len() {
            self.for_each_arc(gate, node, |head, _| graph.add_arc(head));
            graph.finish_node();
        }
        graph.find_components();
        self.graph = graph;
    }

    #[inline(always)]
    pub fn component(&self, edge: Edge) -> u32 {
        self.graph.component[edge.column as usize]
    }

    /// The rows in the cut, each as its edge in the flow and its edges that would leave the cut.
    pub fn confined_rows(&self) -> impl Iterator<Item = (Option<Edge>, impl Iterator<Item = Edge>)> {
        let is_inside = |edge: Edge| self.is_reached[edge.column as usize];
        let rows = self.rows().zip(0..).filter(move |&((_, own), row)| own.map_or(row == self.stranded, is_inside));
        rows.map(move |((edges, own), _)| (own, edges.iter().copied().filter(move |&edge| !is_inside(edge))))
    }

    /// Whether the cut rests on the greatest load of `group` (true), on its least (false), or on neither.
    pub fn binding_end(&self, group: usize) -> Option<bool> {
        let is_inside = self.is_reached[self.first_group + group];
        (is_inside != self.is_reached[self.sink()]).then_some(is_inside)
    }
}
