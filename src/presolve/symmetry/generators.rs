//! Finds automorphisms of a graph along a stabiliser chain.
//!
//! For each vertex of a base, last first, it looks for automorphisms that fix the earlier ones and
//! reach the rest of its orbit. It tries the nearest image first and moves as little else as it can
//! (Darga, Sakallah and Markov, "Faster symmetry discovery using sparsity of symmetries", 2008), so
//! that interchangeable things yield the swaps of neighbours.

use super::graph::{Graph, Permutation, Vertex};
use super::partition::Partition;
use crate::context::Context;
use crate::sets::Forest;

pub struct Generator {
    /// The position in the base of the first vertex that it moves.
    pub level: usize,
    pub permutation: Permutation,
}

/// The deepest levels come first. Running out of steps only loses generators.
pub fn find_generators(graph: &Graph, base: &[Vertex], context: &Context) -> Vec<Generator> {
    let mut work = 0;
    let mut left = Partition::new(graph, &mut work);
    let mut levels = Vec::new();
    for (level, &vertex) in base.iter().enumerate() {
        if context.stop.is_stopped() {
            return Vec::new();
        } else if !left.is_alone(vertex) {
            levels.push((level, left.mark()));
            left.single_out(vertex, graph, &mut work);
        }
    }
    let mut generators = Vec::new();
    if levels.is_empty() {
        return generators;
    }
    let mut matcher = Matcher {
        graph,
        context,
        sides: [left.clone(), left],
        identity: (0..graph.colours.len() as Vertex).collect(),
        work,
    };
    let mut orbits = Forest::default();
    for (level, mark) in levels.into_iter().rev().take_while(|_| !context.stop.is_stopped()) {
        matcher.undo(mark);
        let vertex = base[level];
        let mut images = matcher.sides[0].members(matcher.sides[0].cell_of(vertex)).to_vec();
        matcher.work += images.len() as u64 / 4;
        images.retain(|&image| orbits.root(image) == image);
        images.sort_unstable();
        for image in images {
            if matcher.must_stop() {
                return generators;
            }
            // An orbit is tried once, by its least member.
            if orbits.root(image) != image || orbits.are_united(vertex, image) {
                continue;
            }
            if let Some(permutation) = matcher.map(vertex, image, mark) {
                permutation.moved().for_each(|moved| orbits.unite(moved, permutation.image(moved)));
                generators.push(Generator { level, permutation });
            }
            matcher.undo(mark);
        }
    }
    generators
}

/// Two partitions, of which an automorphism is to map the first to the second.
struct Matcher<'a> {
    graph: &'a Graph,
    context: &'a Context,
    sides: [Partition; 2],
    identity: Vec<Vertex>,
    work: u64,
}

impl Matcher<'_> {
    fn must_stop(&self) -> bool {
        self.work > self.context.tuning.presolve.symmetry_steps || self.context.stop.is_stopped()
    }

    fn undo(&mut self, mark: usize) {
        self.sides.iter_mut().for_each(|side| side.undo(mark));
    }

    /// Says whether the sides still look alike, and otherwise leaves them as they were.
    fn pair_up(&mut self, pair: [Vertex; 2]) -> bool {
        let mark = self.sides[0].mark();
        let traces = [0, 1].map(|side| self.sides[side].single_out(pair[side], self.graph, &mut self.work));
        let is_alike = traces[0] == traces[1] && self.sides[0].mark() == self.sides[1].mark();
        if !is_alike {
            self.undo(mark);
        }
        is_alike
    }

    /// An automorphism that maps `vertex` to `image`, and keeps the cells from before `mark`.
    fn map(&mut self, vertex: Vertex, image: Vertex, mark: usize) -> Option<Permutation> {
        self.pair_up([vertex, image]).then_some(())?;
        while !self.must_stop() {
            let [left, right] = &self.sides;
            let mut sources: Vec<Vertex> = left.split_off_since(mark).chain(right.split_off_since(mark)).collect();
            self.work += sources.len() as u64;
            sources.retain(|&vertex| left.cell_of(vertex) != right.cell_of(vertex));
            sources.sort_unstable_by_key(|&vertex| (left.cell_of(vertex), vertex));
            sources.dedup();
            let mut images = sources.clone();
            images.sort_unstable_by_key(|&vertex| (right.cell_of(vertex), vertex));
            let guess = Permutation(sources.iter().copied().zip(images.iter().copied()).collect());
            let keeps_cells = guess.moved().all(|moved| left.cell_of(moved) == right.cell_of(guess.image(moved)));
            if keeps_cells && self.graph.is_automorphism(&guess, &mut self.identity, &mut self.work) {
                return Some(guess);
            }
            let source = sources.iter().copied().filter(|&vertex| !left.is_alone(vertex)).min()?;
            images.retain(|&image| right.cell_of(image) == left.cell_of(source));
            images
                .into_iter()
                .take(self.context.tuning.presolve.max_symmetry_partners)
                .find(|&image| self.pair_up([source, image]))?;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;

    fn group_size(count: u32, edges: &[(Vertex, Vertex)]) -> usize {
        let links: Vec<_> = edges.iter().map(|&(a, b)| (a, b, 0)).collect();
        let identity: Vec<Vertex> = (0..count).collect();
        let generators = find_generators(&Graph::new(vec![0; count as usize], &links), &identity, &Context::default());
        let (mut seen, mut open) = (FxHashSet::from_iter([identity.clone()]), vec![identity]);
        while let Some(member) = open.pop() {
            for Generator { permutation, .. } in &generators {
                let product: Vec<Vertex> = member.iter().map(|&vertex| permutation.image(vertex)).collect();
                open.extend(seen.insert(product.clone()).then_some(product));
            }
        }
        seen.len()
    }

    #[test]
    fn the_generators_span_the_groups_of_known_graphs() {
        let cycle = |start: u32, length: u32| (0..length).map(move |i| (start + i, start + (i + 1) % length));
        let petersen = (0..5).flat_map(|i| [(i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)]);
        let cube = (0..8).flat_map(|i| [1, 2, 4].map(|bit| (i, i ^ bit))).filter(|edge| edge.0 < edge.1);
        assert_eq!(group_size(10, &petersen.collect::<Vec<_>>()), 120);
        assert_eq!(group_size(8, &cube.collect::<Vec<_>>()), 48);
        // Refinement alone cannot tell a hexagon from two triangles.
        assert_eq!(group_size(12, &cycle(0, 3).chain(cycle(3, 6)).chain(cycle(9, 3)).collect::<Vec<_>>()), 72 * 12);
        assert_eq!(group_size(7, &[(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (2, 6)]), 1);
        assert_eq!(group_size(0, &[]), 1);
    }
}
