//! Integers that are elements of a wide set, and what they imply together.
//!
//! The set alone would pass bounds between them a unit at a time, which is too slow in a wide universe.

use std::collections::BTreeMap;

use crate::engine::{IntVar, IntView, Lit, Outcome, SetVar};
use crate::lower::sum::Sum;
use crate::lower::{Guard, Lowering};
use crate::model::{Extreme, Int, SetId};
use crate::propagators::formula::ranges::{Member, NothingBeyond, Places};

#[derive(Default)]
pub struct WideMembers(BTreeMap<SetVar, Members>);

#[derive(Default)]
struct Members {
    /// Each is in the set if its literal is true.
    all: Vec<(Lit, IntVar)>,
    least: Option<IntVar>,
    greatest: Option<IntVar>,
}

impl Lowering<'_> {
    pub(super) fn post_wide_member(&mut self, element: Int, id: SetId, guard: Guard) -> Outcome {
        let x = self.view(element)?;
        if let IntView::Const(value) = x {
            let is_member = self.member_lit(id, value);
            return self.tie(guard, is_member);
        }
        self.post_within(x, &self.model.sets[id.index()].universe, Guard::only_if(guard.holds))?;
        let (x, set) = (self.materialise(x)?, self.set_var(id));
        for (condition, sign) in [(guard.holds, true), (guard.fails, false)] {
            if !self.domains().is_false(condition) {
                self.engine.post(Member { condition, x, set, sign });
            }
        }
        self.wide_members.0.entry(set).or_default().all.push((guard.holds, x));
        Ok(())
    }

    pub(super) fn post_wide_extremum(&mut self, extreme: Extreme, id: SetId, result: Int) -> Outcome {
        self.post_wide_member(result, id, Guard::HOLDS)?;
        let (set, bound, is_lower) = (self.set_var(id), self.int_var(result)?, extreme == Extreme::Min);
        self.engine.post(NothingBeyond { set, bound, is_lower });
        let members = self.wide_members.0.entry(set).or_default();
        let known = if is_lower { &mut members.least } else { &mut members.greatest };
        known.replace(bound).map_or(Ok(()), |known| self.equate(Lit::TRUE, known.into(), bound.into()))
    }

    /// For those that were posted since the last call. It must precede propagation, which could converge very slowly without it.
    pub fn relate_wide_members(&mut self) -> Outcome {
        for (set, Members { all, least, greatest }) in std::mem::take(&mut self.wide_members).0 {
            for &(condition, x) in &all {
                for (lesser, greater) in [least.zip(Some(x)), Some(x).zip(greatest)].into_iter().flatten() {
                    self.post_at_most_zero(condition, Sum::difference(lesser.into(), greater.into()))?;
                }
            }
            let Some(size) = self.sets.known_size(set) else { continue };
            if let Some((least, greatest)) = least.zip(greatest) {
                let excess = Sum::of([(1, size.into()), (1, least.into()), (-1, greatest.into())]);
                self.post_at_most_zero(Lit::TRUE, excess.plus(-1))?;
            }
            self.engine.post(Places { set, size, members: all });
        }
        Ok(())
    }
}
