//! What rows say about each other: those on the same sum, and inequalities that one other row dominates.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::disjunction::clause_of;
use super::domains::{Bounds, Domains};
use super::literal::{Guard, Lit};
use super::row::Row;
use super::{Infeasible, Outcome, Pass, Simplifier};
use crate::model::{Comparison, Constraint, Control, Predicate};
use crate::sets::Sorting;

/// What a row asks of its sum while a literal is true.
struct Demand {
    condition: Lit,
    range: Bounds,
    /// Whether the sum must lie outside the range, which is then one value.
    is_excluded: bool,
}

impl Demand {
    fn of(&Row { guard, bound, is_equation, .. }: &Row) -> Vec<Self> {
        let [holds, fails] = match is_equation {
            true => [Bounds::point(bound); 2],
            false => [Bounds { low: i64::MIN, high: bound }, Bounds { low: bound + 1, high: i64::MAX }],
        };
        let holds = Self { condition: guard.holds, range: holds, is_excluded: false };
        let fails = Self { condition: guard.fails, range: fails, is_excluded: is_equation };
        [holds, fails].into_iter().filter(|demand| demand.condition.id().is_some()).collect()
    }

    fn contradicts(&self, other: &Self) -> bool {
        match (self.is_excluded, other.is_excluded) {
            (false, false) => !self.range.meets(other.range),
            (true, true) => false,
            _ => self.range == other.range,
        }
    }
}

impl Simplifier<'_> {
    /// Of the rows on one sum, keeps the tightest limit on each side, and decides the reified ones by those.
    pub(super) fn merge_parallel_rows(&mut self) -> Outcome {
        for group in self.parallel_groups(|unconditional, _| unconditional > 0) {
            let rows = self.read_parallel_rows(&group);
            self.merge_rows_on_one_sum(rows)?;
        }
        Ok(())
    }

    /// Adds a clause for any two conditions that ask contradictory things of one sum, such as `x < y` and `y < x`.
    /// Propagation would see that only once the variables are nearly fixed.
    pub(super) fn exclude_contradictory_rows(&mut self) {
        let sizes = 2..=self.tuning.max_paired_rows;
        for group in self.parallel_groups(|_, conditional| sizes.contains(&conditional)) {
            let rows = self.read_parallel_rows(&group);
            // Rows that always hold demand nothing, and there can be very many of them.
            let demands: Vec<_> = rows.iter().map(|entry| Demand::of(&entry.1)).filter(|own| !own.is_empty()).collect();
            for (place, later) in demands.iter().enumerate() {
                for (a, b) in demands[..place].iter().flatten().flat_map(|a| later.iter().map(move |b| (a, b))) {
                    self.steps += 1;
                    if a.condition != !b.condition && a.contradicts(b) {
                        self.add(Constraint::Test(clause_of(&[!a.condition, !b.condition]), Control::Holds));
                        self.report.note(Pass::ImpliedClauses, 1);
                    }
                }
            }
        }
    }

    /// The numbers of rows that seem to be on one sum of several terms. `is_wanted` is told how many of a group always
    /// hold, and how many depend on a Boolean.
    fn parallel_groups(&mut self, is_wanted: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
        let mut sums = Vec::new();
        let is_short = |constraint: &Constraint| matches!(constraint, Constraint::Test(own, _) if own.is_literal());
        for number in 0..self.model.model().constraints.len() {
            if self.has_budget()
                && self.model.constraint(number).is_some_and(|constraint| !is_short(constraint))
                && let Some(row) = self.read_row(number)
            {
                row.orient();
                sums.push((FxBuildHasher.hash_one(&row.terms), number as u32, row.guard.is_constant()));
            }
        }
        sums.sort_unstable();
        let wanted = sums.chunk_by(|a, b| a.0 == b.0).filter(|group| {
            let unconditional = group.iter().filter(|sum| sum.2).count();
            group.len() > 1 && is_wanted(unconditional, group.len() - unconditional)
        });
        let mut groups: Vec<Vec<usize>> =
            wanted.map(|group| group.iter().map(|sum| sum.1 as usize).collect()).collect();
        // Hashes differ between machines, and all shards must get the same model.
        groups.order_by_key(|group| group[0]);
        groups
    }

    /// Those of a group that are indeed on the same sum as the first.
    fn read_parallel_rows(&mut self, group: &[usize]) -> Vec<(usize, Row)> {
        let mut rows: Vec<(usize, Row)> = Vec::new();
        for &number in group {
            let Some(row) = self.has_budget().then(|| self.read_row(number)).flatten() else { continue };
            row.orient();
            if rows.first().is_none_or(|first| first.1.terms == row.terms) {
                rows.push((number, row.clone()));
            }
        }
        rows
    }

    fn merge_rows_on_one_sum(&mut self, rows: Vec<(usize, Row)>) -> Outcome {
        let limits = |row: &Row| match (row.guard, row.is_equation) {
            (Guard::HOLDS, true) => (Some(row.bound), Some(row.bound)),
            (Guard::HOLDS, false) => (None, Some(row.bound)),
            (Guard::FAILS, false) => (Some(row.bound + 1), None),
            _ => (None, None),
        };
        // Each is a limit and the row that states it. An equation wins a tie, as it serves both sides.
        let tightest = |limit: &dyn Fn(&Row) -> Option<i64>| {
            rows.iter().filter_map(|(number, row)| Some((limit(row)?, !row.is_equation, *number))).min()
        };
        let (lower, upper) = (tightest(&|row| limits(row).0.map(|low| -low)), tightest(&|row| limits(row).1));
        let range = Bounds { low: lower.map_or(i64::MIN, |own| -own.0), high: upper.map_or(i64::MAX, |own| own.0) };
        let (mut lower, upper) = (lower.map(|own| own.2), upper.map(|own| own.2));
        if range.low > range.high {
            return Err(Infeasible);
        }
        if range.low == range.high
            && lower != upper
            && let Some((number, row)) = rows.iter().find(|entry| Some(entry.0) == upper)
        {
            let mut equation = row.clone();
            equation.is_equation = true;
            if let Some(equation) = equation.write() {
                self.replace(*number, equation, Pass::ParallelRows);
                lower = None;
            }
        }
        for (number, row) in rows.iter().filter(|entry| ![lower, upper].contains(&Some(entry.0))) {
            if let Some(truth) = row.truth_within(range) {
                row.guard.conclude(truth, &mut self.domains)?;
                self.remove(*number, Pass::ParallelRows);
            }
        }
        Ok(())
    }

    /// Removes each long inequality that is another row plus something that the bounds imply. The other row then
    /// propagates at least as much.
    pub(super) fn remove_dominated_rows(&mut self) {
        let (mut row, limit) = (Row::default(), self.steps + self.size * self.tuning.dominated_row_steps_per_term);
        for number in 0..self.model.model().constraints.len() {
            if self.steps > limit || !self.has_budget() {
                break;
            }
            let inequality = self.model.constraint(number).filter(|&own| long_sum(own) == Some(Comparison::Le));
            if inequality.is_some_and(|inequality| row.read(inequality, &self.domains))
                && self.is_dominated(&row, number)
            {
                self.remove(number, Pass::DominatedRows);
            }
        }
    }

    /// Only the rows on its rarest variable are tried.
    fn is_dominated(&mut self, row: &Row, number: usize) -> bool {
        self.steps += row.source_length as u64;
        let rarest = row.terms.iter().map(|term| term.0).min_by_key(|&variable| self.model.occurrence_count(variable));
        let rivals = rarest.into_iter().flat_map(|variable| self.model.occurrences(variable));
        let rivals = rivals.filter(|&other| other != number).take(self.tuning.max_dominating_rows);
        rivals.filter_map(|other| self.model.constraint(other)).any(|constraint| {
            let other = &mut self.reader.row;
            self.steps += 1;
            if long_sum(constraint).is_none() || !other.read(constraint, &self.domains) {
                return false;
            }
            self.steps += (other.source_length + row.terms.len()) as u64;
            let mut signs = [1, -1].into_iter().take(1 + usize::from(other.is_equation));
            signs.any(|sign| greatest_difference(row, other, sign, &self.domains) <= row.bound - sign * other.bound)
        })
    }
}

/// How a sum of three or more terms is limited, if that always holds.
fn long_sum(constraint: &Constraint) -> Option<Comparison> {
    match constraint {
        Constraint::Test(
            Predicate::Linear { weights, comparison, .. } | Predicate::BoolLinear { weights, comparison, .. },
            Control::Holds,
        ) if weights.len() > 2 && *comparison != Comparison::Ne => Some(*comparison),
        _ => None,
    }
}

/// The greatest value of the sum of `row`, less `sign` times the sum of `other`.
fn greatest_difference(row: &Row, other: &Row, sign: i64, domains: &Domains) -> i64 {
    let greatest = |variable, weight| domains.bounds(variable).times(weight).high;
    let (mut others, mut total) = (other.terms.iter().peekable(), 0);
    for &(variable, weight) in &row.terms {
        while let Some(term) = others.next_if(|term| term.0 < variable) {
            total += greatest(term.0, -sign * term.1);
        }
        total += greatest(variable, weight - others.next_if(|term| term.0 == variable).map_or(0, |term| sign * term.1));
    }
    total + others.map(|term| greatest(term.0, -sign * term.1)).sum::<i64>()
}
