//! Depth-first search for columns that cover each row within its limits (Knuth's Algorithm M, on filtered lists).
//!
//! It branches on the row that is hardest to fill, and stops when no row needs more. So it serves systems in which the
//! lower limits decide the number of blocks: exact designs, and anything with rounds.

use super::table::{Budget, Outcome, Table, set_bit};

struct Search<'t, 's> {
    table: &'t Table<'t>,
    budget: &'t mut Budget<'s>,
    /// By row: how much more it may take.
    left: Vec<i32>,
    /// The columns that still fit, for each level of the search in turn.
    open: Vec<u32>,
    chosen: Vec<usize>,
    /// By row: how many of the open columns cover it, and how often in all.
    supply: Vec<(u32, u32)>,
    /// The rows that the last column has filled, and those that it has only touched.
    masks: [Vec<u64>; 2],
    least_need: i64,
}

pub fn solve(table: &Table, budget: &mut Budget) -> Outcome<Vec<usize>> {
    let mut search = Search {
        table,
        budget,
        left: table.rows.iter().map(|row| row.span.high as i32).collect(),
        open: (0..table.columns.len() as u32).collect(),
        chosen: Vec::new(),
        supply: vec![(0, 0); table.rows.len()],
        masks: [vec![0; table.words], vec![0; table.words]],
        least_need: i64::MAX,
    };
    if search.descend(0) {
        Outcome::Found(search.chosen)
    } else if search.budget.spend(0) {
        Outcome::Hopeless
    } else {
        let need: i64 = table.rows.iter().map(|row| row.span.low * row.weight as i64).sum();
        Outcome::Open(1.0 - search.least_need.min(need) as f32 / need as f32)
    }
}

impl Search<'_, '_> {
    /// With the open columns from `start` on. Returns whether it found a solution.
    fn descend(&mut self, start: usize) -> bool {
        let row = match self.hardest_row(start) {
            Ok(row) => row,
            Err(is_solved) => return is_solved,
        };
        let (end, mut branches) = (self.open.len(), start);
        for place in start..end {
            if self.table.mask(self.open[place] as usize)[row / 64] >> (row % 64) & 1 == 1 {
                self.open.swap(place, branches);
                branches += 1;
            }
        }
        for place in start..branches {
            let column = self.open[place] as usize;
            self.take(column, 1);
            // The columns before this one have been tried. Those beside it are out if it fills the row.
            let rest = if self.left[row] == 0 { branches } else { place + 1 }..end;
            if !self.budget.spend(20 + rest.len() * (1 + self.table.words)) {
                return false;
            }
            self.keep_fitting(column, rest);
            self.chosen.push(column);
            if self.descend(end) {
                return true;
            }
            self.chosen.pop();
            self.open.truncate(end);
            self.take(column, -1);
        }
        false
    }

    /// The error says whether all rows have enough, as opposed to one that never can.
    fn hardest_row(&mut self, start: usize) -> Result<usize, bool> {
        self.supply.fill((0, 0));
        for &column in &self.open[start..] {
            let entries = &self.table.columns[column as usize].entries;
            for &(row, times) in entries {
                let supply = &mut self.supply[usize::from(row)];
                *supply = (supply.0 + 1, supply.1 + u32::from(times));
            }
            self.budget.spent += 4 + entries.len() as u64;
        }
        self.budget.spend(2 * self.left.len());
        let (mut hardest, mut fewest, mut total_need, mut is_dead) = (None, u32::MAX, 0, false);
        for (number, (row, &(columns, supply))) in self.table.rows.iter().zip(&self.supply).enumerate() {
            let need = i64::from(self.left[number]) - (row.span.high - row.span.low);
            if need > 0 {
                total_need += need * row.weight as i64;
                is_dead |= i64::from(supply) < need;
                if columns < fewest {
                    (hardest, fewest) = (Some(number), columns);
                }
            }
        }
        self.least_need = self.least_need.min(total_need);
        if is_dead { Err(false) } else { hardest.ok_or(true) }
    }

    fn take(&mut self, column: usize, sign: i32) {
        self.table.columns[column]
            .entries
            .iter()
            .for_each(|&(row, times)| self.left[usize::from(row)] -= sign * i32::from(times));
    }

    /// Copies the open columns at `places` that fit beside `taken` to the end of the list.
    fn keep_fitting(&mut self, taken: usize, places: std::ops::Range<usize>) {
        let Self { table, left, open, masks, .. } = self;
        masks.iter_mut().for_each(|mask| mask.fill(0));
        table.columns[taken]
            .entries
            .iter()
            .for_each(|&(row, _)| set_bit(&mut masks[usize::from(left[usize::from(row)] > 0)], row));
        let [filled, touched] = &*masks;
        let has_touched = touched.iter().any(|&word| word != 0);
        for place in places {
            let column = open[place] as usize;
            if table.meets(column, filled) {
                continue;
            } else if has_touched && table.meets(column, touched) {
                let entries = &table.columns[column].entries;
                self.budget.spent += 4 + entries.len() as u64 / 2;
                if entries.iter().any(|&(row, times)| left[usize::from(row)] < i32::from(times)) {
                    continue;
                }
            }
            open.push(column as u32);
        }
    }
}
