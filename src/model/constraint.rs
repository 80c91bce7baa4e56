//! The constraints of a model. `evaluate.rs` gives each its meaning.

use std::sync::Arc;

use super::{Bool, Formula, Int, IntGlobal, Lexleader, Set, SetGlobal, Variable};

#[derive(Clone, Debug)]
pub enum Constraint {
    /// A predicate that holds, or whose truth is tied to a Boolean.
    Test(Predicate, Control),
    BoolToInt(Bool, Int),
    /// `result = left operator right`.
    Arithmetic {
        operator: Arithmetic,
        left: Int,
        right: Int,
        result: Int,
    },
    Abs {
        value: Int,
        result: Int,
    },
    /// The least or greatest of `items`, which must not be empty.
    Extremum {
        extreme: Extreme,
        items: Arc<[Int]>,
        result: Int,
    },
    /// `result = items[index]`, counting from 1, as the next two do.
    IntElement {
        index: Int,
        items: Arc<[Int]>,
        result: Int,
    },
    BoolElement {
        index: Int,
        items: Arc<[Bool]>,
        result: Bool,
    },
    SetElement {
        index: Int,
        items: Arc<[Set]>,
        result: Set,
    },
    /// `result = left operator right`.
    SetOperation {
        operator: SetOperator,
        left: Set,
        right: Set,
        result: Set,
    },
    Cardinality {
        set: Set,
        size: Int,
    },
    /// The least or greatest element of `set`, which must not be empty.
    SetExtremum {
        extreme: Extreme,
        set: Set,
        result: Int,
    },
    /// The number of elements that two sets share.
    Overlap {
        left: Set,
        right: Set,
        size: Count,
    },
    /// Any two of `sets` share from `least` to `most` elements.
    SetSystem {
        sets: Arc<[Set]>,
        least: i64,
        most: i64,
        /// Whether the sets also ascend, not necessarily strictly, in the length-lex order.
        is_ordered: bool,
    },
    /// For each element of `chain` and the next: the first of `sets` that holds only one of the two
    /// holds the former.
    ElementOrder {
        sets: Arc<[Set]>,
        chain: Arc<[i64]>,
    },
    /// Each element of `set` is in one of `sets`.
    SubsetOfUnion {
        set: Set,
        sets: Arc<[Set]>,
    },
    /// Each element of `set` is in one of the `sets` that `scope` picks. `scope` holds only their
    /// indices, which count from `start`.
    SubsetOfOpenUnion {
        set: Set,
        scope: Set,
        sets: Arc<[Set]>,
        start: i64,
    },
    Lexleader(Arc<Lexleader>),
    SetGlobal(Arc<SetGlobal>),
    IntGlobal(Arc<IntGlobal>),
    /// A constraint on integers, and how hard the modeller wants it propagated.
    Annotated(Strength, Arc<Constraint>),
    Formula(Arc<Formula>),
    /// A constraint on sets that the modeller wants propagated by a decision diagram, and how hard.
    Diagram(SetConsistency, Arc<Constraint>),
}

/// What a decision diagram reads and prunes of each of its sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetConsistency {
    /// Required and possible elements.
    Bounds,
    /// Those, and bounds on the size.
    Card,
    /// Those elements, and the interval of [`SetDomain::Lex`](super::SetDomain::Lex).
    Lex,
    /// All that the variable keeps.
    Domain,
}

impl SetConsistency {
    pub const NAMES: [(&str, Self); 4] =
        [("bounds", Self::Bounds), ("card", Self::Card), ("lex", Self::Lex), ("domain", Self::Domain)];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// Only from fixed variables.
    Value,
    Bounds,
    Domain,
}

/// A statement that is true or false for any values of its terms, and so can be reified.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Predicate {
    Compare(Int, Comparison, Int),
    /// Compares with `false < true`.
    BoolCompare(Bool, Comparison, Bool),
    SetCompare(Set, SetRelation, Set),
    /// The weighted sum of `terms`, compared with `total`. Both arrays have the same length.
    Linear {
        weights: Arc<[i64]>,
        terms: Arc<[Int]>,
        comparison: Comparison,
        total: Int,
    },
    BoolLinear {
        weights: Arc<[i64]>,
        terms: Arc<[Bool]>,
        comparison: Comparison,
        total: Int,
    },
    /// One of `positive` is true or one of `negative` is false.
    Clause {
        positive: Arc<[Bool]>,
        negative: Arc<[Bool]>,
    },
    All(Arc<[Bool]>),
    /// An odd number of the terms is true.
    Odd(Arc<[Bool]>),
    Member(Int, Set),
}

/// How a predicate takes part in the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Holds,
    /// The Boolean is true exactly when the predicate is (`_reif`).
    Iff(Bool),
    /// The predicate holds if the Boolean is true (`_imp`).
    If(Bool),
    /// The predicate fails if the Boolean is false.
    OnlyIf(Bool),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Eq,
    Ne,
    Le,
    Lt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetRelation {
    Eq,
    Ne,
    Subset,
    /// MiniZinc's order: ascending element lists, compared lexicographically.
    Le,
    Lt,
    /// By size, and then as `Le`.
    LengthLexLe,
    LengthLexLt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Times,
    /// Rounds towards zero.
    Div,
    /// Takes the sign of the dividend.
    Mod,
    /// A negative exponent means `1 div base^-exponent`.
    Pow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOperator {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extreme {
    Min,
    Max,
}

/// What is asked of a number of elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Equals(Int),
    /// Inclusive bounds.
    Within(i64, i64),
}

impl Predicate {
    /// Whether it is about a single variable, in a way that one literal can express.
    pub fn is_literal(&self) -> bool {
        match self {
            Self::Compare(left, _, right) => left.variable().is_none() || right.variable().is_none(),
            Self::Linear { terms, total: Int::Const(_), .. } => terms.len() == 1,
            Self::Member(Int::Const(_), Set::Var(_)) => true,
            _ => false,
        }
    }
}

impl Count {
    pub fn term(&self) -> Option<&Int> {
        if let Self::Equals(term) = self { Some(term) } else { None }
    }
}

impl Constraint {
    /// Gives all `flags` one value.
    pub fn fixing(flags: Arc<[Bool]>, value: bool) -> Self {
        if value {
            return Self::Test(Predicate::All(flags), Control::Holds);
        }
        Self::Test(Predicate::Clause { positive: flags, negative: [].into() }, Control::Iff(Bool::Const(false)))
    }

    /// The Booleans and their value, if it has the form that [`Self::fixing`] gives.
    pub fn fixed_flags(&self) -> Option<(&[Bool], bool)> {
        match self {
            Self::Test(Predicate::All(flags), Control::Holds) => Some((flags, true)),
            Self::Test(Predicate::Clause { positive, negative }, Control::Iff(Bool::Const(false)))
                if negative.is_empty() =>
            {
                Some((positive, false))
            }
            _ => None,
        }
    }

    /// Keeps `strength` only where it can matter, as presolve recognises nothing in an annotated constraint.
    pub fn with_strength(self, strength: Strength) -> Self {
        let matters = match &self {
            Self::IntGlobal(global) => !matches!(**global, IntGlobal::Table { .. } | IntGlobal::Regular { .. }),
            _ if strength != Strength::Domain => false,
            // Two terms, one of them with a unit weight, become views of one variable.
            Self::Test(Predicate::Linear { weights, comparison: Comparison::Eq, total, .. }, Control::Holds) => {
                weights.len() + usize::from(total.variable().is_some()) > 2
                    || weights.iter().all(|w| w.unsigned_abs() > 1)
            }
            Self::Arithmetic { .. } | Self::Abs { .. } | Self::Extremum { .. } | Self::IntElement { .. } => true,
            _ => false,
        };
        if matters { Self::Annotated(strength, Arc::new(self)) } else { self }
    }

    /// Whether it is a set builtin, a limit on overlaps or a formula, and has a set variable. Those
    /// constraints work on every representation.
    pub fn is_elementary_on_sets(&self) -> bool {
        use Constraint::*;
        let mut has_set = false;
        match self {
            Test(Predicate::SetCompare(..) | Predicate::Member(..), _)
            | SetElement { .. }
            | SetOperation { .. }
            | Cardinality { .. }
            | SetExtremum { .. }
            | Overlap { .. }
            | SetSystem { .. }
            | Formula(_)
            | Diagram(..) => {
                self.for_each_variable(|variable| has_set |= matches!(variable, Variable::Set(_)));
            }
            _ => {}
        }
        has_set
    }
}
