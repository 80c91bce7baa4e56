//! Clauses in flat memory, with the list of those that hold each literal.

use crate::model::Model;
use crate::presolve::simplify::literal::Lit;

const END: u32 = u32::MAX;

pub struct Clause {
    /// Where its literals are in the database. They ascend, and have distinct variables.
    start: u32,
    length: u32,
    /// The constraint that it is a part of, unless it was derived.
    origin: Option<u32>,
    /// A bit for each of its variables, modulo 64.
    pub signature: u64,
    /// Whether removing it leaves nothing of a constraint behind.
    pub is_whole: bool,
    pub is_removed: bool,
}

pub struct Database {
    clauses: Vec<Clause>,
    lits: Vec<Lit>,
    /// By place in `lits`: its clause, and the next place with the same literal.
    links: Vec<(u32, u32)>,
    /// By literal: its first place, and the number of clauses that hold it.
    heads: Vec<u32>,
    counts: Vec<u32>,
    /// By constraint: whether it can no longer stand for its clauses.
    is_broken: Vec<bool>,
}

impl Database {
    pub fn new(model: &Model) -> Self {
        let (clauses, lits, links) = Default::default();
        let (count, is_broken) = (Lit::count(model.bool_count), vec![false; model.constraints.len()]);
        Self { clauses, lits, links, heads: vec![END; count], counts: vec![0; count], is_broken }
    }

    /// The removed clauses count too, and keep their numbers.
    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    pub fn clause(&self, number: usize) -> &Clause {
        &self.clauses[number]
    }

    pub fn lits(&self, number: usize) -> &[Lit] {
        let Clause { start, length, .. } = self.clauses[number];
        &self.lits[start as usize..][..length as usize]
    }

    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    /// The clauses that hold `lit`, or did until they were removed.
    pub fn holders(&self, lit: Lit) -> impl Iterator<Item = usize> {
        let link = |place: u32| self.links.get(place as usize);
        std::iter::successors(link(self.heads[lit.index()]), move |last| link(last.1)).map(|link| link.0 as usize)
    }

    /// Sorts `lits` and drops what is repeated or false. Says whether they are a tautology.
    pub fn normalise(lits: &mut Vec<Lit>) -> bool {
        lits.sort_unstable();
        lits.dedup();
        lits.retain(|&lit| lit != Lit::FALSE);
        lits.first() == Some(&Lit::TRUE) || lits.windows(2).any(|pair| pair[0] == !pair[1])
    }

    /// Leaves out a tautology.
    pub fn insert(&mut self, lits: &mut Vec<Lit>, origin: Option<usize>, is_whole: bool) {
        if Self::normalise(lits) {
            return;
        }
        let (number, start) = (self.clauses.len() as u32, self.lits.len() as u32);
        let mut signature = 0;
        for &lit in &*lits {
            signature |= 1 << (lit.index() / 2 % 64);
            self.counts[lit.index()] += 1;
            self.links.push((number, std::mem::replace(&mut self.heads[lit.index()], self.lits.len() as u32)));
            self.lits.push(lit);
        }
        let (length, origin) = (lits.len() as u32, origin.map(|origin| origin as u32));
        self.clauses.push(Clause { start, length, origin, signature, is_whole, is_removed: false });
    }

    pub fn remove(&mut self, number: usize) {
        let Clause { start, length, origin, .. } = self.clauses[number];
        self.clauses[number].is_removed = true;
        self.lits[start as usize..][..length as usize].iter().for_each(|lit| self.counts[lit.index()] -= 1);
        origin.into_iter().for_each(|origin| self.break_up(origin as usize));
    }

    /// Notes that a constraint must give way to its clauses.
    pub fn break_up(&mut self, constraint: usize) {
        self.is_broken[constraint] = true;
    }

    pub fn broken_constraints(&self) -> impl Iterator<Item = usize> {
        (0..self.is_broken.len()).filter(|&number| self.is_broken[number])
    }

    /// Those that were derived, or are left of a broken constraint.
    pub fn clauses_without_constraint(&self) -> impl Iterator<Item = &[Lit]> {
        let is_loose =
            |own: &Clause| !own.is_removed && own.origin.is_none_or(|origin| self.is_broken[origin as usize]);
        (0..self.len()).filter(move |&number| is_loose(&self.clauses[number])).map(|number| self.lits(number))
    }
}
