//! Which nodes lie on every path from a source to another node (Cooper, Harvey and Kennedy, "A simple, fast dominance
//! algorithm", 2001).

use crate::engine::Link;

const UNREACHED: usize = usize::MAX;

#[derive(Default)]
pub struct Dominators {
    /// The nodes that are reached, each after all that depth-first search went on to from it.
    pub order: Vec<usize>,
    /// By node: its place in that order, and the last node that dominates it.
    places: Vec<usize>,
    pub parents: Vec<usize>,
    /// By node: the numbers that it and all that it dominates get in a walk of the tree.
    spans: Vec<(usize, usize)>,
    stack: Vec<(usize, usize)>,
}

impl Dominators {
    /// `leaving` and `entering` list the arcs by node.
    pub fn compute(&mut self, source: usize, arcs: &[Link], [leaving, entering]: [&[Vec<usize>]; 2], is_open: &[bool]) {
        for list in [&mut self.places, &mut self.parents] {
            list.clear();
            list.resize(leaving.len(), UNREACHED);
        }
        self.order.clear();
        self.stack.push((source, 0));
        self.parents[source] = source;
        while let Some((node, next)) = self.stack.pop() {
            let Some(&arc) = leaving[node].get(next) else {
                self.places[node] = self.order.len();
                self.order.push(node);
                continue;
            };
            self.stack.push((node, next + 1));
            let head = arcs[arc].ends[1];
            if is_open[arc] && self.parents[head] == UNREACHED {
                self.parents[head] = node;
                self.stack.push((head, 0));
            }
        }
        // The tree of the search is a first guess, which only moves up.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &node in self.order.iter().rev().skip(1) {
                let tails = entering[node].iter().filter(|&&arc| is_open[arc]).map(|&arc| arcs[arc].ends[0]);
                let parent =
                    tails.filter(|&tail| self.is_reached(tail)).fold(self.parents[node], |a, b| self.meet(a, b));
                has_changed |= std::mem::replace(&mut self.parents[node], parent) != parent;
            }
        }
        self.number();
    }

    fn meet(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            if self.places[a] < self.places[b] { a = self.parents[a] } else { b = self.parents[b] }
        }
        a
    }

    fn number(&mut self) {
        let mut sizes = vec![1; self.places.len()];
        self.order
            .iter()
            .filter(|&&node| self.parents[node] != node)
            .for_each(|&node| sizes[self.parents[node]] += sizes[node]);
        self.spans.clear();
        self.spans.resize(sizes.len(), (0, 0));
        // The second number of a span moves up as the children take theirs.
        for &node in self.order.iter().rev() {
            let first = self.spans[self.parents[node]].1;
            self.spans[self.parents[node]].1 += sizes[node];
            self.spans[node] = (first, first + 1);
        }
    }

    pub fn is_reached(&self, node: usize) -> bool {
        self.places[node] != UNREACHED
    }

    /// Both are reached. A node dominates itself.
    pub fn dominates(&self, node: usize, other: usize) -> bool {
        (self.spans[node].0..self.spans[node].1).contains(&self.spans[other].0)
    }
}
