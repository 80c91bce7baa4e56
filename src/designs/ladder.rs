//! Turns an objective into a ladder of designs without one, from the best cost that counting allows to the worst.
//!
//! Every solution of the model matches one of the rungs, and costs at least that rung's cost. So when the first rungs
//! are refuted, the cost of the next is a bound, and a solution on that rung is usually optimal.

use super::design::{Axis, Costs, Design, Goal, Lines, Span};
use crate::sets::Sorting;

#[derive(Clone)]
pub struct Rung {
    /// `i64::MIN` if the design has no goal.
    pub cost: i64,
    /// `None` for a last rung that stands for all other solutions.
    pub design: Option<Design>,
}

impl Design {
    /// The first rung whose cost is at least `cost` and that counting does not refute. `None` if there is none.
    pub fn rung_from(&self, cost: i64) -> Option<Rung> {
        self.rungs(&mut self.rung_costs().into_iter().filter(|&own| own >= cost))
    }

    /// The last rung whose cost is below `cost` and that counting does not refute.
    pub fn rung_below(&self, cost: i64) -> Option<Rung> {
        self.rungs(&mut self.rung_costs().into_iter().rev().filter(|&own| own < cost))
    }

    fn rung_costs(&self) -> Vec<i64> {
        let mut costs: Vec<i64> = match &self.goal {
            None => vec![i64::MIN],
            Some(Goal::Lines { axis, offset, weight, .. }) => {
                (0..=self.count(*axis) as i64).map(|used| offset + weight * used).collect()
            }
            Some(Goal::Peak { costs }) => (self.times.low..=self.times.high).map(|count| costs.at(count)).collect(),
            Some(Goal::Total { costs, offset }) => {
                let (bound, _) = self.least_total(costs);
                vec![offset + bound, offset + bound + 1]
            }
        };
        costs.order();
        costs
    }

    fn rungs(&self, costs: &mut dyn Iterator<Item = i64>) -> Option<Rung> {
        for cost in costs {
            let mut design = Self { goal: None, ..self.clone() };
            match &self.goal {
                None => {}
                Some(Goal::Lines { axis, size, offset, weight }) => {
                    if !design.keep_lines(*axis, ((cost - offset) / weight) as usize, *size) {
                        continue;
                    } else if design.count(Axis::Points) <= design.strength || design.known.is_empty() {
                        return Some(Rung { cost, design: None });
                    }
                }
                Some(Goal::Peak { costs }) => {
                    let counts = (self.times.low..=self.times.high).filter(|&count| costs.at(count) <= cost);
                    design.times = Span::hull(counts.map(|count| Span::new(count, count)));
                }
                Some(Goal::Total { costs, offset }) => match self.least_total(costs) {
                    (bound, Some(times)) if cost == offset + bound => design.times = times,
                    _ => return Some(Rung { cost, design: None }),
                },
            }
            if design.tighten() {
                return Some(Rung { cost, design: Some(design) });
            }
        }
        None
    }

    /// Leaves out the lines that are not used. They are all alike, so it does not matter which. Returns false if the
    /// rule needs them.
    fn keep_lines(&mut self, axis: Axis, used: usize, size: Span) -> bool {
        let needs_all = axis == Axis::Points && used < self.count(axis);
        self[axis] = Lines { sizes: vec![size; used], rounds: Vec::new() };
        self.known = vec![vec![None; self.count(Axis::Points)]; self.count(Axis::Blocks)];
        self.times.low == 0 || !(needs_all || used == 0)
    }

    /// A bound on the sum of `costs` over all subsets and, if the bound can be met exactly, the counts that do so.
    ///
    /// Each side of the convex hull of the costs is a line below them all. Summed over the subsets, that line depends
    /// only on the number of meetings.
    fn least_total(&self, costs: &Costs) -> (i64, Option<Span>) {
        let (subsets, meetings) = (i128::from(self.subset_count()), self.meetings());
        let at = |count: i64| i128::from(costs.at(count));
        let counts = self.times.low..=self.times.high;
        let lowest = counts.clone().map(at).min().unwrap_or(0);
        let cheapest = Span::hull(counts.clone().filter(|&count| at(count) == lowest).map(|own| Span::new(own, own)));
        let mut best = (subsets * lowest, Some(cheapest));
        let mut left = self.times.low;
        while left < self.times.high {
            let steeper = |a: &i64, b: &i64| {
                ((at(*a) - at(left)) * i128::from(b - left)).cmp(&((at(*b) - at(left)) * i128::from(a - left)))
            };
            let right = (left + 1..=self.times.high).rev().min_by(steeper).unwrap_or(self.times.high);
            let (rise, run) = (at(right) - at(left), i128::from(right - left));
            let total = i128::from(if rise > 0 { meetings.low } else { meetings.high });
            let scaled = subsets * at(left) * run + rise * (total - subsets * i128::from(left));
            let bound = -(-scaled).div_euclid(run);
            if bound > best.0 {
                best = (bound, (scaled % run == 0).then_some(Span::new(left, right)));
            }
            left = right;
        }
        (best.0 as i64, best.1)
    }
}
