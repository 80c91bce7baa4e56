//! Integer domains: two bounds, and holes where an equality literal is false.
//!
//! Both bounds are always values of the domain.
//!
//! A variable declared without a bound is *open* on that side. While it stays at ±`i64::MAX`, that
//! bound means "none" and nothing may be inferred from it. If search or propagation is driven up
//! against it, the range counts as *cut*, and running out of solutions is no longer a proof.

use std::sync::Arc;

use super::{Domains, Event, ROOT};
use crate::engine::reason::Reason;
use crate::engine::{Atom, Because, IntVar, Lit, Outcome};
use crate::sets::RangeSet;

/// All in terms of the positive variable.
#[derive(Default)]
pub(super) struct IntState {
    /// `[x >= value]`, ascending.
    pub thresholds: Vec<(i64, Lit)>,
    /// `[x = value]`, ascending.
    pub values: Vec<(i64, Lit)>,
    /// Whether `values` covers the domain.
    pub is_encoded: bool,
    /// How many of `values` are false.
    pub removed: u32,
    /// The value that it had when it was last fixed.
    pub last_value: Option<i64>,
    /// The root domain, if it has gaps that `values` does not show.
    pub gapped: Option<Arc<RangeSet>>,
}

impl IntState {
    /// The index of the first of `values` that is not below `value`.
    #[inline(always)]
    pub fn seek(&self, value: i64) -> usize {
        // Without gaps the index follows from the value.
        let guess = value.wrapping_sub(self.values.first().map_or(0, |entry| entry.0)) as usize;
        match self.values.get(guess) {
            Some(entry) if entry.0 == value => guess,
            _ => self.seek_across_gaps(value, guess),
        }
    }

    fn seek_across_gaps(&self, value: i64, guess: usize) -> usize {
        if self.values.first().is_none_or(|first| value <= first.0) {
            return 0;
        }
        // Literals that are made on demand tend to extend a run, and then the guess is the place of a new one.
        let below = &self.values[..guess.min(self.values.len())];
        if below.last().is_some_and(|last| last.0 < value) {
            below.len()
        } else {
            below.partition_point(|entry| entry.0 < value)
        }
    }

    /// The index of the first of `values` that is above `value`.
    #[inline(always)]
    pub fn seek_past(&self, value: i64) -> usize {
        let index = self.seek(value);
        index + usize::from(self.values.get(index).is_some_and(|entry| entry.0 == value))
    }

    #[inline(always)]
    pub fn equality(&self, value: i64) -> Option<Lit> {
        self.values.get(self.seek(value)).filter(|entry| entry.0 == value).map(|entry| entry.1)
    }
}

/// A rise of a signed variable's lower bound.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct BoundChange {
    pub var: IntVar,
    pub old: i64,
    pub new: i64,
}

/// The same, as its variable remembers it.
#[derive(Clone, Copy)]
pub(super) struct Rise {
    pub old: i64,
    pub position: u32,
}

impl Domains {
    /// A variable over `low..=high`, which is not empty and does not include `i64::MIN`.
    pub fn new_int(&mut self, low: i64, high: i64) -> IntVar {
        debug_assert!(i64::MIN < low && low <= high);
        self.lower.extend([low, -high]);
        self.root_lower.extend([low, -high]);
        self.histories.extend([Vec::new(), Vec::new()]);
        self.is_open_above.extend([false; 2]);
        self.ints.push(IntState::default());
        IntVar(self.lower.len() as u32 - 2)
    }

    pub fn int_count(&self) -> usize {
        self.ints.len()
    }

    pub fn int_vars(&self) -> impl Iterator<Item = IntVar> + use<> {
        (0..self.lower.len() as u32).step_by(2).map(IntVar)
    }

    /// Declares that `x` has values above its upper bound of `i64::MAX`.
    pub fn open_above(&mut self, x: IntVar) {
        self.is_open_above[x.code()] = true;
        self.is_cut |= self.lb(x) == i64::MAX;
    }

    /// Whether `x` may still have values beyond 64 bits.
    pub fn is_unbounded_above(&self, x: IntVar) -> bool {
        self.is_open_above[x.code()] && self.ub(x) == i64::MAX && !self.is_fixed(x)
    }

    pub fn is_unbounded(&self, x: IntVar) -> bool {
        self.is_unbounded_above(x) || self.is_unbounded_above(-x)
    }

    /// The upper bound, unless there is none.
    #[inline]
    pub fn finite_ub(&self, x: IntVar) -> Option<i128> {
        (!self.is_unbounded_above(x)).then(|| self.ub(x).into())
    }

    #[inline]
    pub fn finite_lb(&self, x: IntVar) -> Option<i128> {
        self.finite_ub(-x).map(|bound| -bound)
    }

    /// Whether solutions may have been lost for lack of range.
    pub fn is_cut(&self) -> bool {
        self.is_cut
    }

    pub fn mark_cut(&mut self) {
        self.is_cut = true;
    }

    #[inline(always)]
    pub fn lb(&self, x: IntVar) -> i64 {
        self.lower[x.code()]
    }

    #[inline(always)]
    pub fn ub(&self, x: IntVar) -> i64 {
        -self.lb(-x)
    }

    #[inline(always)]
    pub fn root_lb(&self, x: IntVar) -> i64 {
        self.root_lower[x.code()]
    }

    #[inline(always)]
    pub fn is_fixed(&self, x: IntVar) -> bool {
        self.lb(x) == self.ub(x)
    }

    #[inline(always)]
    pub fn value(&self, x: IntVar) -> Option<i64> {
        self.is_fixed(x).then(|| self.lb(x))
    }

    /// The value that `x` had when it was last fixed, on any branch.
    pub fn last_value(&self, x: IntVar) -> Option<i64> {
        self.ints[x.variable()].last_value.map(|value| x.orient(value))
    }

    /// The current lower bound, as a premise.
    #[inline(always)]
    pub fn lb_atom(&self, x: IntVar) -> Atom {
        x.at_least(self.lb(x))
    }

    #[inline(always)]
    pub fn ub_atom(&self, x: IntVar) -> Atom {
        self.lb_atom(-x)
    }

    #[inline(always)]
    pub fn contains(&self, x: IntVar, value: i64) -> bool {
        self.lb(x) <= value && value <= self.ub(x) && self.next_value(x, value) == value
    }

    /// The number of values.
    #[inline(always)]
    pub fn size(&self, x: IntVar) -> u64 {
        let state = &self.ints[x.variable()];
        if state.is_encoded {
            return state.values.len() as u64 - u64::from(state.removed);
        }
        let (low, high) = (self.lb(x.positive()), self.ub(x.positive()));
        let width = |(from, to): (i64, i64)| if from <= to { to.abs_diff(from) + 1 } else { 0 };
        let gapped = state.gapped.as_deref();
        if gapped.is_none() {
            // The literals of the values beyond the bounds are false too, and are no holes.
            let beyond = state.values.len() - self.equalities(x).len();
            return width((low, high)) - (u64::from(state.removed) - beyond as u64);
        }
        let within = gapped.map_or(width((low, high)), |gapped| {
            gapped.ranges().iter().map(|range| width((range.0.max(low), range.1.min(high)))).sum()
        });
        let is_hole = |&&(value, lit): &&(i64, Lit)| self.is_false(lit) && gapped.is_none_or(|g| g.contains(value));
        within - self.equalities(x).iter().filter(is_hole).count() as u64
    }

    /// The equality literals between the bounds, ascending by the positive variable's value.
    #[inline]
    pub fn equalities(&self, x: IntVar) -> &[(i64, Lit)] {
        let state = &self.ints[x.variable()];
        &state.values[state.seek(self.lb(x.positive()))..state.seek_past(self.ub(x.positive()))]
    }

    /// Premises which say that the fixed `x` has its value.
    #[inline(always)]
    pub fn value_atoms(&self, x: IntVar) -> [Atom; 2] {
        match self.find_equal(x, self.lb(x)) {
            Some(lit) => [lit.into(), Atom::TRUE],
            None => [self.lb_atom(x), self.ub_atom(x)],
        }
    }

    /// A premise which says that `x` lacks `value`.
    pub fn absence_atom(&self, x: IntVar, value: i64) -> Atom {
        match self.find_equal(x, value) {
            Some(lit) => (!lit).into(),
            None if value < self.lb(x) => x.at_least(value + 1),
            None if value > self.ub(x) => x.at_most(value - 1),
            None => Atom::TRUE,
        }
    }

    /// Takes `value` from the domain, if it has a literal or is a bound. `premises` may grow.
    pub fn exclude(&mut self, x: IntVar, value: i64, premises: &mut Vec<Atom>) -> Outcome {
        if let Some(lit) = self.find_equal(x, value) {
            return self.assign(!lit, &premises[..]);
        }
        for (side, value) in [(x, value), (-x, -value)] {
            if self.lb(side) == value {
                self.is_cut |= self.is_unbounded_above(-side);
                premises.push(self.lb_atom(side));
                return self.set_wide_lb(side, i128::from(value) + 1, &premises[..]);
            }
        }
        Ok(())
    }

    /// The whole domain. It allocates, so it is not for propagators.
    pub fn values(&self, x: IntVar) -> RangeSet {
        let (state, base) = (&self.ints[x.variable()], x.positive());
        let with_sign = |sign| state.values.iter().filter(move |entry| self.is_false(entry.1) != sign);
        let values = if state.is_encoded {
            with_sign(true).map(|entry| entry.0).collect()
        } else {
            let holes = with_sign(false).map(|entry| entry.0).collect();
            let values = RangeSet::interval(self.lb(base), self.ub(base)).difference(&holes);
            state.gapped.as_ref().map(|gapped| values.intersection(gapped)).unwrap_or(values)
        };
        if x.is_positive() { values } else { RangeSet::from_ranges(values.ranges().iter().map(|r| (-r.1, -r.0))) }
    }

    /// The least value of the domain that is not below `value`, which lies between the bounds.
    #[inline]
    pub fn next_value(&self, x: IntVar, mut value: i64) -> i64 {
        let state = &self.ints[x.variable()];
        if state.is_encoded {
            let is_present = |entry: &&(i64, Lit)| !self.is_false(entry.1);
            let found = if x.is_positive() {
                state.values[state.seek(value)..].iter().find(is_present)
            } else {
                state.values[..state.seek_past(-value)].iter().rfind(is_present)
            };
            return found.map_or(value, |entry| x.orient(entry.0));
        }
        loop {
            if let Some(gapped) = &state.gapped {
                let found = if x.is_positive() { gapped.at_or_above(value) } else { gapped.at_or_below(-value) };
                value = found.map_or(value, |found| x.orient(found));
            }
            if !state.equality(x.orient(value)).is_some_and(|lit| self.is_false(lit)) {
                return value;
            }
            value += 1;
        }
    }

    #[inline(always)]
    pub fn set_lb(&mut self, x: IntVar, value: i64, because: impl Because) -> Outcome {
        if value <= self.lb(x) {
            return Ok(());
        }
        let reason = because.record(self);
        if value > self.ub(x) {
            // A lazy reason can be weakened to fit; any other is fixed, so the obstacle is weakened.
            let bound = if matches!(reason, Reason::Lazy { .. }) { self.ub(x) + 1 } else { value };
            return self.record_failure(reason, bound, x.at_most(bound - 1));
        }
        self.raise(x, value, reason);
        Ok(())
    }

    #[inline(always)]
    pub fn set_ub(&mut self, x: IntVar, value: i64, because: impl Because) -> Outcome {
        self.set_lb(-x, -value, because)
    }

    /// [`Self::set_lb`] for a bound that may not fit in 64 bits.
    pub fn set_wide_lb(&mut self, x: IntVar, value: i128, because: impl Because) -> Outcome {
        if value <= i128::from(i64::MAX) {
            return self.set_lb(x, value.max(i64::MIN.into()) as i64, because);
        }
        if self.ub(x) < i64::MAX {
            return self.set_lb(x, i64::MAX, because);
        }
        self.is_cut |= self.is_open_above[x.code()];
        self.fail(because)
    }

    pub fn set_wide_ub(&mut self, x: IntVar, value: i128, because: impl Because) -> Outcome {
        self.set_wide_lb(-x, -value, because)
    }

    /// Narrows `x` to `values` for good. Only for use at the root.
    pub fn restrict(&mut self, x: IntVar, values: &RangeSet) -> Outcome {
        debug_assert_eq!(self.level(), 0);
        let within = values.intersection(&RangeSet::interval(-i64::MAX, i64::MAX));
        let kept = self.values(x).intersection(&within);
        // `i64::MIN` is out of range. With its neighbour kept, search will notice if it gets there.
        self.is_cut |= self.is_unbounded_above(-x) && values.contains(i64::MIN) && !values.contains(-i64::MAX);
        let (Some(low), Some(high)) = (kept.min(), kept.max()) else { return self.fail(Reason::Fact) };
        self.set_lb(x, low, Reason::Fact)?;
        self.set_ub(x, high, Reason::Fact)?;
        if kept.ranges().len() > 1 {
            for index in 0..self.ints[x.variable()].values.len() {
                let (value, lit) = self.ints[x.variable()].values[index];
                if !kept.contains(x.orient(value)) {
                    self.assign(!lit, Reason::Fact)?;
                }
            }
            let oriented = kept.ranges().iter().map(|r| if x.is_positive() { *r } else { (-r.1, -r.0) });
            let state = &mut self.ints[x.variable()];
            state.gapped = (!state.is_encoded).then(|| Arc::new(RangeSet::from_ranges(oriented)));
        }
        Ok(())
    }

    /// Raises the lower bound to `value`, which is above it and not above the upper one.
    pub(super) fn raise(&mut self, x: IntVar, value: i64, reason: Reason) {
        let old = self.lb(x);
        self.push_bound(x, value, reason);
        let state = &self.ints[x.variable()];
        if !state.values.is_empty() || state.gapped.is_some() {
            let next = self.next_value(x, value);
            if next > value {
                self.push_bound(x, next, Reason::Channel);
            }
            self.remove_passed_values(x, old);
        }
        self.assign_passed_thresholds(x, old);
        if self.is_fixed(x) {
            self.push_event(Event::Fixed(x), Reason::Channel);
            self.ints[x.variable()].last_value = Some(self.lb(x.positive()));
            let equality = self.ints[x.variable()].equality(self.lb(x.positive()));
            if let Some(lit) = equality.filter(|&lit| !self.is_true(lit)) {
                self.push_lit(lit, Reason::Channel);
            }
        }
    }

    #[inline(always)]
    fn push_bound(&mut self, x: IntVar, new: i64, reason: Reason) {
        let old = self.lb(x);
        let index = self.bound_changes.len() as u32;
        let position = self.push_event(Event::Bound(index), reason);
        self.bound_changes.push(BoundChange { var: x, old, new });
        self.lower[x.code()] = new;
        if position == ROOT {
            self.root_lower[x.code()] = new;
        } else {
            self.histories[x.code()].push(Rise { old, position });
        }
        if new == i64::MAX {
            self.is_cut |= self.is_open_above[x.code()];
        }
    }

    #[inline(always)]
    fn remove_passed_values(&mut self, x: IntVar, old: i64) {
        let (low, high) = passed(x, old, self.lb(x));
        let mut index = self.ints[x.variable()].seek(low);
        while let Some(&(value, lit)) = self.ints[x.variable()].values.get(index)
            && value <= high
        {
            if !self.is_assigned(lit) {
                self.ints[x.variable()].removed += 1;
                self.push_lit(!lit, Reason::Channel);
            }
            index += 1;
        }
    }

    #[inline(always)]
    fn assign_passed_thresholds(&mut self, x: IntVar, old: i64) {
        let (low, high) = passed(x, old, self.lb(x));
        // Passing `v` upwards settles `[x >= v + 1]`; passing it downwards, `[x >= v]`.
        let shift = i64::from(x.is_positive());
        let mut index = self.ints[x.variable()].thresholds.partition_point(|entry| entry.0 < low + shift);
        while let Some(&(value, lit)) = self.ints[x.variable()].thresholds.get(index)
            && value <= high + shift
        {
            self.push_lit(lit.with_sign(x.is_positive()), Reason::Channel);
            index += 1;
        }
    }

    pub(super) fn assign_equality(&mut self, lit: Lit, x: IntVar, value: i64, reason: Reason) {
        self.push_lit(lit, reason);
        if !lit.is_positive() {
            self.ints[x.variable()].removed += 1;
        }
        for (side, value) in [(x, value), (-x, -value)] {
            if lit.is_positive() && self.lb(side) < value {
                self.raise(side, value, Reason::Implied(lit));
            } else if !lit.is_positive() && self.lb(side) == value {
                self.is_cut |= self.is_unbounded_above(-side);
                self.raise(side, self.next_value(side, value + 1), Reason::Channel);
            }
        }
    }

    #[inline(always)]
    pub(super) fn undo_bound(&mut self) {
        if let Some(change) = self.bound_changes.pop() {
            self.lower[change.var.code()] = change.old;
            self.histories[change.var.code()].pop();
        }
    }
}

/// The values of the positive variable that `x` lost when its lower bound went from `old` to `new`.
#[inline(always)]
pub(super) fn passed(x: IntVar, old: i64, new: i64) -> (i64, i64) {
    if x.is_positive() { (old, new - 1) } else { (1 - new, -old) }
}
