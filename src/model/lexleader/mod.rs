//! Lexicographic orders, and constraints that pick one member of each class of symmetric assignments, with their meaning.

mod images;
mod siblings;
mod sums;
mod words;

use std::sync::Arc;

pub use self::siblings::Siblings;
pub use self::sums::{EntryFunction, RowSum, RowSums};
use super::{Assignment, Bool, Int, Set};
use crate::groups::{Group, Permutation};
use crate::sets::RangeSet;

#[derive(Clone, Debug)]
pub enum Lexleader {
    /// `left` is lexicographically at most `right`, or below it. A proper prefix is below.
    Order {
        left: Arc<[Int]>,
        right: Arc<[Int]>,
        is_strict: bool,
    },
    /// The same, with false below true.
    BoolOrder {
        left: Arc<[Bool]>,
        right: Arc<[Bool]>,
        is_strict: bool,
    },
    /// A value of `chain` occurs only after the one before it has.
    Precedence {
        chain: Arc<[i64]>,
        items: Arc<[Int]>,
    },
    /// The same for the chain of all positive integers.
    Sequence {
        items: Arc<[Int]>,
    },
    /// `items` is at most `[items[p[0]], items[p[1]], ..]` for each permutation `p`.
    Permutations {
        items: Arc<[Int]>,
        permutations: Arc<[Permutation]>,
    },
    /// The same for each member of a group.
    Group {
        items: Arc<[Int]>,
        group: Arc<Group>,
    },
    Matrix(Arc<Matrix>),
    /// No reordering of `sets` and renaming among `elements` makes the list smaller, set by set in
    /// the length-lex order. Unless `is_exact`, only swaps of two sets or of two elements are sure to
    /// be ruled out, and the solver may drop any other list that is not the least.
    Sets {
        sets: Arc<[Set]>,
        elements: Arc<RangeSet>,
        is_exact: bool,
        sums: Option<Arc<RowSums>>,
    },
}

/// No reordering of rows and columns, nor symmetry of values, makes the entries read smaller.
#[derive(Clone, Debug)]
pub struct Matrix {
    /// Row by row. There is at least one.
    pub entries: Arc<[Int]>,
    pub width: usize,
    /// Whether every second row is read from right to left.
    pub is_snake: bool,
    /// Only this many rows must be the least of their class. The whole need only be no greater than
    /// after a swap of neighbouring columns, rows or interchangeable values or, if `is_snake`, of
    /// rows that are two apart.
    pub row_limit: usize,
    pub values: ValueSymmetry,
    pub sums: Option<Arc<RowSums>>,
}

#[derive(Clone, Debug)]
pub enum ValueSymmetry {
    None,
    /// The entries take these values, which may be renamed in the whole matrix at once.
    Interchangeable(Arc<RangeSet>),
    /// Each column may be mapped by its own member of a group, whose point 0 is the value `first`.
    PerColumn {
        first: i64,
        members: Arc<[Permutation]>,
    },
}

impl Lexleader {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        let ints = |terms: &[Int]| terms.iter().map(|&term| values.int(term)).collect::<Vec<_>>();
        let bools = |terms: &[Bool]| terms.iter().map(|&term| values.bool(term)).collect::<Vec<_>>();
        match self {
            Self::Order { left, right, is_strict: true } => ints(left) < ints(right),
            Self::Order { left, right, is_strict: false } => ints(left) <= ints(right),
            Self::BoolOrder { left, right, is_strict: true } => bools(left) < bools(right),
            Self::BoolOrder { left, right, is_strict: false } => bools(left) <= bools(right),
            Self::Precedence { chain, items } => {
                let first = |value: i64| items.iter().position(|&item| values.int(item) == value);
                chain.windows(2).all(|pair| first(pair[1]).is_none_or(|at| first(pair[0]).is_some_and(|own| own < at)))
            }
            Self::Sequence { items } => {
                let climb = |highest: i64, item: i64| (item <= highest + 1).then_some(highest.max(item));
                ints(items).into_iter().try_fold(0, climb).is_some()
            }
            Self::Permutations { items, permutations } => {
                let items = ints(items);
                permutations.iter().all(|images| items.iter().le(images.iter().map(|&image| &items[image as usize])))
            }
            Self::Group { items, group } => images::is_least_in_orbit(&ints(items), group),
            Self::Matrix(matrix) => images::is_least_matrix(&ints(&matrix.entries), matrix),
            Self::Sets { sets, elements, is_exact, .. } => {
                let sets: Vec<&RangeSet> = sets.iter().map(|set| values.set(set)).collect();
                images::is_least_family(&sets, elements, *is_exact)
            }
        }
    }
}
