//! The items are all different.
//!
//! Bounds consistent. Taken by upper bound, each item gets the least value still free; a run of
//! taken values that reaches the upper bound is a Hall interval, which later items must avoid
//! (Puget, "A fast algorithm for the bound consistency of alldiff constraints", 1998). Reasons are
//! those of Downing, Feydy and Stuckey, "Explaining alldifferent", 2012. O(n log n) comparisons per run.

use std::cmp::Reverse;

use crate::engine::{Atom, Domains, IntView, Outcome, Outline, Priority, Propagator, Subscriptions};

#[derive(Clone, Copy)]
struct Item {
    view: IntView,
    low: i64,
    high: i64,
}

pub struct HallIntervals {
    /// The items, and their negatives for the upper bounds. Each list stays nearly sorted.
    sides: [Vec<Item>; 2],
    /// Maximal runs of taken values, ascending, as are the Hall intervals.
    taken: Vec<(i64, i64)>,
    halls: Vec<(i64, i64)>,
    members: Vec<Item>,
    premises: Vec<Atom>,
}

impl HallIntervals {
    /// The views must be [safe from overflow](IntView::is_overflow_safe).
    pub fn new(views: &[IntView]) -> Self {
        let side = |sign| views.iter().map(|view| Item { view: view.with_sign(sign), low: 0, high: 0 }).collect();
        let (taken, halls, members, premises) = Default::default();
        Self { sides: [side(true), side(false)], taken, halls, members, premises }
    }

    fn raise_lower_bounds(&mut self, domains: &mut Domains, side: usize) -> Outcome {
        let items = &mut self.sides[side];
        items.iter_mut().for_each(|item| (item.low, item.high) = (item.view.lb(domains), item.view.ub(domains)));
        items.sort_by_key(|item| item.high);
        self.taken.clear();
        self.halls.clear();
        for index in 0..items.len() {
            let Item { view, low, high } = self.sides[side][index];
            let hall = self.halls.get(self.halls.partition_point(|hall| hall.1 < low));
            if let Some(&(_, end)) = hall.filter(|hall| hall.0 <= low) {
                self.premises.clear();
                if domains.level() > 0 {
                    let start = self.blame_hall_interval(side, index, end);
                    self.premises.push(view.at_least(start));
                }
                domains.enforce(view.at_least(end + 1), &self.premises[..])?;
                self.sides[side][index].low = end + 1;
            }
            let run = self.take(self.sides[side][index].low);
            if run.1 == high {
                self.halls.truncate(self.halls.partition_point(|hall| hall.0 < run.0));
                self.halls.push(run);
            }
        }
        Ok(())
    }

    /// Takes the least free value from `low` on, and returns the run that it is then part of.
    fn take(&mut self, low: i64) -> (i64, i64) {
        let index = self.taken.partition_point(|run| run.1 + 1 < low);
        match self.taken.get_mut(index) {
            Some(run) if run.0 <= low => run.1 += 1,
            _ => self.taken.insert(index, (low, low)),
        }
        if self.taken.get(index + 1).is_some_and(|next| next.0 == self.taken[index].1 + 1) {
            self.taken[index].1 = self.taken.remove(index + 1).1;
        }
        self.taken[index]
    }

    /// Sets the premises to the narrowest Hall interval that ends at `end` and holds the lower
    /// bound of item `index`. Returns its start.
    fn blame_hall_interval(&mut self, side: usize, index: usize, end: i64) -> i64 {
        let items = &self.sides[side];
        self.members.clear();
        self.members.extend(items[..index].iter().filter(|item| item.high <= end));
        self.members.sort_unstable_by_key(|item| Reverse(item.low));
        let is_full = |(item, count): &(&Item, i64)| item.low <= items[index].low && end - item.low < *count;
        let (first, count) = self.members.iter().zip(1..).find(is_full).expect("a Hall interval is full");
        let members = &self.members[..count as usize];
        self.premises.clear();
        self.premises.extend(members.iter().flat_map(|item| [item.view.at_least(first.low), item.view.at_most(end)]));
        first.low
    }
}

impl Propagator for HallIntervals {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.sides.iter().flatten().for_each(|item| on.lower_bound_of(item.view));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        (0..2).try_for_each(|side| self.raise_lower_bounds(domains, side))
    }

    /// The items add up to at least the least distinct values that they can have, and likewise for the most.
    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        for side in &self.sides {
            let mut floors: Vec<i64> = side.iter().map(|item| item.view.lb(domains)).collect();
            floors.sort_unstable();
            let values = floors.into_iter().scan(i64::MIN, |last, floor| {
                *last = floor.max(*last + 1);
                Some(i128::from(*last))
            });
            outline.at_most(&side.iter().map(|item| (-1, item.view)).collect::<Vec<_>>(), -values.sum::<i128>());
        }
    }
}
