//! The exact order of a graph's automorphism group, by individualisation and refinement with backtracking (McKay,
//! "Practical graph isomorphism", 1981).
//!
//! The search for generators may give up, which only loses symmetry. A count must not.

use num_bigint::BigUint;

use super::graph::{Graph, Permutation, Vertex};
use super::partition::{Cell, Partition};
use crate::context::{Context, PresolveTuning, StopToken};
use crate::sets::Forest;

/// One step of the path to the first leaf, on which a vertex is singled out.
struct Level {
    vertex: Vertex,
    cell: Cell,
    /// The partition's marks before and after, and the trace of the refinement between.
    marks: [usize; 2],
    trace: u64,
}

struct Search<'a> {
    graph: &'a Graph,
    levels: &'a [Level],
    first_leaf: &'a Partition,
    partition: Partition,
    identity: Vec<Vertex>,
    work: u64,
    max_work: u64,
    stop: &'a StopToken,
}

/// In how many ways the automorphisms permute `base`, which they map to itself. `None` if that takes too much work.
pub fn order(graph: &Graph, base: &[Vertex], max_work: u64, context: &Context) -> Option<BigUint> {
    let stop = &context.stop;
    let (identity, mut work): (Vec<Vertex>, _) = ((0..graph.colours.len() as Vertex).collect(), 0);
    let (mut first_leaf, mut levels) = (Partition::new(graph, &mut work), Vec::new());
    let [counted, _] = [base, &identity].map(|vertices| {
        let mut open = vertices;
        while let Some(first) = open.iter().position(|&own| !first_leaf.is_alone(own)).filter(|_| !stop.is_stopped()) {
            open = &open[first..];
            let vertex = most_telling(&mut first_leaf, open, graph, &context.tuning.presolve, &mut work);
            let (cell, before) = (first_leaf.cell_of(vertex), first_leaf.mark());
            let trace = first_leaf.single_out(vertex, graph, &mut work);
            levels.push(Level { vertex, cell, marks: [before, first_leaf.mark()], trace });
        }
        levels.len()
    });
    let (partition, first_leaf) = (first_leaf.clone(), &first_leaf);
    let mut search = Search { graph, levels: &levels, first_leaf, partition, identity, work, max_work, stop };
    let (mut order, mut orbits) = (BigUint::from(1u8), Forest::default());
    for (depth, level) in levels[..counted].iter().enumerate().rev() {
        search.partition.undo(level.marks[0]);
        let (cell, mut failed) = (search.partition.members(level.cell).to_vec(), Vec::new());
        for &image in &cell {
            if !failed.iter().chain([&level.vertex]).any(|&known| orbits.are_united(known, image)) {
                match search.extend(depth, image) {
                    Some(found) => found.moved().for_each(|moved| orbits.unite(moved, found.image(moved))),
                    None => failed.push(image),
                }
            }
        }
        order *= cell.iter().filter(|&&image| orbits.are_united(level.vertex, image)).count();
    }
    (!search.must_stop()).then_some(order)
}

/// Of the first few cells among `vertices`, a member of the one that splits the most others. Where refinement sees
/// little, as in a design, the search must try nearly all images of the first levels, so there should be few of those.
fn most_telling(
    partition: &mut Partition,
    vertices: &[Vertex],
    graph: &Graph,
    tuning: &PresolveTuning,
    work: &mut u64,
) -> Vertex {
    let (mut best, mut cells, mark) = ((0, vertices[0]), Vec::new(), partition.mark());
    for &vertex in vertices.iter().take(tuning.sampled_vertices) {
        if !partition.is_alone(vertex)
            && !cells.contains(&partition.cell_of(vertex))
            && cells.len() < tuning.sampled_cells
        {
            cells.push(partition.cell_of(vertex));
            partition.single_out(vertex, graph, work);
            if partition.mark() > best.0 {
                best = (partition.mark(), vertex);
            }
            partition.undo(mark);
        }
    }
    best.1
}

impl Search<'_> {
    fn must_stop(&self) -> bool {
        self.work > self.max_work || self.stop.is_stopped()
    }

    /// An automorphism that agrees with the partition so far, and maps the vertex at `depth` to `image`.
    fn extend(&mut self, depth: usize, image: Vertex) -> Option<Permutation> {
        let (levels, mut untried) = (&self.levels[depth..], vec![vec![image]]);
        let mut found = None;
        while let Some(images) = untried.last_mut().filter(|_| found.is_none() && !self.must_stop()) {
            let Some(image) = images.pop() else {
                untried.pop();
                continue;
            };
            let level = &levels[untried.len() - 1];
            self.partition.undo(level.marks[0]);
            let trace = self.partition.single_out(image, self.graph, &mut self.work);
            match levels.get(untried.len()) {
                _ if (trace, self.partition.mark()) != (level.trace, level.marks[1]) => {}
                Some(next) => untried.push(self.partition.members(next.cell).to_vec()),
                None => found = self.leaf(),
            }
        }
        self.partition.undo(levels[0].marks[0]);
        found
    }

    fn leaf(&mut self) -> Option<Permutation> {
        let images =
            self.identity.iter().map(|&vertex| (vertex, self.partition.members(self.first_leaf.cell_of(vertex))[0]));
        let candidate = Permutation(images.filter(|(vertex, image)| vertex != image).collect());
        self.work += self.identity.len() as u64;
        self.graph.is_automorphism(&candidate, &mut self.identity, &mut self.work).then_some(candidate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn graphs_that_refinement_cannot_tell_apart_get_their_own_orders() {
        let torus = |steps: &[(u32, u32)]| {
            let link = |cell: u32, (down, right): (u32, u32)| (cell, (cell / 4 + down) % 4 * 4 + (cell + right) % 4, 0);
            let links: Vec<_> = (0..16).flat_map(|cell| steps.iter().map(move |&step| link(cell, step))).collect();
            order(&Graph::new(vec![0; 16], &links), &Vec::from_iter(0..16), u64::MAX, &Context::default())
        };
        // The rook's graph and the Shrikhande graph are strongly regular, with the same parameters.
        assert_eq!(torus(&[(0, 1), (0, 2), (0, 3), (1, 0), (2, 0), (3, 0)]), Some(1152u32.into()));
        assert_eq!(torus(&[(0, 1), (1, 0), (1, 1)]), Some(192u32.into()));
    }
}
