//! The exact test for disjoint sets with explicit lists of candidates (Yip, section 8.2).
//!
//! It is NP-hard, so it has a budget of nodes. It branches on the set with the fewest candidates,
//! and gives up on a branch where the candidates cover too few elements.

use crate::propagators::step_budget::{OutOfBudget, StepBudget};
use crate::sets::{Bits, accelerated, compact};

#[derive(Default)]
pub struct Packing<const W: usize> {
    /// The lists of all depths of the search, end to end.
    candidates: Vec<Bits<W>>,
    lists: Vec<List>,
    /// By set: its part of the packing that was found.
    pub chosen: Vec<Bits<W>>,
}

#[derive(Clone, Copy)]
struct List {
    set: usize,
    start: usize,
    end: usize,
}

impl<const W: usize> Packing<W> {
    pub fn clear(&mut self) {
        self.candidates.clear();
        self.lists.clear();
        self.chosen.clear();
    }

    /// Adds a set. Its candidates are all of one size.
    pub fn add(&mut self, candidates: &[Bits<W>]) {
        let start = self.candidates.len();
        self.candidates.extend_from_slice(candidates);
        self.lists.push(List { set: self.chosen.len(), start, end: self.candidates.len() });
        self.chosen.push(Bits::EMPTY);
    }

    pub fn exists(&mut self, budget: &mut StepBudget) -> Result<bool, OutOfBudget> {
        self.extend(0, budget)
    }

    /// Chooses for the lists from `first` on.
    fn extend(&mut self, first: usize, budget: &mut StepBudget) -> Result<bool, OutOfBudget> {
        let (last, mark) = (self.lists.len(), self.candidates.len());
        let Some(shortest) = (first..last).min_by_key(|&i| self.lists[i].end - self.lists[i].start) else {
            return Ok(true);
        };
        let List { set, start, end } = self.lists[shortest];
        for index in start..end {
            budget.spend(1)?;
            self.chosen[set] = self.candidates[index];
            let others = (first..last).filter(|&i| i != shortest);
            if accelerated(
                #[inline(always)]
                || self.filter(others, self.chosen[set]),
            ) && self.extend(last, budget)?
            {
                return Ok(true);
            }
            self.lists.truncate(last);
            self.candidates.truncate(mark);
        }
        Ok(false)
    }

    /// Appends copies of `lists` without the candidates that meet `taken`. Says whether they may
    /// still hold a packing.
    #[inline(always)]
    fn filter(&mut self, lists: impl Iterator<Item = usize>, taken: Bits<W>) -> bool {
        let (mut covered, mut needed) = (Bits::<W>::EMPTY, 0);
        for list in lists {
            let (old, start) = (self.lists[list], self.candidates.len());
            self.candidates.extend_from_within(old.start..old.end);
            let kept = compact(&mut self.candidates[start..], |candidate| (candidate & taken).is_empty());
            self.candidates.truncate(start + kept);
            covered = self.candidates[start..].iter().fold(covered, |covered, &candidate| covered | candidate);
            let Some(sample) = self.candidates.get(start) else { return false };
            needed += sample.len();
            self.lists.push(List { set: old.set, start, end: self.candidates.len() });
        }
        covered.len() >= needed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packings_agree_with_brute_force() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut budget = StepBudget::new(&Default::default(), i64::MAX);
        let pairs: Vec<Bits<1>> = (0..128).map(|word| Bits([word])).filter(|set| set.len() == 2).collect();
        let (mut packing, mut outcomes) = (Packing::default(), [0; 2]);
        for _ in 0..2000 {
            let lists = [(); 3]
                .map(|()| (0..random.usize(..5)).map(|_| pairs[random.usize(..pairs.len())]).collect::<Vec<_>>());
            packing.clear();
            lists.iter().for_each(|list| packing.add(list));
            let [a, b, c] = &lists;
            let expected = a.iter().any(|&a| b.iter().any(|&b| c.iter().any(|&c| (a | b | c).len() == 6)));
            assert_eq!(packing.exists(&mut budget).ok(), Some(expected));
            assert!(!expected || (packing.chosen[0] | packing.chosen[1] | packing.chosen[2]).len() == 6);
            outcomes[usize::from(expected)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 100));
    }
}
