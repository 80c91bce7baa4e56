//! No element is in two of the sets.
//!
//! Consistent on subset bounds. It also counts: the sets need as many elements between them as
//! their sizes add up to, and if there are no more, each must be taken. O(m) word operations.

use super::{INDEX_BITS, MAX_SYSTEM_SIZE, System};
use crate::engine::{Atom, Domains, Lazy, Outcome, Outline, Past, Propagator, Subscriptions};
use crate::sets::{Bits, Lattice, WORD_BITS};

pub struct Disjoint<const W: usize> {
    system: System,
    total_size: usize,
    lattices: Vec<Lattice<W>>,
}

// A hint is one of these, then a member, then an element.
const TAKEN: usize = 0;
const LAST_TAKER: usize = 1;
const TOO_FEW: usize = 2;

fn because(rule: usize, member: usize, element: usize) -> Lazy {
    Lazy(((rule << INDEX_BITS | member) << INDEX_BITS | element) as u32)
}

impl<const W: usize> Disjoint<W> {
    pub fn new(system: System) -> Self {
        Self { total_size: system.members.iter().map(|member| member.min_size).sum(), system, lattices: Vec::new() }
    }
}

/// The elements that are in at least one of `sets`, and in at least two.
#[inline(always)]
fn multiplicities<const W: usize>(sets: impl Iterator<Item = Bits<W>>) -> (Bits<W>, Bits<W>) {
    sets.fold((Bits::EMPTY, Bits::EMPTY), |(once, twice), set| (once | set, twice | once & set))
}

impl<const W: usize> Propagator for Disjoint<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.system.subscribe(on);
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.system.load(domains, &mut self.lattices);
        let (taken, clashes) = multiplicities(self.lattices.iter().map(|lattice| lattice.required));
        let (available, contested) = multiplicities(self.lattices.iter().map(|lattice| lattice.possible));
        if available.len() < self.total_size {
            return domains.fail(because(TOO_FEW, 0, 0));
        }
        let unique = if available.len() == self.total_size { available - contested } else { Bits::EMPTY };
        for (i, (member, lattice)) in self.system.members.iter().zip(&self.lattices).enumerate() {
            let (lost, won) = (taken & lattice.undecided() | clashes & lattice.required, unique & lattice.undecided());
            for index in 0..W {
                domains.assign_word(member.set, index, lost.0[index], false, |e| because(TAKEN, i, e))?;
                domains.assign_word(member.set, index, won.0[index], true, |e| because(LAST_TAKER, i, e))?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (element, own) = (hint as usize % MAX_SYSTEM_SIZE, (hint as usize >> INDEX_BITS) % MAX_SYSTEM_SIZE);
        let rule = hint as usize >> (2 * INDEX_BITS);
        let members = &self.system.members;
        let others = (0..members.len()).filter(|&i| i != own).map(|i| past.now.members(members[i].set)[element]);
        match rule {
            TAKEN => return premises.extend(others.filter(|&lit| past.is_true(lit)).take(1).map(Atom::from)),
            LAST_TAKER => premises.extend(others.map(|lit| Atom::from(!lit))),
            _ => {}
        }
        for index in 0..past.now.members(members[0].set).len().div_ceil(WORD_BITS) {
            let lost = members.iter().fold(u64::MAX, |mask, member| mask & past.now.word(member.set, index).excluded);
            let lost = members.iter().fold(lost, |mask, member| past.known(member.set, index, mask, false));
            members.iter().for_each(|member| past.blame_elements(member.set, index, lost, false, premises));
        }
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let sets: Vec<_> = self.system.members.iter().map(|member| member.set).collect();
        super::relax_disjointness(domains, &sets, outline);
    }
}
