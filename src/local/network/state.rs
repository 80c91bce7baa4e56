//! The values of a network, kept up to date as its decisions change.
//!
//! A move is some calls of [`State::set`] and then [`State::propagate`], perhaps repeated, and ends with
//! [`State::commit`] or [`State::undo`]. Only the nodes whose inputs changed are visited, level by level, and a sum
//! takes over the change of an input without reading the others. Once the buffers have grown, nothing allocates.

use std::ops::Range;

use super::{Network, NodeId, Operation, Scratch, Term};

/// How a node hears that one of its inputs has changed.
#[derive(Clone, Copy)]
enum Edge {
    Add {
        sum: NodeId,
        scale: i64,
    },
    Wake(NodeId),
    /// Only if the element picks the input at this place.
    WakeIfPicked {
        element: NodeId,
        place: i64,
    },
    /// The input is the item at this place of a tally.
    Sort {
        tally: u32,
        place: u32,
    },
}

/// What a move reads and writes of a node, beside its value.
#[derive(Clone)]
struct Cell {
    /// The sum of a sum or a bucket, or the place that an element picks.
    sum: i64,
    /// What a unit of its value costs. Positive for a violation, and otherwise 0.
    weight: f64,
    edges: Range<u32>,
    /// Higher than those of its inputs.
    level: u32,
    is_queued: bool,
}

pub struct State {
    pub network: Network,
    /// By node. Only those of decisions and of [live](Network::live_nodes) nodes are kept up to date.
    pub values: Vec<i64>,
    cells: Vec<Cell>,
    edges: Vec<Edge>,
    /// By level: the nodes to visit. `busy_levels` has a bit for each that is not empty.
    queues: Vec<Vec<NodeId>>,
    busy_levels: Vec<u64>,
    /// The nodes that the move has touched, each with its earlier sum and value.
    trail: Vec<(NodeId, i64, i64)>,
    /// By how much the move has changed the weighted violation.
    pub penalty_change: f64,
    /// The violations that the move has changed and not ended, in that order. The caller may drain it.
    pub disturbed: Vec<NodeId>,
    /// The violations that were not 0 after the last commit, and by node the place in that list.
    violated: Vec<NodeId>,
    places: Vec<u32>,
    scratch: Scratch,
    /// The effort so far. A step is about one edge followed.
    pub steps: u64,
}

const NOWHERE: u32 = u32::MAX;
const STEPS_PER_NODE: u64 = 4;

impl State {
    pub fn new(mut network: Network, decisions: &[i64]) -> Self {
        let is_live = network.live_nodes();
        for bucket in network.tallies.iter_mut().flat_map(|tally| &mut tally.buckets) {
            *bucket = if is_live[*bucket as usize] { *bucket } else { 0 };
        }
        let values = network.evaluate(decisions);
        let mut cells: Vec<Cell> = Vec::with_capacity(values.len());
        for (node, &value) in network.nodes.iter().zip(&values) {
            let inputs = network.terms(&node.inputs);
            let sum = match node.operation {
                Operation::Sum(_) => inputs.iter().map(|input| input.value(&values)).sum(),
                Operation::Element => inputs[0].value(&values),
                _ => value,
            };
            let level = inputs.iter().map(|input| cells[input.node as usize].level + 1).max().unwrap_or(0);
            cells.push(Cell { sum, weight: 0.0, edges: 0..0, level, is_queued: false });
        }
        let edges = link(&network, &is_live, &mut cells);
        let level_count = cells.iter().map(|cell| cell.level as usize + 1).max().unwrap_or(0);
        let mut state = Self {
            places: vec![NOWHERE; values.len()],
            steps: 0,
            network,
            values,
            cells,
            edges,
            queues: vec![Vec::new(); level_count],
            busy_levels: vec![0; level_count.div_ceil(64)],
            trail: Vec::new(),
            penalty_change: 0.0,
            disturbed: Vec::new(),
            violated: Vec::new(),
            scratch: Scratch::default(),
        };
        for index in 0..state.network.violations.len() {
            let id = state.network.violations[index];
            state.set_weight(id, 1.0);
            state.list_if_violated(id);
        }
        state
    }

    #[inline]
    pub fn value(&self, term: Term) -> i64 {
        term.value(&self.values)
    }

    #[inline]
    pub fn decision(&self, index: u32) -> i64 {
        self.values[self.network.decisions[index as usize].node as usize]
    }

    /// 0 in a satisfaction problem.
    pub fn cost(&self) -> i64 {
        self.network.cost.map_or(0, |cost| self.value(cost))
    }

    /// The sum of a node that has one, before its output is applied.
    pub fn sum(&self, id: NodeId) -> i64 {
        self.cells[id as usize].sum
    }

    pub fn violated(&self) -> &[NodeId] {
        &self.violated
    }

    pub fn weight(&self, id: NodeId) -> f64 {
        self.cells[id as usize].weight
    }

    /// Only for a violation, between moves. The weight must be positive.
    pub fn set_weight(&mut self, id: NodeId, weight: f64) {
        self.cells[id as usize].weight = weight;
    }

    pub fn penalty_of(&self, id: NodeId) -> f64 {
        self.weight(id) * self.values[id as usize] as f64
    }

    /// `value` must be in the domain of the decision.
    pub fn set(&mut self, decision: u32, value: i64) {
        let id = self.network.decisions[decision as usize].node;
        let old = self.values[id as usize];
        if old != value {
            self.trail.push((id, 0, old));
            self.change(id, old, value);
        }
    }

    #[inline(always)]
    fn enqueue(&mut self, id: NodeId) -> &mut Cell {
        let cell = &mut self.cells[id as usize];
        if !cell.is_queued {
            cell.is_queued = true;
            self.trail.push((id, cell.sum, self.values[id as usize]));
            self.queues[cell.level as usize].push(id);
            self.busy_levels[cell.level as usize / 64] |= 1 << (cell.level % 64);
        }
        cell
    }

    #[inline(always)]
    fn change(&mut self, id: NodeId, old: i64, new: i64) {
        self.values[id as usize] = new;
        let Cell { weight, ref edges, .. } = self.cells[id as usize];
        let edges = edges.clone();
        if weight > 0.0 {
            self.penalty_change += weight * (new - old) as f64;
            self.disturbed.extend((new > 0).then_some(id));
        }
        self.steps += edges.len() as u64;
        for index in edges {
            match self.edges[index as usize] {
                Edge::Add { sum, scale } => self.enqueue(sum).sum += scale * (new - old),
                Edge::Wake(node) => _ = self.enqueue(node),
                Edge::WakeIfPicked { element, place } => {
                    if self.cells[element as usize].sum == place {
                        self.enqueue(element);
                    }
                }
                Edge::Sort { tally, place } => {
                    let tally = &self.network.tallies[tally as usize];
                    let item = self.network.inputs[(tally.items.start + place) as usize];
                    let weight = tally.weights[place as usize];
                    for (bucket, change) in
                        [(tally.bucket(item.at(old)), -weight), (tally.bucket(item.at(new)), weight)]
                    {
                        if bucket != 0 {
                            self.enqueue(bucket).sum += change;
                        }
                    }
                }
            }
        }
    }

    pub fn propagate(&mut self) {
        for word in 0..self.busy_levels.len() {
            while self.busy_levels[word] != 0 {
                let level = word * 64 + self.busy_levels[word].trailing_zeros() as usize;
                self.busy_levels[word] &= self.busy_levels[word] - 1;
                let mut queue = std::mem::take(&mut self.queues[level]);
                self.steps += STEPS_PER_NODE * (queue.len() as u64 + 1);
                for &id in &queue {
                    let (old, new) = (self.values[id as usize], self.recompute(id));
                    if old != new {
                        self.change(id, old, new);
                    }
                }
                queue.clear();
                self.queues[level] = queue;
            }
        }
    }

    #[inline(always)]
    fn recompute(&mut self, id: NodeId) -> i64 {
        let (network, values, cell) = (&self.network, &self.values, &mut self.cells[id as usize]);
        cell.is_queued = false;
        match network.node(id).operation {
            Operation::Sum(output) => output.of(cell.sum),
            Operation::Zero | Operation::Decision(_) | Operation::Bucket { .. } => cell.sum,
            Operation::Element => {
                let inputs = network.inputs_of(id);
                cell.sum = inputs[0].value(values);
                inputs[1 + cell.sum as usize].value(values)
            }
            Operation::Lookup(table) => network.tables[table as usize][network.inputs_of(id)[0].value(values) as usize],
            Operation::Function(index) => {
                let (function, inputs) = (&network.functions[index as usize], network.inputs_of(id));
                self.steps += STEPS_PER_NODE + function.work(inputs.len());
                function.apply(inputs, values, &mut self.scratch)
            }
        }
    }

    /// Takes back a move that has been propagated.
    pub fn undo(&mut self) {
        for &(id, sum, value) in self.trail.iter().rev() {
            (self.cells[id as usize].sum, self.values[id as usize]) = (sum, value);
        }
        self.end_move();
    }

    /// Keeps a move that has been propagated.
    pub fn commit(&mut self) {
        for index in 0..self.trail.len() {
            let id = self.trail[index].0;
            if self.weight(id) > 0.0 {
                self.list_if_violated(id);
            }
        }
        self.end_move();
    }

    fn end_move(&mut self) {
        self.trail.clear();
        self.disturbed.clear();
        self.penalty_change = 0.0;
    }

    fn list_if_violated(&mut self, id: NodeId) {
        match (self.values[id as usize] > 0, self.places[id as usize]) {
            (true, NOWHERE) => {
                self.places[id as usize] = self.violated.len() as u32;
                self.violated.push(id);
            }
            (true, _) | (false, NOWHERE) => {}
            (false, place) => {
                self.places[self.violated[self.violated.len() - 1] as usize] = place;
                self.violated.swap_remove(place as usize);
                self.places[id as usize] = NOWHERE;
            }
        }
    }
}

/// The edges that lead to live nodes, grouped by the input that they leave. Tells each cell where its own are.
fn link(network: &Network, is_live: &[bool], cells: &mut [Cell]) -> Vec<Edge> {
    let for_each_edge = |visit: &mut dyn FnMut(NodeId, Edge)| {
        for (id, node) in (0..).zip(&network.nodes).filter(|entry| is_live[entry.0 as usize]) {
            for (place, input) in (0..).zip(network.inputs_of(id)) {
                match node.operation {
                    Operation::Bucket { .. } => break,
                    Operation::Sum(_) => visit(input.node, Edge::Add { sum: id, scale: input.scale }),
                    Operation::Element if place > 0 => {
                        visit(input.node, Edge::WakeIfPicked { element: id, place: place - 1 });
                    }
                    _ => visit(input.node, Edge::Wake(id)),
                }
            }
        }
        for (tally, own) in (0..).zip(&network.tallies).filter(|entry| entry.1.buckets.iter().any(|&id| id != 0)) {
            (0..)
                .zip(network.terms(&own.items))
                .for_each(|(place, item)| visit(item.node, Edge::Sort { tally, place }));
        }
    };
    for_each_edge(&mut |source, _| cells[source as usize].edges.end += 1);
    let mut total = 0;
    for cell in cells.iter_mut() {
        let count = cell.edges.end;
        cell.edges = total..total;
        total += count;
    }
    let mut edges = vec![Edge::Wake(0); total as usize];
    for_each_edge(&mut |source, edge| {
        let end = &mut cells[source as usize].edges.end;
        edges[*end as usize] = edge;
        *end += 1;
    });
    edges
}
