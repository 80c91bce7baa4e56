//! A group as permutations of points. Each orbit is the left cosets of one subgroup, and every action arises so.

use super::{Element, Lattice};
use crate::sets::Sorting;

pub struct Action {
    pub degree: usize,
    /// By element and point.
    images: Vec<u16>,
}

impl Action {
    /// With an orbit for each of the `stabilisers`, which are numbers of subgroups.
    pub fn new(lattice: &Lattice, stabilisers: &[usize]) -> Self {
        let (group, degree) = (&lattice.group, stabilisers.iter().map(|&own| lattice.index(own)).sum::<usize>());
        let (mut images, mut first) = (vec![0; group.order() * degree], 0);
        for &stabiliser in stabilisers {
            let (numbers, representatives) = lattice.subgroups[stabiliser].cosets(group);
            for (element, row) in group.elements().zip(images.chunks_mut(degree)) {
                for (image, &representative) in row[first..].iter_mut().zip(&representatives) {
                    *image = (first + numbers[usize::from(group.times(element, representative))]) as u16;
                }
            }
            first += representatives.len();
        }
        Self { degree, images }
    }

    pub fn image(&self, element: Element, point: usize) -> usize {
        self.images[usize::from(element) * self.degree + point].into()
    }

    pub fn fixed_points(&self, element: Element) -> usize {
        (0..self.degree).filter(|&point| self.image(element, point) == point).count()
    }

    /// Under the subgroup with these `members`. Each orbit ascends.
    pub fn orbits(&self, members: &[Element]) -> Vec<Vec<usize>> {
        let (mut orbits, mut is_seen) = (Vec::new(), vec![false; self.degree]);
        for point in 0..self.degree {
            if !is_seen[point] {
                let images = members.iter().map(|&element| self.image(element, point));
                let mut orbit: Vec<usize> =
                    images.filter(|&image| !std::mem::replace(&mut is_seen[image], true)).collect();
                orbit.order();
                orbits.push(orbit);
            }
        }
        orbits
    }
}

/// The lengths of some orbits in the usual notation: `7^3 1` is three orbits of 7 and a fixed point.
pub fn orbit_type(lengths: impl IntoIterator<Item = usize>) -> String {
    let mut lengths = Vec::from_iter(lengths);
    lengths.order();
    let describe =
        |same: &[usize]| if same.len() == 1 { same[0].to_string() } else { format!("{}^{}", same[0], same.len()) };
    lengths.chunk_by(|a, b| a == b).rev().map(describe).collect::<Vec<_>>().join(" ")
}
