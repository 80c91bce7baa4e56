//! Tabu search for disjoint columns with enough blocks between them: a weighted clique.
//!
//! A move adds a column and drops those that it meets. See Nurmela, Kaikkonen and Östergård, "New constant weight
//! codes from linear permutation groups" (1997).

use super::table::{Budget, Outcome, Table};
use crate::context::GroupTuning;

pub fn solve(
    table: &Table,
    wanted: usize,
    tuning: &GroupTuning,
    budget: &mut Budget,
    random: &mut fastrand::Rng,
) -> Outcome<Vec<usize>> {
    let count = table.columns.len();
    // By column: the blocks that adding it would gain, less those that it would cost.
    let mut gains: Vec<i32> = table.columns.iter().map(|column| column.length as i32).collect();
    let (mut chosen, mut tabu_until, mut total, mut best) = (Vec::new(), vec![0; count], 0, 0);
    let change = |gains: &mut [i32], column: usize, sign: i32| {
        let (mask, length) = (table.mask(column), sign * table.columns[column].length as i32);
        gains.iter_mut().enumerate().for_each(|(other, gain)| *gain -= length * i32::from(table.meets(other, mask)));
    };
    for step in 1..=tuning.moves_per_column * count as u64 {
        // The columns are in random order, so a random start breaks the ties.
        let (start, mut added) = (random.usize(..count), None);
        for column in (start..count).chain(0..start).filter(|&column| tabu_until[column] < step) {
            if added.is_none_or(|added| gains[column] > gains[added]) {
                added = Some(column);
            }
        }
        let is_kick = random.u32(..tuning.moves_per_kick) == 0 && !chosen.contains(&start);
        let Some(added) = Some(start).filter(|_| is_kick).or(added) else { continue };
        let before = chosen.len();
        chosen.retain(|&column| {
            let is_dropped = table.meets(column, table.mask(added));
            if is_dropped {
                change(&mut gains, column, -1);
                (total, tabu_until[column]) =
                    (total - table.columns[column].length, step + random.u64(1..=tuning.longest_tabu));
            }
            !is_dropped
        });
        change(&mut gains, added, 1);
        chosen.push(added);
        (total, tabu_until[added]) = (total + table.columns[added].length, u64::MAX);
        best = best.max(total);
        if total >= wanted {
            return Outcome::Found(chosen);
        } else if !budget.spend(50 + count * (1 + (1 + table.words) * (before + 2 - chosen.len()))) {
            return Outcome::Open(best as f32 / wanted as f32);
        }
    }
    Outcome::Hopeless
}
