//! How many sets of a system can hold one element, or two: the dual filter (Yip, section 8.3),
//! with the classical double counts behind it.

use super::bounds::{Bounds, Shape, fewest_meetings, pairs};
use crate::presolve::facts::{SetFacts, common_size};
use crate::presolve::limits::Limits;
use crate::sets::binomial;

/// The argument that shows a system to be impossible.
pub struct Refuted(pub &'static str);

fn insist(is_true: bool, argument: &'static str) -> Result<(), Refuted> {
    if is_true { Ok(()) } else { Err(Refuted(argument)) }
}

pub struct Census<'a> {
    pub members: &'a [SetFacts],
    pub limits: Limits,
    /// With the least size of a member, as larger sets contain sets of that size.
    pub shape: Shape,
    /// The sum of the sizes.
    total: Limits,
}

impl<'a> Census<'a> {
    pub fn new(members: &'a [SetFacts], limits: Limits, universe: i64) -> Self {
        let sizes = || members.iter().map(|member| member.size);
        let size = sizes().map(|size| size.least).min().unwrap_or(0);
        let total = Limits::new(sizes().map(|size| size.least).sum(), sizes().map(|size| size.most).sum());
        let limits = limits.meet(Limits::at_most(universe));
        Self { members, limits, shape: Shape { universe, size, most: limits.most }, total }
    }

    fn count(&self) -> i64 {
        self.members.len() as i64
    }

    fn largest_size(&self) -> i64 {
        self.members.iter().map(|member| member.size.most).max().unwrap_or(0)
    }

    /// How many subsets that are too large to share the members leave unused, at most. `None` if
    /// the universe has too many to count.
    fn spare_subsets(&self) -> Option<i64> {
        let t = self.limits.most + 1;
        let used = self.members.iter().map(|member| binomial(member.size.least, t)).fold(0, i64::saturating_add);
        Some(binomial(self.shape.universe, t)).filter(|&all| all < i64::MAX).map(|all| all - used)
    }

    /// The overlap of any two members, if it is fixed and they are all larger.
    fn proper_overlap(&self) -> Option<i64> {
        self.limits.exact().filter(|overlap| (1..self.shape.size).contains(overlap))
    }

    /// The size of the members, if they are as many as the elements and form a symmetric design.
    fn square_size(&self) -> Option<i64> {
        self.proper_overlap().filter(|_| self.count() == self.shape.universe).and(common_size(self.members))
    }

    pub fn check_count(&self, bounds: &mut Bounds) -> Result<(), Refuted> {
        insist(self.spare_subsets().is_none_or(|spare| spare >= 0), "they need more subsets than there are")?;
        insist(self.proper_overlap().is_none() || self.count() <= self.shape.universe, "Fisher's inequality")?;
        if let Some(size) = self.square_size() {
            let (m, overlap) = (self.count(), self.limits.most);
            insist(size * (size - 1) == overlap * (m - 1), "Ryser's theorem")?;
            // The square of the incidence matrix's determinant, less a square factor.
            let product = if m % 2 == 0 { size - overlap } else { 1 };
            insist(product.isqrt().pow(2) == product, "their determinant is no integer")?;
        }
        insist(self.count() <= bounds.most_sets(self.shape), "no family of that shape is so large")
    }

    /// Limits on the number of members that hold any one element.
    pub fn degree(&self, bounds: &mut Bounds) -> Limits {
        let (m, n) = (self.count(), self.shape.universe);
        let mut limits = Limits::new(m - bounds.most_sets(self.shape.avoiding(1)), m);
        if self.shape.size > self.limits.most {
            limits.most = m.min(bounds.most_sets(self.shape.holding(1)));
        }
        // A member without the element meets all those with it, each in a different element.
        if self.limits == Limits::exactly(1) && limits.most < m {
            limits.most = limits.most.min(self.largest_size());
        }
        // The further a degree is from the average, the more often pairs of members meet.
        let fits = |degree: &i64| {
            pairs(*degree) + fewest_meetings((self.total.least - degree).max(0), n - 1) <= self.limits.most * pairs(m)
        };
        let mut fitting = (limits.least..=limits.most).filter(fits);
        fitting.next().map_or(Limits::at_most(-1), |least| Limits::new(least, fitting.next_back().unwrap_or(least)))
    }

    /// Narrows the degrees of all elements, given that they add up to the sum of the sizes.
    pub fn balance(&self, degrees: &mut [Limits]) -> Result<(), Refuted> {
        let least: i64 = degrees.iter().map(|degree| degree.least).sum();
        let most: i64 = degrees.iter().map(|degree| degree.most).sum();
        for degree in &mut *degrees {
            let by_rest =
                Limits::new(self.total.least - (most - degree.most), self.total.most - (least - degree.least));
            *degree = degree.meet(by_rest);
        }
        insist(degrees.iter().all(|degree| !degree.is_empty()), "the degrees cannot add up to the sizes")?;
        let highest = degrees.iter().map(|degree| degree.most).max().unwrap_or(0).max(1);
        let most_meetings = self.total.most / highest * pairs(highest) + pairs(self.total.most % highest);
        insist(most_meetings >= self.limits.least * pairs(self.count()), "they cannot all meet")
    }

    /// Limits on the number of members that hold any two elements, whose degree is `least_degree` or more.
    pub fn pair_degree(&self, least_degree: i64, bounds: &mut Bounds) -> Limits {
        let Shape { universe: n, size, most } = self.shape;
        // Ryser: the dual of a symmetric design is one too.
        if self.square_size().is_some() {
            return self.limits;
        }
        let highest = match most {
            ..=1 => most,
            _ => self.count().min(bounds.most_sets(self.shape.holding(2))),
        };
        let is_tight = most == 1 && self.spare_subsets() == Some(0);
        Limits::new((least_degree * (size - 1) - (n - 2) * highest).max(is_tight.into()), highest)
    }
}
