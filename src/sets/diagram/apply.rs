//! Makes reduced diagrams node by node, and combines two by Bryant's *apply* (1986).
//!
//! An operation makes a [`NodeTable`], adds nodes to it from the terminals upwards, and ends with `finish`. Nothing
//! here recurses, since a diagram may have more levels than the stack has room for.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Budget, Diagram, FALSE, Node, TRUE};

/// A node of each operand.
pub type Pair = [u32; 2];

/// The earlier level of two nodes, and the pairs that they become when its element is out and when it is in.
pub fn cofactors(pair: Pair, nodes: [Node; 2]) -> (u32, [Pair; 2]) {
    let level = nodes[0].level.min(nodes[1].level);
    let [left, right] =
        [0, 1].map(|side| if nodes[side].level == level { nodes[side].children } else { [pair[side]; 2] });
    (level, [[left[0], right[0]], [left[1], right[1]]])
}

enum Task {
    /// Puts the result for a pair on the stack.
    Visit(Pair),
    /// Replaces the two results on top of the stack by their parent at this level.
    Join(Pair, u32),
}

/// The unique table of one diagram in the making.
pub struct NodeTable {
    nodes: IndexSet<Node, FxBuildHasher>,
    /// What the table's one connective has given for each pair.
    computed: FxHashMap<Pair, u32>,
    tasks: Vec<Task>,
    results: Vec<u32>,
}

impl NodeTable {
    pub fn new(levels: usize) -> Self {
        let nodes = Node::terminals(levels).into_iter().collect();
        Self { nodes, computed: FxHashMap::default(), tasks: Vec::new(), results: Vec::new() }
    }

    /// The node that tests `level` and leads to `children`, or the child if both are the same.
    pub fn node(&mut self, level: u32, children: [u32; 2]) -> u32 {
        if children[0] == children[1] { children[0] } else { self.nodes.insert_full(Node { level, children }).0 as u32 }
    }

    /// The conjunction of two other diagrams.
    pub fn and(&mut self, left: &Diagram, right: &Diagram, budget: &Budget) -> Option<u32> {
        let terminal = |pair: Pair| match pair {
            [FALSE, _] | [_, FALSE] => Some(FALSE),
            [TRUE, TRUE] => Some(TRUE),
            _ => None,
        };
        self.apply([left.root(), right.root()], terminal, |_, [a, b]| [left.node(a), right.node(b)], budget)
    }

    /// The disjunction of two of its own nodes.
    pub fn or(&mut self, pair: Pair, budget: &Budget) -> Option<u32> {
        let terminal = |pair: Pair| match pair {
            [TRUE, _] | [_, TRUE] => Some(TRUE),
            [FALSE, other] | [other, FALSE] => Some(other),
            [a, b] => (a == b).then_some(a),
        };
        self.apply(pair, terminal, |table, pair: Pair| pair.map(|index| table.nodes[index as usize]), budget)
    }

    /// Each visit of a pair costs one of the budget. After `None`, the table is of no further use.
    ///
    /// `terminal` gives the result for a pair that need not be split, and `look_up` the nodes of a pair.
    fn apply(
        &mut self,
        roots: Pair,
        terminal: impl Fn(Pair) -> Option<u32>,
        look_up: impl Fn(&Self, Pair) -> [Node; 2],
        budget: &Budget,
    ) -> Option<u32> {
        budget.spend(1)?;
        self.tasks.push(Task::Visit(roots));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(pair) => match terminal(pair).or_else(|| self.computed.get(&pair).copied()) {
                    Some(result) => self.results.push(result),
                    None => {
                        budget.spend(2)?;
                        let (level, [low, high]) = cofactors(pair, look_up(self, pair));
                        self.tasks.extend([Task::Join(pair, level), Task::Visit(high), Task::Visit(low)]);
                    }
                },
                Task::Join(pair, level) => {
                    let (high, low) = (self.results.pop()?, self.results.pop()?);
                    let result = self.node(level, [low, high]);
                    self.computed.insert(pair, result);
                    self.results.push(result);
                }
            }
        }
        self.results.pop()
    }

    /// The diagram of the nodes that `root` reaches.
    pub fn finish(self, root: u32) -> Diagram {
        let count = root as usize + 1;
        let mut is_reached = vec![false; count];
        is_reached[count - 1] = true;
        for index in (2..count).rev() {
            if is_reached[index] {
                self.nodes[index].children.into_iter().for_each(|child| is_reached[child as usize] = true);
            }
        }
        let (mut nodes, mut new_indices) = (Vec::new(), vec![FALSE; count]);
        for index in (0..count).filter(|&index| index < 2 || is_reached[index]) {
            new_indices[index] = nodes.len() as u32;
            let Node { level, children } = self.nodes[index];
            nodes.push(Node { level, children: children.map(|child| new_indices[child as usize]) });
        }
        Diagram { nodes }
    }
}
