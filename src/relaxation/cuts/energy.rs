//! Cuts for a resource, from the energy of its tasks: length times usage.
//!
//! The tasks that lie within a window fit in it. And tasks cannot all start early: their mean time of work is no
//! earlier than if they filled the resource from the first release on (Queyranne, "Structure of a simple scheduling
//! polyhedron", 1993).

use super::{Family, Round};
use crate::engine::{Domains, IntView};
use crate::relaxation::row::Sum;
use crate::sets::Sorting;

/// Products of four numbers up to this, summed over pairs of tasks, fit in 128 bits.
const MAX_NUMBER: u64 = 1 << 19;

pub struct Resource {
    pub tasks: Vec<Task>,
    pub capacity: Quantity,
}

pub struct Task {
    pub start: Quantity,
    pub length: Quantity,
    pub usage: Quantity,
}

/// An integer in terms of columns, with its bounds at the root.
pub struct Quantity {
    sum: Option<Sum>,
    low: i128,
    high: i128,
}

impl Quantity {
    /// `sum` is `None` if the columns cannot express it. The result is `None` if it is too large.
    pub fn new(sum: Option<Sum>, view: IntView, domains: &Domains) -> Option<Self> {
        let (low, high) = (view.lb(domains), view.ub(domains));
        let is_small = |sum: &Sum| {
            sum.terms
                .iter()
                .map(|term| term.1)
                .chain([sum.constant])
                .all(|number| number.unsigned_abs() <= u128::from(MAX_NUMBER))
        };
        (low.unsigned_abs().max(high.unsigned_abs()) <= MAX_NUMBER).then(|| Self {
            sum: sum.filter(is_small),
            low: low.into(),
            high: high.into(),
        })
    }

    /// Adds no more than `factor` times it.
    fn add_to(&self, factor: i128, cut: &mut Sum) {
        match &self.sum {
            Some(sum) => cut.add(factor, sum),
            None => cut.constant += factor * if factor > 0 { self.low } else { self.high },
        }
    }

    fn value_or(&self, values: &[f64], bound: i128) -> f64 {
        self.sum.as_ref().map_or(bound as f64, |sum| sum.value(values))
    }
}

impl Task {
    fn least_energy(&self) -> i128 {
        self.length.low * self.usage.low
    }

    fn deadline(&self) -> i128 {
        self.start.high + self.length.high
    }
}

impl Resource {
    pub(super) fn separate(&self, round: &mut Round) {
        let values = round.values;
        let mut by_deadline: Vec<&Task> =
            self.tasks.iter().filter(|task| task.length.low >= 0 && task.usage.low >= 0).collect();
        by_deadline.order_by_key(|task| task.deadline());
        let mut by_middle: Vec<&Task> = by_deadline.iter().copied().filter(|task| task.least_energy() > 0).collect();
        let middle = |task: &Task| task.start.value_or(values, task.start.high) + task.length.low as f64 / 2.0;
        by_middle.order_by(|a, b| middle(a).total_cmp(&middle(b)));
        let mut releases: Vec<i128> = by_deadline.iter().map(|task| task.start.low).collect();
        releases.order();
        releases.dedup();
        for release in releases {
            if round.is_over() {
                return;
            }
            round.steps += 40 * self.tasks.len() as u64;
            let [by_deadline, by_middle] = [&by_deadline, &by_middle]
                .map(|tasks| tasks.iter().copied().filter(|task| task.start.low >= release).collect::<Vec<_>>());
            self.offer_window(round, release, &by_deadline);
            self.offer_mean_time(round, release, &by_middle, &middle);
        }
    }

    /// The energy of a task is at least its linear part at the least length and usage.
    fn offer_window(&self, round: &mut Round, release: i128, tasks: &[&Task]) {
        let (values, mut energy) = (round.values, 0.0);
        let capacity = self.capacity.value_or(values, self.capacity.high);
        let overloads = tasks.iter().map(|Task { start, length, usage }| {
            energy += usage.low as f64 * length.value_or(values, length.low)
                + length.low as f64 * (usage.value_or(values, usage.low) - usage.low as f64);
            energy - capacity * (start.high + length.high - release) as f64
        });
        let Some(tasks) = worst_prefix(tasks, overloads) else { return };
        let mut cut = Sum::default();
        self.capacity.add_to(release - tasks[tasks.len() - 1].deadline(), &mut cut);
        for task in tasks {
            task.length.add_to(task.usage.low, &mut cut);
            task.usage.add_to(task.length.low, &mut cut);
            cut.constant -= task.least_energy();
        }
        round.offer(Family::Energy, cut);
    }

    /// `sum of energy * (start + length / 2 - release) >= total energy² / (2 * capacity)`, for the least energies.
    fn offer_mean_time(&self, round: &mut Round, release: i128, tasks: &[&Task], middle: &dyn Fn(&Task) -> f64) {
        let (capacity, mut energy, mut moment) = (self.capacity.high, 0.0, 0.0);
        let shortfalls = tasks.iter().map(|task| {
            energy += task.least_energy() as f64;
            moment += task.least_energy() as f64 * (middle(task) - release as f64);
            energy * energy - 2.0 * capacity as f64 * moment
        });
        let Some(tasks) = worst_prefix(tasks, shortfalls).filter(|_| capacity > 0) else { return };
        let energy: i128 = tasks.iter().map(|task| task.least_energy()).sum();
        let mut cut = Sum { terms: Vec::new(), constant: energy * energy };
        for task in tasks {
            task.start.add_to(-2 * capacity * task.least_energy(), &mut cut);
            cut.constant -= capacity * task.least_energy() * (task.length.low - 2 * release);
        }
        round.offer(Family::Energy, cut);
    }
}

/// The prefix with the greatest violation, if that is positive.
fn worst_prefix<T>(tasks: &[T], violations: impl Iterator<Item = f64>) -> Option<&[T]> {
    let (last, violation) = violations.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
    (violation > 0.0).then(|| &tasks[..=last])
}
