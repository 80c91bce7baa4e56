//! A model as an acyclic network of integer functions over *decisions*.
//!
//! A Boolean is 0 or 1, and a set is a Boolean for each element. Some nodes are *violations*: they are never negative,
//! and the decisions are a solution exactly when all of them are 0. A [`Builder`] makes the network, and a [`State`]
//! keeps its values up to date as decisions change.

mod builder;
mod functions;
mod state;

use std::ops::Range;
use std::sync::Arc;

pub use self::builder::{Builder, TOO_LARGE};
pub use self::functions::{Function, Scratch};
pub use self::state::State;
use crate::sets::RangeSet;

/// Each node comes after its inputs. Node 0 is the constant 0.
pub type NodeId = u32;

/// `scale * node + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub node: NodeId,
    pub scale: i64,
    pub offset: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Zero,
    /// With its index among the decisions.
    Decision(u32),
    /// A function of the sum of the inputs, which have no offsets.
    Sum(Output),
    /// The total weight of those items of a [`Tally`] that have this value. The inputs are the items.
    Bucket {
        tally: u32,
        value: i64,
    },
    /// The first input picks one of the others, counting from 0.
    Element,
    /// The only input picks an entry of the table with this index.
    Lookup(u32),
    /// The [`Function`] with this index, which is computed afresh when an input changes.
    Function(u32),
}

/// What a node makes of its sum. The ranges are inclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Plain,
    Clamp(i64, i64),
    /// How far the sum is outside the range.
    Distance(i64, i64),
    /// 1 inside the range, and 0 outside.
    Within(i64, i64),
}

#[derive(Clone)]
pub struct Node {
    pub operation: Operation,
    pub inputs: Range<u32>,
    /// Bounds on its value that hold for all values of the decisions.
    pub least: i64,
    pub most: i64,
}

pub struct Decision {
    pub node: NodeId,
    /// It has at least two values.
    pub domain: Arc<RangeSet>,
}

/// Sorts weighted items into a bucket for each value. A change of an item touches only two of the buckets.
pub struct Tally {
    pub items: Range<u32>,
    pub weights: Vec<i64>,
    pub first_value: i64,
    /// By value, with 0 where nothing asks for the bucket.
    pub buckets: Vec<NodeId>,
}

#[derive(Default)]
pub struct Network {
    pub nodes: Vec<Node>,
    pub inputs: Vec<Term>,
    pub decisions: Vec<Decision>,
    pub tallies: Vec<Tally>,
    pub tables: Vec<Arc<[i64]>>,
    pub functions: Vec<Function>,
    pub violations: Vec<NodeId>,
    /// What is to be minimised.
    pub cost: Option<Term>,
    /// Its nodes and their inputs: about the steps of one pass over it.
    pub size: u64,
}

impl Term {
    pub const FALSE: Self = Self::constant(0);
    pub const TRUE: Self = Self::constant(1);

    pub const fn constant(offset: i64) -> Self {
        Self { node: 0, scale: 0, offset }
    }

    pub fn of(node: NodeId) -> Self {
        Self { node, scale: 1, offset: 0 }
    }

    pub fn negated(self) -> Self {
        Self { node: self.node, scale: -self.scale, offset: -self.offset }
    }

    /// The negation of a Boolean.
    pub fn complement(self) -> Self {
        Self { offset: 1 - self.offset, ..self.negated() }
    }

    #[inline]
    pub fn at(self, node_value: i64) -> i64 {
        self.scale * node_value + self.offset
    }

    #[inline]
    pub fn value(self, values: &[i64]) -> i64 {
        self.at(values[self.node as usize])
    }
}

impl Output {
    #[inline]
    pub fn of(self, sum: i64) -> i64 {
        match self {
            Self::Plain => sum,
            Self::Clamp(low, high) => sum.max(low).min(high),
            Self::Distance(low, high) => (low - sum).max(sum - high).max(0),
            Self::Within(low, high) => i64::from(low <= sum && sum <= high),
        }
    }
}

impl Tally {
    #[inline]
    pub fn bucket(&self, value: i64) -> NodeId {
        self.buckets.get(value.wrapping_sub(self.first_value) as usize).copied().unwrap_or(0)
    }
}

impl Network {
    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    #[inline]
    pub fn terms(&self, range: &Range<u32>) -> &[Term] {
        &self.inputs[range.start as usize..range.end as usize]
    }

    #[inline]
    pub fn inputs_of(&self, id: NodeId) -> &[Term] {
        self.terms(&self.node(id).inputs)
    }

    #[inline]
    pub fn bounds(&self, term: Term) -> (i64, i64) {
        let node = self.node(term.node);
        let (a, b) = (term.at(node.least), term.at(node.most));
        (a.min(b), a.max(b))
    }

    /// By node: whether a violation or the cost depends on it. Search keeps only those up to date.
    pub fn live_nodes(&self) -> Vec<bool> {
        let mut is_live = vec![false; self.nodes.len()];
        let ends = self.violations.iter().copied().chain(self.cost.map(|cost| cost.node));
        ends.for_each(|id| is_live[id as usize] = true);
        for id in (0..self.nodes.len()).rev() {
            if is_live[id] {
                self.inputs_of(id as NodeId).iter().for_each(|input| is_live[input.node as usize] = true);
            }
        }
        is_live
    }

    /// By how much a small move typically changes a node. It puts violations and the cost on one scale.
    pub fn unit(&self, id: NodeId) -> f64 {
        let inputs = self.inputs_of(id);
        let step = |input: &Term| {
            let node = self.node(input.node);
            input.scale.abs() as f64 * ((node.most - node.least) as f64).sqrt()
        };
        match self.node(id).operation {
            Operation::Sum(_) => (inputs.iter().map(step).sum::<f64>() / inputs.len() as f64).max(1.0),
            _ => 1.0,
        }
    }

    /// The value of every node, from nothing but the values of the decisions.
    pub fn evaluate(&self, decisions: &[i64]) -> Vec<i64> {
        let (mut values, mut scratch) = (Vec::with_capacity(self.nodes.len()), Scratch::default());
        for node in &self.nodes {
            let inputs = self.terms(&node.inputs);
            let value = match node.operation {
                Operation::Zero => 0,
                Operation::Decision(index) => decisions[index as usize],
                Operation::Sum(output) => output.of(inputs.iter().map(|input| input.value(&values)).sum()),
                Operation::Bucket { tally, value } => {
                    let items = inputs.iter().zip(&self.tallies[tally as usize].weights);
                    items.filter(|item| item.0.value(&values) == value).map(|item| item.1).sum()
                }
                Operation::Element => inputs[1 + inputs[0].value(&values) as usize].value(&values),
                Operation::Lookup(table) => self.tables[table as usize][inputs[0].value(&values) as usize],
                Operation::Function(index) => self.functions[index as usize].apply(inputs, &values, &mut scratch),
            };
            values.push(value);
        }
        values
    }
}
