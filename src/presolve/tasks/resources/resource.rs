//! Sorts the rows by resource, and checks that those of one resource amount to `cumulative`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::clock::{Schedule, Timing};
use super::rows::{Interval, Row, Start, Supply};
use crate::context::PresolveTuning;
use crate::sets::{RangeSet, Sorting};

pub struct Task {
    pub timing: Timing,
    pub need: i64,
}

/// The row for a time has a window for exactly those tasks that may then run or not.
pub struct Resource {
    pub tasks: BTreeMap<Start, Task>,
    pub supply: Option<Supply>,
    rows: BTreeMap<i64, Row>,
}

/// Puts each row in a resource that it fits, if it can in one with the same limit.
pub fn group(Schedule { mut rows, timings }: Schedule, tuning: &PresolveTuning) -> Vec<Resource> {
    // A short row may fit several resources, so the long ones go first.
    rows.order_by_key(|(_, row)| Reverse(row.windows.len()));
    let mut steps = tuning.resource_steps_per_term * rows.iter().map(|(_, row)| row.windows.len()).sum::<usize>();
    let (mut resources, mut by_start) = (Vec::<Resource>::new(), FxHashMap::<Start, Vec<usize>>::default());
    for (time, row) in rows {
        let mut candidates = Vec::from_iter(row.windows.iter().filter_map(|own| by_start.get(&own.start)).flatten());
        steps = steps.saturating_sub(candidates.len());
        candidates.sort_unstable();
        candidates.dedup();
        candidates
            .order_by_key(|&&index| resources[index].rows.values().next().is_none_or(|own| own.limit != row.limit));
        let mut affordable = candidates.into_iter().copied().take_while(|&index| {
            steps = steps.saturating_sub(resources[index].tasks.len());
            steps > 0
        });
        let index = affordable.find(|&index| resources[index].admits(time, &row, &timings)).unwrap_or_else(|| {
            resources.push(Resource { tasks: BTreeMap::new(), supply: row.supply, rows: BTreeMap::new() });
            resources.len() - 1
        });
        if steps == 0 {
            break;
        }
        for window in &row.windows {
            let task = Task { timing: timings[&window.start], need: window.need };
            if resources[index].tasks.insert(window.start, task).is_none() {
                by_start.entry(window.start).or_default().push(index);
            }
        }
        resources[index].rows.insert(time, row);
    }
    resources
}

impl Resource {
    fn admits(&self, time: i64, row: &Row, timings: &FxHashMap<Start, Timing>) -> bool {
        let agrees = |(start, task): (&Start, &Task)| match row.windows.binary_search_by_key(start, |own| own.start) {
            Ok(place) => row.windows[place].need == task.need,
            Err(_) => task.timing.window(time).is_none_or(|values| values == task.timing.range),
        };
        let has_row = |(first, last): Interval| first <= last && self.rows.range(first..=last).next().is_some();
        let mut newcomers = row.windows.iter().filter(|window| !self.tasks.contains_key(&window.start));
        row.supply == self.supply
            && !self.rows.contains_key(&time)
            && self.tasks.iter().all(agrees)
            && newcomers.all(|window| !timings[&window.start].open_times().into_iter().any(has_row))
    }

    /// Tasks that take one unit of time each are an assignment, which other passes serve better.
    pub fn is_worthwhile(&self, tuning: &PresolveTuning) -> bool {
        self.rows.len() >= tuning.min_resource_rows
            && self.tasks.len() >= tuning.min_resource_tasks
            && 2 * self.tasks.values().filter(|task| task.timing.length > 1).count() >= self.tasks.len()
            && self.shortfalls().len() <= tuning.max_shortfalls_per_task * self.tasks.len()
    }

    /// Whether the rows imply `cumulative`. The load peaks when a task starts, so each time at which one can needs a
    /// row, unless there is room for all that may run.
    pub fn is_implied(&self) -> bool {
        let room = self.capacity() + self.supply.map_or(0, |supply| supply.least);
        let loads = self.loads(|timing| (timing.start_times().0, timing.start_times().1 + timing.length - 1));
        let spans = loads.iter().zip(loads.keys().skip(1));
        let crowded = RangeSet::from_ranges(spans.filter(|span| *span.0.1 > room).map(|span| (*span.0.0, span.1 - 1)));
        let starts = RangeSet::from_ranges(self.tasks.values().map(|task| task.timing.start_times()));
        crowded.intersection(&starts).is_subset(&self.rows.keys().copied().collect())
    }

    /// From each time at which it changes: the total need of the tasks whose `period` holds the time.
    fn loads(&self, period: impl Fn(&Timing) -> Interval) -> BTreeMap<i64, i64> {
        let mut loads = BTreeMap::<i64, i64>::new();
        for Task { timing, need } in self.tasks.values() {
            let (first, last) = period(timing);
            if first <= last {
                *loads.entry(first).or_default() += need;
                *loads.entry(last + 1).or_default() -= need;
            }
        }
        let mut total = 0;
        for load in loads.values_mut() {
            total += *load;
            *load = total;
        }
        loads
    }

    /// By the time of each row: its limit, with the tasks that run for certain counted in again.
    fn capacities(&self) -> impl Iterator<Item = (i64, i64)> {
        let certain = self.loads(|timing| (timing.start_times().1, timing.start_times().0 + timing.length - 1));
        let load_at = move |time| certain.range(..=time).next_back().map_or(0, |entry| *entry.1);
        self.rows.iter().map(move |(&time, row)| (time, row.limit + load_at(time)))
    }

    /// Besides the supply.
    pub fn capacity(&self) -> i64 {
        self.capacities().map(|entry| entry.1).max().unwrap_or(0)
    }

    /// The periods in which the rows allow less than the capacity, and by how much.
    pub fn shortfalls(&self) -> Vec<(Interval, i64)> {
        let (capacity, mut periods) = (self.capacity(), Vec::<(Interval, i64)>::new());
        for (time, own) in self.capacities().filter(|entry| entry.1 < capacity) {
            match periods.last_mut() {
                Some(((_, last), shortfall)) if *last + 1 == time && *shortfall == capacity - own => *last = time,
                _ => periods.push(((time, time), capacity - own)),
            }
        }
        periods
    }

    pub fn replaced(&self) -> impl Iterator<Item = usize> {
        self.rows.values().filter_map(|row| row.replaceable)
    }
}
