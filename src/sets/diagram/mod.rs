//! Families of sets as reduced ordered binary decision diagrams (Bryant, 1986), on `biodivine-lib-bdd`.
//!
//! A diagram has a *level* for each element, ascending from the root. It owns its nodes, so dropping
//! it frees them and nothing needs collecting.

mod hulls;
mod layers;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::hash::Hash;

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable, op_function};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use self::hulls::TotalOrder;
pub use self::layers::Layers;
use crate::context::StopToken;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagram(Bdd);

/// The nodes that operations may still visit. Each visit makes at most one, so this bounds memory too.
/// Nothing is left of it once the run has been asked to stop.
pub struct Budget {
    left: Cell<usize>,
    stop: StopToken,
}

impl Budget {
    pub fn new(nodes: usize, stop: &StopToken) -> Self {
        Self { left: Cell::new(nodes), stop: stop.clone() }
    }

    pub fn left(&self) -> usize {
        self.left.get()
    }

    /// `None` once nothing is left.
    pub fn spend(&self, nodes: usize) -> Option<()> {
        self.left.set(if self.stop.is_stopped() { 0 } else { self.left().saturating_sub(nodes) });
        (self.left() > 0).then_some(())
    }

    /// Lets `task` spend at most `limit` of it.
    pub fn lend<T>(&self, limit: usize, task: impl FnOnce(&Self) -> T) -> T {
        let lent = limit.min(self.left());
        let part = Self::new(lent, &self.stop);
        let result = task(&part);
        self.spend(lent - part.left());
        result
    }

    /// `rule` at a charge. When the budget is spent it settles every case, which ends the operation at once.
    fn meter(&self, rule: Rule) -> impl Fn(Option<bool>, Option<bool>) -> Option<bool> {
        move |left, right| self.spend(1).map_or(Some(false), |()| rule(left, right))
    }
}

/// A connective, on arguments that may be unknown.
type Rule = fn(Option<bool>, Option<bool>) -> Option<bool>;

impl Diagram {
    /// The crate numbers levels in 16 bits.
    pub const MAX_LEVELS: usize = 1 << 15;

    /// All sets, or none.
    pub fn constant(levels: usize, value: bool) -> Self {
        Self::from_nodes(&terminals(levels)[..=usize::from(value)])
    }

    /// The sets that have the given memberships.
    pub fn cube(values: impl ExactSizeIterator<Item = Option<bool>> + DoubleEndedIterator) -> Self {
        let mut nodes = terminals(values.len()).to_vec();
        for (level, value) in values.enumerate().rev().filter_map(|(level, value)| Some((level, value?))) {
            let mut children = [BddPointer::zero(); 2];
            children[usize::from(value)] = BddPointer::from_index(nodes.len() - 1);
            nodes.push(BddNode::mk_node(BddVariable::from_index(level), children[0], children[1]));
        }
        Self::from_nodes(&nodes)
    }

    /// The sets that an automaton accepts. `step` gets a level and its bit, and rejects with `None`.
    pub fn unfold<S: Hash + Eq>(
        levels: usize,
        start: S,
        step: impl Fn(&S, usize, bool) -> Option<S>,
        accepts: impl Fn(&S) -> bool,
        budget: &Budget,
    ) -> Option<Self> {
        let mut states = IndexSet::<S, FxBuildHasher>::from_iter([start]);
        let mut edges: Vec<Vec<[Option<usize>; 2]>> = Vec::with_capacity(levels);
        for level in 0..levels {
            budget.spend(states.len())?;
            let mut next = IndexSet::default();
            let successors = |state| [false, true].map(|bit| Some(next.insert_full(step(state, level, bit)?).0));
            edges.push(states.iter().map(successors).collect());
            states = next;
        }
        let mut nodes = IndexSet::<BddNode, FxBuildHasher>::from_iter(terminals(levels));
        let mut below: Vec<BddPointer> = states.iter().map(|state| BddPointer::from_bool(accepts(state))).collect();
        for (level, layer) in edges.iter().enumerate().rev() {
            let reduce = |successors: &[Option<usize>; 2]| {
                let [low, high] = successors.map(|state| state.map_or(BddPointer::zero(), |state| below[state]));
                let node = BddNode::mk_node(BddVariable::from_index(level), low, high);
                if low == high { low } else { BddPointer::from_index(nodes.insert_full(node).0) }
            };
            below = layer.iter().map(reduce).collect();
        }
        Some(Self::from_nodes(&Vec::from_iter(nodes)[..=below[0].to_index()]))
    }

    /// `nodes` start with the terminals and end with the root.
    fn from_nodes(nodes: &[BddNode]) -> Self {
        Self(Bdd::from_nodes(nodes).expect("edges lead to later levels"))
    }

    pub fn levels(&self) -> usize {
        self.0.num_vars().into()
    }

    pub fn node_count(&self) -> usize {
        self.0.size()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_false()
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self == other
            || Bdd::check_binary_op(usize::MAX, &self.0, &other.0, op_function::and_not).is_some_and(|found| !found.0)
    }

    pub fn complement(&self) -> Self {
        Self(self.0.not())
    }

    pub fn intersection(&self, other: &Self, budget: &Budget) -> Option<Self> {
        let result = Bdd::binary_op(&self.0, &other.0, budget.meter(op_function::and));
        budget.spend(0).map(|()| Self(result))
    }

    /// What the family's sets have at `places`, which ascend and become the levels of the result.
    pub fn project(&self, places: &[usize], budget: &Budget) -> Option<Self> {
        let mut ranks = vec![None; self.levels()];
        places.iter().enumerate().for_each(|(rank, &place)| ranks[place] = Some(rank));
        let is_dropped = |level: BddVariable| ranks.get(level.to_index()).is_some_and(Option::is_none);
        let (all, and, or) = (Self::constant(self.levels(), true), op_function::and, op_function::or);
        let result = Bdd::binary_op_nested(&self.0, &all.0, is_dropped, budget.meter(and), budget.meter(or));
        budget.spend(0).map(|()| Self(result).renumber(places.len(), |level| ranks[level].unwrap_or_default()))
    }

    /// The same with its levels at `places`, which ascend, among `levels` whose others are free.
    pub fn spread(&self, places: &[usize], levels: usize) -> Self {
        self.renumber(levels, |level| places[level])
    }

    fn renumber(&self, levels: usize, image: impl Fn(usize) -> usize) -> Self {
        let mut nodes = self.0.clone().to_nodes();
        for (index, node) in nodes.iter_mut().enumerate() {
            node.var = BddVariable::from_index(if index < 2 { levels } else { image(node.var.to_index()) });
        }
        Self::from_nodes(&nodes)
    }

    /// The level and the children, low then high, of each node. Nodes 0 and 1 are the terminals false
    /// and true, which lie below the last level. Children precede their parents.
    fn nodes(&self) -> impl Iterator<Item = (usize, [usize; 2])> {
        self.0.pointers().map(|node| {
            let children = [self.0.low_link_of(node), self.0.high_link_of(node)];
            (self.0.var_of(node).to_index(), children.map(BddPointer::to_index))
        })
    }
}

fn terminals(levels: usize) -> [BddNode; 2] {
    debug_assert!(levels <= Diagram::MAX_LEVELS);
    [BddNode::mk_zero(levels as u16), BddNode::mk_one(levels as u16)]
}
