//! Finds the symmetries of a formula, as automorphisms of a graph on its literals and rows (Aloul, Ramani, Markov and
//! Sakallah, "ShatterPB", 2004).

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::encoding::Encoding;
use super::inequality::Lit;
use super::order::{Symmetry, image};
use crate::context::Context;
use crate::presolve::{Graph, find_generators};

fn graph_of(encoding: &Encoding) -> Graph {
    // A literal's vertex is its index. No symmetry may change a sign or a cost.
    let mut kinds: Vec<(u8, i64)> = (0..2 * encoding.variable_count()).map(|index| ((index % 2) as u8, 0)).collect();
    encoding.cost.iter().flatten().for_each(|&(lit, weight)| kinds[lit.index()].1 = weight);
    kinds[Lit::TRUE.index()].0 = 2;
    let mut links: Vec<_> = (0..encoding.variable_count() as u32).map(|own| (2 * own, 2 * own + 1, 0)).collect();
    let (mut colours, mut labels) = (FxHashMap::default(), FxHashMap::default());
    for row in encoding.rows().iter().collect::<IndexSet<_, FxBuildHasher>>() {
        if let [(a, 1), (b, 1)] = row.terms[..]
            && row.degree == 1
        {
            links.push((a.index() as u32, b.index() as u32, 1));
            continue;
        }
        for &(lit, weight) in &row.terms {
            let next = labels.len() as u32 + 2;
            links.push((kinds.len() as u32, lit.index() as u32, *labels.entry(weight).or_insert(next)));
        }
        kinds.push((3, row.degree));
    }
    let colour = |kind| {
        let next = colours.len() as u32;
        *colours.entry(kind).or_insert(next)
    };
    Graph::new(kinds.into_iter().map(colour).collect(), &links)
}

/// Generators, and then their conjugates: the swaps of any two things, where the generators swap neighbours.
pub fn symmetries_of(encoding: &Encoding, context: &Context) -> Vec<Symmetry> {
    let base: Vec<u32> = (1..encoding.declared_count).map(|variable| Lit::of(variable).index() as u32).collect();
    let mut all: IndexSet<Symmetry, FxBuildHasher> = IndexSet::default();
    for generator in find_generators(&graph_of(encoding), &base, context).iter().rev() {
        let moved = generator
            .permutation
            .0
            .iter()
            .filter(|own| own.0 % 2 == 0 && (*own.0 as usize) < 2 * encoding.variable_count());
        let mut symmetry: Symmetry =
            moved.map(|(&own, &other)| (Lit::of(own as usize / 2), Lit::of(other as usize / 2))).collect();
        symmetry.sort_unstable();
        all.insert(symmetry);
    }
    let (most, generator_count) = (context.tuning.proofs.max_symmetries, all.len());
    let mut next = 0;
    while next < all.len() && all.len() < most && !context.stop.is_stopped() {
        for generator in 0..generator_count {
            let renamed = all[next].iter().map(|&(a, b)| (image(&all[generator], a), image(&all[generator], b)));
            let mut conjugate: Symmetry = renamed.collect();
            conjugate.sort_unstable();
            all.insert(conjugate);
        }
        next += 1;
    }
    all.into_iter().take(most).collect()
}
