//! MiniZinc's global constraints on sets, with their meaning.

mod open;

use std::sync::Arc;

pub use self::open::{Open, OpenMethod};
use super::{Assignment, Bool, Int, Set};
use crate::sets::RangeSet;

/// Each `start` is the index of the first item of the array before it. All indices fit in 64 bits.
#[derive(Clone, Debug)]
pub enum SetGlobal {
    AllDifferent {
        sets: Arc<[Set]>,
    },
    /// `j` is in `sets[i]` exactly when `i` is in `duals[j]`. Each side holds only indices of the other.
    Inverse {
        sets: Arc<[Set]>,
        start: i64,
        duals: Arc<[Set]>,
        dual_start: i64,
    },
    /// `ints[i] = j` exactly when `i` is in `sets[j]`. Each side holds only indices of the other.
    IntChannel {
        ints: Arc<[Int]>,
        start: i64,
        sets: Arc<[Set]>,
        set_start: i64,
    },
    /// `set` is the indices of the true `flags`.
    Indicators {
        set: Set,
        flags: Arc<[Bool]>,
        start: i64,
    },
    /// `indices` holds only indices of `ints`, and `values` is what `ints` has at those.
    Range {
        ints: Arc<[Int]>,
        start: i64,
        indices: Set,
        values: Set,
    },
    /// `indices` is the places where `ints` has one of `values`.
    Roots {
        ints: Arc<[Int]>,
        start: i64,
        indices: Set,
        values: Set,
    },
    /// `total` adds up the weights of those `elements` that are in `set`. Both arrays have the same
    /// length, and an element that is listed twice counts twice.
    WeightedSum {
        elements: Arc<[i64]>,
        weights: Arc<[i64]>,
        set: Set,
        total: Int,
    },
    /// A set holds an element above 1 only if an earlier set holds the one below it.
    SequentialPrecedence {
        sets: Arc<[Set]>,
    },
    Union {
        sets: Arc<[Set]>,
        result: Set,
    },
    /// False if there are no `sets`.
    Intersection {
        sets: Arc<[Set]>,
        result: Set,
    },
    /// Each element of `whole` is in exactly one of `sets`, and they have no others.
    Partition {
        sets: Arc<[Set]>,
        whole: Set,
    },
    Open(Open),
}

/// The indices of `items`, if the first has index `start`.
pub fn index_set<T>(items: &[T], start: i64) -> RangeSet {
    indexed(items, start).map(|entry| entry.0).collect()
}

/// `items` with their indices, which count from `start`.
pub fn indexed<T>(items: &[T], start: i64) -> impl Iterator<Item = (i64, &T)> + Clone {
    (start..=i64::MAX).zip(items)
}

impl SetGlobal {
    /// Visits sets, each with others whose union must contain it.
    pub fn for_each_cover(&self, mut visit: impl FnMut(&Set, Arc<[Set]>)) {
        let mut cover =
            |targets: &[Set], sources: Arc<[Set]>| targets.iter().for_each(|set| visit(set, sources.clone()));
        let constant = |elements| Arc::from([Set::Const(Arc::new(elements))]);
        let one = std::slice::from_ref;
        match self {
            Self::Inverse { sets, start, duals, dual_start } => {
                cover(sets, constant(index_set(duals, *dual_start)));
                cover(duals, constant(index_set(sets, *start)));
            }
            Self::IntChannel { ints, start, sets, .. } => cover(sets, constant(index_set(ints, *start))),
            Self::Indicators { set, flags, start } => cover(one(set), constant(index_set(flags, *start))),
            Self::Range { ints, start, indices, .. } | Self::Roots { ints, start, indices, .. } => {
                cover(one(indices), constant(index_set(ints, *start)));
            }
            Self::Union { sets, result } | Self::Partition { sets, whole: result } => {
                cover(one(result), sets.clone());
                cover(sets, one(result).into());
            }
            Self::Intersection { sets, result } => sets.iter().for_each(|set| cover(one(result), [set.clone()].into())),
            Self::Open(open) => cover(&open.scopes, constant(open.indices())),
            Self::AllDifferent { .. } | Self::WeightedSum { .. } | Self::SequentialPrecedence { .. } => {}
        }
    }

    pub(super) fn holds(&self, at: &Assignment) -> bool {
        let union = |sets: &[Set]| RangeSet::from_ranges(sets.iter().flat_map(|set| at.set(set).ranges()).copied());
        match self {
            Self::AllDifferent { sets } => {
                let mut values: Vec<_> = sets.iter().map(|set| at.set(set).ranges()).collect();
                values.sort_unstable();
                values.is_sorted_by(|a, b| a != b)
            }
            Self::Inverse { sets, start, duals, dual_start } => {
                let sides = [(sets, *start), (duals, *dual_start)];
                [(sides[0], sides[1]), (sides[1], sides[0])].into_iter().all(|((own, start), (other, other_start))| {
                    indexed(own, start).all(|(i, set)| {
                        at.set(set).iter().all(|j| item(other, other_start, j).is_some_and(|s| at.set(s).contains(i)))
                    })
                })
            }
            Self::IntChannel { ints, start, sets, set_start } => {
                let is_listed = |(i, &x)| item(sets, *set_start, at.int(x)).is_some_and(|set| at.set(set).contains(i));
                let has_value = |i, j| item(ints, *start, i).is_some_and(|&x| at.int(x) == j);
                indexed(ints, *start).all(is_listed)
                    && indexed(sets, *set_start).all(|(j, set)| at.set(set).iter().all(|i| has_value(i, j)))
            }
            Self::Indicators { set, flags, start } => {
                *at.set(set) == indexed(flags, *start).filter(|entry| at.bool(*entry.1)).map(|entry| entry.0).collect()
            }
            Self::Range { ints, start, indices, values } => {
                let image = at.set(indices).iter().map(|i| item(ints, *start, i).map(|&x| at.int(x)));
                image.collect::<Option<RangeSet>>().as_ref() == Some(at.set(values))
            }
            Self::Roots { ints, start, indices, values } => {
                let roots = indexed(ints, *start).filter(|entry| at.set(values).contains(at.int(*entry.1)));
                *at.set(indices) == roots.map(|entry| entry.0).collect()
            }
            Self::WeightedSum { elements, weights, set, total } => {
                let chosen = elements.iter().zip(&**weights).filter(|entry| at.set(set).contains(*entry.0));
                chosen.map(|entry| i128::from(*entry.1)).sum::<i128>() == i128::from(at.int(*total))
            }
            Self::SequentialPrecedence { sets } => {
                let mut seen = RangeSet::default();
                sets.iter().map(|set| at.set(set)).all(|set| {
                    let late = set.intersection(&RangeSet::interval(2, i64::MAX));
                    let is_prepared = late.iter().all(|element| seen.contains(element - 1));
                    seen = seen.union(set);
                    is_prepared
                })
            }
            Self::Union { sets, result } => union(sets) == *at.set(result),
            Self::Intersection { sets, result } => {
                let common = sets.iter().map(|set| at.set(set).clone()).reduce(|a, b| a.intersection(&b));
                common.as_ref() == Some(at.set(result))
            }
            Self::Partition { sets, whole } => {
                union(sets) == *at.set(whole)
                    && sets.iter().map(|set| at.set(set).len()).sum::<u128>() == at.set(whole).len()
            }
            Self::Open(open) => open.holds(at),
        }
    }
}

fn item<T>(items: &[T], start: i64, index: i64) -> Option<&T> {
    items.get(usize::try_from(index.checked_sub(start)?).ok()?)
}
