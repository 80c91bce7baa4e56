//! The items have at least `count` distinct values or, if `is_exact`, just so many.
//!
//! It reasons on bounds (Bessiere et al., "Filtering algorithms for the NValue constraint", 2006). Items
//! whose intervals are disjoint have a value each, and a greedy matching of items to values shows how many
//! must repeat one. Where `count` is at such a limit, the items keep to those intervals, or out of the
//! Hall intervals that they are not in. It does not check the constraint. O(n log n) per run, and O(n) for
//! each inference.

use crate::engine::{Atom, Because, Domains, IntVar, IntView, Outcome, Priority, Propagator, Subscriptions};
use crate::sets::RangeSet;

pub struct ValueCount {
    /// They are [safe from overflow](IntView::is_overflow_safe).
    pub items: Box<[IntView]>,
    pub count: IntVar,
    pub is_exact: bool,
}

#[derive(Clone, Copy)]
struct Interval {
    view: IntView,
    low: i64,
    high: i64,
}

impl Interval {
    fn within(&self, (low, high): (i64, i64)) -> Option<[Atom; 2]> {
        (low <= self.low && self.high <= high).then(|| [self.view.at_least(low), self.view.at_most(high)])
    }
}

impl ValueCount {
    /// `intervals` ascend by their upper ends, as for the next one.
    fn limit_repeats(&self, domains: &mut Domains, intervals: &[Interval]) -> Outcome {
        let (mut taken, mut full, mut crowded) = (RangeSet::default(), RangeSet::default(), RangeSet::default());
        let (mut matched, mut blocked) = (Vec::new(), Vec::new());
        for &interval @ Interval { low, high, .. } in intervals {
            let value = taken.range_around(low).map_or(low, |run| run.1 + 1);
            if value > high {
                crowded.insert(taken.range_around(low).unwrap_or((low, high)));
                continue;
            }
            blocked.extend(full.range_around(low).map(|hall| (hall, interval)));
            matched.push(interval);
            taken.insert((value, value));
            taken.range_around(high).into_iter().for_each(|run| full.insert(run));
        }
        let crowding = |interval: &Interval| interval.within(crowded.range_around(interval.low)?);
        let mut premises: Vec<Atom> = intervals.iter().filter_map(crowding).flatten().collect();
        domains.set_ub(self.count, matched.len() as i64, &premises[..])?;
        if domains.lb(self.count) < matched.len() as i64 {
            return Ok(());
        }
        premises.push(domains.lb_atom(self.count));
        let shared = premises.len();
        blocked.retain(|entry| crowding(&entry.1).is_none());
        blocked.sort_by_key(|entry| entry.0);
        for group in blocked.chunk_by(|a, b| a.0 == b.0) {
            let hall @ (start, end) = group[0].0;
            premises.truncate(shared);
            premises.extend(matched.iter().filter_map(|interval| interval.within(hall)).flatten());
            raise(domains, group.iter().map(|entry| entry.1.view), start, end + 1, &mut premises)?;
        }
        Ok(())
    }

    fn limit_values(&self, domains: &mut Domains, intervals: &[Interval]) -> Outcome {
        let mut apart: Vec<Interval> = Vec::new();
        for &interval in intervals {
            apart.extend(apart.last().is_none_or(|last| last.high < interval.low).then_some(interval));
        }
        let bounds = apart.iter().filter_map(|interval| interval.within((interval.low, interval.high)));
        let mut premises: Vec<Atom> = bounds.flatten().collect();
        domains.set_lb(self.count, apart.len() as i64, &premises[..])?;
        if domains.ub(self.count) > apart.len() as i64 {
            return Ok(());
        }
        premises.push(domains.ub_atom(self.count));
        for interval in intervals {
            let next = apart.partition_point(|other| other.high < interval.low);
            if let Some(other) = apart.get(next).filter(|other| interval.low < other.low) {
                let start = next.checked_sub(1).map_or(interval.low, |before| apart[before].high + 1);
                raise(domains, [interval.view].into_iter(), start, other.low, &mut premises)?;
            }
        }
        Ok(())
    }
}

/// Raises to `end` some `views` that are at least `start`, given `premises` that rule out the values between.
fn raise(
    domains: &mut Domains,
    views: impl Iterator<Item = IntView>,
    start: i64,
    end: i64,
    premises: &mut Vec<Atom>,
) -> Outcome {
    let mut shared = None;
    for view in views {
        let reason = match view.at_least(start) {
            Atom::AtLeast(x, bound) if bound <= domains.root_lb(x) => {
                *shared.get_or_insert_with(|| premises[..].record(domains))
            }
            own => {
                premises.push(own);
                (premises[..].record(domains), premises.pop()).0
            }
        };
        domains.enforce(view.at_least(end), reason)?;
    }
    Ok(())
}

impl Propagator for ValueCount {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.items.iter().flat_map(|&view| [view, view.with_sign(false)]).for_each(|view| on.lower_bound_of(view));
        on.bounds(self.count);
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        for side in [true, false] {
            let views = self.items.iter().map(|view| view.with_sign(side));
            let mut intervals: Vec<_> =
                views.map(|view| Interval { view, low: view.lb(domains), high: view.ub(domains) }).collect();
            intervals.sort_by_key(|interval| (interval.high, -interval.low));
            self.limit_repeats(domains, &intervals)?;
            if self.is_exact {
                self.limit_values(domains, &intervals)?;
            }
        }
        Ok(())
    }
}
