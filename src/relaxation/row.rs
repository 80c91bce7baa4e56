//! Linear rows in exact integers, over numbered columns.

use crate::sets::gcd;

/// No sum of the magnitudes in a row exceeds this. So floats hold its values exactly, and a million multiples of rows
/// by up to [`MAX_MULTIPLIER`] add up within 128 bits.
pub const MAX_MAGNITUDE: i128 = 1 << 52;
pub const MAX_MULTIPLIER: i64 = 1 << 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    pub fn is_fixed(self) -> bool {
        self.low == self.high
    }

    pub fn is_binary(self) -> bool {
        (self.low, self.high) == (0, 1)
    }

    /// The least that `weight` times a value can be.
    #[inline(always)]
    pub fn least(self, weight: i128) -> i128 {
        weight * i128::from(if weight > 0 { self.low } else { self.high })
    }

    #[inline(always)]
    pub fn most(self, weight: i128) -> i128 {
        -self.least(-weight)
    }

    pub fn range(self) -> i128 {
        i128::from(self.high) - i128::from(self.low)
    }

    /// From the nearer bound.
    pub fn distance(self, value: f64) -> f64 {
        (value - self.low as f64).min(self.high as f64 - value).max(0.0)
    }
}

/// The weighted columns and a constant.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub terms: Vec<(u32, i128)>,
    pub constant: i128,
}

/// `low <= sum of terms <= high`. A side that says nothing is the least or the most that the terms can reach.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Ascending by column, without zeros.
    pub terms: Vec<(u32, i64)>,
    pub low: i64,
    pub high: i64,
}

/// No values within the bounds satisfy a row.
pub struct Unsatisfiable;

impl Sum {
    /// Lists each column once and in order, and moves the fixed ones to the constant. `None` if it is too large for a row.
    pub fn tidied(mut self, bounds: &[Bounds]) -> Option<Self> {
        if !self.terms.is_sorted_by(|a, b| a.0 < b.0) {
            self.terms.sort_unstable_by_key(|term| term.0);
            self.terms.dedup_by(|next, kept| {
                kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
                next.0 == kept.0
            });
        }
        let mut magnitude = 0i128;
        for (column, weight) in &mut self.terms {
            let Bounds { low, high } = bounds[*column as usize];
            if low == high {
                self.constant = self.constant.checked_add(std::mem::take(weight).checked_mul(low.into())?)?;
            }
            magnitude = magnitude.checked_add(weight.abs().checked_mul(low.abs().max(high.abs()).into())?)?;
        }
        self.terms.retain(|term| term.1 != 0);
        (magnitude <= MAX_MAGNITUDE && self.constant.unsigned_abs() < 1 << 100).then_some(self)
    }

    pub fn add(&mut self, factor: i128, other: &Self) {
        self.terms.extend(other.terms.iter().map(|&(column, weight)| (column, factor * weight)));
        self.constant += factor * other.constant;
    }

    pub fn most(&self, bounds: &[Bounds]) -> i128 {
        self.constant + self.terms.iter().map(|&(column, weight)| bounds[column as usize].most(weight)).sum::<i128>()
    }

    pub fn value(&self, values: &[f64]) -> f64 {
        self.terms
            .iter()
            .fold(self.constant as f64, |sum, &(column, weight)| sum + weight as f64 * values[column as usize])
    }
}

impl Row {
    /// A limit beyond every sum.
    pub const FAR: i128 = 1 << 110;

    /// `low <= sum <= high`, with no common divisor and a positive first weight. `None` if it is redundant, or too large.
    pub fn new(sum: Sum, low: i128, high: i128, bounds: &[Bounds]) -> Result<Option<Self>, Unsatisfiable> {
        let Some(Sum { terms, constant }) = sum.tidied(bounds) else { return Ok(None) };
        let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.1.abs())).max(1);
        let (low, high) = (-(constant - low).div_euclid(divisor), (high - constant).div_euclid(divisor));
        let sign = terms.first().map_or(1, |term| term.1.signum() as i64);
        let (low, high) = if sign > 0 { (low, high) } else { (-high, -low) };
        let terms = terms.into_iter().map(|(column, weight)| (column, sign * weight as i64 / divisor as i64)).collect();
        let row = Self { terms, low: 0, high: 0 };
        let (least, most) = (-i128::from(row.most(-1, bounds)), i128::from(row.most(1, bounds)));
        let (low, high) = (low.max(least), high.min(most));
        if low > high {
            return Err(Unsatisfiable);
        }
        Ok((low > least || high < most).then_some(Self { low: low as i64, high: high as i64, ..row }))
    }

    /// `sum <= 0`.
    pub fn at_most_zero(sum: Sum, bounds: &[Bounds]) -> Result<Option<Self>, Unsatisfiable> {
        Self::new(sum, -Self::FAR, 0, bounds)
    }

    pub fn sum(&self) -> Sum {
        Sum { terms: self.terms.iter().map(|&(column, weight)| (column, weight.into())).collect(), constant: 0 }
    }

    /// The greatest value of `sign` times the terms.
    pub fn most(&self, sign: i64, bounds: &[Bounds]) -> i64 {
        let most = |weight: i64, bounds: Bounds| weight * if weight > 0 { bounds.high } else { bounds.low };
        self.terms.iter().map(|&(column, weight)| most(sign * weight, bounds[column as usize])).sum()
    }

    /// What `sign` times the terms may not exceed.
    pub fn limit(&self, sign: i64) -> i64 {
        if sign > 0 { self.high } else { -self.low }
    }

    /// The signs whose limits say something.
    pub fn sides(&self, bounds: &[Bounds]) -> impl Iterator<Item = i64> + use<> {
        [1, -1].map(|sign| (self.most(sign, bounds) > self.limit(sign)).then_some(sign)).into_iter().flatten()
    }

    /// The sign, if just one side says something.
    pub fn only_side(&self, bounds: &[Bounds]) -> Option<i64> {
        let mut sides = self.sides(bounds);
        sides.next().filter(|_| sides.next().is_none())
    }

    /// One side, as a sum that is at most zero.
    pub fn side(&self, sign: i64) -> Sum {
        let terms = self.terms.iter().map(|&(column, weight)| (column, (sign * weight).into())).collect();
        Sum { terms, constant: (-self.limit(sign)).into() }
    }

    pub fn weight_of(&self, column: u32) -> Option<i64> {
        self.terms.binary_search_by_key(&column, |term| term.0).ok().map(|index| self.terms[index].1)
    }

    pub fn activity(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, weight)| weight as f64 * values[column as usize]).sum()
    }

    /// Negative if it holds with room to spare.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        (activity - self.high as f64).max(self.low as f64 - activity)
    }

    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|term| (term.1 as f64).powi(2)).sum::<f64>().sqrt()
    }

    /// An inequality needs no weight above the most by which it can be violated.
    pub fn tightened(self, bounds: &[Bounds]) -> Self {
        let Some(sign) = self.only_side(bounds) else { return self };
        let excess = self.most(sign, bounds) - self.limit(sign);
        if self.terms.iter().all(|term| term.1.abs() <= excess) {
            return self;
        }
        let mut side = self.side(sign);
        for (column, weight) in &mut side.terms {
            let cut = (*weight).clamp((-excess).into(), excess.into());
            side.constant += bounds[*column as usize].most(*weight - cut);
            *weight = cut;
        }
        Self::at_most_zero(side, bounds).ok().flatten().unwrap_or(self)
    }
}

/// A binary column, or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    pub fn new(column: u32, sign: bool) -> Self {
        Self(2 * column + u32::from(!sign))
    }

    pub fn column(self) -> u32 {
        self.0 / 2
    }

    pub fn sign(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn value(self, values: &[f64]) -> f64 {
        let value = values[self.column() as usize];
        if self.sign() { value } else { 1.0 - value }
    }

    pub fn add_to(self, weight: i128, sum: &mut Sum) {
        sum.terms.push((self.column(), if self.sign() { weight } else { -weight }));
        sum.constant += if self.sign() { 0 } else { weight };
    }
}

/// Literals with positive weights, which add up to at most `capacity`.
pub struct Knapsack {
    pub items: Vec<(i64, Literal)>,
    pub capacity: i64,
}

impl Knapsack {
    /// One side of a row, with its other columns at their least.
    pub fn of(row: &Row, sign: i64, bounds: &[Bounds]) -> Self {
        let binary = row.terms.iter().filter(|term| bounds[term.0 as usize].is_binary());
        let items = binary.map(|&(column, weight)| (weight.abs(), Literal::new(column, sign * weight > 0))).collect();
        Self { items, capacity: row.limit(sign) + row.most(-sign, bounds) }
    }
}
