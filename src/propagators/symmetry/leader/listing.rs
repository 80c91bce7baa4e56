//! Lists the ways to fill one row so that its sums are met, given the rows above.
//!
//! Each side of a sum is a *slack*, from which each value of each column takes a cost that is not negative. The slacks
//! lie side by side in vectors, so a node of this search takes a few instructions where the engine's takes thousands.
//! Values are given by their ranks.

use crate::model::{RowSum, RowSums};
use crate::sets::{accelerated, ones};

const LANES: usize = 16;

/// No sum gets near this.
const UNLIMITED: i64 = 1 << 60;

type Vector = [i16; LANES];

/// What a row must meet besides its sums.
pub struct Limits<'a> {
    /// The ranks in the rows above.
    pub above: &'a [u8],
    /// By column: a bit for each rank that is left.
    pub domains: &'a [u64],
    /// Whether the row is at least the one before it.
    pub ascends: bool,
    pub max_steps: u64,
    pub max_rows: usize,
}

#[derive(Default)]
pub struct Lister {
    /// The number of vectors that hold one set of slacks.
    stride: usize,
    /// By column and rank.
    costs: Vec<Vector>,
    /// By the number of columns filled.
    slacks: Vec<Vector>,
    /// By column: whether it agrees with the one before in all rows above, and so must not be below it in this one.
    is_tied: Vec<bool>,
    /// By column: the ranks that the search has yet to try.
    untried: Vec<u64>,
    row: Vec<u8>,
    /// By column and rank: what one sum gets from it.
    shares: Vec<i64>,
    /// The same for the total of all sums.
    total_shares: Vec<i64>,
}

impl Lister {
    /// Appends the rows to `found` in ascending order. Says whether it got to the end within its limits.
    pub fn list(&mut self, sums: &RowSums, limits: &Limits, found: &mut Vec<u8>) -> bool {
        let (width, base, above) = (sums.width, sums.values.len(), limits.above);
        if self.load(&sums.by_row[above.len() / width], base, limits).is_none() {
            return true;
        }
        self.is_tied.clear();
        let is_tied = |column: usize| column > 0 && above.chunks(width).all(|row| row[column - 1] == row[column]);
        self.is_tied.extend((0..width).map(is_tied));
        self.untried.resize(width, 0);
        self.row.resize(width, 0);
        accelerated(
            #[inline(always)]
            || match self.stride {
                1 => self.search(1, base, limits, found),
                2 => self.search(2, base, limits, found),
                stride => self.search(stride, base, limits, found),
            },
        )
    }

    /// Works out the slacks and the costs. `None` if a slack is negative from the start.
    fn load(&mut self, sums: &[RowSum], base: usize, limits: &Limits) -> Option<()> {
        let (width, above) = (limits.domains.len(), limits.above);
        let room = (2 * sums.len() + 2).div_ceil(LANES);
        self.costs.clear();
        self.costs.resize(room * width * base, [0; LANES]);
        self.slacks.clear();
        self.slacks.resize(room * (width + 1), [0; LANES]);
        self.total_shares.clear();
        self.total_shares.resize(width * base, 0);
        let (mut lane, mut totals) = (0, [0i64; 2]);
        for sum in sums {
            let mut known = 0;
            self.shares.clear();
            self.shares.resize(width * base, 0);
            for (weight, function) in &sum.terms {
                let values = function.by_last_entry(base, |entry| above[entry].into());
                match function.last_entry().checked_sub(above.len()) {
                    Some(column) => {
                        let shares = self.shares[column * base..].iter_mut();
                        shares.zip(values).for_each(|(share, value)| *share += weight * value);
                    }
                    None => known += weight * values[usize::from(above[function.last_entry()])],
                }
            }
            let slacks = [sum.high.saturating_sub(known), known.saturating_sub(sum.low)];
            let slacks = slacks.map(|slack| slack.clamp(-UNLIMITED, UNLIMITED));
            self.load_sides(&mut lane, slacks, base, limits.domains)?;
            self.total_shares.iter_mut().zip(&self.shares).for_each(|(total, share)| *total += share);
            totals = [0, 1].map(|side| {
                if totals[side].max(slacks[side]) >= UNLIMITED {
                    UNLIMITED
                } else {
                    totals[side].saturating_add(slacks[side])
                }
            });
        }
        // A column in which the rows above differ may cost nothing in each of their sums, but must cost in some.
        std::mem::swap(&mut self.shares, &mut self.total_shares);
        self.load_sides(&mut lane, totals, base, limits.domains)?;
        self.stride = lane.div_ceil(LANES);
        Some(())
    }

    /// `slacks` limit the `shares` from above, and their negatives.
    fn load_sides(&mut self, lane: &mut usize, slacks: [i64; 2], base: usize, domains: &[u64]) -> Option<()> {
        for (sign, slack) in [1, -1].into_iter().zip(slacks) {
            *lane += usize::from(self.load_side(*lane, sign, slack, base, domains)?);
        }
        Some(())
    }

    /// Gives `lane` to the limit `slack` on the `shares` times `sign`, unless that cannot be passed or is too large for
    /// a lane. `None` if it cannot be met.
    fn load_side(&mut self, lane: usize, sign: i64, mut slack: i64, base: usize, domains: &[u64]) -> Option<bool> {
        let range = |shares: &[i64], domain: u64| {
            let values = ones(domain).map(|rank| sign * shares[rank]);
            values.fold((i64::MAX, i64::MIN), |(least, most), value| (least.min(value), most.max(value)))
        };
        let mut worst = 0;
        for (shares, &domain) in self.shares.chunks(base).zip(domains) {
            let (least, most) = range(shares, domain);
            (slack, worst) = (slack.saturating_sub(least), worst + (most - least));
        }
        if slack >= worst || slack >= i16::MAX.into() {
            return Some(false);
        }
        self.slacks[lane / LANES][lane % LANES] = i16::try_from(slack).ok().filter(|&slack| slack >= 0)?;
        let costs = &mut self.costs[lane / LANES * self.shares.len()..];
        for ((costs, shares), &domain) in costs.chunks_mut(base).zip(self.shares.chunks(base)).zip(domains) {
            let least = range(shares, domain).0;
            for rank in ones(domain) {
                costs[rank][lane % LANES] = (sign * shares[rank] - least).min(i16::MAX.into()) as i16;
            }
        }
        Some(true)
    }

    /// `stride` is given apart so that its usual values get code of their own.
    #[inline(always)]
    fn search(&mut self, stride: usize, base: usize, limits: &Limits, found: &mut Vec<u8>) -> bool {
        let Self { costs, slacks, is_tied, untried, row, .. } = self;
        let width = row.len();
        let previous = if limits.ascends { limits.above.rchunks(width).next().unwrap_or(&[]) } else { &[] };
        let from = |rank: u8| u64::MAX << rank;
        // The row equals the previous one in as many columns as `same`, if it has got that far.
        let (mut column, mut same) = (0, 0);
        untried[0] = limits.domains[0] & previous.first().map_or(u64::MAX, |&rank| from(rank));
        for _ in 0..limits.max_steps {
            while untried[column] == 0 {
                let Some(earlier) = column.checked_sub(1) else { return true };
                column = earlier;
            }
            let rank = untried[column].trailing_zeros() as u8;
            untried[column] &= untried[column] - 1;
            let mut signs = [0; LANES];
            for part in 0..stride {
                let (slack, cost) =
                    (slacks[column * stride + part], &costs[(part * width + column) * base + rank as usize]);
                let left: Vector = std::array::from_fn(|lane| slack[lane] - cost[lane]);
                signs = std::array::from_fn(|lane| signs[lane] | left[lane]);
                slacks[(column + 1) * stride + part] = left;
            }
            if signs.into_iter().fold(false, |any, sign| any | (sign < 0)) {
                continue;
            }
            row[column] = rank;
            same = same.min(column);
            same += usize::from(same == column && previous.get(column) == Some(&rank));
            if column + 1 < width {
                column += 1;
                let by_column = if is_tied[column] { rank } else { 0 };
                let by_row = if same == column { previous[column] } else { 0 };
                untried[column] = limits.domains[column] & from(by_column.max(by_row));
            } else if found.len() < limits.max_rows * width {
                found.extend_from_slice(row);
            } else {
                return false;
            }
        }
        false
    }
}
