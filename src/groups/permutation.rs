//! Permutations of the points `0..n`, as tables.

/// The image of each point.
pub type Permutation = Box<[u32]>;

pub fn identity(degree: usize) -> Permutation {
    (0..degree as u32).collect()
}

/// `outer` after `inner`.
pub fn compose(outer: &[u32], inner: &[u32]) -> Permutation {
    inner.iter().map(|&point| outer[point as usize]).collect()
}

/// Fixed points are among them.
pub fn cycles(permutation: &[u32]) -> Vec<Vec<u32>> {
    let mut is_seen = vec![false; permutation.len()];
    let mut unseen = |point: u32| (!std::mem::replace(&mut is_seen[point as usize], true)).then_some(point);
    let cycle = |first| {
        Some(Vec::from_iter(std::iter::successors(Some(unseen(first)?), |&point| unseen(permutation[point as usize]))))
    };
    (0..permutation.len() as u32).filter_map(cycle).collect()
}
