//! Searches variables that lack a bound in boxes that widen.
//!
//! Branching on such a variable can go on for ever below one poor decision. So once that has failed a few
//! times, search restarts and first confines them all to small values. It widens the box when that is
//! refuted or has had its failures, and after the widest takes a turn with no box, in which a proof can end.
//! Each round of turns is twice as long as the last. A box is only decisions, so it loses no solution.

use super::Item;
use crate::engine::{Atom, Cell, Domains, IntVar, Var};

/// How far a variable may go from zero, or from its one bound if that is further out.
const RADII: [i64; 8] = [4, 16, 64, 1 << 8, 1 << 12, 1 << 16, 1 << 24, 1 << 36];

pub struct Boxes {
    /// Signed variables that had no upper bound when search began.
    sides: Vec<IntVar>,
    /// The sides before this one are confined on the current branch.
    position: Cell,
    /// 1 if the current branch has a decision on a variable without a bound.
    has_unbounded_decision: Cell,
    /// The index of the current radius. `None` for a turn with no box.
    turn: Option<usize>,
    failures_per_box: u64,
    failures_left: u64,
}

impl Boxes {
    /// Confines those of `items` that lack a bound. If none does and `may_use_any`, it confines all variables
    /// that do: the ones that others define need no box of their own.
    pub fn new(domains: &mut Domains, items: &[Item], may_use_any: bool) -> Option<Self> {
        let open = |x: IntVar| [x, -x].into_iter().filter(|&side| domains.is_unbounded_above(side));
        let listed = items.iter().filter_map(|item| if let Var::Int(x) = item.var() { Some(x) } else { None });
        let mut sides: Vec<IntVar> = listed.flat_map(open).collect();
        if sides.is_empty() && may_use_any {
            sides.extend(domains.int_vars().flat_map(open));
        }
        (!sides.is_empty()).then(|| Self {
            sides,
            position: domains.new_cell(0),
            has_unbounded_decision: domains.new_cell(0),
            turn: None,
            failures_per_box: domains.context.tuning.search.failures_per_box,
            failures_left: domains.context.tuning.search.failures_before_boxes,
        })
    }

    /// The next decision that the box needs. `None` once it is in place, or if it is refuted and the turn over.
    pub fn confine(&mut self, domains: &mut Domains) -> Option<Atom> {
        let radius = RADII[self.turn?];
        for position in domains.cell(self.position) as usize..self.sides.len() {
            let side = self.sides[position];
            let within = side.at_most(domains.root_lb(side).max(0).saturating_add(radius).min(i64::MAX - 1));
            if domains.holds(!within) {
                self.failures_left = 0;
            } else if domains.is_unbounded_above(side) {
                domains.set_cell(self.position, position as i64);
                return Some(within);
            }
        }
        domains.set_cell(self.position, self.sides.len() as i64);
        None
    }

    pub fn note_decision(&self, domains: &mut Domains, decision: Atom) {
        if matches!(decision, Atom::AtLeast(x, _) if domains.is_unbounded(x)) {
            domains.set_cell(self.has_unbounded_decision, 1);
        }
    }

    pub fn note_failure(&mut self, domains: &Domains) {
        self.failures_left = self.failures_left.saturating_sub(domains.cell(self.has_unbounded_decision) as u64);
    }

    pub fn is_turn_over(&self) -> bool {
        self.failures_left == 0
    }

    /// Only for use at the root.
    pub fn begin_next_turn(&mut self, domains: &mut Domains) {
        [self.position, self.has_unbounded_decision].into_iter().for_each(|cell| domains.set_cell(cell, 0));
        self.turn = Some(self.turn.map_or(0, |turn| turn + 1)).filter(|&turn| turn < RADII.len());
        self.failures_left = self.failures_per_box;
        if self.turn.is_none() {
            self.failures_left = self.failures_per_box.saturating_mul(RADII.len() as u64);
            self.failures_per_box = self.failures_per_box.saturating_mul(2);
        }
    }
}
