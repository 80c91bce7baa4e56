//! The literals behind `b`, `x = v` and `e in s`.
//!
//! MiniZinc gives one truth many names: a reified test, its `bool_not`, the `bool2int` of either, and tests on that.
//! [`IndexedModel::literal`] follows the definitions from any of them to the same [`Literal`].

use std::ops::Not;

use super::{
    Bool, BoolId, Comparison, Constraint, Control, IndexedModel, Int, IntDomain, IntId, Predicate, Set, SetId, Variable,
};

/// Definitions may form a cycle, so only this many are followed. The literal that is reached is right in any case.
const MAX_STEPS: usize = 16;

/// A statement about one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Fact {
    IsTrue(BoolId),
    Equals(IntId, i64),
    AtMost(IntId, i64),
    Contains(SetId, i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    pub fact: Fact,
    pub is_positive: bool,
}

impl From<Fact> for Literal {
    fn from(fact: Fact) -> Self {
        Self { fact, is_positive: true }
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        self.with_sign(false)
    }
}

impl Literal {
    /// Itself if `is_kept`, and else its negation.
    pub fn with_sign(self, is_kept: bool) -> Self {
        Self { fact: self.fact, is_positive: self.is_positive == is_kept }
    }

    /// The literal that says the same as `predicate`, if that compares one variable with a constant.
    pub fn of(predicate: &Predicate) -> Option<Self> {
        let (id, comparison, value, is_mirrored) = match *predicate {
            Predicate::Member(Int::Const(element), Set::Var(id)) => return Some(Fact::Contains(id, element).into()),
            Predicate::Compare(Int::Var(id), comparison, Int::Const(value)) => (id, comparison, value, false),
            Predicate::Compare(Int::Const(value), comparison, Int::Var(id)) => (id, comparison, value, true),
            Predicate::Linear { ref weights, ref terms, comparison, total: Int::Const(total) } => {
                match (&weights[..], &terms[..]) {
                    ([1], &[Int::Var(id)]) => (id, comparison, total, false),
                    ([-1], &[Int::Var(id)]) => (id, comparison, total.checked_neg()?, true),
                    _ => return None,
                }
            }
            _ => return None,
        };
        let (fact, is_positive) = match (comparison, is_mirrored) {
            (Comparison::Eq | Comparison::Ne, _) => (Fact::Equals(id, value), comparison == Comparison::Eq),
            (Comparison::Le, false) | (Comparison::Lt, true) => (Fact::AtMost(id, value), !is_mirrored),
            (Comparison::Lt, false) | (Comparison::Le, true) => (Fact::AtMost(id, value.checked_sub(1)?), !is_mirrored),
        };
        Some(Self { fact, is_positive })
    }
}

impl IndexedModel<'_> {
    /// What holds exactly when a Boolean is true or an integer is 1. `None` if `variable` can take other values than 0
    /// and 1. It holds in every solution, as long as the definitions that lead to it stay in the model.
    pub fn literal(&self, variable: Variable) -> Option<Literal> {
        let fact = match variable {
            Variable::Bool(id) => Fact::IsTrue(id),
            Variable::Int(id) if self.flag_behind(id).is_some() || self.two_values(id) == Some([0, 1]) => {
                Fact::Equals(id, 1)
            }
            _ => return None,
        };
        Some(self.resolve(fact.into()))
    }

    /// The factors and variables whose product is `term`, as in `if b then 3 else 0 endif`.
    pub fn multiples(&self, term: Variable) -> impl Iterator<Item = (i64, Variable)> {
        self.definers(term).filter_map(move |(_, definer)| {
            let Constraint::Test(Predicate::Linear { weights, terms, comparison, total }, Control::Holds) = definer
            else {
                return None;
            };
            let is_pair = terms.len() == 2 && (*comparison, *total) == (Comparison::Eq, Int::Const(0));
            let own = is_pair.then(|| terms.iter().position(|own| own.variable() == Some(term)))??;
            matches!(weights[own], 1 | -1).then_some(())?;
            Some((weights[1 - own].checked_mul(-weights[own])?, terms[1 - own].variable()?))
        })
    }

    /// The most basic form of `literal`.
    pub fn resolve(&self, mut literal: Literal) -> Literal {
        for _ in 0..MAX_STEPS {
            let Some(source) = self.source(literal.fact) else { break };
            literal = source.with_sign(literal.is_positive);
        }
        literal
    }

    /// A more basic literal that is equivalent to `fact`.
    fn source(&self, fact: Fact) -> Option<Literal> {
        match fact {
            Fact::IsTrue(id) => self.definers(Variable::Bool(id)).find_map(|(_, definer)| match definer {
                Constraint::Test(predicate, Control::Iff(_)) => Literal::of(predicate),
                &Constraint::Test(Predicate::BoolCompare(Bool::Var(a), comparison, Bool::Var(b)), Control::Holds) => {
                    let earlier = Literal::from(Fact::IsTrue(a.min(b)));
                    (a.min(b) < id).then(|| earlier.with_sign(comparison == Comparison::Eq))
                }
                _ => None,
            }),
            Fact::Equals(id, value) | Fact::AtMost(id, value) => {
                let (is_high, [low, high]) = match self.flag_behind(id) {
                    Some(flag) => (Fact::IsTrue(flag), [0, 1]),
                    None => self.two_values(id).map(|values| (Fact::Equals(id, values[1]), values))?,
                };
                let holds = |own: i64| if fact == Fact::Equals(id, value) { own == value } else { own <= value };
                (holds(low) != holds(high) && is_high != fact).then(|| Literal::from(is_high).with_sign(holds(high)))
            }
            Fact::Contains(..) => None,
        }
    }

    /// The Boolean whose `bool2int` an integer is.
    fn flag_behind(&self, id: IntId) -> Option<BoolId> {
        self.definers(Variable::Int(id)).find_map(|(_, definer)| match *definer {
            Constraint::BoolToInt(Bool::Var(flag), _) => Some(flag),
            _ => None,
        })
    }

    fn two_values(&self, id: IntId) -> Option<[i64; 2]> {
        let IntDomain::Finite(values) = &self.model().ints[id.index()] else { return None };
        (values.ranges().len() <= 2 && values.len() == 2).then_some([values.min()?, values.max()?])
    }
}
