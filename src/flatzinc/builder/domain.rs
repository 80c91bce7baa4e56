//! Declared domains, which also bind aliases, fixed values and the elements of arrays.
//!
//! A declaration reads its [`Domain`], and then either makes a variable with it or restricts the value that it names.

use std::sync::Arc;

use super::Builder;
use crate::flatzinc::constraints;
use crate::flatzinc::diagnostic::Result;
use crate::flatzinc::item::{Base, Expr, Kind, Type};
use crate::flatzinc::value::Value;
use crate::model::{Bool, Comparison, Control, Float, FloatConstraint, Int, IntDomain, Predicate, Set};
use crate::sets::{RangeSet, Sorting};

/// The values that a type allows.
pub enum Domain {
    Any,
    Within(Arc<RangeSet>),
    /// The bounds of an integer that stays unbounded on its other side.
    From(i64),
    UpTo(i64),
    /// The ranges of a float.
    Floats(Vec<(f64, f64)>),
}

impl<'a> Builder<'a> {
    pub(super) fn domain(&self, of: &Type<'a>) -> Result<Domain> {
        Ok(match (&of.domain, of.base) {
            (None, _) | (_, Base::FloatSet) => Domain::Any,
            _ if of.base == Base::Float && !of.is_variable => Domain::Any,
            (Some(Expr { kind: Kind::FloatSet(ranges), .. }), Base::Float) => Domain::Floats(ranges.clone()),
            (Some(values), Base::Float) => {
                let values: Arc<RangeSet> = self.scope.get(values)?;
                Domain::Floats(values.ranges().iter().map(|&(low, high)| (low as f64, high as f64)).collect())
            }
            (Some(Expr { kind: Kind::From(low), .. }), Base::Int) => Domain::From(*low),
            (Some(Expr { kind: Kind::UpTo(high), .. }), Base::Int) => Domain::UpTo(*high),
            (Some(values), _) => Domain::Within(self.scope.get(values)?),
        })
    }

    /// Enforces a declared domain on a scalar. Where no value is left, the model gets a false
    /// constraint and the variable keeps its domain, so that no later stage meets an empty one.
    pub(super) fn restrict(&mut self, scalar: &Value, domain: &Domain) {
        let allowed = match (domain, scalar) {
            (Domain::Within(allowed), _) => allowed,
            (Domain::Floats(ranges), &Value::Float(term)) => return self.restrict_float(term, ranges),
            (&Domain::From(low), &Value::Int(term)) => {
                return self.model.require(Predicate::Compare(Int::Const(low), Comparison::Le, term));
            }
            (&Domain::UpTo(high), &Value::Int(term)) => {
                return self.model.require(Predicate::Compare(term, Comparison::Le, Int::Const(high)));
            }
            _ => return,
        };
        let is_satisfiable = match scalar {
            Value::Int(Int::Const(value)) => allowed.contains(*value),
            Value::Int(Int::Var(id)) => {
                let values = match self.model.ints[id.index()].clone() {
                    IntDomain::Unbounded => allowed.clone(),
                    IntDomain::Finite(values) => self.intersect(&values, allowed),
                };
                let has_values = !values.is_empty();
                if has_values {
                    self.model.ints[id.index()] = IntDomain::Finite(values);
                }
                has_values
            }
            Value::Set(Set::Const(elements)) => elements.is_subset(allowed),
            Value::Set(Set::Var(id)) => {
                let universe = self.model.sets[id.index()].universe.clone();
                self.model.sets[id.index()].universe = self.intersect(&universe, allowed);
                true
            }
            &Value::Bool(term) => {
                for excluded in [false, true].into_iter().filter(|&value| !allowed.contains(value.into())) {
                    self.model.require(Predicate::BoolCompare(term, Comparison::Ne, Bool::Const(excluded)));
                }
                true
            }
            Value::Float(_) | Value::FloatSet | Value::Array(_) => true,
        };
        if !is_satisfiable {
            self.model.constraints.push(constraints::contradiction());
        }
    }

    /// Each gap between the ranges becomes a choice between its two sides.
    fn restrict_float(&mut self, term: Float, ranges: &[(f64, f64)]) {
        let mut ranges: Vec<(f64, f64)> = ranges.iter().copied().filter(|range| range.0 <= range.1).collect();
        ranges.order_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(low, mut high)) = ranges.first() else {
            return self.model.constraints.push(constraints::contradiction());
        };
        let at_most = |left, right, control| FloatConstraint::compare(left, Comparison::Le, right, control);
        for &(start, end) in &ranges {
            if start > high {
                let is_below = self.model.new_bool();
                let (above, control) = (Float::Const(start), Control::OnlyIf(is_below));
                self.floats.constraints.push(at_most(term, Float::Const(high), Control::If(is_below)));
                self.floats.constraints.push(FloatConstraint::compare(term, Comparison::Lt, above, control));
            }
            high = high.max(end);
        }
        if let Float::Var(index) = term {
            let domain = &mut self.floats.domains[index as usize];
            if domain.0.max(low) <= domain.1.min(high) && low < f64::INFINITY && high > f64::NEG_INFINITY {
                return *domain = (domain.0.max(low), domain.1.min(high));
            }
        }
        if low > f64::NEG_INFINITY {
            self.floats.constraints.push(at_most(Float::Const(low.min(f64::MAX)), term, Control::Holds));
        }
        if high < f64::INFINITY {
            self.floats.constraints.push(at_most(term, Float::Const(high.max(f64::MIN)), Control::Holds));
        }
    }

    fn intersect(&mut self, left: &Arc<RangeSet>, right: &Arc<RangeSet>) -> Arc<RangeSet> {
        let entry = self.intersections.entry([left, right].map(Arc::as_ptr));
        entry.or_insert_with(|| self.scope.intern(&left.intersection(right))).clone()
    }
}
