//! Constraints that apply to those integers whose indices a set picks.

use std::sync::Arc;

use super::{index_set, item};
use crate::model::{Assignment, Int, Set};
use crate::sets::RangeSet;

/// `all_different` or `global_cardinality` on the `ints` that each scope picks. A scope holds only
/// their indices, which count from `start`.
#[derive(Clone, Debug)]
pub struct Open {
    pub scopes: Arc<[Set]>,
    /// Whether each index is in exactly one scope. If not, there is a single scope.
    pub is_partition: bool,
    pub ints: Arc<[Int]>,
    pub start: i64,
    /// Values, with how often each occurs at least and at most: the same values for each scope in
    /// turn. Without them, no value repeats within a scope.
    pub limits: Option<Arc<[(i64, i64, i64)]>>,
    pub method: OpenMethod,
}

/// How an open constraint is propagated. `docs/reference/open-constraints.md` compares them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpenMethod {
    Auto,
    Flow,
    Partition,
    Relaxed,
    Cost,
}

impl OpenMethod {
    pub const NAMES: [(&str, Self); 5] = [
        ("auto", Self::Auto),
        ("flow", Self::Flow),
        ("partition", Self::Partition),
        ("relaxed", Self::Relaxed),
        ("cost", Self::Cost),
    ];

    pub fn needs_intervals(self) -> bool {
        matches!(self, Self::Partition | Self::Relaxed | Self::Cost)
    }
}

impl Open {
    pub fn indices(&self) -> RangeSet {
        index_set(&self.ints, self.start)
    }

    pub fn limits_of(&self, scope: usize) -> Option<&[(i64, i64, i64)]> {
        let limits = self.limits.as_ref()?;
        let length = limits.len().checked_div(self.scopes.len()).unwrap_or(0);
        Some(&limits[scope * length..][..length])
    }

    pub(super) fn holds(&self, at: &Assignment) -> bool {
        let scopes = || self.scopes.iter().map(|scope| at.set(scope));
        let is_met = |(number, scope): (usize, &RangeSet)| {
            let picked = scope.iter().map(|index| item(&self.ints, self.start, index).map(|&x| at.int(x)));
            let Some(mut values) = picked.collect::<Option<Vec<i64>>>() else { return false };
            values.sort_unstable();
            let count = |value| values.partition_point(|&v| v <= value) - values.partition_point(|&v| v < value);
            match self.limits_of(number) {
                None => values.is_sorted_by(|a, b| a != b),
                Some(limits) => limits.iter().all(|&(value, low, high)| (low..=high).contains(&(count(value) as i64))),
            }
        };
        let covers_once = || {
            RangeSet::from_ranges(scopes().flat_map(RangeSet::ranges).copied()) == self.indices()
                && scopes().map(RangeSet::len).sum::<u128>() == self.ints.len() as u128
        };
        scopes().enumerate().all(is_met) && (!self.is_partition || covers_once())
    }
}
