//! Constraints given by a formula over the memberships of some sets, with their meaning.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Assignment, Bool, Set};
use crate::sets::{RangeSet, TruthTable};

/// For some value of the hidden sets, `universal` holds of each element of `universe`, and each of
/// `existentials` holds of at least one. This is the language of Pekczynski, table 5.1.
#[derive(Clone, Debug)]
pub struct Formula {
    /// The first columns of the tables.
    pub sets: Arc<[Set]>,
    /// The columns that are hidden sets, as a mask. The tables depend on no others.
    pub hidden: u8,
    pub universe: Arc<RangeSet>,
    pub universal: TruthTable,
    pub existentials: Vec<TruthTable>,
    /// Whether all that is so.
    pub flag: Bool,
}

impl Formula {
    /// The combinations of this many `existentials` tables fit in a word.
    pub const MAX_WITNESSES: usize = 6;

    /// Whether the hidden sets need variables. Otherwise each element can choose its memberships in them
    /// alone, since no two witnesses could want different ones.
    pub fn has_rival_witnesses(&self) -> bool {
        self.existentials.iter().filter(|&&table| table.exists(self.hidden) != table).count() > 1
    }

    pub(super) fn is_true(&self, at: &Assignment) -> bool {
        // The elements of a region of the Venn diagram are alike.
        let mut regions = vec![(0, RangeSet::clone(&self.universe))];
        for (column, set) in self.sets.iter().map(|set| at.set(set)).enumerate() {
            let split = |(row, region): &(u8, RangeSet)| {
                [(*row, region.difference(set)), (row | 1 << column, region.intersection(set))]
            };
            regions = regions.iter().flat_map(split).filter(|region| !region.1.is_empty()).collect();
        }
        // Each way in which the elements so far can have satisfied some of `existentials`.
        let mut ways = BTreeSet::from([vec![false; self.existentials.len()]]);
        for (row, region) in regions {
            let extras = (0..=self.hidden).filter(|extra| extra & !self.hidden == 0);
            let rows: Vec<u8> = extras.map(|extra| row | extra).filter(|&row| self.universal.holds(row)).collect();
            for _ in 0..region.len().min(self.existentials.len() as u128 + 1) {
                let extend =
                    |way: &[bool], row| way.iter().zip(&self.existentials).map(|(&a, b)| a || b.holds(row)).collect();
                ways = ways.iter().flat_map(|way| rows.iter().map(|&row| extend(way, row))).collect();
            }
        }
        ways.contains(&vec![true; self.existentials.len()])
    }
}
