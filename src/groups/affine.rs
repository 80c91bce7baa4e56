//! The groups V ⋊ Z(r), where V is the vectors of some length modulo m, and Z(r) acts on V by the powers of a matrix.
//!
//! The family holds the cyclic and dihedral groups, products of cyclic groups, and the Frobenius and affine groups of
//! finite fields, since multiplying by a field element is such a matrix. All of them are solvable.

use std::fmt;

use crate::sets::Sorting;

/// A vector and a power of the matrix, as `power * vectors + vector`. The identity is 0.
pub type Element = u16;

pub struct AffineGroup {
    modulus: usize,
    dimension: usize,
    vectors: usize,
    /// The r of Z(r), which is a multiple of the order of the matrix.
    powers: usize,
    /// By two vectors.
    sums: Vec<u8>,
    /// By power and vector.
    images: Vec<u8>,
}

impl AffineGroup {
    pub const MAX_VECTORS: usize = 1 << u8::BITS;

    /// A group with so many `vectors` and no more than `max_order` elements, unless the vectors alone are more.
    pub fn random(vectors: usize, max_order: usize, random: &mut fastrand::Rng) -> Self {
        let is_root = |&(modulus, dimension): &(usize, usize)| modulus.checked_pow(dimension as u32) == Some(vectors);
        let shapes =
            (1..=vectors.ilog2() as usize).flat_map(|dimension| (2..=vectors).map(move |modulus| (modulus, dimension)));
        let (modulus, dimension) = random.choice(Vec::from_iter(shapes.filter(is_root))).unwrap_or((vectors, 1));
        let mut group = Self { modulus, dimension, vectors, powers: 1, sums: Vec::new(), images: Vec::new() };
        for (a, b) in (0..vectors).flat_map(|a| (0..vectors).map(move |b| (a, b))) {
            // The higher digits of the sum are already in the table.
            let higher = if a + b == 0 || dimension == 1 { 0 } else { group.sums[a / modulus * vectors + b / modulus] };
            group.sums.push((usize::from(higher) * modulus + (a + b) % modulus) as u8);
        }
        let all = group.powers_of(&group.random_matrix(random));
        let room = (max_order / vectors).max(1);
        let orders: Vec<usize> = (1..=room).filter(|&order| all.len().is_multiple_of(order)).collect();
        let order = random.choice(orders).unwrap_or(1);
        // One time in four, part of Z(r) acts trivially, and so is a direct factor or a central extension.
        let repeats = if random.u32(..4) == 0 { random.usize(1..=(room / order).min(5)) } else { 1 };
        group.powers = order * repeats;
        group.images = all.iter().step_by(all.len() / order).cycle().take(group.powers).flatten().copied().collect();
        group
    }

    fn basis(&self) -> impl Iterator<Item = usize> + use<> {
        let modulus = self.modulus;
        (0..self.dimension as u32).map(move |place| modulus.pow(place))
    }

    /// An invertible one, as the image of each vector.
    fn random_matrix(&self, random: &mut fastrand::Rng) -> Vec<u8> {
        loop {
            let mut images = vec![0];
            for step in self.basis() {
                let column = random.usize(..self.vectors);
                for vector in step..step * self.modulus {
                    images.push(self.sums[column * self.vectors + usize::from(images[vector - step])]);
                }
            }
            if !images[1..].contains(&0) {
                return images;
            }
        }
    }

    /// From the identity on.
    fn powers_of(&self, matrix: &[u8]) -> Vec<Vec<u8>> {
        let identity: Vec<u8> = (0..self.vectors).map(|vector| vector as u8).collect();
        let next = |power: &Vec<u8>| {
            Some(power.iter().map(|&own| matrix[usize::from(own)]).collect()).filter(|own| *own != identity)
        };
        std::iter::successors(Some(identity.clone()), next).collect()
    }

    pub fn order(&self) -> usize {
        self.vectors * self.powers
    }

    pub fn elements(&self) -> std::ops::Range<Element> {
        0..self.order() as Element
    }

    pub fn generators(&self) -> Vec<Element> {
        self.basis().chain((self.powers > 1).then_some(self.vectors)).map(|own| own as Element).collect()
    }

    fn split(&self, element: Element) -> (usize, usize) {
        let vectors = self.vectors as Element;
        (usize::from(element / vectors), usize::from(element % vectors))
    }

    pub fn times(&self, left: Element, right: Element) -> Element {
        let ((power, vector), (other_power, other)) = (self.split(left), self.split(right));
        let sum = self.sums[vector * self.vectors + usize::from(self.images[power * self.vectors + other])];
        let power =
            if power + other_power < self.powers { power + other_power } else { power + other_power - self.powers };
        (power * self.vectors) as Element + Element::from(sum)
    }

    pub fn inverse(&self, element: Element) -> Element {
        let first = ((self.powers - self.split(element).0) % self.powers * self.vectors) as Element;
        (first..first + self.vectors as Element).find(|&other| self.times(element, other) == 0).unwrap_or(0)
    }

    /// The same for groups that differ only in their basis or in the generator of Z(r), and seldom for others.
    pub fn fingerprint(&self) -> Vec<(usize, usize)> {
        let describe = |images: &[u8]| {
            let trace = self.basis().map(|step| usize::from(images[step]) / step).sum::<usize>() % self.modulus;
            (trace, images.iter().enumerate().filter(|entry| entry.0 == usize::from(*entry.1)).count())
        };
        let mut fingerprint: Vec<_> = self.images.chunks(self.vectors).map(describe).collect();
        fingerprint.order();
        fingerprint.push((self.modulus, self.dimension));
        fingerprint
    }
}

/// In the usual notation, such as `Z7`, `Z3^2 x Z2` or `Z37 : Z9`.
impl fmt::Display for AffineGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Z{}", self.modulus)?;
        if self.dimension > 1 {
            write!(f, "^{}", self.dimension)?;
        }
        let is_direct = self.images.chunks(self.vectors).all(|power| *power == self.images[..self.vectors]);
        if self.powers > 1 { write!(f, " {} Z{}", if is_direct { 'x' } else { ':' }, self.powers) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_groups_obey_the_axioms() {
        let mut random = fastrand::Rng::with_seed(1);
        for vectors in (2..=27).cycle().take(200) {
            let group = AffineGroup::random(vectors, 200, &mut random);
            assert!(group.order() <= 200);
            for _ in 0..200 {
                let [a, b, c] = [(); 3].map(|()| random.u16(group.elements()));
                assert_eq!(group.times(group.times(a, b), c), group.times(a, group.times(b, c)), "{group}");
                assert_eq!([group.times(a, 0), group.times(0, a), group.times(group.inverse(a), a)], [a, a, 0]);
            }
        }
    }
}
