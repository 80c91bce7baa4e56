//! Images of a list under a group of permutations of its positions, given as a stabiliser chain.
//!
//! A choice from each level settles the image up to the next level's point, so a branch ends as soon
//! as it differs from the original, or would need an entry that is not fixed yet.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::{Images, Step, Walk};
use crate::groups::Transversal;

pub struct Orbit {
    degree: usize,
    levels: Vec<Transversal>,
    /// By level, one after another: the product of the choices above it.
    products: Vec<u32>,
}

impl Images for Orbit {
    fn width(&self) -> usize {
        1
    }

    fn search(&mut self, entries: &[i64], walk: &mut Walk) -> Step {
        walk.start(self.degree);
        descend(&self.levels, &mut self.products, self.degree, entries, walk)
    }
}

impl Orbit {
    pub fn new(degree: usize, levels: Vec<Transversal>) -> Self {
        let products = (0..=levels.len()).flat_map(|_| 0..degree as u32).collect();
        Self { degree, levels, products }
    }

    /// Its levels, and room for the products of a search, of which the first is the identity.
    pub(super) fn chain(&mut self) -> (&[Transversal], &mut [u32]) {
        (&self.levels, &mut self.products)
    }
}

fn descend(levels: &[Transversal], products: &mut [u32], degree: usize, entries: &[i64], walk: &mut Walk) -> Step {
    let (product, deeper) = products.split_at_mut(degree);
    let Some((point, transversal)) = levels.first().filter(|level| level.0 < entries.len()) else {
        return walk.tie(product.iter().map(|&source| source as usize));
    };
    let end = levels.get(1).map_or(degree, |level| level.0).min(entries.len());
    walk.spend(transversal.len())?;
    for permutation in transversal {
        let source = |position: usize| product[permutation[position] as usize] as usize;
        let compare =
            |position: usize| entries.get(source(position)).map_or(Greater, |own| own.cmp(&entries[position]));
        match (*point..end).map(|position| (position, compare(position))).find(|entry| entry.1 != Equal) {
            Some((position, Less)) => return walk.smaller((0..=position).map(source)),
            None if walk.enter(source(*point), *point) => {
                deeper.iter_mut().zip(permutation).for_each(|(next, &image)| *next = product[image as usize]);
                let step = walk.spend(degree / 4).and_then(|()| descend(&levels[1..], deeper, degree, entries, walk));
                walk.leave(step)?;
            }
            _ => {}
        }
    }
    Ok(())
}
