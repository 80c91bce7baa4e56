//! A mutation, built and taken back a step at a time, and what it does to each node of a network.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::change::{Change, Span, keeps_circuit};
use super::network::{Function, Goal, Literal, Network, NodeId, Table};
use crate::sets::RangeSet;

/// A decision's value in the worse assignment, and in the better. The two may be the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub from: Literal,
    pub to: Literal,
}

/// A table in a sum.
struct Edge {
    node: NodeId,
    entries: Rc<[i64]>,
    range: Span,
}

/// What depends on each decision and node, as far as it leads to a goal or a rank.
pub struct Wiring {
    /// By decision.
    edges: Vec<Vec<Edge>>,
    /// By literal: the tables in which it is the exception.
    rare_edges: Vec<Vec<Edge>>,
    /// By node, with its weight in those that are sums.
    parents: Vec<Vec<(NodeId, i64)>>,
    /// By node: whether it is separable and has a goal, so that steps alone decide it.
    is_direct: Vec<bool>,
}

#[derive(Clone, Copy)]
struct State {
    /// As computed from its arguments.
    raw: Change,
    /// Given that its own goal is met, which is what its parents see.
    shown: Change,
    is_violated: bool,
    /// The step that last saved it.
    stamp: u64,
}

pub struct Mutation<'a> {
    network: &'a Network,
    wiring: &'a Wiring,
    states: Vec<State>,
    trail: Vec<(NodeId, State)>,
    due: BinaryHeap<Reverse<NodeId>>,
    stamp: u64,
    pub steps: Vec<Step>,
    /// Before each step: the length of the trail, and `violations`.
    marks: Vec<(usize, [usize; 2])>,
    /// How many goals are violated: others, and direct ones.
    violations: [usize; 2],
    /// Edges and arguments visited.
    pub work: u64,
}

impl Step {
    pub fn moves(self) -> bool {
        self.from != self.to
    }
}

impl Wiring {
    pub fn of(network: &Network) -> Self {
        let mut wiring = Self {
            edges: network.decisions.iter().map(|_| Vec::new()).collect(),
            rare_edges: network.owners.iter().map(|_| Vec::new()).collect(),
            parents: vec![Vec::new(); network.nodes.len()],
            is_direct: network.nodes.iter().map(|node| node.goal.is_some() && node.is_separable()).collect(),
        };
        for (id, node) in network.nodes.iter().enumerate().rev() {
            if node.goal.is_none() && node.rank.is_none() && wiring.parents[id].is_empty() {
                continue;
            }
            let Some(sum) = node.sum() else {
                node.function.arguments().into_iter().for_each(|argument| wiring.parents[argument].push((id, 0)));
                continue;
            };
            sum.nodes.iter().for_each(|&(term, weight)| wiring.parents[term].push((id, weight)));
            for table @ Table { decision, entries, range } in &*sum.tables {
                let edges = match table.exception() {
                    Some(index) => {
                        &mut wiring.rare_edges[usize::from(network.decisions[*decision].first_literal) + index]
                    }
                    None => &mut wiring.edges[*decision],
                };
                edges.push(Edge { node: id, entries: entries.clone(), range: *range });
            }
        }
        wiring
    }

    /// The sums that `step` is in, each with its term before the step and after.
    #[inline(always)]
    fn terms(&self, network: &Network, step: Step) -> impl Iterator<Item = (NodeId, Change, Change)> {
        let (from, to) = (usize::from(step.from), usize::from(step.to));
        let owner = network.owners[from];
        let first = usize::from(network.decisions[owner].first_literal);
        let arriving = if from == to { &[] } else { &self.rare_edges[to][..] };
        self.edges[owner].iter().chain(&self.rare_edges[from]).chain(arriving).map(move |edge| {
            (edge.node, Change::none(edge.range), Change::exactly(edge.entries[from - first], edge.entries[to - first]))
        })
    }
}

/// Whether some completion that meets the goal of a node before might not after.
#[inline(always)]
fn is_violated(network: &Network, id: NodeId, Change { after, difference, .. }: Change) -> bool {
    let node = &network.nodes[id];
    match node.goal {
        None => false,
        Some(Goal::Objective) => difference.high > 0,
        Some(Goal::Unchanged) => difference != Span::ZERO,
        Some(Goal::Bounded) => {
            (difference.high > 0 && after.high > node.range.high) || (difference.low < 0 && after.low < node.range.low)
        }
        Some(Goal::Among) => {
            difference != Span::ZERO && !RangeSet::interval(after.low, after.high).is_subset(&node.values)
        }
    }
}

fn meets(set: &RangeSet, span: Span) -> bool {
    set.at_or_above(span.low).is_some_and(|element| element <= span.high)
}

impl<'a> Mutation<'a> {
    pub fn new(network: &'a Network, wiring: &'a Wiring) -> Self {
        let states = network.nodes.iter().map(|node| State {
            raw: Change::none(node.sum().map_or(node.range, |sum| sum.range)),
            shown: Change::none(node.range),
            is_violated: false,
            stamp: 0,
        });
        let (trail, due, stamp, steps, marks, violations) = Default::default();
        let work = network.nodes.len() as u64;
        Self { network, wiring, states: states.collect(), trail, due, stamp, steps, marks, violations, work }
    }

    pub fn change(&self, id: NodeId) -> Change {
        self.states[id].raw
    }

    pub fn meets_all_goals(&self) -> bool {
        self.violations == [0; 2]
    }

    /// The nodes that the steps have reached, each once.
    pub fn touched(&self) -> impl Iterator<Item = NodeId> {
        self.trail.iter().filter(|entry| entry.1.stamp == 0).map(|entry| entry.0)
    }

    pub fn violated(&self) -> impl Iterator<Item = NodeId> {
        self.touched().filter(|&id| self.states[id].is_violated)
    }

    /// Whether `step` would leave no direct goal violated. That is much cheaper than taking it.
    #[inline(always)]
    pub fn would_settle(&mut self, step: Step) -> bool {
        let mut repaired = 0;
        let terms = self.wiring.terms(self.network, step);
        let is_harmless = terms.filter(|term| self.wiring.is_direct[term.0]).all(|(id, old, new)| {
            let mut change = self.states[id].raw;
            change.replace(old, new);
            repaired += usize::from(self.states[id].is_violated);
            self.work += 1;
            !is_violated(self.network, id, change)
        });
        is_harmless && repaired == self.violations[1]
    }

    /// Says whether a solution might still have the worse assignment. Either way it is to be popped.
    pub fn push(&mut self, step: Step) -> bool {
        self.steps.push(step);
        self.marks.push((self.trail.len(), self.violations));
        self.stamp += 1;
        for (id, old, new) in self.wiring.terms(self.network, step) {
            self.touch(id).replace(old, new);
        }
        while let Some(Reverse(id)) = self.due.pop() {
            if !self.update(id) {
                self.due.clear();
                return false;
            }
        }
        true
    }

    pub fn pop(&mut self) {
        self.steps.pop();
        let (length, violations) = self.marks.pop().unwrap_or_default();
        self.violations = violations;
        self.trail.drain(length..).for_each(|(id, state)| self.states[id] = state);
    }

    #[inline(always)]
    fn touch(&mut self, id: NodeId) -> &mut Change {
        let state = &mut self.states[id];
        if state.stamp != self.stamp {
            self.trail.push((id, *state));
            self.due.push(Reverse(id));
            state.stamp = self.stamp;
        }
        self.work += 3;
        &mut state.raw
    }

    fn update(&mut self, id: NodeId) -> bool {
        let node = &self.network.nodes[id];
        let raw = self.compute(id);
        let (shown, is_violated) = (raw.within(node.range), is_violated(self.network, id, raw));
        let old = std::mem::replace(&mut self.states[id], State { raw, shown, is_violated, stamp: self.stamp });
        let count = &mut self.violations[usize::from(self.wiring.is_direct[id])];
        *count = *count + usize::from(is_violated) - usize::from(old.is_violated);
        if shown != old.shown {
            for &(parent, weight) in &self.wiring.parents[id] {
                self.touch(parent).replace(old.shown.scaled(weight), shown.scaled(weight));
            }
        }
        node.goal.is_none() || meets(&node.values, raw.before)
    }

    fn compute(&mut self, id: NodeId) -> Change {
        let (node, states) = (&self.network.nodes[id], &self.states);
        let shown = |id: &NodeId| states[*id].shown;
        if let Function::Maximum(items) | Function::Element { items, .. } | Function::Circuit(items) = &node.function {
            self.work += items.len() as u64;
        }
        match &node.function {
            Function::Outside | Function::Sum(_) => states[id].raw,
            Function::Maximum(items) => Change::maximum(items.iter().map(shown)),
            Function::Product(factors) => Change::product(factors.iter().map(shown)),
            Function::Element { index, items } => Change::element(shown(index), |place| shown(&items[place as usize])),
            Function::Lookup { index, entries, slope } => {
                let ends = |span: Span| Span::between(entries[span.low as usize], entries[span.high as usize]);
                let image = |span: Span| if *slope != 0 || span.low == span.high { ends(span) } else { node.range };
                shown(index).mapped(image, *slope)
            }
            Function::Indicator { argument, inside, outside, slope } => {
                let image = |span| Span::between((!meets(outside, span)).into(), meets(inside, span).into());
                shown(argument).mapped(image, *slope)
            }
            Function::Parity(argument) => shown(argument).parity(),
            Function::Circuit(successors) if keeps_circuit(successors.iter().map(shown)) => Change::none(node.range),
            Function::Circuit(_) => Change::unrelated(node.range, node.range),
        }
    }
}
