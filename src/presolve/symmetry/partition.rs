//! Ordered partitions of a graph's vertices, refined until all members of a cell look alike.
//!
//! The cells and their order depend only on the graph's structure, so two partitions that an
//! automorphism maps to each other stay that way (McKay and Piperno, "Practical graph isomorphism,
//! II", 2014).

use std::collections::VecDeque;
use std::ops::Range;

use super::graph::{Graph, Vertex};

/// A cell is known by the position of its first member.
pub type Cell = u32;

#[derive(Clone)]
pub struct Partition {
    vertices: Vec<Vertex>,
    /// The next three are by vertex.
    positions: Vec<u32>,
    cells: Vec<Cell>,
    /// A hash of the edges into the cell that is splitting others. Zero between splits.
    signatures: Vec<u64>,
    /// The next two are by cell.
    ends: Vec<u32>,
    is_queued: Vec<bool>,
    queue: VecDeque<Cell>,
    /// The cells that were split off, oldest first.
    history: Vec<Cell>,
    touched: Vec<Vertex>,
}

fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 31).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (value ^ value >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

impl Partition {
    pub fn new(graph: &Graph, work: &mut u64) -> Self {
        let count = graph.colours.len();
        let mut partition = Self {
            vertices: (0..count as Vertex).collect(),
            positions: (0..count as u32).collect(),
            cells: vec![0; count],
            signatures: graph.colours.iter().map(|&colour| colour.into()).collect(),
            ends: vec![count as u32; count],
            is_queued: (0..count).map(|cell| cell == 0).collect(),
            queue: (0..count.min(1) as Cell).collect(),
            history: Vec::new(),
            touched: (0..count as Vertex).collect(),
        };
        partition.refine(graph, work);
        partition
    }

    pub fn cell_of(&self, vertex: Vertex) -> Cell {
        self.cells[vertex as usize]
    }

    fn range(&self, cell: Cell) -> Range<usize> {
        cell as usize..self.ends[cell as usize] as usize
    }

    pub fn members(&self, cell: Cell) -> &[Vertex] {
        &self.vertices[self.range(cell)]
    }

    pub fn is_alone(&self, vertex: Vertex) -> bool {
        self.members(self.cell_of(vertex)).len() == 1
    }

    /// Gives `vertex` a cell of its own and refines. Returns a hash of the splits that followed.
    pub fn single_out(&mut self, vertex: Vertex, graph: &Graph, work: &mut u64) -> u64 {
        self.touched.push(vertex);
        self.refine(graph, work)
    }

    fn refine(&mut self, graph: &Graph, work: &mut u64) -> u64 {
        let mut trace = 0;
        loop {
            let mut touched = std::mem::take(&mut self.touched);
            touched.sort_unstable_by_key(|&vertex| (self.cell_of(vertex), self.signatures[vertex as usize]));
            let mut rest = &touched[..];
            while let Some(&first) = rest.first() {
                let count = rest.iter().take_while(|&&vertex| self.cell_of(vertex) == self.cell_of(first)).count();
                trace = mix(trace ^ self.split(&rest[..count]));
                rest = &rest[count..];
            }
            touched.drain(..).for_each(|vertex| self.signatures[vertex as usize] = 0);

            let Some(cell) = self.queue.pop_front() else { return trace };
            self.is_queued[cell as usize] = false;
            for edge in self.range(cell).flat_map(|position| graph.edges(self.vertices[position])) {
                *work += 1;
                if !self.is_alone(edge.target) {
                    let signature = &mut self.signatures[edge.target as usize];
                    touched.extend((*signature == 0).then_some(edge.target));
                    // Positive, and small enough for no sum to wrap.
                    *signature += mix(edge.label.into()) >> 24 | 1;
                }
            }
            self.touched = touched;
        }
    }

    /// Splits members of one cell from the rest, and from each other by their sorted signatures.
    fn split(&mut self, touched: &[Vertex]) -> u64 {
        let cell = self.cell_of(touched[0]);
        let (old_end, known) = (self.range(cell).end, self.history.len());
        let first = old_end - touched.len();
        for (position, &vertex) in (first..).zip(touched) {
            let (other, old) = (self.vertices[position], self.positions[vertex as usize]);
            self.vertices.swap(position, old as usize);
            (self.positions[other as usize], self.positions[vertex as usize]) = (old, position as u32);
        }
        let (mut end, mut trace) = (old_end, 0);
        for part in touched.chunk_by(|&a, &b| self.signatures[a as usize] == self.signatures[b as usize]).rev() {
            let start = end - part.len();
            trace = mix(trace ^ self.signatures[part[0] as usize]) ^ start as u64;
            if start > cell as usize {
                part.iter().for_each(|&vertex| self.cells[vertex as usize] = start as Cell);
                (self.ends[start], self.ends[cell as usize]) = (end as u32, start as u32);
                self.history.push(start as Cell);
            }
            end = start;
        }
        // What the largest part would split, the others and their old union do (Hopcroft's rule).
        let parts = || self.history[known..].iter().copied().chain([cell]);
        let is_pending = self.is_queued[cell as usize];
        let spared = if is_pending { Some(cell) } else { parts().max_by_key(|&part| self.range(part).len()) };
        for part in parts().filter(|&part| Some(part) != spared) {
            self.is_queued[part as usize] = true;
            self.queue.push_back(part);
        }
        trace
    }

    /// A point to come back to.
    pub fn mark(&self) -> usize {
        self.history.len()
    }

    /// The members of the cells that are newer than `mark`.
    pub fn split_off_since(&self, mark: usize) -> impl Iterator<Item = Vertex> {
        self.history[mark..].iter().flat_map(|&cell| self.members(cell)).copied()
    }

    pub fn undo(&mut self, mark: usize) {
        for cell in self.history.drain(mark..).rev() {
            let (parent, end) = (self.cells[self.vertices[cell as usize - 1] as usize], self.ends[cell as usize]);
            self.vertices[cell as usize..end as usize].iter().for_each(|&vertex| self.cells[vertex as usize] = parent);
            self.ends[parent as usize] = end;
        }
    }
}
