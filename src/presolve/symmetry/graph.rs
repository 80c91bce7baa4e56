//! Graphs with coloured vertices and labelled edges.

use rustc_hash::FxHashMap;

pub type Vertex = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub target: Vertex,
    pub label: u32,
}

pub struct Graph {
    pub colours: Vec<u32>,
    starts: Vec<u32>,
    edges: Vec<Edge>,
}

/// The vertices that a permutation moves, with their images.
#[derive(Clone, Debug, Default)]
pub struct Permutation(pub FxHashMap<Vertex, Vertex>);

impl Permutation {
    pub fn image(&self, vertex: Vertex) -> Vertex {
        self.0.get(&vertex).copied().unwrap_or(vertex)
    }

    pub fn moved(&self) -> impl Iterator<Item = Vertex> {
        self.0.keys().copied()
    }
}

impl Graph {
    /// Each of `links` is an undirected edge and its label. They may repeat.
    pub fn new(colours: Vec<u32>, links: &[(Vertex, Vertex, u32)]) -> Self {
        let mut starts = vec![0; colours.len() + 1];
        links.iter().flat_map(|&(a, b, _)| [a, b]).for_each(|vertex| starts[vertex as usize] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut edges = vec![Edge { target: 0, label: 0 }; 2 * links.len()];
        for (source, target, label) in links.iter().flat_map(|&(a, b, label)| [(a, b, label), (b, a, label)]) {
            starts[source as usize] -= 1;
            edges[starts[source as usize] as usize] = Edge { target, label };
        }
        starts.windows(2).for_each(|range| edges[range[0] as usize..range[1] as usize].sort_unstable());
        Self { colours, starts, edges }
    }

    pub fn edges(&self, vertex: Vertex) -> &[Edge] {
        &self.edges[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// An exact test, on which all soundness rests. It counts the edges that it looks at in `work`.
    /// `images` is room for a table of the permutation, and is the identity before and after.
    pub fn is_automorphism(&self, permutation: &Permutation, images: &mut [Vertex], work: &mut u64) -> bool {
        permutation.0.iter().for_each(|(&vertex, &image)| images[vertex as usize] = image);
        let mut mapped = Vec::new();
        let keeps_edges = permutation.0.iter().all(|(&vertex, &image)| {
            mapped.clear();
            mapped.extend(self.edges(vertex).iter().map(|&edge| Edge { target: images[edge.target as usize], ..edge }));
            mapped.sort_unstable();
            *work += mapped.len() as u64;
            self.colours[vertex as usize] == self.colours[image as usize] && mapped == self.edges(image)
        });
        permutation.moved().for_each(|vertex| images[vertex as usize] = vertex);
        keeps_edges
    }
}
