//! The ratio test of the dual simplex: which variable enters, and which flip to their other bound on the way.
//!
//! It is the bound-flipping test with the tolerances of Harris, after Koberstein, "The dual simplex method:
//! techniques for a fast and stable implementation", 2005.

use super::{DUAL_TOLERANCE, PRIMAL_TOLERANCE};

/// A pivot below this part of the largest one that the step passes is too unstable.
const PIVOT_SHARE: f64 = 0.01;

/// A variable whose move lessens the violation of the leaving row. Its numbers are oriented to be positive.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub variable: u32,
    pub pivot: f64,
    pub reduced_cost: f64,
    pub range: f64,
}

#[derive(Default)]
pub struct RatioTest {
    pub candidates: Vec<Candidate>,
    /// For each group of nearly equal ratios that the step reaches: its start, and its best candidate.
    groups: Vec<(usize, usize)>,
}

impl RatioTest {
    /// The entering variable and those that flip. `None` if all together cannot remove the `violation`.
    pub fn choose(&mut self, violation: f64, steps: &mut u64) -> Option<(Candidate, &[Candidate])> {
        let reach = self.gather_nearest(violation, steps)?;
        let (candidates, mut start, mut left) = (&mut self.candidates[..reach], 0, violation);
        self.groups.clear();
        while start < reach && (left > 0.0 || start == 0) {
            let rest = &mut candidates[start..];
            let (count, gain) = gather(rest, longest_step(rest));
            let best = (0..count).max_by(|&a, &b| rest[a].pivot.total_cmp(&rest[b].pivot))?;
            self.groups.push((start, start + best));
            *steps += 2 * rest.len() as u64;
            (start, left) = (start + count, left - gain);
        }
        let largest = self.groups.iter().fold(0.0, |most, group| candidates[group.1].pivot.max(most));
        let &(start, best) = self.groups.iter().rfind(|group| candidates[group.1].pivot >= PIVOT_SHARE * largest)?;
        Some((candidates[best], &candidates[..start]))
    }

    /// Moves to the front some candidates that suffice, in a few passes, and returns their number.
    fn gather_nearest(&mut self, mut violation: f64, steps: &mut u64) -> Option<usize> {
        let (mut reach, mut step) = (0, 0.0);
        while violation > 0.0 && reach < self.candidates.len() {
            let rest = &mut self.candidates[reach..];
            step = 4.0 * longest_step(rest).max(step);
            let (count, gain) = gather(rest, step);
            *steps += 2 * rest.len() as u64;
            (reach, violation) = (reach + (count > 0).then_some(count)?, violation - gain);
        }
        (violation <= PRIMAL_TOLERANCE).then_some(reach)
    }
}

/// The longest step that takes no reduced cost past zero by more than the tolerance.
fn longest_step(candidates: &[Candidate]) -> f64 {
    let mut step = f64::INFINITY;
    for candidate in candidates {
        let room = candidate.reduced_cost.max(0.0) + DUAL_TOLERANCE;
        if room < step * candidate.pivot {
            step = room / candidate.pivot;
        }
    }
    // Rounding must not leave out the candidate that set it.
    step * (1.0 + 1e-12)
}

/// Moves to the front those that `step` reaches. Returns their number, and how much their flips remove.
fn gather(candidates: &mut [Candidate], step: f64) -> (usize, f64) {
    let (mut count, mut gain) = (0, 0.0);
    for index in 0..candidates.len() {
        let Candidate { pivot, reduced_cost, range, .. } = candidates[index];
        if reduced_cost <= step * pivot {
            candidates.swap(count, index);
            (count, gain) = (count + 1, gain + pivot * range);
        }
    }
    (count, gain)
}
