//! The values that free search steers towards: the warm start, and then the best solution
//! (Demirović, Chu and Stuckey, "Solution-based phase saving for CP", 2018).
//!
//! Search copies each new best solution into the [`Target`]. The brancher then orients its decisions by it, and
//! neighbourhoods keep a part of its values.

use super::Preference;
use super::plan::VarTable;
use crate::engine::{Atom, Domains, IntVar, IntView, Lit, Var};

/// Holds the values of positive variables. An element of a set counts as a Boolean.
#[derive(Clone, Default)]
pub struct Target(VarTable<Option<i64>>);

impl Target {
    pub fn prefer(&mut self, preference: Preference) {
        let (var, value) = match preference {
            Preference::Lit(lit) => (Var::Bool(lit), lit.is_positive().into()),
            Preference::Value(x, value) => (Var::Int(x), if x.is_positive() { value } else { -value }),
        };
        *self.0.get_mut(var) = Some(value);
    }

    pub fn copy_solution(&mut self, domains: &Domains) {
        domains.int_vars().for_each(|x| self.prefer(Preference::Value(x, domains.lb(x))));
        domains.true_lits().for_each(|lit| self.prefer(Preference::Lit(lit)));
    }

    pub fn value(&self, x: IntVar) -> Option<i64> {
        self.0.get(Var::Int(x)).map(|value| if x.is_positive() { value } else { -value })
    }

    pub fn value_of(&self, view: IntView) -> Option<i64> {
        match view {
            IntView::Const(value) => Some(value),
            IntView::Bool { lit, low, high } => {
                self.0.get(Var::Bool(lit)).map(|value| if (value == 1) == lit.is_positive() { high } else { low })
            }
            IntView::Affine { var, scale, offset } => {
                self.value(var).map(|v| scale.wrapping_mul(v).wrapping_add(offset))
            }
        }
    }

    /// As [`value_of`](Self::value_of), but a literal that describes an integer goes by that.
    pub fn implied_value(&self, domains: &Domains, view: IntView) -> Option<i64> {
        let IntView::Bool { lit, low, high } = view else { return self.value_of(view) };
        let is_true = match (domains.canonical(lit.into()), domains.equality_of(lit)) {
            (Atom::AtLeast(x, bound), _) => self.value(x).map(|value| value >= bound),
            (_, Some((x, own))) => self.value(x).map(|value| (value == own) == lit.is_positive()),
            _ => None,
        };
        is_true.map(|is_true| if is_true { high } else { low }).or_else(|| self.value_of(view))
    }

    /// `lit`, or its negation if the target says so.
    pub fn orient(&self, domains: &Domains, lit: Lit) -> Lit {
        let agrees = match domains.canonical(lit.into()) {
            Atom::AtLeast(x, bound) => self.value(x).map(|value| value >= bound),
            _ => self.0.get(Var::Bool(lit)).map(|value| (value == 1) == lit.is_positive()),
        };
        lit.with_sign(agrees.unwrap_or(true))
    }
}

/// A step towards `x = value`, unless it is there or cannot get there.
pub fn approach(domains: &Domains, x: IntVar, value: i64) -> Option<Atom> {
    if domains.is_fixed(x) || !domains.contains(x, value) {
        return None;
    }
    let bound = || if domains.lb(x) < value { x.at_least(value) } else { x.at_most(value) };
    Some(domains.find_equal(x, value).map_or_else(bound, Atom::from))
}
