//! Set domains: a literal per element, mirrored in words, and optionally a length-lex interval.
//!
//! The interval is a second, independent store. A propagator keeps it in step with the elements.

use std::array;

use super::{Domains, Event, LitMeaning, NONE, ROOT};
use crate::engine::{Atom, Because, Lazy, Lit, Outcome, SetVar};
use crate::sets::{Bits, Interval, Lattice, Side, WORD_BITS, accelerated, ones};

/// 64 elements of a set variable. Those outside its universe are excluded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetWord {
    pub required: u64,
    pub excluded: u64,
}

impl SetWord {
    /// The elements known to be in the set if `sign`, else those known to be out.
    #[inline(always)]
    pub fn known(self, sign: bool) -> u64 {
        if sign { self.required } else { self.excluded }
    }

    #[inline(always)]
    pub fn possible(self) -> u64 {
        !self.excluded
    }

    #[inline(always)]
    pub fn undecided(self) -> u64 {
        !(self.required | self.excluded)
    }

    #[inline(always)]
    pub(super) fn toggle(&mut self, bit: u8, sign: bool) {
        *if sign { &mut self.required } else { &mut self.excluded } ^= 1 << bit;
    }
}

pub(super) struct SetState {
    pub var: SetVar,
    members: Box<[Lit]>,
    /// The changes that set the current bounds, by side; `NONE` without an interval.
    pub bounds: [u32; 2],
}

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct IntervalChange {
    pub set: u32,
    pub position: u32,
    pub(super) previous: u32,
    side: Side,
    start: u32,
}

impl Domains {
    /// A set within `0..universe_size`. `membership` gives an element's status if it is known.
    pub fn new_set(&mut self, universe_size: usize, mut membership: impl FnMut(usize) -> Option<bool>) -> SetVar {
        // Kernels exist for a few widths only, so narrow sets are padded to one of them.
        let word_count = match universe_size.div_ceil(WORD_BITS) {
            needed @ ..=4 => needed.next_power_of_two(),
            needed => needed.max(16),
        };
        let var =
            SetVar { id: self.sets.len() as u32, first_word: self.words.len() as u32, word_count: word_count as u32 };
        self.words.extend((0..word_count).map(|_| SetWord { required: 0, excluded: u64::MAX }));
        let members = (0..universe_size).map(|element| {
            let (word, bit) = (var.first_word + (element / WORD_BITS) as u32, (element % WORD_BITS) as u8);
            let known = membership(element);
            if known != Some(false) {
                self.words[word as usize].toggle(bit, false);
            }
            if known == Some(true) {
                self.words[word as usize].toggle(bit, true);
            }
            known.map_or_else(|| self.new_lit_as(LitMeaning::Member { set: var.id, word, bit }), Lit::constant)
        });
        let members = members.collect();
        self.sets.push(SetState { var, members, bounds: [NONE; 2] });
        var
    }

    pub fn set_vars(&self) -> impl Iterator<Item = SetVar> {
        self.sets.iter().map(|state| state.var)
    }

    /// `[element in set]`, by element.
    #[inline(always)]
    pub fn members(&self, set: SetVar) -> &[Lit] {
        &self.sets[set.index()].members
    }

    #[inline(always)]
    pub fn word(&self, set: SetVar, index: usize) -> SetWord {
        self.words[set.first_word as usize + index]
    }

    #[inline(always)]
    pub fn words(&self, set: SetVar) -> &[SetWord] {
        &self.words[set.first_word as usize..][..set.word_count()]
    }

    pub fn is_set_fixed(&self, set: SetVar) -> bool {
        self.words(set).iter().all(|word| word.undecided() == 0)
    }

    pub fn undecided_count(&self, set: SetVar) -> usize {
        self.words(set).iter().map(|word| word.undecided().count_ones() as usize).sum()
    }

    /// The elements that `select` picks from each word, ascending.
    pub fn elements(&self, set: SetVar, select: impl Fn(SetWord) -> u64) -> impl Iterator<Item = usize> {
        let words = self.words(set).iter().enumerate();
        words.flat_map(move |(index, &word)| ones(select(word)).map(move |bit| index * WORD_BITS + bit))
    }

    /// The subset bounds of a set whose universe fits in `W` words.
    #[inline(always)]
    pub fn lattice<const W: usize>(&self, set: SetVar) -> Lattice<W> {
        debug_assert!(W <= set.word_count() && self.members(set).len() <= W * WORD_BITS);
        let words = &self.words[set.first_word as usize..][..W];
        Lattice {
            required: Bits(array::from_fn(|i| words[i].required)),
            possible: Bits(array::from_fn(|i| words[i].possible())),
        }
    }

    /// Puts the elements of `mask`, in word `index`, into the set if `sign`, else out of it.
    /// `because` gets the element.
    #[inline(always)]
    pub fn assign_word<R: Because>(
        &mut self,
        set: SetVar,
        index: usize,
        mask: u64,
        sign: bool,
        because: impl Fn(usize) -> R,
    ) -> Outcome {
        for element in ones(mask & !self.word(set, index).known(sign)).map(|bit| index * WORD_BITS + bit) {
            let member = self.members(set).get(element).copied().unwrap_or(Lit::FALSE);
            self.assign(member.with_sign(sign), because(element))?;
        }
        Ok(())
    }

    /// [`Self::assign_word`] for all words, with one reason.
    #[inline(always)]
    pub fn assign_elements<const W: usize>(
        &mut self,
        set: SetVar,
        elements: Bits<W>,
        sign: bool,
        because: Lazy,
    ) -> Outcome {
        let words = &self.words[set.first_word as usize..][..W];
        let known = Bits(array::from_fn(|i| words[i].known(sign)));
        if elements.is_subset(known) { Ok(()) } else { self.assign_words(set, &elements.0, sign, because) }
    }

    /// One copy of this loop serves all widths and all kernels.
    #[inline(never)]
    fn assign_words(&mut self, set: SetVar, masks: &[u64], sign: bool, because: Lazy) -> Outcome {
        masks.iter().enumerate().try_for_each(|(index, &mask)| self.assign_word(set, index, mask, sign, |_| because))
    }

    /// Gives `set` a length-lex interval, spanning its subset bounds. Only for use at the root.
    pub fn add_interval(&mut self, set: SetVar) {
        for side in Side::BOTH {
            let start = self.interval_words.len() as u32;
            for index in 0..set.word_count() {
                let word = self.word(set, index);
                self.interval_words.push(if side == Side::Lower { word.required } else { word.possible() });
            }
            self.sets[set.index()].bounds[side as usize] = self.interval_changes.len() as u32;
            self.interval_changes.push(IntervalChange { set: set.id, position: ROOT, previous: NONE, side, start });
        }
    }

    pub fn has_interval(&self, set: SetVar) -> bool {
        self.sets[set.index()].bounds[0] != NONE
    }

    #[inline(always)]
    pub fn interval<const W: usize>(&self, set: SetVar) -> Interval<W> {
        let [lower, upper] = self.sets[set.index()].bounds.map(|change| self.interval_bound(change));
        Interval { lower, upper }
    }

    #[inline(always)]
    pub(super) fn interval_bound<const W: usize>(&self, change: u32) -> Bits<W> {
        let words = &self.interval_words[self.interval_changes[change as usize].start as usize..][..W];
        Bits(array::from_fn(|i| words[i]))
    }

    /// The set, side and words of the bound that a length-lex atom stands for.
    #[cfg(test)]
    pub fn describe_interval_change(&self, change: u32) -> (SetVar, Side, &[u64]) {
        let change = self.interval_changes[change as usize];
        let set = self.sets[change.set as usize].var;
        (set, change.side, &self.interval_words[change.start as usize..][..set.word_count()])
    }

    /// Moves one end of the interval inwards to `bound`, if that is a move. The reason is lazy
    /// because conflict analysis must always be able to resolve the change away.
    #[inline(always)]
    pub fn narrow<const W: usize>(&mut self, set: SetVar, side: Side, bound: Bits<W>, because: Lazy) -> Outcome {
        if !side.is_tighter(bound, self.interval_bound(self.sets[set.index()].bounds[side as usize])) {
            return Ok(());
        }
        accelerated(
            #[inline(always)]
            || self.move_bound(set, side, bound, because),
        )
    }

    #[inline(always)]
    fn move_bound<const W: usize>(&mut self, set: SetVar, side: Side, bound: Bits<W>, because: Lazy) -> Outcome {
        let reason = because.record(self);
        let bounds = self.sets[set.index()].bounds;
        if side.is_tighter(bound, self.interval_bound(bounds[side.opposite() as usize])) {
            return self.record_failure(reason, 0, Atom::LengthLex(bounds[side.opposite() as usize]));
        }
        let previous = bounds[side as usize];
        if self.level() == 0 {
            let start = self.interval_changes[previous as usize].start as usize;
            self.interval_words[start..][..W].copy_from_slice(&bound.0);
            self.push_event(Event::Interval(previous), reason);
        } else {
            let (index, start) = (self.interval_changes.len() as u32, self.interval_words.len() as u32);
            let position = self.push_event(Event::Interval(index), reason);
            self.interval_words.extend_from_slice(&bound.0);
            self.interval_changes.push(IntervalChange { set: set.id, position, previous, side, start });
            self.sets[set.index()].bounds[side as usize] = index;
        }
        Ok(())
    }

    pub(super) fn undo_interval(&mut self) {
        if let Some(change) = self.interval_changes.pop() {
            self.sets[change.set as usize].bounds[change.side as usize] = change.previous;
            self.interval_words.truncate(change.start as usize);
        }
    }
}
