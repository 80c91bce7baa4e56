//! The nested search: a set of given size that meets each of some fixed sets within the limits.
//!
//! The problem is NP-hard (Yip, chapter 7), so each search has a budget of nodes. It takes elements
//! one at a time, keeps the remaining candidates as a bit vector, and skips elements that are in
//! just the same neighbours as one that has failed.

use crate::propagators::step_budget::{OutOfBudget, StepBudget};
use crate::sets::{Bits, PfInterval, accelerated};

/// What a search is for.
pub enum Goal<'a, const W: usize> {
    /// Any one solution, if possible with some of these elements.
    One { preferred: Bits<W> },
    /// All of them, unless they are more than `limit`.
    All { found: &'a mut Vec<Bits<W>>, limit: usize },
}

pub struct Neighbours<const W: usize> {
    least: usize,
    most: usize,
    sets: Vec<Bits<W>>,
    /// By element: the neighbours that hold it.
    holders: Vec<Vec<u16>>,
    /// The elements, by how many neighbours hold them.
    by_degree: Vec<Bits<W>>,
    /// By element: the others that share a neighbour with it. Under "at most one" that is all there
    /// is to know, and the search is for an independent set of this graph.
    adjacent: Vec<Bits<W>>,
    /// By neighbour: its overlap with the elements taken so far. Unused under "at most one".
    shared: Vec<usize>,
    stack: Vec<Frame<W>>,
}

#[derive(Clone, Copy)]
struct Frame<const W: usize> {
    candidates: Bits<W>,
    /// Every solution below takes one of these.
    options: Bits<W>,
    taken: usize,
}

impl<const W: usize> Neighbours<W> {
    pub fn new(universe_size: usize, least: usize, most: usize) -> Self {
        let (holders, adjacent) = (vec![Vec::new(); universe_size], vec![Bits::EMPTY; universe_size]);
        let by_degree = vec![Bits::below(universe_size)];
        Self { least, most, sets: Vec::new(), holders, by_degree, adjacent, shared: Vec::new(), stack: Vec::new() }
    }

    pub fn sets(&self) -> &[Bits<W>] {
        &self.sets
    }

    fn is_graph(&self) -> bool {
        (self.least, self.most) == (0, 1)
    }

    /// Makes `sets` the neighbours. The work follows the part after their common start with the old.
    pub fn update(&mut self, sets: &[Bits<W>]) {
        let kept = self.sets.iter().zip(sets).take_while(|(old, new)| old == new).count();
        let mut stale = Bits::<W>::EMPTY;
        for set in self.sets.drain(kept..) {
            stale = stale | set;
            set.iter().for_each(|element| _ = self.holders[element].pop());
        }
        for &set in &sets[kept..] {
            stale = stale | set;
            set.iter().for_each(|element| self.holders[element].push(self.sets.len() as u16));
            self.sets.push(set);
        }
        self.by_degree.iter_mut().for_each(|elements| *elements = *elements - stale);
        for element in stale.iter() {
            let (holders, single) = (&self.holders[element], Bits::single(element));
            self.adjacent[element] =
                holders.iter().fold(Bits::EMPTY, |all, &j| all | self.sets[usize::from(j)]) - single;
            self.by_degree.resize(self.by_degree.len().max(holders.len() + 1), Bits::EMPTY);
            self.by_degree[holders.len()] = self.by_degree[holders.len()] | single;
        }
        while self.by_degree.len() > 1 && self.by_degree.last() == Some(&Bits::EMPTY) {
            self.by_degree.pop();
        }
    }

    #[inline(always)]
    pub fn admits(&self, set: Bits<W>) -> bool {
        if self.is_graph() {
            return set.iter().all(|element| (self.adjacent[element] & set).is_empty());
        }
        self.sets.iter().all(|&other| (self.least..=self.most).contains(&(set & other).len()))
    }

    /// The elements that are in exactly the neighbours that `element` is in.
    #[inline(always)]
    pub fn twins(&self, element: usize) -> Bits<W> {
        let holders = &self.holders[element];
        holders.iter().fold(self.by_degree[holders.len()], |twins, &j| twins & self.sets[usize::from(j)])
    }

    /// Searches the members of `piece`, and takes the nodes from `budget`. For [`Goal::One`] it
    /// returns the solution.
    #[inline(never)]
    pub fn search(
        &mut self,
        piece: &PfInterval<W>,
        goal: Goal<W>,
        budget: &mut StepBudget,
    ) -> Result<Option<Bits<W>>, OutOfBudget> {
        accelerated(
            #[inline(always)]
            || self.run(piece, goal, budget),
        )
    }

    #[inline(always)]
    fn run(
        &mut self,
        piece: &PfInterval<W>,
        mut goal: Goal<W>,
        budget: &mut StepBudget,
    ) -> Result<Option<Bits<W>>, OutOfBudget> {
        let Some(mut candidates) = self.start(piece) else { return Ok(None) };
        let (mut chosen, mut missing) = (piece.required, piece.missing);
        self.stack.clear();
        loop {
            budget.spend(1)?;
            let mut options = Bits::EMPTY;
            if missing > 0 {
                options = self.options(candidates, missing);
                if self.stack.is_empty() && piece.next != piece.free && !options.is_empty() {
                    options = piece.next & candidates;
                }
            } else if self.shared.iter().all(|&shared| shared >= self.least) {
                match &mut goal {
                    Goal::One { .. } => return Ok(Some(chosen)),
                    Goal::All { found, limit } if found.len() == *limit => return Err(OutOfBudget),
                    Goal::All { found, .. } => found.push(chosen),
                }
            }
            let preferred = if let Goal::One { preferred } = goal { preferred } else { Bits::EMPTY };
            let taken = loop {
                if let Some(element) = (options & preferred).or_else(options).first() {
                    break element;
                }
                let Some(frame) = self.stack.pop() else { return Ok(None) };
                self.give_back(frame.taken);
                let failed =
                    if let Goal::One { .. } = goal { self.twins(frame.taken) } else { Bits::single(frame.taken) };
                (candidates, options) = (frame.candidates - failed, frame.options - failed);
                (chosen, missing) = (chosen - Bits::single(frame.taken), missing + 1);
            };
            self.stack.push(Frame { candidates, options, taken });
            (chosen, missing) = (chosen | Bits::single(taken), missing - 1);
            candidates = candidates - self.take(taken);
        }
    }

    /// The free elements that can join the required ones, unless those already break a limit.
    #[inline(always)]
    fn start(&mut self, piece: &PfInterval<W>) -> Option<Bits<W>> {
        let mut blocked = Bits::EMPTY;
        self.shared.clear();
        if self.is_graph() {
            piece.required.iter().for_each(|element| blocked = blocked | self.adjacent[element]);
            return (blocked & piece.required).is_empty().then(|| piece.free - blocked);
        }
        for &set in &self.sets {
            let shared = (set & piece.required).len();
            if shared > self.most {
                return None;
            }
            if shared == self.most {
                blocked = blocked | set;
            }
            self.shared.push(shared);
        }
        Some(piece.free - blocked)
    }

    /// Returns the elements that are no candidates any more.
    #[inline(always)]
    fn take(&mut self, element: usize) -> Bits<W> {
        let mut blocked = Bits::single(element);
        if self.is_graph() {
            return blocked | self.adjacent[element];
        }
        for &j in &self.holders[element] {
            self.shared[usize::from(j)] += 1;
            if self.shared[usize::from(j)] == self.most {
                blocked = blocked | self.sets[usize::from(j)];
            }
        }
        blocked
    }

    #[inline(always)]
    fn give_back(&mut self, element: usize) {
        if !self.is_graph() {
            self.holders[element].iter().for_each(|&j| self.shared[usize::from(j)] -= 1);
        }
    }

    /// As few candidates as it can find of which any solution takes one: none if there is no solution.
    #[inline(always)]
    fn options(&self, candidates: Bits<W>, missing: usize) -> Bits<W> {
        if candidates.len() < missing {
            return Bits::EMPTY;
        }
        if self.is_graph() {
            // A clique yields one element at most, so `missing - 1` cliques cannot yield them all
            // (Tomita and Seki, "An efficient branch-and-bound algorithm for finding a maximum clique", 2003).
            let mut rest = candidates;
            for _ in 1..missing {
                let mut compatible = rest;
                while let Some(element) = compatible.first() {
                    (rest, compatible) = (rest - Bits::single(element), compatible & self.adjacent[element]);
                }
            }
            return rest;
        }
        let (mut deficit, mut room) = (0, 0);
        let (mut options, mut least_spare) = (candidates, usize::MAX);
        for (&set, &shared) in self.sets.iter().zip(&self.shared) {
            room += self.most - shared;
            if shared < self.least {
                let (needed, offered) = (self.least - shared, candidates & set);
                let Some(spare) = offered.len().checked_sub(needed).filter(|_| needed <= missing) else {
                    return Bits::EMPTY;
                };
                deficit += needed;
                if spare < least_spare {
                    (options, least_spare) = (offered, spare);
                }
            }
        }
        let degrees = || self.by_degree.iter().enumerate();
        let is_feasible = degree_sum(degrees(), candidates, missing) <= room
            && (deficit == 0 || degree_sum(degrees().rev(), candidates, missing) >= deficit);
        if is_feasible { options } else { Bits::EMPTY }
    }
}

/// The sum of the degrees of the first `count` candidates, in the order of `classes`.
#[inline(always)]
fn degree_sum<'a, const W: usize>(
    classes: impl Iterator<Item = (usize, &'a Bits<W>)>,
    candidates: Bits<W>,
    mut count: usize,
) -> usize {
    let mut sum = 0;
    for (degree, &class) in classes {
        let taken = count.min((class & candidates).len());
        (sum, count) = (sum + degree * taken, count - taken);
        if count == 0 {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searches_agree_with_brute_force() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut budget = StepBudget::new(&Default::default(), i64::MAX);
        for (least, most) in [(0, 0), (0, 1), (1, 1), (0, 2), (2, 2), (1, 3), (2, 9)] {
            let mut neighbours = Neighbours::<1>::new(9, least, most);
            let mut sets = Vec::new();
            for _ in 0..3000 {
                sets.truncate(random.usize(..5));
                sets.push(Bits([random.u64(..512) & random.u64(..512)]));
                neighbours.update(&sets);
                let required = Bits([random.u64(..512) & random.u64(..512) & random.u64(..512)]);
                let free = Bits([random.u64(..512) | random.u64(..512)]) - required;
                let next = free.before(random.usize(1..20));
                if next.is_empty() {
                    continue;
                }
                let piece = PfInterval { required, free, next, missing: random.usize(1..=free.len()) };
                let fits = |set: Bits<1>| sets.iter().all(|&other| (least..=most).contains(&(set & other).len()));
                let expected: Vec<_> =
                    (0..512).map(|word| Bits([word])).filter(|&set| piece.contains(set) && fits(set)).collect();

                let mut found = Vec::new();
                assert!(neighbours.search(&piece, Goal::All { found: &mut found, limit: 512 }, &mut budget).is_ok());
                found.sort_by_key(|set| set.0);
                assert_eq!(found, expected);
                let one = neighbours.search(&piece, Goal::One { preferred: next }, &mut budget).ok().unwrap();
                assert!(one.map_or(expected.is_empty(), |set| expected.contains(&set) && neighbours.admits(set)));
            }
        }
    }
}
