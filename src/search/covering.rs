//! Branching for sets that must hold every t-subset of their universe, as an exact cover is searched
//! (Knuth, "Dancing links", 2000): on the subset that the fewest sets can still hold.
//!
//! A decision costs a few word operations for each t-subset and each 64 sets.

use crate::engine::{Domains, Lit, SetVar, SetWord};
use crate::sets::WORD_BITS;

pub struct Covering {
    /// They share one universe.
    sets: Vec<SetVar>,
    universe_size: usize,
    subset_size: usize,
    /// By element: the sets that hold it, and those that lack it.
    holders: Vec<SetWord>,
    /// The same for each start of `subset`.
    shared: Vec<SetWord>,
    subset: Vec<usize>,
    best: Option<Choice>,
    best_subset: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Choice {
    candidates: u32,
    first_candidate: usize,
}

impl Covering {
    pub fn new(sets: Vec<SetVar>, universe_size: usize, subset_size: usize) -> Self {
        let (holders, shared, subset, best, best_subset) = Default::default();
        Self { sets, universe_size, subset_size, holders, shared, subset, best, best_subset }
    }

    fn word_count(&self) -> usize {
        self.sets.len().div_ceil(WORD_BITS)
    }

    /// Puts an element of that subset into the first set that can hold it.
    pub fn choose(&mut self, domains: &Domains) -> Option<Lit> {
        let words = self.word_count();
        self.holders.clear();
        self.holders.resize(self.universe_size * words, SetWord { required: 0, excluded: !0 });
        for (index, &set) in self.sets.iter().enumerate() {
            let (word, bit) = (index / WORD_BITS, 1 << (index % WORD_BITS));
            domains.elements(set, SetWord::possible).for_each(|e| self.holders[e * words + word].excluded ^= bit);
            domains.elements(set, |word| word.required).for_each(|e| self.holders[e * words + word].required |= bit);
        }
        self.shared.resize((self.subset_size + 1) * words, SetWord { required: !0, excluded: 0 });
        self.best = None;
        self.extend(0);
        let members = domains.members(self.sets[self.best?.first_candidate]);
        self.best_subset.iter().map(|&element| members[element]).find(|&member| !domains.is_assigned(member))
    }

    /// Visits the subsets that continue `subset` with elements from `start` on.
    fn extend(&mut self, start: usize) {
        let (words, depth) = (self.word_count(), self.subset.len());
        if depth == self.subset_size {
            return self.consider();
        } else if self.shared[depth * words..][..words].iter().all(|word| word.possible() == 0) {
            return;
        }
        for element in start..(self.universe_size + depth + 1).saturating_sub(self.subset_size) {
            for word in 0..words {
                let (before, own) = (self.shared[depth * words + word], self.holders[element * words + word]);
                self.shared[(depth + 1) * words + word] =
                    SetWord { required: before.required & own.required, excluded: before.excluded | own.excluded };
            }
            self.subset.push(element);
            self.extend(element + 1);
            self.subset.pop();
        }
    }

    fn consider(&mut self) {
        let shared = &self.shared[self.subset_size * self.word_count()..];
        let candidates = shared.iter().map(|word| word.possible().count_ones()).sum();
        if self.best.is_some_and(|best| best.candidates <= candidates) || shared.iter().any(|word| word.required != 0) {
            return;
        }
        if let Some(word) = shared.iter().position(|word| word.possible() != 0) {
            let first_candidate = word * WORD_BITS + shared[word].possible().trailing_zeros() as usize;
            self.best = Some(Choice { candidates, first_candidate });
            self.best_subset.clone_from(&self.subset);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;

    #[test]
    fn the_scarcest_uncovered_pair_is_chosen() {
        let mut engine = Engine::new(&crate::context::Context::small());
        let mut set = |text: &str| engine.domains.new_set(4, |e| "01".find(&text[e..=e]).map(|bit| bit == 1));
        // The pair 0, 1 is covered. Only the last set can hold 2 and 3, and it has 2 already.
        let sets = vec![set("1100"), set("???0"), set("??0?"), set("??1?")];
        let expected = engine.domains.members(sets[3])[3];
        assert_eq!(Covering::new(sets, 4, 2).choose(&engine.domains), Some(expected));
    }
}
