//! No window of time holds more energy, which is length times usage, than `capacity` offers.
//!
//! Time-table edge finding (Vilím, 2011) with the reasons of Schutt, Feydy and Stuckey, "Explaining
//! time-table-edge-finding propagation for the cumulative resource constraint", 2013. It counts the
//! tasks that start in a window and the sure parts of the others, in O(n²) per run. If a window is nearly full, it also
//! counts what the earlier tasks must leave in it, as energetic reasoning does (Baptiste, Le Pape and Nuijten, 1999),
//! for O(n) more. It does not check the constraint, and the energy of all tasks and of the whole horizon must fit in 62
//! bits.

use std::cmp::Reverse;

use super::profile::Profile;
use super::tasks::{Span, Task};
use crate::engine::{Atom, Domains, IntView, Outcome, Priority, Propagator, Subscriptions};

pub struct TimeTableEdgeFinding {
    tasks: Vec<Task>,
    capacity: IntView,
    spans: Vec<Span>,
    profile: Profile,
    /// By segment: the energy of the profile before it. One more holds the total.
    energies: Vec<i64>,
    /// The spans that are not fixed, latest first, each with the profile's energy before its earliest start.
    movable: Vec<(Span, i64)>,
    /// By movable span: the most loose energy that those after it in that list can bring past its earliest start.
    overhangs: Vec<i64>,
    ends: Vec<i64>,
    premises: Vec<Atom>,
}

/// How long `span` is sure to run from `from` to `to`.
fn least_overlap(span: &Span, from: i64, to: i64) -> i64 {
    (span.earliest_end() - from).min(to - span.latest_start).min(span.length).min(to - from).max(0)
}

/// The energy that `span` is sure to have from `from` to `to`, beyond that of its sure part.
fn loose_energy(span: &Span, from: i64, to: i64) -> i64 {
    let sure_part = (span.earliest_end().min(to) - span.latest_start.max(from)).max(0);
    span.usage * (least_overlap(span, from, to) - sure_part)
}

impl TimeTableEdgeFinding {
    pub fn new(tasks: Vec<Task>, capacity: IntView) -> Self {
        let (spans, profile, energies, movable, overhangs, ends, premises) = Default::default();
        Self { tasks, capacity, spans, profile, energies, movable, overhangs, ends, premises }
    }

    fn energy_before(&self, time: i64) -> i64 {
        let index = self.profile.seek(time);
        let part = self.profile.segments.get(index).map_or(0, |segment| segment.height * (time - segment.from).max(0));
        self.energies[index] + part
    }

    fn prepare(&mut self, max_shifted_tasks: usize) {
        self.energies.clear();
        self.energies.push(0);
        for (index, segment) in self.profile.segments.iter().enumerate() {
            self.energies.push(self.energies[index] + segment.height * (segment.to - segment.from));
        }
        let mut movable = std::mem::take(&mut self.movable);
        movable.clear();
        let spans = self.spans.iter().filter(|span| span.earliest_start < span.latest_start);
        movable.extend(spans.map(|&span| (span, self.energy_before(span.earliest_start))));
        movable.sort_unstable_by_key(|entry| Reverse(entry.0.earliest_start));
        self.ends.clear();
        self.ends.extend(movable.iter().map(|entry| entry.0.latest_end()));
        self.ends.sort_unstable();
        self.ends.dedup();
        let overhang = |index: usize| {
            let from = movable[index].0.earliest_start;
            let past = |span: &Span| span.usage * (span.earliest_end().min(span.latest_start) - from).max(0);
            movable[index + 1..].iter().map(|entry| past(&entry.0)).sum()
        };
        self.overhangs.clear();
        self.overhangs
            .extend((0..movable.len()).map(|i| if movable.len() > max_shifted_tasks { 0 } else { overhang(i) }));
        self.movable = movable;
    }

    /// Tries each window that ends at `to`, with the task that would bring most energy into it by starting early.
    fn scan_windows(&mut self, domains: &mut Domains, to: i64, capacity: i64) -> Outcome {
        domains.poll_stop()?;
        let (mut loose, mut greediest, mut greatest_need) = (0, None, 0);
        let profile_energy = self.energy_before(to);
        for index in self.movable.partition_point(|entry| entry.0.earliest_start >= to)..self.movable.len() {
            let (span, energy_before) = self.movable[index];
            let from = span.earliest_start;
            loose += loose_energy(&span, from, to);
            let need = span.usage * (span.earliest_end().min(to) - from - least_overlap(&span, from, to));
            if need > greatest_need {
                (greediest, greatest_need) = (Some(span), need);
            }
            let mut spare = capacity * (to - from) - loose - (profile_energy - energy_before);
            if (greatest_need..greatest_need + self.overhangs[index]).contains(&spare) {
                spare -= self.movable[index + 1..].iter().map(|entry| loose_energy(&entry.0, from, to)).sum::<i64>();
            }
            if spare < greatest_need {
                return self.push_out(domains, greediest.filter(|_| spare >= 0), (from, to), capacity);
            }
        }
        Ok(())
    }

    /// Delays `pushed` until no more of it lies in the window than fits. Without one, the window is overloaded.
    fn push_out(
        &mut self,
        domains: &mut Domains,
        pushed: Option<Span>,
        (from, to): (i64, i64),
        capacity: i64,
    ) -> Outcome {
        let others = || self.spans.iter().filter(|span| pushed.is_none_or(|pushed| pushed.task != span.task));
        let spare =
            capacity * (to - from) - others().map(|span| span.usage * least_overlap(span, from, to)).sum::<i64>();
        let pushed = pushed.filter(|_| spare >= 0).map(|span| (span, spare / span.usage));
        if pushed.is_some_and(|(span, room)| domains.holds(span.starts_from(&self.tasks, to - room))) {
            return Ok(());
        }
        // The energy that the reason can do without.
        let mut surplus = pushed.map_or(-spare, |(span, room)| span.usage * (room + 1) - spare) - 1;
        self.premises.clear();
        self.premises.push(self.capacity.at_most(capacity));
        for span in others() {
            let overlap = least_overlap(span, from, to);
            if span.usage * overlap <= surplus {
                surplus -= span.usage * overlap;
            } else {
                span.blame(&self.tasks, from + overlap - span.length, to - overlap, &mut self.premises);
            }
        }
        let Some((span, room)) = pushed else { return domains.fail(&self.premises[..]) };
        self.premises.push(span.starts_from(&self.tasks, from + room + 1 - span.length));
        span.blame_size(&self.tasks, &mut self.premises);
        domains.enforce(span.starts_from(&self.tasks, to - room), &self.premises[..])
    }
}

impl Propagator for TimeTableEdgeFinding {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(on));
        on.lower_bound_of(self.capacity.with_sign(false));
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        Span::collect(domains, &self.tasks, &mut self.spans);
        self.profile.build(&self.spans);
        let capacity = self.capacity.ub(domains);
        for _ in 0..2 {
            self.prepare(domains.tuning().max_shifted_tasks);
            (0..self.ends.len()).try_for_each(|index| self.scan_windows(domains, self.ends[index], capacity))?;
            self.spans.iter_mut().for_each(Span::mirror);
            self.profile.mirror();
        }
        Ok(())
    }
}
