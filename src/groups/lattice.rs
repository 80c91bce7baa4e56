//! The subgroups of a solvable group, by the cyclic extension method (Neubüser, 1960).
//!
//! Each subgroup but the trivial one is a smaller subgroup together with one element that normalises it.

use rustc_hash::FxHashSet;

use super::{AffineGroup, Element};

pub struct Subgroup {
    /// Ascending.
    pub members: Vec<Element>,
    /// One subgroup of each conjugacy class is its representative.
    pub is_representative: bool,
}

pub struct Lattice {
    pub group: AffineGroup,
    /// By ascending order, from the trivial subgroup to the whole group. Some of the larger ones may be missing.
    pub subgroups: Vec<Subgroup>,
    /// About how many products it took.
    pub steps: u64,
}

impl Subgroup {
    pub fn order(&self) -> usize {
        self.members.len()
    }

    pub fn contains(&self, element: Element) -> bool {
        self.members.binary_search(&element).is_ok()
    }

    /// The number of the left coset of each element of `group`, and an element of each coset.
    pub fn cosets(&self, group: &AffineGroup) -> (Vec<usize>, Vec<Element>) {
        let (mut numbers, mut representatives) = (vec![usize::MAX; group.order()], Vec::new());
        for element in group.elements() {
            if numbers[usize::from(element)] == usize::MAX {
                self.members
                    .iter()
                    .for_each(|&own| numbers[usize::from(group.times(element, own))] = representatives.len());
                representatives.push(element);
            }
        }
        (numbers, representatives)
    }
}

impl Lattice {
    /// Stops extending once it has `limit` subgroups.
    pub fn of(group: AffineGroup, limit: usize) -> Self {
        let inverses: Vec<Element> = group.elements().map(|element| group.inverse(element)).collect();
        let conjugate =
            |element: Element, by: Element| group.times(group.times(by, element), inverses[usize::from(by)]);
        let mut subgroups = vec![Subgroup { members: vec![0], is_representative: true }];
        let (mut seen, mut steps) = (FxHashSet::default(), 0);
        for next in 0.. {
            let Some(smaller) = subgroups.get(next).filter(|_| subgroups.len() < limit) else { break };
            let larger = if smaller.is_representative { extensions(&group, smaller, &conjugate) } else { Vec::new() };
            steps += (4 * group.order() * larger.len().min(1)) as u64;
            for members in larger {
                let (mut class, mut is_representative) = (vec![members], true);
                while let Some(mut members) = class.pop() {
                    members.sort_unstable();
                    steps += 4 * members.len() as u64;
                    if seen.insert(members.clone()) {
                        class.extend(
                            group
                                .generators()
                                .into_iter()
                                .map(|by| members.iter().map(|&own| conjugate(own, by)).collect()),
                        );
                        subgroups.push(Subgroup { members, is_representative: std::mem::take(&mut is_representative) });
                    }
                }
            }
        }
        subgroups.retain(|subgroup| subgroup.order() < group.order());
        subgroups.sort_by_key(Subgroup::order);
        subgroups.push(Subgroup { members: group.elements().collect(), is_representative: true });
        Self { group, subgroups, steps }
    }

    pub fn index(&self, subgroup: usize) -> usize {
        self.group.order() / self.subgroups[subgroup].order()
    }

    /// Stabilisers for orbits whose lengths add up to `total`. Each is as long as it can be with `percent` chance.
    pub fn random_orbits(&self, mut total: usize, percent: u32, random: &mut fastrand::Rng) -> Vec<usize> {
        let classes: Vec<usize> =
            (0..self.subgroups.len()).filter(|&own| self.subgroups[own].is_representative).collect();
        let mut by_index: Vec<&[usize]> = classes.chunk_by(|&a, &b| self.index(a) == self.index(b)).collect();
        let mut stabilisers = Vec::new();
        loop {
            by_index.retain(|same| self.index(same[0]) <= total);
            let Some(same) = super::prefer_early(&by_index, percent, random) else { break };
            stabilisers.push(same[random.usize(..same.len())]);
            total -= self.index(same[0]);
        }
        stabilisers.sort_unstable();
        stabilisers
    }
}

/// The subgroups that `smaller` spans with one element of its normaliser. Some come twice.
fn extensions(
    group: &AffineGroup,
    smaller: &Subgroup,
    conjugate: &dyn Fn(Element, Element) -> Element,
) -> Vec<Vec<Element>> {
    let normalises = |&by: &Element| smaller.members.iter().all(|&own| smaller.contains(conjugate(own, by)));
    let extend = |element: Element| {
        let powers = std::iter::successors(Some(0), |&power| {
            Some(group.times(power, element)).filter(|&own| !smaller.contains(own))
        });
        powers.flat_map(|power| smaller.members.iter().map(move |&own| group.times(power, own))).collect()
    };
    smaller.cosets(group).1.into_iter().skip(1).filter(normalises).map(extend).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_groups_have_their_known_numbers_of_subgroups_and_classes() {
        let mut random = fastrand::Rng::with_seed(1);
        let known = [
            ("Z12", 12, 6, 6),
            ("Z2^3", 8, 16, 16),
            ("Z2^2 : Z3", 4, 10, 5),
            ("Z7 : Z3", 7, 10, 4),
            ("Z5 : Z2", 5, 8, 4),
        ];
        for (name, vectors, subgroups, classes) in known {
            let mut groups = std::iter::repeat_with(|| AffineGroup::random(vectors, 30, &mut random));
            let lattice = Lattice::of(groups.find(|group| group.to_string() == name).unwrap(), usize::MAX);
            assert_eq!(lattice.subgroups.len(), subgroups, "{name}");
            assert_eq!(lattice.subgroups.iter().filter(|own| own.is_representative).count(), classes, "{name}");
        }
    }
}
