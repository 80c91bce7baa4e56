//! Permutation groups, as stabiliser chains built by the Schreier-Sims method in Knuth's form
//! ("Efficient representation of perm groups", 1991).

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::permutation::{Permutation, compose, identity};
use crate::context::StopToken;

/// A point, and for each of its images under the stabiliser of all earlier points a member that sends it there. The
/// identity comes first.
pub type Transversal = (usize, Vec<Permutation>);

/// Each member is, in one way, a product `u[0] ∘ u[1] ∘ ..` of a permutation from each level.
#[derive(Debug)]
pub struct Group {
    pub degree: usize,
    pub generators: Vec<Permutation>,
    /// By ascending point.
    pub levels: Vec<Transversal>,
}

impl Group {
    pub fn generated_by(degree: usize, generators: Vec<Permutation>) -> Self {
        Self::generated_until(degree, generators, &StopToken::default())
    }

    /// Once `stop` is set, the levels may lack members.
    pub fn generated_until(degree: usize, generators: Vec<Permutation>, stop: &StopToken) -> Self {
        let mut chain = Chain { degree, stop: stop.clone(), levels: BTreeMap::new() };
        generators.iter().for_each(|generator| chain.insert(generator.clone()));
        let transversal = |level: Level| level.cosets.into_values().map(|coset| coset.forward).collect();
        let levels = chain.levels.into_iter().map(|(point, level)| (point, transversal(level))).collect();
        Self { degree, generators, levels }
    }

    pub fn order(&self) -> BigUint {
        self.levels.iter().map(|level| level.1.len()).product()
    }

    /// The number of members that keep the colour of each point. It is too small after a stop.
    pub fn stabiliser_order(&self, colours: &[i64], stop: &StopToken) -> BigUint {
        let orbit_length = |(depth, (_, transversal)): (usize, &Transversal)| {
            1 + transversal[1..].iter().filter(|member| self.extends(depth, member, colours, stop)).count()
        };
        self.levels.iter().enumerate().map(orbit_length).product()
    }

    /// Whether some choices below level `depth` complete the `product` of those so far to a member that keeps colours.
    fn extends(&self, depth: usize, product: &[u32], colours: &[i64], stop: &StopToken) -> bool {
        let next = self.levels.get(depth + 1);
        let mut settled = self.levels[depth].0..next.map_or(self.degree, |level| level.0);
        settled.all(|point| colours[product[point] as usize] == colours[point])
            && !stop.is_stopped()
            && next.is_none_or(|(_, transversal)| {
                transversal.iter().any(|member| self.extends(depth + 1, &compose(product, member), colours, stop))
            })
    }

    /// All members, unless there are more than `limit`.
    pub fn members(&self, limit: usize) -> Option<Vec<Permutation>> {
        self.levels.iter().try_fold(vec![identity(self.degree)], |members, (_, transversal)| {
            let products = members.iter().flat_map(|member| transversal.iter().map(|next| compose(member, next)));
            (members.len() * transversal.len() <= limit).then(|| products.collect())
        })
    }
}

struct Chain {
    degree: usize,
    stop: StopToken,
    /// Only the points that their stabiliser moves have a level.
    levels: BTreeMap<usize, Level>,
}

struct Level {
    /// They generate the members that fix all earlier points.
    generators: Vec<Permutation>,
    /// By the image of the level's point.
    cosets: BTreeMap<u32, Coset>,
}

struct Coset {
    forward: Permutation,
    inverse: Permutation,
}

impl Coset {
    fn new(forward: Permutation) -> Self {
        let mut inverse = forward.clone();
        forward.iter().zip(0..).for_each(|(&image, point)| inverse[image as usize] = point);
        Self { forward, inverse }
    }
}

impl Chain {
    fn insert(&mut self, generator: Permutation) {
        self.extend(0, generator);
    }

    /// Adds a permutation that fixes the points before `start` to the stabiliser of those.
    fn extend(&mut self, start: usize, permutation: Permutation) {
        let Some((moved, generator)) = self.sift(start, permutation) else { return };
        if !self.levels.contains_key(&moved) {
            let inherited = self.levels.range(moved..).next().map(|(_, level)| level.generators.clone());
            let cosets = [(moved as u32, Coset::new(identity(self.degree)))].into();
            self.levels.insert(moved, Level { generators: inherited.unwrap_or_default(), cosets });
        }
        let points: Vec<usize> = self.levels.range(start..=moved).map(|entry| *entry.0).collect();
        points.into_iter().rev().for_each(|point| self.close(point, &generator));
    }

    /// Divides by the known members. Returns what is left and the first point it moves, if any.
    fn sift(&self, start: usize, mut rest: Permutation) -> Option<(usize, Permutation)> {
        for point in start..self.degree {
            if rest[point] as usize != point {
                let Some(coset) = self.levels.get(&point).and_then(|level| level.cosets.get(&rest[point])) else {
                    return Some((point, rest));
                };
                rest.iter_mut().for_each(|image| *image = coset.inverse[*image as usize]);
            }
        }
        None
    }

    /// Gives a level a new generator, grows its orbit, and passes its Schreier generators down.
    fn close(&mut self, point: usize, generator: &Permutation) {
        let Some(level) = self.levels.get_mut(&point) else { return };
        level.generators.push(generator.clone());
        let mut pending: Vec<(usize, u32)> =
            level.cosets.keys().map(|&image| (level.generators.len() - 1, image)).collect();
        while let Some((generator, image)) = pending.pop()
            && !self.stop.is_stopped()
            && let Some(level) = self.levels.get_mut(&point)
        {
            let product = compose(&level.generators[generator], &level.cosets[&image].forward);
            if let Some(coset) = level.cosets.get(&product[point]) {
                let stabilising = compose(&coset.inverse, &product);
                self.extend(point + 1, stabilising);
            } else {
                pending.extend((0..level.generators.len()).map(|generator| (generator, product[point])));
                level.cosets.insert(product[point], Coset::new(product));
            }
        }
    }
}
