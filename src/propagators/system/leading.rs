//! The least elements of ascending, disjoint sets of one size (Yip, Rule 1).
//!
//! A set and all after it lie at or above its least element, so that cannot be too late to leave
//! them room; and it is above that of the set before. Sets that all hold as many elements as any
//! two may share are disjoint in the rest, so it applies to those as well. O(m) word operations.

use super::{INDEX_BITS, MAX_SYSTEM_SIZE, System};
use crate::engine::{Atom, Domains, Lazy, Outcome, Past, Priority, Propagator, Subscriptions};
use crate::sets::{Bits, Lattice, Side};

pub struct LeadingElements<const W: usize> {
    system: System,
    /// The size of each set, less the elements that they all share. It is positive.
    own_size: usize,
    lattices: Vec<Lattice<W>>,
}

// A hint is one of these, then a member, then an element.
/// The member starts no earlier than after the element.
const AFTER_PREVIOUS: usize = 0;
/// The member starts no later than the element, and then has no other choice.
const LAST_START: usize = 1;
/// The same limit, as a length-lex bound.
const UPPER_BOUND: usize = 2;
/// The member and those after it have too few elements between them.
const NO_ROOM: usize = 3;

fn because(rule: usize, member: usize, element: usize) -> Lazy {
    Lazy(((rule << INDEX_BITS | member) << INDEX_BITS | element) as u32)
}

impl<const W: usize> LeadingElements<W> {
    pub fn new(system: System, size: usize) -> Self {
        Self { own_size: size - system.most, system, lattices: Vec::new() }
    }
}

impl<const W: usize> Propagator for LeadingElements<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.system.subscribe(on);
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.system.load(domains, &mut self.lattices);
        let core = self.lattices.iter().fold(!Bits::EMPTY, |core, lattice| core & lattice.required);
        if core.len() != self.system.most {
            return Ok(());
        }
        let mut available = Bits::<W>::EMPTY;
        for (i, member) in self.system.members.iter().enumerate().rev() {
            let possible = self.lattices[i].possible - core;
            if let (Some(first), Some(next)) = (possible.first(), self.system.members.get(i + 1)) {
                let too_early = Bits::below(first + 1) - core;
                for index in 0..W {
                    domains.assign_word(next.set, index, too_early.0[index], false, |e| {
                        because(AFTER_PREVIOUS, i + 1, e)
                    })?;
                }
            }
            available = available | possible;
            let spare = available.len().checked_sub((self.lattices.len() - i) * self.own_size);
            let Some(latest) = spare.and_then(|spare| available.iter().nth(spare)) else {
                return domains.fail(because(NO_ROOM, i, 0));
            };
            let starts = possible.before(latest + 1);
            match starts.len() {
                0 => return domains.fail(because(LAST_START, i, latest)),
                1 => domains.assign_elements(member.set, starts, true, because(LAST_START, i, latest))?,
                _ if domains.has_interval(member.set) && member.set.word_count() == W => {
                    let universe = Bits::<W>::below(domains.members(member.set).len()) - core;
                    let tail: Bits<W> = universe.iter().rev().take(self.own_size - 1).collect();
                    domains.narrow(
                        member.set,
                        Side::Upper,
                        core | Bits::single(latest) | tail,
                        because(UPPER_BOUND, i, latest),
                    )?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (element, own) = (hint as usize % MAX_SYSTEM_SIZE, (hint as usize >> INDEX_BITS) % MAX_SYSTEM_SIZE);
        let (rule, members) = (hint as usize >> (2 * INDEX_BITS), &self.system.members);
        let shared =
            |core: Bits<W>, set| Bits(std::array::from_fn(|index| past.known(set, index, core.0[index], true)));
        let core = members.iter().fold(!Bits::EMPTY, |core, member| shared(core, member.set));
        members.iter().for_each(|member| past.blame_known(member.set, core, true, premises));
        if rule == AFTER_PREVIOUS {
            return past.blame_known(members[own - 1].set, Bits::<W>::below(element), false, premises);
        }
        let start = if rule == NO_ROOM { 0 } else { element + 1 };
        let lost = members[own..]
            .iter()
            .fold(!Bits::<W>::below(start), |lost, member| lost - past.lattice(member.set).possible);
        members[own..].iter().for_each(|member| past.blame_known(member.set, lost, false, premises));
        if rule == LAST_START {
            past.blame_known(members[own].set, Bits::<W>::below(element + 1), false, premises);
        }
    }
}
