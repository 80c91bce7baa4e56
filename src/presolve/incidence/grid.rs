//! Finds the rows and columns of an incidence matrix among the atoms of a normal form.
//!
//! A tally such as "points p and q share at most one block" has a conjunction for each block. So the atoms of one
//! conjunction are in one block, and the atoms that two such tallies have in common belong to one point. The grid is
//! only a guess. Nothing is concluded from it until `matching` has written out its counts and found them in the form.

use rustc_hash::FxHashMap;

use super::form::{Atom, AtomId, Form, Monomial, Term, degree};
use crate::sets::{Forest, RangeSet, Sorting};

const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Absent,
    Present,
    Open(AtomId),
}

pub struct Grid {
    /// By block, then by point.
    pub entries: Vec<Vec<Entry>>,
    /// By atom: its block and point.
    pub places: Vec<Option<(usize, usize)>>,
    /// How many points each tally is about.
    pub strength: usize,
}

/// Tallies that look like the same rule on different subsets of the points, as their numbers in the form.
pub struct Family {
    strength: usize,
    members: Vec<usize>,
    terms: usize,
}

/// The families of `form`, largest first.
pub fn families(form: &Form) -> Vec<Family> {
    let mut families: FxHashMap<(usize, Option<&RangeSet>), Family> = FxHashMap::default();
    for (number, (terms, tally)) in form.tallies.by_terms.iter().enumerate() {
        let strength = degree(terms);
        let is_cell = |&atom: &AtomId| !matches!(form.atoms()[atom], Atom::AtLeast(..));
        if strength > 1 && terms.len() > 1 && terms.iter().all(|term| term.1 == 1 && term.0.atoms().iter().all(is_cell))
        {
            let allowed = Some(&tally.allowed).filter(|_| tally.share.is_none() && tally.floor.is_none());
            let family =
                families.entry((strength, allowed)).or_insert(Family { strength, members: Vec::new(), terms: 0 });
            family.members.push(number);
            family.terms += terms.len();
        }
    }
    let mut families: Vec<Family> =
        families.into_values().filter(|family| family.members.len() > family.strength).collect();
    families.order_by_key(|family| (std::cmp::Reverse(family.terms), family.members[0]));
    families
}

/// The conjunctions of a tally that have an atom for each of its points.
fn full(terms: &[Term], strength: usize) -> impl Iterator<Item = &Monomial> + Clone {
    terms.iter().map(|term| &term.0).filter(move |monomial| monomial.degree() == strength)
}

impl Grid {
    pub fn infer(form: &Form, family: &Family, max_entries: usize) -> Option<Self> {
        let strength = family.strength;
        let mut tallies: Vec<&[Term]> =
            family.members.iter().filter_map(|&n| Some(&**form.tallies.by_terms.get_index(n)?.0)).collect();
        tallies.order_by_key(|terms| std::cmp::Reverse(terms.len()));
        let longest = tallies[0].len();
        tallies.retain(|terms| 3 * terms.len() >= longest);
        let (blocks, tallies) = Blocks::grow(form.atoms().len(), tallies, strength);
        let mut points = label_points(&blocks, &tallies, strength);

        // Blocks and points follow the order of the model's variables, as its own symmetry breaking is likely to.
        let mut atoms: Vec<AtomId> =
            (0..blocks.of.len() as AtomId).filter(|&atom| blocks.of[atom as usize] != NOWHERE).collect();
        atoms.order_by_key(|&atom| form.atoms()[atom]);
        let (mut block_ranks, mut point_ranks) = (FxHashMap::default(), FxHashMap::default());
        let rank = |ranks: &mut FxHashMap<u32, usize>, label: u32| {
            let next = ranks.len();
            *ranks.entry(label).or_insert(next)
        };
        let mut places = vec![None; blocks.of.len()];
        for &atom in &atoms {
            places[atom as usize] =
                Some((rank(&mut block_ranks, blocks.of[atom as usize]), rank(&mut point_ranks, points.root(atom))));
        }
        let size = block_ranks.len() * point_ranks.len();
        if size > max_entries || size > 4 * atoms.len() || point_ranks.len() <= strength {
            return None;
        }
        let mut entries = vec![vec![Entry::Absent; point_ranks.len()]; block_ranks.len()];
        for &atom in &atoms {
            let (block, point) = places[atom as usize]?;
            if std::mem::replace(&mut entries[block][point], Entry::Open(atom)) != Entry::Absent {
                return None;
            }
        }
        let mut grid = Self { entries, places, strength };
        tallies.iter().for_each(|terms| _ = grid.note_constants(terms));
        Some(grid)
    }

    pub fn point_count(&self) -> usize {
        self.entries[0].len()
    }

    /// A conjunction that is too short lacks the atoms of entries that are always true.
    fn note_constants(&mut self, terms: &[Term]) -> Option<()> {
        let points: Vec<usize> = full(terms, self.strength)
            .next()?
            .atoms()
            .iter()
            .filter_map(|&a| Some(self.places[a as usize]?.1))
            .collect();
        for (monomial, _) in terms.iter().filter(|term| term.0.degree() < self.strength) {
            let (block, _) = self.places[monomial.atoms()[0] as usize]?;
            for &point in &points {
                if self.entries[block][point] == Entry::Absent {
                    self.entries[block][point] = Entry::Present;
                }
            }
        }
        Some(())
    }

    /// The count of the blocks that hold all of `points`, as ascending terms and a constant.
    pub fn together(&self, points: &[usize], terms: &mut Vec<Term>) -> i64 {
        let conjunction = |block: &Vec<Entry>| {
            points.iter().try_fold(Monomial::ONE, |all, &point| match block[point] {
                Entry::Absent => None,
                Entry::Present => Some(all),
                Entry::Open(atom) => all.with(atom),
            })
        };
        sum_up(self.entries.iter().filter_map(conjunction), terms)
    }

    /// The count of the true entries among `places`, as ascending terms and a constant.
    pub fn count(&self, places: impl Iterator<Item = (usize, usize)>, terms: &mut Vec<Term>) -> i64 {
        let conjunction = |(block, point): (usize, usize)| match self.entries[block][point] {
            Entry::Absent => None,
            Entry::Present => Some(Monomial::ONE),
            Entry::Open(atom) => Some(Monomial::of(atom)),
        };
        sum_up(places.filter_map(conjunction), terms)
    }
}

fn sum_up(conjunctions: impl Iterator<Item = Monomial>, terms: &mut Vec<Term>) -> i64 {
    terms.clear();
    terms.extend(conjunctions.map(|monomial| (monomial, 1)));
    terms.order_by_key(|term| term.0);
    let constants = terms.iter().rev().take_while(|term| term.0 == Monomial::ONE).count();
    terms.truncate(terms.len() - constants);
    constants as i64
}

struct Blocks {
    /// By atom.
    of: Vec<u32>,
    /// By block: the last tally that was seen to use it.
    stamps: Vec<usize>,
    stamp: usize,
}

impl Blocks {
    /// Starts from the first tally and takes in those that agree with the blocks so far, which it also returns. That
    /// leaves out the tallies of the transposed matrix.
    fn grow(atom_count: usize, mut waiting: Vec<&[Term]>, strength: usize) -> (Self, Vec<&[Term]>) {
        const PASSES: usize = 64;
        let mut blocks = Self { of: vec![NOWHERE; atom_count], stamps: Vec::new(), stamp: 0 };
        let (mut taken, mut may_add) = (Vec::new(), true);
        for _ in 0..PASSES {
            let (before, could_add) = (taken.len(), may_add);
            waiting.retain(|&terms| {
                let Some(fresh) = blocks.fresh_blocks(terms, strength) else { return false };
                // A new block is started only when nothing else helps, as it may be a part of one that is known.
                let is_taken = fresh == 0 || (may_add && (taken.is_empty() || fresh < full(terms, strength).count()));
                if is_taken {
                    blocks.take(terms, strength);
                    taken.push(terms);
                    may_add &= fresh == 0;
                }
                !is_taken
            });
            may_add = taken.len() == before;
            if waiting.is_empty() || (may_add && could_add) {
                break;
            }
        }
        (blocks, taken)
    }

    /// How many conjunctions of a tally lie in no known block. `None` if the tally contradicts the blocks.
    fn fresh_blocks(&mut self, terms: &[Term], strength: usize) -> Option<usize> {
        self.stamp += 1;
        let mut fresh = 0;
        for monomial in full(terms, strength) {
            let mut known = monomial.atoms().iter().map(|&atom| self.of[atom as usize]).filter(|&own| own != NOWHERE);
            match known.next() {
                None => fresh += 1,
                Some(block) if known.any(|other| other != block) || self.stamps[block as usize] == self.stamp => {
                    return None;
                }
                Some(block) => self.stamps[block as usize] = self.stamp,
            }
        }
        Some(fresh)
    }

    fn take(&mut self, terms: &[Term], strength: usize) {
        for monomial in full(terms, strength) {
            let known = monomial.atoms().iter().map(|&atom| self.of[atom as usize]).find(|&own| own != NOWHERE);
            let block = known.unwrap_or_else(|| {
                self.stamps.push(0);
                self.stamps.len() as u32 - 1
            });
            monomial.atoms().iter().for_each(|&atom| self.of[atom as usize] = block);
        }
    }
}

/// Unites the atoms of each point. Tallies whose conjunctions have only one atom in common in some block are about
/// subsets that have only its point in common.
fn label_points(blocks: &Blocks, tallies: &[&[Term]], strength: usize) -> Forest {
    let mut uses: Vec<Vec<(u32, u32)>> = vec![Vec::new(); blocks.of.len()];
    for (number, terms) in tallies.iter().enumerate() {
        for (place, term) in terms.iter().enumerate().filter(|entry| entry.1.0.degree() == strength) {
            term.0.atoms().iter().for_each(|&atom| uses[atom as usize].push((number as u32, place as u32)));
        }
    }
    let (mut points, mut is_labelled) = (Forest::default(), vec![false; uses.len()]);
    let atoms_of = |number: u32| full(tallies[number as usize], strength).flat_map(Monomial::atoms).copied();
    let mut hits = vec![0; uses.len()];
    for atom in 0..uses.len() {
        let (Some(&(first, place)), false) = (uses[atom].first(), is_labelled[atom]) else { continue };
        let (mut common, mut chosen) = (tallies[first as usize][place as usize].0.atoms().to_vec(), vec![first]);
        for &(number, place) in &uses[atom] {
            let (own, before) = (tallies[number as usize][place as usize].0, common.len());
            common.retain(|other| own.atoms().contains(other));
            chosen.extend((common.len() < before).then_some(number));
        }
        if common.len() == 1 {
            chosen.iter().flat_map(|&number| atoms_of(number)).for_each(|other| hits[other as usize] += 1);
            for other in atoms_of(first).filter(|&other| hits[other as usize] == chosen.len()) {
                points.unite(atom as u32, other);
                is_labelled[other as usize] = true;
            }
            chosen.iter().flat_map(|&number| atoms_of(number)).for_each(|other| hits[other as usize] = 0);
        }
    }
    points
}
