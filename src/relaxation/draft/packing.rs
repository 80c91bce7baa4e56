//! Finds bin packing among the rows, however the model wrote it, and states the bound L2 on the bins in use.
//!
//! An *item* is a row that makes one of its columns true. A *bin* is a knapsack that holds such columns, and may have
//! a literal that fills it alone, and so closes it.

use super::Draft;
use crate::relaxation::row::{Knapsack, Literal, Row, Sum};
use crate::sets::{Forest, Sorting, least_bins};

struct Bin {
    capacity: i64,
    closer: Option<Literal>,
}

impl Draft {
    pub(super) fn count_bins(&mut self) {
        let root = &self.columns.root;
        let rows = || self.rows.iter().map(|entry| &entry.row);
        let mut is_choice = vec![false; root.len()];
        let mut items: Vec<&Row> = Vec::new();
        for row in rows().filter(|row| row.low == 1) {
            if row.terms.iter().all(|&(column, weight)| {
                weight == 1 && root[column as usize].is_binary() && !is_choice[column as usize]
            }) {
                row.terms.iter().for_each(|term| is_choice[term.0 as usize] = true);
                items.push(row);
            }
        }

        // By column: its weight and its bin.
        let (mut places, mut bins) = (vec![None; root.len()], Vec::new());
        let weighted = rows().filter(|row| !items.is_empty() && row.terms.iter().any(|term| term.1.abs() > 1));
        for knapsack in weighted.filter_map(|row| Some(Knapsack::of(row, row.only_side(root)?, root))) {
            let (chosen, others): (Vec<_>, Vec<_>) =
                knapsack.items.into_iter().partition(|item| item.1.sign() && is_choice[item.1.column() as usize]);
            if chosen.len() > 1 && chosen.iter().all(|item| places[item.1.column() as usize].is_none()) {
                chosen.iter().for_each(|item| places[item.1.column() as usize] = Some((item.0, bins.len() as u32)));
                let closer = others.iter().find(|item| item.0 >= knapsack.capacity).map(|item| item.1);
                bins.push(Bin { capacity: knapsack.capacity, closer });
            }
        }

        // Each item that must go in some bin, with its least weight. Bins that share one belong together.
        let (mut families, mut packed) = (Forest::default(), Vec::new());
        for item in items {
            let options: Option<Vec<(i64, u32)>> = item.terms.iter().map(|term| places[term.0 as usize]).collect();
            if let Some(&(weight, bin)) = options.iter().flatten().min() {
                options.iter().flatten().for_each(|option| families.unite(bin, option.1));
                packed.push((bin, weight));
            }
        }
        packed.iter_mut().for_each(|item| item.0 = families.root(item.0));
        packed.order();
        let mut members: Vec<Vec<&Bin>> = vec![Vec::new(); bins.len()];
        (0..).zip(&bins).for_each(|(index, bin)| members[families.root(index) as usize].push(bin));
        for family in packed.chunk_by(|a, b| a.0 == b.0) {
            let (bins, weights) =
                (&members[family[0].0 as usize], family.iter().map(|item| item.1).collect::<Vec<_>>());
            let needed = least_bins(&weights, bins.iter().map(|bin| bin.capacity).fold(1, i64::max));
            let mut closed = Sum::default();
            bins.iter().filter_map(|bin| bin.closer).for_each(|closer| closer.add_to(1, &mut closed));
            self.push(closed, -Row::FAR, bins.len() as i128 - i128::from(needed), false);
        }
    }
}
