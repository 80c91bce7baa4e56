//! Variables, their declared domains, and the terms that stand for a variable or a constant.

use std::sync::Arc;

use crate::sets::RangeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct IntId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BoolId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SetId(pub u32);

impl IntId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl BoolId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl SetId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Variable {
    Int(IntId),
    Bool(BoolId),
    Set(SetId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Const(i64),
    Var(IntId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bool {
    Const(bool),
    Var(BoolId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Set {
    Const(Arc<RangeSet>),
    Var(SetId),
}

impl Int {
    pub fn variable(&self) -> Option<Variable> {
        if let Self::Var(id) = self { Some(Variable::Int(*id)) } else { None }
    }
}

impl Bool {
    pub fn variable(&self) -> Option<Variable> {
        if let Self::Var(id) = self { Some(Variable::Bool(*id)) } else { None }
    }
}

impl Set {
    pub fn variable(&self) -> Option<Variable> {
        if let Self::Var(id) = self { Some(Variable::Set(*id)) } else { None }
    }
}

/// An array of terms of one type.
#[derive(Clone, Debug)]
pub enum Terms {
    Ints(Arc<[Int]>),
    Bools(Arc<[Bool]>),
    Sets(Arc<[Set]>),
}

impl Terms {
    /// By term: its variable, unless it is a constant.
    pub fn variables(&self) -> Vec<Option<Variable>> {
        match self {
            Self::Ints(terms) => terms.iter().map(Int::variable).collect(),
            Self::Bools(terms) => terms.iter().map(Bool::variable).collect(),
            Self::Sets(terms) => terms.iter().map(Set::variable).collect(),
        }
    }
}

/// The values of an integer variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IntDomain {
    /// All integers, those beyond 64 bits too: running out of 64-bit values proves nothing.
    Unbounded,
    Finite(Arc<RangeSet>),
}

impl IntDomain {
    pub fn interval(low: i64, high: i64) -> Self {
        Self::Finite(Arc::new(RangeSet::interval(low, high)))
    }

    pub fn contains(&self, value: i64) -> bool {
        match self {
            Self::Unbounded => true,
            Self::Finite(values) => values.contains(value),
        }
    }
}

#[derive(Clone, Debug)]
pub struct SetDeclaration {
    /// The elements that the set may hold: every 64-bit integer for a `var set of int`.
    pub universe: Arc<RangeSet>,
    /// The representation that an annotation asks for, which overrides the flag.
    pub domain: Option<SetDomain>,
}

/// What the solver keeps of a set variable's possible values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SetDomain {
    /// Chosen from the constraints on the variable.
    #[default]
    Auto,
    /// Required and possible elements.
    Bounds,
    /// Those, and bounds on the size.
    Card,
    /// An interval in the length-lex order.
    LengthLex,
    /// All of these together.
    Hybrid,
    /// Elements, sizes, and an interval in the order that compares the greatest elements first.
    Lex,
    /// The very sets that are left, as a decision diagram.
    Bdd,
    /// Required and possible elements as lists of ranges, and sizes.
    Ranges,
}

impl SetDomain {
    /// The names that the flag and the annotation share.
    pub const NAMES: [(&str, Self); 8] = [
        ("auto", Self::Auto),
        ("bounds", Self::Bounds),
        ("card", Self::Card),
        ("length-lex", Self::LengthLex),
        ("hybrid", Self::Hybrid),
        ("lex", Self::Lex),
        ("bdd", Self::Bdd),
        ("ranges", Self::Ranges),
    ];

    /// Whether it is kept as a decision diagram.
    pub fn has_family(self) -> bool {
        matches!(self, Self::Lex | Self::Bdd)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }
}
