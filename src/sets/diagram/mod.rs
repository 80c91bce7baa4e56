//! Families of sets as reduced ordered binary decision diagrams (Bryant, 1986).
//!
//! A [`Diagram`] has a *level* for each element, ascending from the root. Lowering unfolds one from an automaton, and
//! propagators intersect and project them. Each operation that can grow takes a [`Budget`], and gives `None` if that
//! runs out. A diagram owns its nodes, so dropping it frees them and nothing needs collecting.

mod apply;
mod hulls;
mod layers;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::hash::Hash;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use self::apply::{NodeTable, cofactors};
pub use self::hulls::TotalOrder;
pub use self::layers::Layers;
use crate::context::StopToken;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagram {
    /// The terminals come first and the root last, and children precede their parents. The empty family has only
    /// the terminal false.
    nodes: Vec<Node>,
}

/// The indices of the terminals.
const FALSE: u32 = 0;
const TRUE: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Node {
    level: u32,
    /// Where the sets without the level's element go on, and where those with it do.
    children: [u32; 2],
}

impl Node {
    /// They lie below the last level, and are their own children.
    fn terminals(levels: usize) -> [Self; 2] {
        debug_assert!(levels <= Diagram::MAX_LEVELS);
        [FALSE, TRUE].map(|index| Self { level: levels as u32, children: [index; 2] })
    }
}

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
}

impl Diagram {
    /// Lowering builds no diagram with more levels.
    pub const MAX_LEVELS: usize = 1 << 15;

    /// All sets, or none.
    pub fn constant(levels: usize, value: bool) -> Self {
        Self { nodes: Node::terminals(levels)[..=usize::from(value)].to_vec() }
    }

    /// The sets that have the given memberships.
    pub fn cube(values: impl ExactSizeIterator<Item = Option<bool>> + DoubleEndedIterator) -> Self {
        let mut nodes = Node::terminals(values.len()).to_vec();
        for (level, value) in values.enumerate().rev().filter_map(|(level, value)| Some((level, value?))) {
            let mut children = [FALSE; 2];
            children[usize::from(value)] = nodes.len() as u32 - 1;
            nodes.push(Node { level: level as u32, children });
        }
        Self { nodes }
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
        let accepted = states.iter().map(|state| if accepts(state) { TRUE } else { FALSE }).collect();
        Some(Self::reduce(&edges, accepted))
    }

    /// `edges` lead from each state of each level to those of the next, and `below` are the nodes of the last states.
    fn reduce(edges: &[Vec<[Option<usize>; 2]>], mut below: Vec<u32>) -> Self {
        let mut table = NodeTable::new(edges.len());
        for (level, layer) in edges.iter().enumerate().rev() {
            let children =
                layer.iter().map(|successors| successors.map(|state| state.map_or(FALSE, |state| below[state])));
            below = children.map(|children| table.node(level as u32, children)).collect();
        }
        table.finish(below[0])
    }

    pub fn levels(&self) -> usize {
        self.node(FALSE).level as usize
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_empty(&self) -> bool {
        self.root() == FALSE
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        if self == other {
            return true;
        }
        let (mut open, mut seen) = (vec![[self.root(), other.root()]], FxHashSet::default());
        while let Some(pair) = open.pop() {
            match pair {
                [FALSE, _] | [_, TRUE] => {}
                // In a reduced diagram, every inner node has a path to each terminal.
                [TRUE, _] | [_, FALSE] => return false,
                [own, others] if seen.insert(pair) => {
                    open.extend(cofactors(pair, [self.node(own), other.node(others)]).1)
                }
                _ => {}
            }
        }
        true
    }

    pub fn complement(&self) -> Self {
        if self.root() <= TRUE {
            return Self::constant(self.levels(), self.is_empty());
        }
        let mut complement = self.clone();
        for node in &mut complement.nodes[2..] {
            node.children = node.children.map(|child| if child <= TRUE { TRUE - child } else { child });
        }
        complement
    }

    pub fn intersection(&self, other: &Self, budget: &Budget) -> Option<Self> {
        let mut table = NodeTable::new(self.levels());
        table.and(self, other, budget).map(|root| table.finish(root))
    }

    /// What the family's sets have at `places`, which ascend and become the levels of the result.
    pub fn project(&self, places: &[usize], budget: &Budget) -> Option<Self> {
        let mut ranks = vec![None; self.levels()];
        places.iter().zip(0..).for_each(|(&place, rank)| ranks[place] = Some(rank));
        budget.spend(self.node_count())?;
        let (mut table, mut images) = (NodeTable::new(places.len()), vec![FALSE, TRUE]);
        for node in self.nodes.iter().skip(2) {
            let children = node.children.map(|child| images[child as usize]);
            images.push(match ranks[node.level as usize] {
                Some(rank) => table.node(rank, children),
                None => table.or(children, budget)?,
            });
        }
        Some(table.finish(images[self.root() as usize]))
    }

    /// The same with its levels at `places`, which ascend, among `levels` whose others are free.
    pub fn spread(&self, places: &[usize], levels: usize) -> Self {
        let mut spread = self.clone();
        for (index, node) in spread.nodes.iter_mut().enumerate() {
            node.level = if index < 2 { levels } else { places[node.level as usize] } as u32;
        }
        spread
    }

    fn root(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    fn node(&self, index: u32) -> Node {
        self.nodes[index as usize]
    }

    /// The level and the children of each node, as indices.
    fn nodes(&self) -> impl Iterator<Item = (usize, [usize; 2])> {
        self.nodes.iter().map(|node| (node.level as usize, node.children.map(|child| child as usize)))
    }
}
