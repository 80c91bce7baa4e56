//! A small simplex tableau in exact integers, for inequalities over variables without bounds.
//!
//! It is dense, and pivots by Bland's rule (1977), so it always ends. It gives up when a number outgrows
//! 128 bits or its budget is spent.

use crate::propagators::step_budget::{OutOfBudget, StepBudget};
use crate::sets::gcd;

pub struct GaveUp;

/// An inequality: a weight for each variable, and the most that their sum may be.
pub type DenseRow = (Vec<i128>, i128);

/// `denominator * basic = constant + the weighted variables of the columns`.
#[derive(Clone)]
struct Row {
    basic: usize,
    denominator: i128,
    constant: i128,
    weights: Vec<i128>,
}

/// The slacks of the inequalities are the variables from 0, and are not negative. The free ones follow.
pub struct Tableau {
    rows: Vec<Row>,
    columns: Vec<usize>,
    budget: StepBudget,
}

impl Tableau {
    /// `width` is the number of variables. Each cell that is updated costs a step of `budget`.
    pub fn new(inequalities: Vec<DenseRow>, width: usize, budget: StepBudget) -> Self {
        let columns = (inequalities.len()..).take(width).collect();
        let row = |(basic, (weights, constant)): (usize, DenseRow)| Row {
            basic,
            denominator: 1,
            constant,
            weights: weights.into_iter().map(|weight| -weight).collect(),
        };
        Self { rows: inequalities.into_iter().enumerate().map(row).collect(), columns, budget }
    }

    fn is_slack(&self, variable: usize) -> bool {
        variable < self.rows.len()
    }

    fn slack_rows(&self) -> impl Iterator<Item = (usize, &Row)> {
        self.rows.iter().enumerate().filter(|(_, row)| self.is_slack(row.basic))
    }

    /// Moves to a rational solution. If there is none, returns inequalities that contradict each other.
    pub fn find_contradiction(&mut self) -> Result<Option<Vec<usize>>, GaveUp> {
        for column in 0..self.columns.len() {
            let row = self.slack_rows().find(|(_, row)| row.weights[column] != 0).map(|entry| entry.0);
            row.map_or(Ok(()), |row| self.pivot(row, column))?;
        }
        while let Some((index, row)) =
            self.slack_rows().filter(|(_, row)| row.constant < 0).min_by_key(|(_, row)| row.basic)
        {
            match self.improving_column(row, 1) {
                Some(column) => self.pivot(index, column)?,
                None => return Ok(Some(self.support(row).chain([row.basic]).collect())),
            }
        }
        Ok(None)
    }

    /// The greatest integer that `sign` times a variable can reach, with the inequalities that show it.
    /// `None` if there is no greatest. The tableau must be at a solution.
    pub fn maximise(&mut self, variable: usize, sign: i128) -> Result<Option<(i128, Vec<usize>)>, GaveUp> {
        let Some(goal) = self.rows.iter().position(|row| row.basic == self.rows.len() + variable) else {
            return Ok(None);
        };
        loop {
            let row = &self.rows[goal];
            if self.support(row).any(|variable| !self.is_slack(variable)) {
                return Ok(None);
            }
            let Some(column) = self.improving_column(row, sign) else {
                return Ok(Some(((sign * row.constant).div_euclid(row.denominator), self.support(row).collect())));
            };
            let Some(leaving) = self.tightest_row(column)? else { return Ok(None) };
            self.pivot(leaving, column)?;
        }
    }

    fn support(&self, row: &Row) -> impl Iterator<Item = usize> {
        self.columns.iter().zip(&row.weights).filter(|entry| *entry.1 != 0).map(|entry| *entry.0)
    }

    fn improving_column(&self, row: &Row, sign: i128) -> Option<usize> {
        (0..self.columns.len())
            .filter(|&column| sign * row.weights[column] > 0)
            .min_by_key(|&column| self.columns[column])
    }

    /// The row whose slack first reaches zero as the variable of `column` grows.
    fn tightest_row(&self, column: usize) -> Result<Option<usize>, GaveUp> {
        let mut best: Option<(usize, &Row)> = None;
        for (index, row) in self.slack_rows().filter(|(_, row)| row.weights[column] < 0) {
            let is_tighter = match best {
                Some((_, other)) => {
                    let own = times(row.constant, -other.weights[column])?;
                    (own, row.basic) < (times(other.constant, -row.weights[column])?, other.basic)
                }
                None => true,
            };
            best = if is_tighter { Some((index, row)) } else { best };
        }
        Ok(best.map(|entry| entry.0))
    }

    fn pivot(&mut self, index: usize, column: usize) -> Result<(), GaveUp> {
        let row = &mut self.rows[index];
        let (pivot, sign) = (row.weights[column], row.weights[column].signum());
        row.weights.iter_mut().chain([&mut row.constant]).for_each(|number| *number *= -sign);
        (row.weights[column], row.denominator) = (sign * row.denominator, pivot.abs());
        std::mem::swap(&mut row.basic, &mut self.columns[column]);
        let solved = row.clone();
        for row in self.rows.iter_mut().filter(|row| row.basic != solved.basic && row.weights[column] != 0) {
            self.budget.spend(row.weights.len()).map_err(|OutOfBudget| GaveUp)?;
            row.substitute(column, &solved)?;
        }
        Ok(())
    }
}

impl Row {
    /// Replaces the variable that `solved` defines, which had `column`.
    fn substitute(&mut self, column: usize, solved: &Row) -> Result<(), GaveUp> {
        let factor = std::mem::take(&mut self.weights[column]);
        self.denominator = times(self.denominator, solved.denominator)?;
        let mut divisor = self.denominator;
        let numbers = self.weights.iter_mut().chain([&mut self.constant]);
        for (own, &other) in numbers.zip(solved.weights.iter().chain([&solved.constant])) {
            *own = times(*own, solved.denominator)? + times(factor, other)?;
            divisor = gcd(divisor, own.abs());
        }
        if divisor > 1 {
            self.weights.iter_mut().chain([&mut self.constant, &mut self.denominator]).for_each(|n| *n /= divisor);
        }
        Ok(())
    }
}

/// Two such products can be added, and the sum negated.
fn times(a: i128, b: i128) -> Result<i128, GaveUp> {
    a.checked_mul(b).filter(|product| product.unsigned_abs() < 1 << 125).ok_or(GaveUp)
}
