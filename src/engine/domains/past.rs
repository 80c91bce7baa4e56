//! The domains as they were at an earlier point of the trail, for lazy explanations.
//!
//! `Propagator::explain` is given a [`Past`]. Its queries answer for the moment of the inference, and its `blame` methods
//! add what was known of a variable then to the premises.

use super::integers::{Rise, passed};
use super::{Domains, Event, LitMeaning, NONE, ROOT, SetWord};
use crate::engine::{Atom, IntVar, Lit, SetVar, Trigger};
use crate::sets::{Bits, Lattice, Side, WORD_BITS, ones};

/// The state just before the change that is being explained.
#[derive(Clone, Copy)]
pub struct Past<'a> {
    pub now: &'a Domains,
    position: u32,
}

/// The length of the prefix on which `test` holds, which is usually all of `history`.
#[inline(always)]
fn count_while(history: &[Rise], test: impl Fn(&Rise) -> bool) -> usize {
    if history.last().is_none_or(&test) { history.len() } else { history.partition_point(test) }
}

impl Domains {
    /// Counts as work a run of a propagator that goes through so many terms, and so takes far longer than most.
    #[inline(always)]
    pub fn count_terms(&self, count: usize) {
        self.explained_terms.set(self.explained_terms.get() + count as u64);
    }

    pub(in crate::engine) fn before(&self, position: usize) -> Past<'_> {
        Past { now: self, position: position as u32 }
    }

    /// Where a true atom, in canonical form, became true.
    #[inline(always)]
    pub(in crate::engine) fn position_of(&self, atom: Atom) -> u32 {
        match atom {
            Atom::Lit(lit) => self.positions[lit.variable()],
            Atom::AtLeast(x, value) => self.position_of_bound(x, value),
            Atom::LengthLex(change) => self.interval_changes[change as usize].position,
            Atom::Refined(position) => position,
        }
    }

    #[inline(always)]
    pub(super) fn position_of_bound(&self, x: IntVar, value: i64) -> u32 {
        if value <= self.root_lb(x) {
            return ROOT;
        }
        let history = &self.histories[x.code()];
        history[count_while(history, |rise| rise.old < value) - 1].position
    }

    /// What the entry at `position` made true. `Fixed` events say nothing of their own.
    #[inline(always)]
    pub(in crate::engine) fn atom_at(&self, position: usize) -> Atom {
        match self.trail[position].event {
            Event::Lit(lit) => lit.into(),
            Event::Bound(change) => {
                let change = &self.bound_changes[change as usize];
                change.var.at_least(change.new)
            }
            Event::Interval(change) => Atom::LengthLex(change),
            Event::Refined(_) => Atom::Refined(position as u32),
            Event::Fixed(_) => Atom::TRUE,
        }
    }

    /// Explains an entry whose reason is the channel between an integer's bounds and literals.
    pub(in crate::engine) fn explain_channel(&self, position: usize, bound: i64, premises: &mut Vec<Atom>) {
        match self.trail[position].event {
            Event::Bound(change) => {
                let change = self.bound_changes[change as usize];
                premises.push(change.var.at_least(change.old));
                let (low, high) = passed(change.var, change.old, bound);
                let state = &self.ints[change.var.variable()];
                let holes = state.values[state.seek(low)..].iter().take_while(|entry| entry.0 <= high);
                premises.extend(holes.map(|entry| Atom::from(!entry.1)));
            }
            Event::Lit(lit) => match self.meanings[lit.variable()] {
                LitMeaning::Equal { var, value } if lit.is_positive() => {
                    premises.extend([var.at_least(value), var.at_most(value)]);
                }
                LitMeaning::Equal { var, value } if self.before(position).lb(var) > value => {
                    premises.push(var.at_least(value + 1));
                }
                LitMeaning::Equal { var, value } => premises.push(var.at_most(value - 1)),
                _ => premises.push(self.canonical(lit.into())),
            },
            Event::Fixed(_) | Event::Interval(_) | Event::Refined(_) => {}
        }
    }
}

impl Past<'_> {
    /// Counts as work an explanation that goes through so many terms. Those of long sums can outweigh all else.
    #[inline(always)]
    pub fn count_terms(&self, count: usize) {
        self.now.count_terms(count);
    }

    /// The decisions up to then, from which all else has followed.
    pub fn decisions(&self) -> impl Iterator<Item = Atom> {
        let starts = self.now.levels.iter().map(|level| level.trail);
        starts.take_while(|&start| start < self.position as usize).map(|start| self.now.atom_at(start))
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.now.is_true(lit) && self.now.positions[lit.variable()] < self.position
    }

    /// A bit for each of up to 64 literals that says whether it was true. It has no branch to mispredict.
    #[inline(always)]
    pub fn truths(&self, lits: impl Iterator<Item = Lit>) -> u64 {
        let was_true = |lit: Lit| self.now.is_true(lit) & (self.now.positions[lit.variable()] < self.position);
        lits.enumerate().fold(0, |mask, (bit, lit)| mask | u64::from(was_true(lit)) << bit)
    }

    #[inline(always)]
    pub fn lb(&self, x: IntVar) -> i64 {
        let history = &self.now.histories[x.code()];
        history.get(count_while(history, |rise| rise.position < self.position)).map_or(self.now.lb(x), |rise| rise.old)
    }

    #[inline(always)]
    pub fn ub(&self, x: IntVar) -> i64 {
        -self.lb(-x)
    }

    #[inline(always)]
    pub fn lb_atom(&self, x: IntVar) -> Atom {
        x.at_least(self.lb(x))
    }

    #[inline(always)]
    pub fn ub_atom(&self, x: IntVar) -> Atom {
        self.lb_atom(-x)
    }

    /// The elements of `mask`, in word `index`, that were in the set if `sign`, else out of it.
    #[inline(always)]
    pub fn known(&self, set: SetVar, index: usize, mask: u64, sign: bool) -> u64 {
        self.decided_before(set, index, mask & self.now.word(set, index).known(sign), self.position)
    }

    #[inline(always)]
    pub fn word(&self, set: SetVar, index: usize) -> SetWord {
        SetWord { required: self.known(set, index, u64::MAX, true), excluded: self.known(set, index, u64::MAX, false) }
    }

    #[inline(always)]
    fn decided_before(&self, set: SetVar, index: usize, decided: u64, position: u32) -> u64 {
        let members = self.now.members(set).get(index * WORD_BITS..).unwrap_or_default();
        let in_universe = if members.len() >= WORD_BITS { u64::MAX } else { (1 << members.len()) - 1 };
        let is_late = |&bit: &usize| self.now.positions[members[bit].variable()] >= position;
        ones(decided & in_universe).filter(is_late).fold(decided, |mask, bit| mask & !(1 << bit))
    }

    /// The elements of `mask`, in word `index` and decided in both sets, that `set` decided first.
    #[inline(always)]
    pub fn known_sooner(&self, set: SetVar, other: SetVar, index: usize, mask: u64) -> u64 {
        let pairs = |bit| {
            self.now.members(set).get(index * WORD_BITS + bit).zip(self.now.members(other).get(index * WORD_BITS + bit))
        };
        let position = |lit: &Lit| self.now.positions[lit.variable()];
        let bits = ones(mask).map_while(|bit| Some((bit, pairs(bit)?)));
        bits.fold(0, |sooner, (bit, (own, others))| sooner | u64::from(position(own) < position(others)) << bit)
    }

    /// Adds that the elements of `mask`, in word `index`, are in the set if `sign`, else out of it.
    #[inline(always)]
    pub fn blame_elements(&self, set: SetVar, index: usize, mask: u64, sign: bool, premises: &mut Vec<Atom>) {
        let members = self.now.members(set);
        let lits = ones(mask).map_while(|bit| members.get(index * WORD_BITS + bit));
        premises.extend(lits.map(|lit| Atom::from(lit.with_sign(sign))));
    }

    /// The subset bounds of a set whose universe fits in `W` words.
    pub fn lattice<const W: usize>(&self, set: SetVar) -> Lattice<W> {
        let words: [SetWord; W] = std::array::from_fn(|index| self.word(set, index));
        Lattice { required: Bits(words.map(|word| word.required)), possible: Bits(words.map(SetWord::possible)) }
    }

    /// Adds that those of `elements` which were in the set if `sign`, else out of it, were so.
    pub fn blame_known<const W: usize>(&self, set: SetVar, elements: Bits<W>, sign: bool, premises: &mut Vec<Atom>) {
        self.blame_words(set, &elements.0, sign, premises);
    }

    /// One copy of this loop serves all widths.
    #[inline(never)]
    fn blame_words(&self, set: SetVar, masks: &[u64], sign: bool, premises: &mut Vec<Atom>) {
        for (index, &mask) in masks.iter().enumerate() {
            self.blame_elements(set, index, self.known(set, index, mask, sign), sign, premises);
        }
    }

    /// Adds all that was in a wide set if `sign`, else out of it.
    pub fn blame_ranges(&self, set: SetVar, sign: bool, premises: &mut Vec<Atom>) {
        let positions = self.now.ranges(set).changes[usize::from(sign)].iter().map(|change| change.position);
        premises.extend(positions.take_while(|&position| position < self.position).map(Atom::Refined));
    }

    pub fn interval_atom(&self, set: SetVar, side: Side) -> Atom {
        let mut index = self.now.sets[set.index()].bounds[side as usize];
        debug_assert_ne!(index, NONE);
        while self.now.interval_changes[index as usize].position >= self.position {
            index = self.now.interval_changes[index as usize].previous;
        }
        Atom::LengthLex(index)
    }

    /// Adds everything that was known of the aspect of a variable that `trigger` watches.
    pub fn blame(&self, trigger: Trigger, premises: &mut Vec<Atom>) {
        match trigger {
            Trigger::True(lit) => premises.extend(self.is_true(lit).then_some(Atom::from(lit))),
            Trigger::Lower(x) => premises.push(self.lb_atom(x)),
            Trigger::Fixed(x) => premises.extend([self.lb_atom(x), self.ub_atom(x)]),
            Trigger::Chosen(_) => {}
            Trigger::Hole(x) => {
                let (low, high) = (self.lb(x.positive()), self.ub(x.positive()));
                let inside = self.now.ints[x.variable()].values.iter().filter(|entry| (low..high).contains(&entry.0));
                premises.extend(inside.map(|entry| !entry.1).filter(|&lit| self.is_true(lit)).map(Atom::from));
            }
            Trigger::Element(set, sign) => {
                for index in 0..set.word_count() {
                    self.blame_elements(set, index, self.known(set, index, u64::MAX, sign), sign, premises);
                }
            }
            Trigger::Interval(set) => premises.extend(Side::BOTH.map(|side| self.interval_atom(set, side))),
            Trigger::Refined(set) if self.now.is_wide(set) => {
                [true, false].into_iter().for_each(|sign| self.blame_ranges(set, sign, premises));
            }
            Trigger::Refined(set) => premises.extend(self.now.family_atom(set, self.position)),
        }
    }
}
