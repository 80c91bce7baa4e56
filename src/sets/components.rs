//! Strongly connected components (Tarjan, 1972), without recursion and with reused buffers.
//!
//! A caller fills a [`Graph`] node by node, and then finds its components. A propagator keeps the graph, and clears it
//! for its next run.

const UNSEEN: u32 = u32::MAX;

/// A directed graph that is built node by node.
#[derive(Clone, Default)]
pub struct Graph {
    /// By node: where its arcs end in `heads`.
    ends: Vec<u32>,
    heads: Vec<u32>,
    /// By node: the root of its component, once they have been found.
    pub component: Vec<u32>,
    /// By node: whether it has an arc into another component.
    pub has_exit: Vec<bool>,
    order: Vec<u32>,
    low: Vec<u32>,
    open: Vec<u32>,
    /// The nodes being visited, each with its next arc.
    calls: Vec<(u32, u32)>,
}

impl Graph {
    /// Replaces the graph by one with `arcs` between the nodes `0..node_count`, and finds its components.
    pub fn find_components_of(&mut self, node_count: usize, arcs: impl IntoIterator<Item = [u32; 2]>) {
        let mut arcs = Vec::from_iter(arcs);
        arcs.sort_unstable();
        self.heads.clear();
        self.heads.extend(arcs.iter().map(|arc| arc[1]));
        self.ends.clear();
        self.ends.extend((0..node_count as u32).map(|node| arcs.partition_point(|arc| arc[0] <= node) as u32));
        self.find_components();
    }

    /// Whether each of two nodes leads to the other, once the components have been found.
    pub fn are_connected(&self, [a, b]: [u32; 2]) -> bool {
        self.component[a as usize] == self.component[b as usize]
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.heads.clear();
    }

    /// Adds an arc from the node that is being built.
    #[inline]
    pub fn add_arc(&mut self, head: u32) {
        self.heads.push(head);
    }

    pub fn finish_node(&mut self) {
        self.ends.push(self.heads.len() as u32);
    }

    fn first_arc(&self, node: u32) -> u32 {
        node.checked_sub(1).map_or(0, |before| self.ends[before as usize])
    }

    /// Sets `is_reached` to the nodes that `start` leads to.
    pub fn reach(&mut self, start: u32, is_reached: &mut Vec<bool>) {
        is_reached.clear();
        is_reached.resize(self.ends.len(), false);
        is_reached[start as usize] = true;
        self.open.push(start);
        while let Some(node) = self.open.pop() {
            for &head in &self.heads[self.first_arc(node) as usize..self.ends[node as usize] as usize] {
                if !std::mem::replace(&mut is_reached[head as usize], true) {
                    self.open.push(head);
                }
            }
        }
    }

    pub fn find_components(&mut self) {
        for table in [&mut self.component, &mut self.order, &mut self.low] {
            table.clear();
            table.resize(self.ends.len(), UNSEEN);
        }
        self.has_exit.clear();
        self.has_exit.resize(self.ends.len(), false);
        let mut visited = 0;
        for root in 0..self.ends.len() as u32 {
            if self.order[root as usize] == UNSEEN {
                self.enter(root, &mut visited);
            }
            while let Some((node, arc)) = self.calls.pop() {
                let at = node as usize;
                let unseen = (arc..self.ends[at]).find(|&arc| {
                    let head = self.heads[arc as usize] as usize;
                    if self.component[head] != UNSEEN {
                        self.has_exit[at] = true;
                        return false;
                    }
                    self.low[at] = self.low[at].min(self.low[head]);
                    self.order[head] == UNSEEN
                });
                if let Some(arc) = unseen {
                    // The same arc is read again afterwards, to take over its head's low link.
                    self.calls.push((node, arc));
                    self.enter(self.heads[arc as usize], &mut visited);
                } else if self.low[at] == self.order[at] {
                    while self.component[at] == UNSEEN
                        && let Some(member) = self.open.pop()
                    {
                        self.component[member as usize] = node;
                    }
                }
            }
        }
    }

    fn enter(&mut self, node: u32, visited: &mut u32) {
        (self.order[node as usize], self.low[node as usize]) = (*visited, *visited);
        *visited += 1;
        self.open.push(node);
        self.calls.push((node, self.first_arc(node)));
    }
}
