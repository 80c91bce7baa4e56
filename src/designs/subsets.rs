//! Lists and numbers the subsets of one size, so that a count for each fits in an array.

use crate::sets::binomial;

/// Calls `visit` with each ascending list of `size` numbers below `count`, until it returns `None`.
pub fn for_each_subset(count: usize, size: usize, visit: &mut dyn FnMut(&[usize]) -> Option<()>) -> Option<()> {
    let mut subset: Vec<usize> = (0..size).collect();
    while subset.last().is_none_or(|&last| last < count) {
        visit(&subset)?;
        let Some(place) = (0..size).rfind(|&place| subset[place] + size - place < count) else { break };
        let first = subset[place] + 1;
        subset[place..].iter_mut().zip(first..).for_each(|(element, next)| *element = next);
    }
    Some(())
}

/// The colexicographic ranks of the subsets of one size, which is at least 2.
pub struct Ranks {
    /// `parts[i][p]` is what the point `p` adds to the rank of a subset in which `i` points are below it.
    parts: Vec<Vec<usize>>,
}

impl Ranks {
    pub fn new(points: usize, size: usize) -> Self {
        Self {
            parts: (1..=size as i64).map(|i| (0..points as i64).map(|p| binomial(p, i) as usize).collect()).collect(),
        }
    }

    /// For an ascending subset.
    pub fn of(&self, subset: &[usize]) -> usize {
        subset.iter().zip(&self.parts).map(|(&point, parts)| parts[point]).sum()
    }

    /// Visits the rank of each subset that `point` forms with some of the ascending `others`.
    #[inline]
    pub fn for_each_with(&self, others: &[u32], point: usize, visit: &mut impl FnMut(usize)) {
        if let [_, parts] = &self.parts[..] {
            others.iter().for_each(|&other| visit(parts[point.max(other as usize)] + point.min(other as usize)));
        } else {
            self.with_point(others, point, self.parts.len() - 1, 0, visit);
        }
    }

    /// The subsets are made of `point`, `wanted` of `others`, and higher points that add `rank`.
    fn with_point(&self, others: &[u32], point: usize, wanted: usize, rank: usize, visit: &mut impl FnMut(usize)) {
        let below = others.partition_point(|&other| (other as usize) < point);
        // The highest point that is left to choose is either `point` or one above it.
        self.without_point(&others[..below], wanted, rank + self.parts[wanted][point], visit);
        for place in below..others.len() {
            let rank = rank + self.parts[wanted][others[place] as usize];
            if wanted == 1 {
                visit(rank + point);
            } else {
                self.with_point(&others[..place], point, wanted - 1, rank, visit);
            }
        }
    }

    fn without_point(&self, others: &[u32], wanted: usize, rank: usize, visit: &mut impl FnMut(usize)) {
        if wanted == 1 {
            return others.iter().for_each(|&other| visit(rank + other as usize));
        }
        for (place, &other) in others.iter().enumerate().skip(wanted - 1) {
            self.without_point(&others[..place], wanted - 1, rank + self.parts[wanted - 1][other as usize], visit);
        }
    }
}

/// Keeps `list` ascending.
pub fn set_membership(list: &mut Vec<u32>, item: usize, is_member: bool) {
    match (list.binary_search(&(item as u32)), is_member) {
        (Ok(place), false) => _ = list.remove(place),
        (Err(place), true) => list.insert(place, item as u32),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_forms_exactly_the_subsets_that_hold_it() {
        for (size, point) in (2..=5).flat_map(|size| [0, 3, 8].map(|point| (size, point))) {
            let (ranks, others) = (Ranks::new(9, size), [1, 2, 4, 6, 7]);
            let (mut all, mut expected, mut found) = (Vec::new(), Vec::new(), Vec::new());
            for_each_subset(9, size, &mut |subset| {
                all.push(ranks.of(subset));
                if subset.contains(&point) && subset.iter().all(|&own| own == point || others.contains(&(own as u32))) {
                    expected.push(ranks.of(subset));
                }
                Some(())
            });
            ranks.for_each_with(&others, point, &mut |rank| found.push(rank));
            [&mut all, &mut expected, &mut found].into_iter().for_each(|list| list.sort_unstable());
            assert_eq!(all, Vec::from_iter(0..binomial(9, size as i64) as usize));
            assert_eq!(found, expected);
        }
    }
}
