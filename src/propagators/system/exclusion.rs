//! No element is in two of the sets, of which there may be any number, over any universe.
//!
//! Consistent on subset bounds. It reads the trail for the elements that were put in, and takes each out
//! of the other sets, in O(m). Unlike [`Disjoint`](super::Disjoint), it does not count.

use rustc_hash::FxHashSet;

use crate::engine::{Cell, Change, Domains, Lit, Outcome, Outline, Propagator, SetVar, Subscriptions, Trigger};

pub struct Exclusion {
    /// They are distinct, and number their elements alike.
    sets: Box<[SetVar]>,
    is_member: FxHashSet<SetVar>,
    cursor: Cell,
    inclusions: Vec<Lit>,
}

impl Exclusion {
    pub fn new(domains: &mut Domains, sets: &[SetVar]) -> Self {
        let is_member = sets.iter().copied().collect();
        Self { sets: sets.into(), is_member, cursor: domains.new_cell(0), inclusions: Vec::new() }
    }
}

impl Propagator for Exclusion {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.sets.iter().for_each(|&set| on.trigger(Trigger::Element(set, true)));
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let mut taken: Vec<(SetVar, usize)> = Vec::new();
        let size = self.sets.len() * domains.members(self.sets[0]).len();
        self.inclusions.clear();
        let changes = domains.unread_changes(self.cursor, size);
        let inclusions = changes.map(|changes| changes.filter_map(Change::lit).filter(|lit| lit.is_positive()));
        if inclusions.map(|inclusions| self.inclusions.extend(inclusions)).is_some() {
            let memberships = self.inclusions.iter().filter_map(|&lit| domains.membership_of(lit));
            taken.extend(memberships.filter(|(set, _)| self.is_member.contains(set)));
        } else {
            for &set in &self.sets {
                taken.extend(domains.elements(set, |word| word.required).map(|element| (set, element)));
            }
        }
        for (holder, element) in taken {
            let is_held = domains.members(holder)[element];
            for &other in self.sets.iter().filter(|&&other| other != holder) {
                domains.assign(!domains.members(other)[element], is_held)?;
            }
        }
        Ok(())
    }

    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        super::relax_disjointness(domains, &self.sets, outline);
    }
}
