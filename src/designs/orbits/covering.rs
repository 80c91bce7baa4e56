//! Local search for columns that cover every row, with no more than so many blocks between them.
//!
//! A move adds the best column for a row that is short, and drops the least useful ones until the blocks fit. Rows
//! that stay short grow heavier. See Gao, Yao, Weise and Li, "An efficient local search heuristic with row weighting
//! for the unicost set covering problem" (2015).

use super::table::{Budget, Outcome, Table};
use crate::context::GroupTuning;

struct Cover<'t> {
    table: &'t Table<'t>,
    /// By row: how much more it needs, which is negative if it has more than enough.
    needs: Vec<i64>,
    weights: Vec<i64>,
}

impl Cover<'_> {
    fn take(&mut self, column: usize, sign: i64) {
        self.table.columns[column]
            .entries
            .iter()
            .for_each(|&(row, times)| self.needs[usize::from(row)] -= sign * i64::from(times));
    }

    /// The weight of the need that a column meets for each of its blocks, or would meet if it were added.
    fn worth(&self, column: usize, is_chosen: bool) -> f32 {
        let column = &self.table.columns[column];
        let met = |&(row, times): &(u16, u16)| {
            let (row, times) = (usize::from(row), i64::from(times));
            self.weights[row] * (self.needs[row] + if is_chosen { times } else { 0 }).clamp(0, times)
        };
        column.entries.iter().map(met).sum::<i64>() as f32 / column.length as f32
    }
}

pub fn solve(
    table: &Table,
    allowed: usize,
    tuning: &GroupTuning,
    budget: &mut Budget,
    random: &mut fastrand::Rng,
) -> Outcome<Vec<usize>> {
    let mut columns_of = vec![Vec::new(); table.rows.len()];
    for (number, column) in table.columns.iter().enumerate() {
        column.entries.iter().for_each(|entry| columns_of[usize::from(entry.0)].push(number));
    }
    if columns_of.iter().any(Vec::is_empty) {
        return Outcome::Hopeless;
    }
    let needs = table.rows.iter().map(|row| row.span.low).collect();
    let mut cover = Cover { table, needs, weights: table.rows.iter().map(|row| row.weight as i64).collect() };
    let subsets: usize = table.rows.iter().map(|row| row.weight).sum();
    let (mut chosen, mut tabu_until, mut short) = (Vec::new(), vec![0; table.columns.len()], Vec::new());
    let (mut total, mut fewest_short) = (0, subsets);
    for step in 1..=tuning.moves_per_column * table.columns.len() as u64 {
        short.clear();
        short.extend((0..table.rows.len()).filter(|&row| cover.needs[row] > 0));
        let Some(&row) = random.choice(&short) else { return Outcome::Found(chosen) };
        fewest_short = fewest_short.min(short.iter().map(|&row| table.rows[row].weight).sum());
        short.iter().for_each(|&row| cover.weights[row] += table.rows[row].weight as i64);
        let free = columns_of[row].iter().filter(|&&column| tabu_until[column] < step);
        let best = free.map(|&column| (cover.worth(column, false), column)).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, added)) = best else { continue };
        cover.take(added, 1);
        total += table.columns[added].length;
        while total > allowed {
            let worths = chosen.iter().enumerate().map(|(place, &column)| (cover.worth(column, true), place));
            let Some((_, place)) = worths.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let dropped = chosen.remove(place);
            cover.take(dropped, -1);
            (total, tabu_until[dropped]) =
                (total - table.columns[dropped].length, step + random.u64(1..=tuning.longest_tabu));
        }
        chosen.push(added);
        if !budget.spend(
            table.rows.len() + (columns_of[row].len() + chosen.len()) * (4 + 2 * table.columns[added].entries.len()),
        ) {
            return Outcome::Open(1.0 - fewest_short as f32 / subsets as f32);
        }
    }
    Outcome::Hopeless
}
