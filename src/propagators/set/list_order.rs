//! `condition -> x <= y`, or `x < y`, in MiniZinc's order: the ascending lists of elements compare
//! lexicographically, and a proper prefix comes first.
//!
//! It prunes at the first element on which the sets are not fixed and equal, taking for granted
//! that a tie there can still be won. Once they differ there, it is consistent on subset bounds.
//! O(1) per word.

use super::{below, first_from, membership};
use crate::engine::{Atom, Domains, Lazy, Lit, Outcome, Past, Propagator, SetVar, Subscriptions};
use crate::sets::WORD_BITS;

pub struct ListOrder {
    pub condition: Lit,
    pub x: SetVar,
    pub y: SetVar,
    pub is_strict: bool,
}

/// The hint bit for a refuted condition. The element at which the sets may part stands above it.
const VIOLATED: u32 = 1;

impl Propagator for ListOrder {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        on.elements(self.x);
        on.elements(self.y);
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.is_false(self.condition) {
            return Ok(());
        }
        let Self { x, y, .. } = *self;
        let word_count = x.word_count();
        let unsettled = |index| {
            let (a, b) = (domains.word(x, index), domains.word(y, index));
            !(a.required & b.required | a.excluded & b.excluded)
        };
        let Some(fork) = first_from(0, word_count, unsettled) else {
            let because = Lazy(((word_count * WORD_BITS) as u32) << 1 | VIOLATED);
            return if self.is_strict { domains.assign(!self.condition, because) } else { Ok(()) };
        };
        let because = Lazy((fork as u32) << 1);
        let y_after = |start| first_from(start, word_count, |index| domains.word(y, index).possible());
        let y_goes_on = y_after(fork + 1);
        let is_y_forced = y_goes_on.is_some_and(|element| y_after(element + 1).is_none());
        let x_can_end = first_from(fork + 1, word_count, |index| domains.word(x, index).required).is_none();

        let (in_x, in_y) = (domains.members(x)[fork], domains.members(y)[fork]);
        let allows = |a: bool, b: bool| {
            let is_ordered = a == b || if a { y_goes_on.is_some() } else { x_can_end };
            is_ordered && !domains.is_false(in_x.with_sign(a)) && !domains.is_false(in_y.with_sign(b))
        };
        let allowed = [false, true].map(|a| [false, true].map(|b| allows(a, b)));
        if allowed == [[false; 2]; 2] {
            return domains.assign(!self.condition, Lazy(because.0 | VIOLATED));
        }
        if !domains.is_true(self.condition) {
            return Ok(());
        }
        for (value, sign) in [(0, false), (1, true)] {
            if allowed[value] == [false; 2] {
                domains.assign(in_x.with_sign(!sign), because)?;
            }
            if !allowed[0][value] && !allowed[1][value] {
                domains.assign(in_y.with_sign(!sign), because)?;
            }
        }
        if domains.is_false(in_x) && domains.is_true(in_y) {
            for index in fork / WORD_BITS..word_count {
                domains.assign_word(x, index, !below(fork + 1, index), false, |_| because)?;
            }
        } else if let Some(element) =
            y_goes_on.filter(|_| is_y_forced && domains.is_true(in_x) && domains.is_false(in_y))
        {
            domains.assign(domains.members(y)[element], because)?;
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let Self { x, y, .. } = *self;
        let (fork, word_count) = (hint as usize >> 1, x.word_count());
        if hint & VIOLATED == 0 {
            premises.push(self.condition.into());
        }
        let y_candidates = |index| (past.word(y, index).possible() & !below(fork + 1, index)).count_ones();
        let is_y_short = (0..word_count).map(y_candidates).sum::<u32>() <= 1;
        for index in 0..word_count {
            let head = below(fork + 1, index);
            let y_out = if is_y_short { u64::MAX } else { head };
            for (set, mask, sign) in [(x, head, true), (x, head, false), (y, head, true), (y, y_out, false)] {
                past.blame_elements(set, index, past.known(set, index, mask, sign), sign, premises);
            }
        }
        let x_goes_on = first_from(fork + 1, word_count, |index| past.known(x, index, u64::MAX, true));
        premises.extend(x_goes_on.map(|element| membership(past.now, x, element, true)));
    }
}
