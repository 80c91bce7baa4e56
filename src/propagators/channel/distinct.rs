//! No two of the sets are equal.
//!
//! Forward checking: a set that has room for just one more element, or can do without just one
//! more, avoids the choice that would make it equal to a fixed set. That is as strong as a
//! disequality on each pair, and uses the sizes too. O(m) word operations for each set that is fixed,
//! and O(m²) along a branch for the comparisons.

use rustc_hash::FxHashMap;

use super::journal::Journal;
use crate::engine::{
    Atom, Cell, Change, Domains, IntVar, Outcome, Past, Priority, Propagator, SetVar, Subscriptions, Trigger,
};
use crate::sets::WORD_BITS;

pub struct Distinct {
    /// The fixed ones come first, in the order in which they were found to be.
    members: Vec<Member>,
    places: FxHashMap<SetVar, usize>,
    has_open_sizes: bool,
    fixed_count: Cell,
    bookmark: Cell,
    changes: Vec<Change>,
    due: Vec<Member>,
    journal: Journal<Inference>,
}

#[derive(Clone, Copy)]
struct Member {
    set: SetVar,
    size: Option<IntVar>,
    /// By sign: how many fixed sets it has been kept from.
    compared: [Cell; 2],
}

/// `own` would have been equal to `fixed`, going by all its elements or, given a sign, by those with
/// that sign and its size.
#[derive(Clone, Copy)]
struct Inference {
    own: Member,
    fixed: Member,
    counted: Option<bool>,
}

impl Member {
    /// The number of elements known to be in the set if `sign`, else out of it.
    #[inline(always)]
    fn known(&self, domains: &Domains, sign: bool) -> i64 {
        domains.words(self.set).iter().map(|word| i64::from(word.known(sign).count_ones())).sum()
    }

    /// The most that the size lets [`Self::known`] become.
    #[inline(always)]
    fn limit(&self, domains: &Domains, sign: bool) -> Option<i64> {
        let capacity = (self.set.word_count() * WORD_BITS) as i64;
        self.size.map(|size| if sign { domains.ub(size) } else { capacity - domains.lb(size) })
    }

    fn blame_count(&self, past: &Past, size: IntVar, sign: bool, premises: &mut Vec<Atom>) {
        premises.push(past.ub_atom(size.with_sign(sign)));
        past.blame(Trigger::Element(self.set, sign), premises);
    }

    /// Adds all that was known of the elements, in the shortest form.
    fn blame_elements(&self, past: &Past, premises: &mut Vec<Atom>) {
        let required = (0..self.set.word_count()).map(|index| past.known(self.set, index, u64::MAX, true).count_ones());
        match self.size {
            Some(size) if past.ub(size) == i64::from(required.sum::<u32>()) => {
                self.blame_count(past, size, true, premises)
            }
            _ => [true, false].into_iter().for_each(|sign| past.blame(Trigger::Element(self.set, sign), premises)),
        }
    }
}

/// The one element that has `sign` in `fixed` and not yet in `own`, if they differ in nothing else.
#[inline(always)]
fn missing_element(domains: &Domains, own: SetVar, fixed: SetVar, sign: bool) -> Option<usize> {
    let mut missing = None;
    for (index, (own, fixed)) in domains.words(own).iter().zip(domains.words(fixed)).enumerate() {
        let difference = own.known(sign) ^ fixed.known(sign);
        if difference != 0 {
            if missing.is_some() || !difference.is_power_of_two() || difference & own.undecided() == 0 {
                return None;
            }
            missing = Some(index * WORD_BITS + difference.trailing_zeros() as usize);
        }
    }
    missing
}

impl Distinct {
    /// The sets are distinct variables, each with its size if it has one.
    pub fn new(domains: &mut Domains, sets: Vec<(SetVar, Option<IntVar>)>) -> Self {
        let members =
            sets.into_iter().map(|(set, size)| Member { set, size, compared: [0; 2].map(|n| domains.new_cell(n)) });
        let members: Vec<Member> = members.collect();
        Self {
            places: members.iter().map(|member| member.set).zip(0..).collect(),
            has_open_sizes: members.iter().any(|member| member.size.is_some_and(|size| !domains.is_fixed(size))),
            members,
            fixed_count: domains.new_cell(0),
            bookmark: domains.new_cell(0),
            changes: Vec::new(),
            due: Vec::new(),
            journal: Journal::new(domains),
        }
    }

    /// Sets `due` to the members from `start` on that may have changed since the last run.
    fn find_changed(&mut self, domains: &mut Domains, start: usize) {
        self.changes.clear();
        self.due.clear();
        let changes = domains.unread_changes(self.bookmark, self.members.len() - start);
        if changes.map(|changes| self.changes.extend(changes)).is_none() {
            return self.due.extend_from_slice(&self.members[start..]);
        }
        for &change in &self.changes {
            match change {
                Change::Lit(lit) => {
                    let place = domains.membership_of(lit).and_then(|(set, _)| self.places.get(&set));
                    let member = place.filter(|&&place| place >= start).map(|&place| self.members[place]);
                    self.due.extend(member.filter(|member| self.due.last().is_none_or(|last| last.set != member.set)));
                }
                Change::Bound(x) if self.has_open_sizes => {
                    let is_own = |member: &&Member| member.size.is_some_and(|size| size.positive() == x.positive());
                    self.due.extend(self.members[start..].iter().filter(is_own));
                }
                Change::Bound(_) => {}
            }
        }
    }

    /// Keeps `own`, in which one more element can get `sign`, from the first `fixed_count` sets.
    #[inline(always)]
    fn avoid(
        &mut self,
        domains: &mut Domains,
        own: Member,
        sign: bool,
        is_counted: bool,
        fixed_count: usize,
    ) -> Outcome {
        let compared = own.compared[usize::from(sign)];
        let start = domains.cell(compared) as usize;
        if start < fixed_count {
            domains.set_cell(compared, fixed_count as i64);
        }
        for &fixed in &self.members[start..fixed_count] {
            if let Some(element) = missing_element(domains, own.set, fixed.set, sign) {
                let because = self.journal.note(domains, Inference { own, fixed, counted: is_counted.then_some(sign) });
                domains.assign(domains.members(own.set)[element].with_sign(!sign), because)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Distinct {
    fn subscribe(&self, on: &mut Subscriptions) {
        for member in &self.members {
            on.elements(member.set);
            member.size.into_iter().for_each(|size| on.bounds(size));
        }
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let known_fixed = domains.cell(self.fixed_count) as usize;
        self.find_changed(domains, known_fixed);
        let mut fixed_count = known_fixed;
        for index in 0..self.due.len() {
            let own = self.due[index];
            if domains.is_set_fixed(own.set)
                && let place = self.places[&own.set]
                && place >= fixed_count
            {
                let is_twin = |other: &&Member| domains.words(other.set) == domains.words(own.set);
                if let Some(&fixed) = self.members[..fixed_count].iter().find(is_twin) {
                    let because = self.journal.note(domains, Inference { own, fixed, counted: None });
                    return domains.fail(because);
                }
                self.members.swap(place, fixed_count);
                self.places.extend([place, fixed_count].map(|place| (self.members[place].set, place)));
                fixed_count += 1;
                domains.set_cell(self.fixed_count, fixed_count as i64);
            }
        }
        if fixed_count > known_fixed {
            self.due.clear();
            self.due.extend_from_slice(&self.members[fixed_count..]);
        }
        for index in 0..self.due.len() {
            let own = self.due[index];
            for sign in [true, false] {
                let is_counted = own.limit(domains, sign) == Some(own.known(domains, sign) + 1);
                if is_counted || domains.undecided_count(own.set) == 1 {
                    self.avoid(domains, own, sign, is_counted, fixed_count)?;
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let Inference { own, fixed, counted } = self.journal.get(hint);
        fixed.blame_elements(past, premises);
        match own.size.zip(counted) {
            Some((size, sign)) => own.blame_count(past, size, sign, premises),
            None => own.blame_elements(past, premises),
        }
    }
}
