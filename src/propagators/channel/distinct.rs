//! No two of the sets are equal.
//!
//! Forward checking: a set that has room for just one more element, or can do without just one
//! more, avoids the choice that would make it equal to a fixed set. That is as strong as a
//! disequality on each pair, and uses the sizes too. A set that has just changed, and the next
//! unfixed one, also avoid each choice whose every completion is a fixed set. O(m) word operations for each
//! set that is fixed, and for each change that leaves a set with about as few completions as there are fixed sets.

use rustc_hash::FxHashMap;

use super::inference_log::InferenceLog;
use crate::engine::{
    Atom, Cell, Change, Domains, IntVar, Outcome, Past, Priority, Propagator, SetVar, SetWord, Subscriptions, Trigger,
};
use crate::sets::{WORD_BITS, binomial};

pub struct Distinct {
    /// The fixed ones come first, in the order in which they were found to be.
    members: Vec<Member>,
    places: FxHashMap<SetVar, usize>,
    has_open_sizes: bool,
    fixed_count: Cell,
    cursor: Cell,
    changes: Vec<Change>,
    due: Vec<Member>,
    log: InferenceLog<Inference>,
}

#[derive(Clone, Copy)]
struct Member {
    set: SetVar,
    size: Option<IntVar>,
    /// By sign: how many fixed sets it has been kept from.
    compared: [Cell; 2],
}

#[derive(Clone, Copy)]
enum Inference {
    /// `own` would have been equal to `fixed`, going by all its elements or, given a sign, by those with
    /// that sign and its size.
    Twin { own: Member, fixed: Member, counted: Option<bool> },
    /// With `choice`, an element and its sign, each completion of `own` is one of the first `fixed_count` sets.
    Exhausted { own: Member, choice: (usize, bool), fixed_count: usize },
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

/// Whether the `fixed` set agrees with all that is `known` of another.
#[inline(always)]
fn completes(known: impl Iterator<Item = SetWord>, fixed: &[SetWord]) -> bool {
    known.zip(fixed).all(|(own, fixed)| own.required & fixed.excluded | own.excluded & fixed.required == 0)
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
            cursor: domains.new_cell(0),
            changes: Vec::new(),
            due: Vec::new(),
            log: InferenceLog::new(domains),
        }
    }

    /// Sets `due` to the members from `start` on that may have changed since the last run.
    fn find_changed(&mut self, domains: &mut Domains, start: usize) {
        self.changes.clear();
        self.due.clear();
        let changes = domains.unread_changes(self.cursor, self.members.len() - start);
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

    fn avoid_exhausted_choices(&mut self, domains: &mut Domains, own: Member, fixed_count: usize) -> Outcome {
        let (open, size) = (domains.undecided_count(own.set) as i64, own.size.and_then(|size| domains.value(size)));
        // By sign: how many completions an undecided element leaves.
        let completions = [false, true].map(|sign| match size {
            Some(size) => binomial(open - 1, size - own.known(domains, true) - i64::from(sign)),
            None => 1 << (open - 1).clamp(0, 62),
        });
        if open < 2 || completions.iter().all(|&count| count == 0 || count > fixed_count as i64) {
            return Ok(());
        }
        let is_rival = |fixed: &&Member| {
            completes(domains.words(own.set).iter().copied(), domains.words(fixed.set))
                && size.is_none_or(|size| size == fixed.known(domains, true))
        };
        let rivals: Vec<SetVar> = self.members[..fixed_count].iter().filter(is_rival).map(|fixed| fixed.set).collect();
        for element in Vec::from_iter(domains.elements(own.set, SetWord::undecided)) {
            let holders = rivals.iter().filter(|&&rival| domains.is_true(domains.members(rival)[element])).count();
            for (sign, count) in [(false, rivals.len() - holders), (true, holders)] {
                if count > 0 && count as i64 == completions[usize::from(sign)] {
                    // The counts are of the set as it was, so one inference ends the run.
                    let because =
                        self.log.note(domains, Inference::Exhausted { own, choice: (element, sign), fixed_count });
                    return domains.assign(domains.members(own.set)[element].with_sign(!sign), because);
                }
            }
        }
        Ok(())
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
                let because =
                    self.log.note(domains, Inference::Twin { own, fixed, counted: is_counted.then_some(sign) });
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
                    let because = self.log.note(domains, Inference::Twin { own, fixed, counted: None });
                    return domains.fail(because);
                }
                self.members.swap(place, fixed_count);
                self.places.extend([place, fixed_count].map(|place| (self.members[place].set, place)));
                fixed_count += 1;
                domains.set_cell(self.fixed_count, fixed_count as i64);
            }
        }
        if fixed_count >= domains.tuning().min_fixed_to_count {
            let next = self.members.get(fixed_count).copied().filter(|_| fixed_count > known_fixed);
            // When many sets change at once, search is not at work on one of them.
            let changed = if self.due.len() <= domains.tuning().max_counted_sets { self.due.len() } else { 0 };
            for index in 0..=changed {
                if let Some(own) = if index < changed { Some(self.due[index]) } else { next } {
                    self.avoid_exhausted_choices(domains, own, fixed_count)?;
                }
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
        match self.log.get(hint) {
            Inference::Twin { own, fixed, counted } => {
                fixed.blame_elements(past, premises);
                match own.size.zip(counted) {
                    Some((size, sign)) => own.blame_count(past, size, sign, premises),
                    None => own.blame_elements(past, premises),
                }
            }
            Inference::Exhausted { own, choice: (element, sign), fixed_count } => {
                [true, false].into_iter().for_each(|sign| past.blame(Trigger::Element(own.set, sign), premises));
                premises.extend(own.size.into_iter().flat_map(|size| [past.lb_atom(size), past.ub_atom(size)]));
                let known: Vec<SetWord> = (0..own.set.word_count()).map(|index| past.word(own.set, index)).collect();
                for fixed in &self.members[..fixed_count] {
                    let has_choice = past.now.is_true(past.now.members(fixed.set)[element].with_sign(sign));
                    if has_choice && completes(known.iter().copied(), past.now.words(fixed.set)) {
                        fixed.blame_elements(past, premises);
                    }
                }
            }
        }
    }
}
