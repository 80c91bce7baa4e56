//! Two sets share an element.
//!
//! Consistent on subset bounds and on the bounds of the sizes (Yip, Algorithm 23). O(1) per word,
//! and a single test once the sets are known to meet.

use crate::engine::{Atom, Domains, IntVar, Lazy, Outcome, Outline, Past, Propagator, SetVar, Subscriptions, Trigger};
use crate::propagators::set::Region;
use crate::sets::Bits;

pub struct Meeting<const W: usize> {
    pub sets: [SetVar; 2],
    pub sizes: Option<[IntVar; 2]>,
}

// A hint is a rule in its two low bits, a set in the next, and then an element.
const NO_WITNESS: u32 = 0;
const ONLY_WITNESS: u32 = 1;
/// The set holds nothing that the other could, so it needs one more element.
const NEEDS_PLACE: u32 = 2;
/// It has room for only that one.
const LAST_PLACE: u32 = 3;

fn because(rule: u32, own: usize, element: usize) -> Lazy {
    Lazy(((element << 1 | own) as u32) << 2 | rule)
}

impl<const W: usize> Propagator for Meeting<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.sets.iter().for_each(|&set| on.trigger(Trigger::Element(set, false)));
        for (&set, &size) in self.sets.iter().zip(self.sizes.iter().flatten()) {
            on.trigger(Trigger::Element(set, true));
            on.trigger(Trigger::Lower(-size));
        }
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let lattices = [domains.lattice::<W>(self.sets[0]), domains.lattice::<W>(self.sets[1])];
        if !(lattices[0].required & lattices[1].required).is_empty() {
            return Ok(());
        }
        let witnesses = lattices[0].possible & lattices[1].possible;
        let Some(witness) = witnesses.first() else { return domains.fail(because(NO_WITNESS, 0, 0)) };
        if witnesses.len() == 1 {
            let reason = because(ONLY_WITNESS, 0, witness);
            return self.sets.iter().try_for_each(|&set| domains.assign(domains.members(set)[witness], reason));
        }
        let Some(sizes) = self.sizes else { return Ok(()) };
        for own in (0..2).filter(|&own| (lattices[own].required & witnesses).is_empty()) {
            let least = lattices[own].required.len() as i64 + 1;
            domains.set_lb(sizes[own], least, because(NEEDS_PLACE, own, 0))?;
            if least == domains.ub(sizes[own]) {
                for element in (lattices[own].undecided() - witnesses).iter() {
                    domains.assign(!domains.members(self.sets[own])[element], because(LAST_PLACE, own, element))?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let (rule, own, element) = (hint & 3, hint as usize >> 2 & 1, hint as usize >> 3);
        let (set, other, all) = (self.sets[own], self.sets[1 - own], Bits::<W>::CAPACITY as i64);
        let unshared = Region { statuses: [(set, true), (other, true)], is_outside: true };
        let private = Region { statuses: [(set, true), (other, false)], is_outside: false };
        match (rule, self.sizes) {
            (ONLY_WITNESS, _) => unshared.blame(past, W, all - 1, Some((element, 0)), premises),
            (NEEDS_PLACE, _) => private.blame(past, W, bound - 1, None, premises),
            (LAST_PLACE, Some(sizes)) => {
                premises.push(past.ub_atom(sizes[own]));
                private.blame(past, W, past.ub(sizes[own]) - 1, Some((element, 0)), premises);
            }
            _ => unshared.blame(past, W, all, None, premises),
        }
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let shared = Region { statuses: self.sets.map(|set| (set, true)), is_outside: false };
        shared.indicators(domains).inspect(|lits| outline.clause(domains, lits));
    }
}
