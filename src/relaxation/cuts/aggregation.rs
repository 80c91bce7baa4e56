//! Rounds single rows, and short paths of rows in which the wide integers cancel (Marchand and Wolsey, 2001).
//!
//! A wide integer that a binary column switches on is restated through that *variable bound*. Flow covers and the
//! inequalities of lot sizing come out of this.

use super::rounding::{Equation, MAX_FACTOR, weights_of};
use super::{EPSILON, Round};
use crate::sets::gcd;

type Multipliers = Vec<(usize, i64)>;

/// By wide column. The numbers are indices of the pool.
struct Holders {
    rows: Vec<Vec<usize>>,
    /// The tightest variable bound, if the solution is as near to it as to the plain ones.
    switches: Vec<Option<usize>>,
}

pub fn separate(round: &mut Round) {
    let (pool, count) = (&round.program.pool, round.root.len());
    let mut holders = Holders { rows: vec![Vec::new(); count], switches: vec![None; count] };
    let mut starts = Vec::new();
    for (index, pooled) in pool.iter().enumerate() {
        let wide = || pooled.row.terms.iter().filter(|term| round.root[term.0 as usize].range() > 1);
        if let (2, Some(&(column, 1 | -1)), None) = (pooled.row.terms.len(), wide().next(), wide().nth(1)) {
            let switch = &mut holders.switches[column as usize];
            let nearest = switch.map_or(round.distance_from_bounds(column) + EPSILON, |known| round.slack(known));
            *switch = Some(index).filter(|_| round.slack(index) < nearest).or(*switch);
        } else if pooled.is_active && !pooled.is_cut {
            wide().for_each(|term| holders.rows[term.0 as usize].push(index));
            starts.extend((round.slack(index) < pooled.norm / 10.0).then_some(index));
        }
    }
    for start in starts {
        let is_plain =
            pool[start].row.terms.iter().all(|term| term.1.abs() == 1 && round.root[term.0 as usize].range() <= 1);
        if round.is_over() {
            return;
        } else if !is_plain {
            follow_path(round, &holders, start);
        }
    }
}

fn follow_path(round: &mut Round, holders: &Holders, start: usize) {
    let mut path: Multipliers = vec![(start, 1)];
    for _ in 0..round.tuning.max_aggregated_rows {
        let weights = weights_of(round, path.iter().map(|&(row, factor)| (row, factor.into())), Vec::new());
        let switched = weights.iter().filter_map(|&(column, weight)| {
            let switch = holders.switches[column as usize]?;
            let factor = i64::try_from(weight).ok().filter(|weight| weight.unsigned_abs() <= MAX_FACTOR as u64)?;
            Some((switch, -factor * round.program.pool[switch].row.weight_of(column)?))
        });
        let multipliers: Multipliers = path.iter().copied().chain(switched).collect();
        if Equation::of(round, &multipliers).round_somehow(round)
            || extend(round, holders, &weights, &mut path).is_none()
        {
            return;
        }
    }
}

/// Cancels the wide column that is furthest from all its bounds, with the tightest row that can.
fn extend(round: &Round, holders: &Holders, weights: &[(u32, i128)], path: &mut Multipliers) -> Option<()> {
    let options = weights.iter().filter_map(|&(column, weight)| {
        let switch = holders.switches[column as usize];
        let distance = switch.map_or(round.distance_from_bounds(column), |switch| round.slack(switch));
        let unused = holders.rows[column as usize].iter().copied().filter(|&row| path.iter().all(|step| step.0 != row));
        let looseness = |row: usize| (round.slack(row), round.program.pool[row].row.terms.len());
        let row = unused.filter(|_| distance > EPSILON).min_by(|&a, &b| {
            let (a, b) = (looseness(a), looseness(b));
            a.0.max(EPSILON).total_cmp(&b.0.max(EPSILON)).then(a.1.cmp(&b.1))
        })?;
        Some((distance, column, weight, row))
    });
    let (_, column, weight, row) = options.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let other = i128::from(round.program.pool[row].row.weight_of(column)?);
    let divisor = gcd(weight.abs(), other.abs());
    let small = |factor: i128| (factor.abs() <= i128::from(MAX_FACTOR)).then_some(factor as i64);
    for step in path.iter_mut() {
        step.1 = small(i128::from(step.1) * other / divisor)?;
    }
    path.push((row, small(-weight / divisor)?));
    Some(())
}
