//! Confines the first open row to a list of candidates, as an orderly algorithm does (Read, "Every one a winner", 1978;
//! Faradzev, "Constructive enumeration of combinatorial objects", 1978).
//!
//! The [`Lister`] finds the rows that meet their sums, and the leader's check drops those that have a smaller image.
//! The rest act as a table constraint. So search meets no failure inside a row, unless another constraint causes it.

use std::sync::Arc;

use super::Verdict;
use super::listing::{Limits, Lister};
use crate::engine::{Cell, Conflict, Domains, IntView, Lazy, Lit};
use crate::model::RowSums;
use crate::sets::{WORD_BITS, ones};

pub struct NextRow {
    sums: Arc<RowSums>,
    /// Whether the rows ascend as lists. Sets of different sizes need not.
    ascends: bool,
    /// By entry and rank: that it has this value.
    lits: Box<[Lit]>,
    lister: Lister,
    /// By row. The list of a row stays good until search backtracks past the node that made it.
    lists: Vec<List>,
    /// The row whose list applies, or -1, and how many of its leading candidates are still possible.
    listed: Cell,
    alive: Cell,
    /// The first open row, and the level that search must pass before that is listed.
    open: Cell,
    open_since: Cell,
    ranks: Vec<u8>,
    found: Vec<u8>,
    masks: Vec<u64>,
}

#[derive(Clone, Default)]
struct List {
    /// One after another: a bit for each of the candidate's literals in the row, and a last one if it is known to be
    /// the least of its class.
    candidates: Vec<u64>,
    /// How many candidates its lists have had, and how many of those search has come to.
    offered: u64,
    reached: u64,
}

impl NextRow {
    pub fn new(domains: &mut Domains, entries: &[IntView], sums: Arc<RowSums>, ascends: bool) -> Self {
        let pairs = entries.iter().flat_map(|entry| sums.values.iter().map(move |&value| (entry, value)));
        let lits = pairs.map(|(entry, value)| entry.equal_lit(domains, value.into())).collect();
        let [listed, alive, open, open_since] = [-1, 0, -1, 0].map(|value| domains.new_cell(value));
        let lists = vec![List::default(); entries.len() / sums.width];
        let (lister, ranks, found, masks) = Default::default();
        Self { sums, ascends, lits, lister, lists, listed, alive, open, open_since, ranks, found, masks }
    }

    fn lits_per_row(&self) -> usize {
        self.sums.width * self.sums.values.len()
    }

    fn words_per_candidate(&self) -> usize {
        self.lits_per_row() / WORD_BITS + 1
    }

    /// Drops the candidates that the domains rule out, and then the values that no candidate has. Says whether there
    /// were any of the latter.
    pub fn filter(&mut self, domains: &mut Domains) -> Result<bool, Conflict> {
        let Ok(row) = usize::try_from(domains.cell(self.listed)) else { return Ok(false) };
        let (words, count) = (self.words_per_candidate(), self.lits_per_row());
        let (lits, candidates) = (&self.lits[row * count..][..count], &mut self.lists[row].candidates);
        self.masks.clear();
        self.masks.resize(2 * words, 0);
        let (excluded, supported) = self.masks.split_at_mut(words);
        for (word, lits) in excluded.iter_mut().zip(lits.chunks(WORD_BITS)) {
            *word = lits.iter().rfold(0, |word, &lit| word << 1 | u64::from(domains.is_false(lit)));
        }
        let (mut index, mut alive) = (0, domains.cell(self.alive) as usize);
        while index < alive {
            let candidate = &candidates[index * words..][..words];
            if candidate.iter().zip(&*excluded).all(|(own, excluded)| own & excluded == 0) {
                supported.iter_mut().zip(candidate).for_each(|(supported, own)| *supported |= own);
                index += 1;
            } else {
                alive -= 1;
                (0..words).for_each(|word| candidates.swap(index * words + word, alive * words + word));
            }
        }
        if alive == 0 {
            domains.fail(Lazy(0))?;
        }
        domains.set_cell(self.alive, alive as i64);
        let mut has_pruned = false;
        for (word, lits) in lits.chunks(WORD_BITS).enumerate() {
            for &lit in ones(!(excluded[word] | supported[word])).map_while(|bit| lits.get(bit)) {
                domains.assign(!lit, Lazy(0))?;
                has_pruned = true;
            }
        }
        Ok(has_pruned)
    }

    /// Call it after [`filter`](Self::filter), once so many leading `rows` are fixed. Says whether they are known to
    /// be the least of their class.
    pub fn finish(&mut self, domains: &mut Domains, rows: usize) -> bool {
        let Some(row) = usize::try_from(domains.cell(self.listed)).ok().filter(|&row| row < rows) else { return false };
        domains.set_cell(self.listed, -1);
        self.lists[row].reached += 1;
        let flag = self.lits_per_row();
        row + 1 == rows && self.lists[row].candidates[flag / WORD_BITS] >> (flag % WORD_BITS) & 1 == 1
    }

    /// Whether it is time to list the first open `row`.
    ///
    /// That waits for a decision. The order of the rows often leaves one value for a row's first open entry, as in a
    /// design, but it takes a failure to show that.
    pub fn is_due(&self, domains: &mut Domains, row: usize) -> bool {
        let tuning = domains.tuning();
        // A list that search hardly uses shows that the sums leave out too much of the model.
        let pays = |list: &List| list.offered <= tuning.free_row_candidates + tuning.candidates_per_row * list.reached;
        if domains.cell(self.listed) >= 0 || !self.lists.get(row).is_some_and(pays) || self.sums.by_row[row].is_empty()
        {
            return false;
        }
        let level = i64::from(domains.level());
        let is_due = domains.cell(self.open) == row as i64 && domains.cell(self.open_since) < level;
        domains.set_cell(self.open, row as i64);
        domains.set_cell(self.open_since, level);
        is_due
    }

    /// Lists the row after those that are `above`, unless it has too many candidates. `check` is given all rows.
    pub fn list(
        &mut self,
        domains: &mut Domains,
        above: &[i64],
        mut check: impl FnMut(&Domains, &[i64]) -> Verdict,
    ) -> Result<(), Conflict> {
        let (sums, words, flag) = (&*self.sums, self.words_per_candidate(), self.lits_per_row());
        let (row, base, tuning) = (above.len() / sums.width, sums.values.len(), domains.tuning());
        self.ranks.clear();
        self.ranks.extend(above.iter().map(|value| sums.values.partition_point(|own| own < value) as u8));
        let domain = |lits: &[Lit]| lits.iter().rfold(0, |word, &lit| word << 1 | u64::from(!domains.is_false(lit)));
        self.masks.clear();
        self.masks.extend(self.lits[row * flag..][..flag].chunks(base).map(domain));
        let (max_steps, max_rows) = (tuning.max_listing_steps, tuning.max_row_candidates);
        let limits = Limits { above: &self.ranks, domains: &self.masks, ascends: self.ascends, max_steps, max_rows };
        let list = &mut self.lists[row];
        self.found.clear();
        if !self.lister.list(sums, &limits, &mut self.found) {
            list.offered += max_rows as u64;
            return Ok(());
        }

        list.candidates.clear();
        let mut rows = above.to_vec();
        for ranks in self.found.chunks(sums.width) {
            rows.truncate(above.len());
            rows.extend(ranks.iter().map(|&rank| sums.values[usize::from(rank)]));
            let verdict = check(domains, &rows);
            if verdict != Verdict::Smaller {
                let start = list.candidates.len();
                list.candidates.resize(start + words, 0);
                let bits = ranks.iter().enumerate().map(|(column, &rank)| column * base + usize::from(rank));
                for bit in bits.chain((verdict == Verdict::Least).then_some(flag)) {
                    list.candidates[start + bit / WORD_BITS] |= 1 << (bit % WORD_BITS);
                }
            }
        }
        let count = list.candidates.len() / words;
        list.offered += count as u64;
        domains.set_cell(self.listed, row as i64);
        domains.set_cell(self.alive, count as i64);
        self.filter(domains).map(|_| ())
    }
}
