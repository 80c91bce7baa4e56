//! Works out which time each row speaks of, and how long each task takes.
//!
//! At time `t`, the window of a task ends at `t` and is as long as the task. So where the range of a start does not cut
//! its windows short, their ends move in step with the times of the rows.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::rows::{Interval, Row, Start, Window};

/// A task runs for `length` from the value of its start plus `offset`.
#[derive(Clone, Copy)]
pub struct Timing {
    pub offset: i64,
    pub length: i64,
    /// Of the values of its start.
    pub range: Interval,
}

pub struct Schedule {
    /// With their times. Their windows agree with the timings.
    pub rows: Vec<(i64, Row)>,
    pub timings: FxHashMap<Start, Timing>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Edge {
    Last(Start),
    First(Start),
}

impl Timing {
    /// The values of the start with which the task runs at `time`, if there are any.
    pub fn window(&self, time: i64) -> Option<Interval> {
        let last = time - self.offset;
        Some((self.range.0.max(last - self.length + 1), self.range.1.min(last))).filter(|own| own.0 <= own.1)
    }

    pub fn start_times(&self) -> Interval {
        (self.range.0 + self.offset, self.range.1 + self.offset)
    }

    /// The times at which the task may run or not. The two intervals may overlap.
    pub fn open_times(&self) -> [Interval; 2] {
        let (earliest, latest) = self.start_times();
        let (earliest_end, latest_end) = (earliest + self.length, latest + self.length);
        [(earliest, latest - 1), (earliest_end, latest_end - 1)]
    }
}

fn free_edges(window: &Window) -> impl Iterator<Item = (Edge, i64)> + use<> {
    let &Window { start, range, values, .. } = window;
    let last = (values.1 < range.1).then_some((Edge::Last(start), values.1));
    last.into_iter().chain((values.0 > range.0).then_some((Edge::First(start), values.0)))
}

pub fn tell_times(rows: Vec<Row>) -> Schedule {
    let (times, lags) = spread_times(&rows);
    // An edge that is cut short in every row lies at least as far out as each of them shows.
    let mut reaches = FxHashMap::<Start, (i64, i64, Interval)>::default();
    for (window, time) in rows.iter().zip(&times).flat_map(|(row, time)| row.windows.iter().map(move |own| (own, time)))
    {
        let (last, first, _) = reaches.entry(window.start).or_insert((i64::MAX, i64::MIN, window.range));
        (*last, *first) = ((*last).min(time - window.values.1), (*first).max(time - window.values.0));
    }
    let timing = |(start, (last, first, range)): (Start, (i64, i64, Interval))| {
        let offset = lags.get(&Edge::Last(start)).copied().unwrap_or(last);
        let length = lags.get(&Edge::First(start)).copied().unwrap_or(first) - offset + 1;
        (start, Timing { offset, length, range })
    };
    let timings: FxHashMap<Start, Timing> = reaches.into_iter().map(timing).collect();
    let agrees =
        |(time, row): &(i64, Row)| row.windows.iter().all(|own| timings[&own.start].window(*time) == Some(own.values));
    Schedule { rows: times.into_iter().zip(rows).filter(agrees).collect(), timings }
}

/// The time of each row, and by how much each edge lags behind that. Among rows that are linked by edges, one start
/// sets the clock.
fn spread_times(rows: &[Row]) -> (Vec<i64>, FxHashMap<Edge, i64>) {
    let mut holders = BTreeMap::<Edge, Vec<(usize, i64)>>::new();
    for (index, row) in rows.iter().enumerate() {
        for (edge, value) in row.windows.iter().flat_map(free_edges) {
            holders.entry(edge).or_default().push((index, value));
        }
    }
    let (mut times, mut lags) = (vec![None; rows.len()], FxHashMap::default());
    for &seed in holders.keys() {
        let mut pending = vec![(seed, 0)];
        while let Some((edge, lag)) = pending.pop() {
            if lags.contains_key(&edge) {
                continue;
            }
            lags.insert(edge, lag);
            for &(index, value) in &holders[&edge] {
                if times[index].is_none() {
                    let time = *times[index].insert(value + lag);
                    pending.extend(rows[index].windows.iter().flat_map(free_edges).map(|(own, at)| (own, time - at)));
                }
            }
        }
    }
    (times.into_iter().map(|time| time.expect("each window has a free edge")).collect(), lags)
}
