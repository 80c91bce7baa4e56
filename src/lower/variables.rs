//! Integer and Boolean variables.
//!
//! One that a constraint defines from a single other becomes a view or a literal of that other.
//! The constraint is still posted later, and then finds nothing left to do, so a missed or cyclic
//! definition costs speed and never correctness.

use super::Lowering;
use crate::engine::{Conflict, IntVar, IntView, Lit, Outcome};
use crate::model::{
    Bool, Comparison, Constraint, Control, IndexedModel, Int, IntDomain, IntId, Model, PerVariable, Predicate, Set,
    SetGlobal, Variable,
};
use crate::sets::{RangeSet, Sorting};

/// Keeps the product of a scale and a weight far from overflowing.
const MAX_SCALE: i64 = 1 << 31;

/// The walk from variables to the constraints that make them views.
pub struct Definitions {
    /// Each definition is followed once, which ends any cycle.
    is_followed: PerVariable<bool>,
    depth: u32,
}

impl Definitions {
    pub fn new(model: &Model) -> Self {
        Self { is_followed: PerVariable::filled(model, false), depth: 0 }
    }
}

/// By Boolean: the constant that presolve has fixed it to. The engine then needs no variable for it.
pub fn fixed_literals(model: &Model) -> Vec<Option<Lit>> {
    let mut lits = vec![None; model.bool_count as usize];
    for (flags, value) in model.constraints.iter().filter_map(Constraint::fixed_flags) {
        for flag in flags {
            if let Bool::Var(id) = flag {
                lits[id.index()] = Some(Lit::constant(value));
            }
        }
    }
    lits
}

/// The first definition of `variable` by a single other. For an integer, a `bool2int` comes before any equation.
fn view_definition(indexed: &IndexedModel, variable: Variable) -> Option<usize> {
    let makes_view = |definer: &(usize, &Constraint)| match definer.1 {
        Constraint::Test(predicate, Control::Iff(_)) => predicate.is_literal(),
        Constraint::Test(Predicate::BoolCompare(Bool::Var(a), _, Bool::Var(b)), _) => {
            a != b && variable == Variable::Bool(*a.max(b))
        }
        Constraint::Test(predicate, _) => {
            affine_definition(predicate).is_some_and(|affine| variable == Variable::Int(affine.target))
        }
        Constraint::SetGlobal(global) => matches!(**global, SetGlobal::Indicators { .. }),
        _ => false,
    };
    let mut definers = indexed.definers(variable);
    let flag = definers.clone().find(|definer| matches!(definer.1, Constraint::BoolToInt(..)));
    flag.or_else(|| definers.find(makes_view)).map(|definer| definer.0)
}

/// `target = scale * source + offset`.
struct Affine {
    target: IntId,
    source: IntId,
    scale: i128,
    offset: i128,
}

fn affine_definition(predicate: &Predicate) -> Option<Affine> {
    let (mut terms, total) = match predicate {
        Predicate::Compare(Int::Var(a), Comparison::Eq, Int::Var(b)) => ([(*a, 1), (*b, -1)], 0),
        Predicate::Linear { weights, terms, comparison: Comparison::Eq, total: Int::Const(total) } => {
            let [Int::Var(a), Int::Var(b)] = terms[..] else { return None };
            ([(a, i128::from(weights[0])), (b, weights[1].into())], i128::from(*total))
        }
        _ => return None,
    };
    // Of two unit weights, the later variable is defined by the earlier.
    terms.order_by_key(|&(id, weight)| (weight.abs() == 1, id));
    let [(source, weight), (target, sign)] = terms;
    (sign.abs() == 1 && weight != 0 && source != target).then(|| Affine {
        target,
        source,
        scale: -weight * sign,
        offset: total * sign,
    })
}

impl Lowering<'_> {
    pub fn lit(&mut self, term: Bool) -> Result<Lit, Conflict> {
        let index = match term {
            Bool::Const(value) => return Ok(Lit::constant(value)),
            Bool::Var(id) => id.index(),
        };
        if let Some(lit) = self.bools[index] {
            return Ok(lit);
        }
        let defined = self.follow(term.variable(), |lowering, constraint| match constraint {
            Constraint::Test(Predicate::BoolCompare(a, comparison, b), _) => {
                Ok(Some(lowering.lit(if *a == term { *b } else { *a })?.with_sign(*comparison == Comparison::Eq)))
            }
            Constraint::Test(Predicate::Member(Int::Const(element), Set::Var(set)), _) => {
                Ok(Some(lowering.member_lit(*set, *element)))
            }
            Constraint::Test(predicate, _) => {
                Ok(lowering.as_sum(predicate)?.and_then(|(sum, comparison)| lowering.as_literal(sum, comparison)))
            }
            Constraint::SetGlobal(global) => {
                if let SetGlobal::Indicators { set, flags, start } = &**global {
                    lowering.share_indicators(set, (flags, *start));
                }
                Ok(lowering.bools[index])
            }
            _ => Ok(None),
        })?;
        // In a cycle of definitions, the variable has been made meanwhile.
        let lit = self.bools[index].or(defined).unwrap_or_else(|| self.domains().new_lit());
        Ok(*self.bools[index].insert(lit))
    }

    pub fn lits(&mut self, terms: &[Bool]) -> Result<Vec<Lit>, Conflict> {
        terms.iter().map(|&term| self.lit(term)).collect()
    }

    pub fn view(&mut self, term: Int) -> Result<IntView, Conflict> {
        let index = match term {
            Int::Const(value) => return Ok(IntView::Const(value)),
            Int::Var(id) => id.index(),
        };
        if let Some(view) = self.ints[index] {
            return Ok(view);
        }
        let defined = self.follow(term.variable(), |lowering, constraint| match constraint {
            Constraint::BoolToInt(flag, _) => Ok(Some(lowering.lit(*flag)?.into())),
            Constraint::Test(predicate, _) => {
                let Some(Affine { source, scale, offset, .. }) = affine_definition(predicate) else { return Ok(None) };
                let source = lowering.view(Int::Var(source))?;
                Ok(lowering.transform(source, scale, offset))
            }
            _ => Ok(None),
        })?;
        let view = match (self.ints[index].or(defined), &self.model.ints[index]) {
            (Some(view), IntDomain::Finite(values)) => self.restrict(view, values).map(|()| view)?,
            (Some(view), IntDomain::Unbounded) => view,
            (None, IntDomain::Unbounded) => self.new_unbounded().into(),
            (None, IntDomain::Finite(values)) => match (values.min(), values.max(), values.len()) {
                (Some(value), _, 1) => IntView::Const(value),
                (Some(low), Some(high), 2) => IntView::Bool { lit: self.domains().new_lit(), low, high },
                _ => self.new_int(values)?.into(),
            },
        };
        Ok(*self.ints[index].insert(view))
    }

    fn follow<T>(
        &mut self,
        variable: Option<Variable>,
        translate: impl FnOnce(&mut Self, &Constraint) -> Result<Option<T>, Conflict>,
    ) -> Result<Option<T>, Conflict> {
        let unfollowed = variable.filter(|&own| !std::mem::replace(&mut self.definitions.is_followed[own], true));
        let definition = unfollowed.and_then(|variable| view_definition(&self.indexed, variable));
        let Some(constraint) = definition.filter(|_| self.definitions.depth < self.tuning.max_view_depth) else {
            return Ok(None);
        };
        self.definitions.depth += 1;
        let translated = translate(self, &self.model.constraints[constraint]);
        self.definitions.depth -= 1;
        translated
    }

    /// `scale * view + offset`, with a scale other than zero, if a view can hold that.
    fn transform(&self, view: IntView, scale: i128, offset: i128) -> Option<IntView> {
        let domains = &self.engine.domains;
        let apply = |value: i64| i64::try_from(scale * i128::from(value) + offset).ok();
        Some(match view {
            IntView::Const(value) => IntView::Const(apply(value)?),
            IntView::Bool { lit, low, high } => {
                let (a, b) = (apply(low)?, apply(high)?);
                IntView::Bool { lit: lit.with_sign(a < b), low: a.min(b), high: a.max(b) }
            }
            _ if (scale, offset) == (1, 0) => view,
            IntView::Affine { var, scale: inner, offset: shift } => {
                domains.finite_lb(var).zip(domains.finite_ub(var))?;
                apply(view.lb(domains)).zip(apply(view.ub(domains)))?;
                let product = i64::try_from(scale.abs() * i128::from(inner)).ok().filter(|&p| p <= MAX_SCALE)?;
                IntView::Affine { var: var.with_sign(scale > 0), scale: product, offset: apply(shift)? }
            }
        })
    }

    pub fn new_unbounded(&mut self) -> IntVar {
        let x = self.domains().new_int(-i64::MAX, i64::MAX);
        self.domains().open_above(x);
        self.domains().open_above(-x);
        x
    }

    fn new_int(&mut self, values: &RangeSet) -> Result<IntVar, Conflict> {
        let low = values.min().unwrap_or(0).max(-i64::MAX);
        let x = self.domains().new_int(low, values.max().unwrap_or(0).max(low));
        // `i64::MIN` has no negative, so it counts as a value beyond the range.
        if values.min() == Some(i64::MIN) {
            self.domains().open_above(-x);
        }
        if values.ranges().len() != 1 || values.min() == Some(i64::MIN) {
            self.domains().restrict(x, values)?;
        }
        Ok(x)
    }

    /// Keeps `view` within `values`.
    pub fn restrict(&mut self, view: IntView, values: &RangeSet) -> Outcome {
        match view {
            IntView::Const(value) => self.require(values.contains(value)),
            IntView::Bool { lit, low, high } => {
                self.clause([lit, Lit::constant(values.contains(low))])?;
                self.clause([!lit, Lit::constant(values.contains(high))])
            }
            IntView::Affine { var, scale, offset } => {
                let (scale, offset) = (i128::from(scale), i128::from(offset));
                let preimage = values.ranges().iter().filter_map(|&(low, high)| {
                    let low = (-(offset - i128::from(low)).div_euclid(scale)).max(i64::MIN.into());
                    let high = (i128::from(high) - offset).div_euclid(scale).min(i64::MAX.into());
                    i64::try_from(low).ok().zip(i64::try_from(high).ok())
                });
                self.domains().restrict(var, &RangeSet::from_ranges(preimage))
            }
        }
    }

    /// The values of a view, or its range if it has too many to list.
    pub fn values(&self, view: IntView) -> RangeSet {
        let domains = &self.engine.domains;
        let (low, high) = (view.lb(domains), view.ub(domains));
        match view {
            IntView::Affine { var, scale, offset } => {
                let apply = |value: i64| scale.wrapping_mul(value).wrapping_add(offset);
                if scale == 1 {
                    RangeSet::from_ranges(domains.values(var).ranges().iter().map(|r| (apply(r.0), apply(r.1))))
                } else if domains.size(var) <= self.tuning.max_encoded_size {
                    domains.values(var).iter().map(apply).collect()
                } else {
                    RangeSet::interval(low, high)
                }
            }
            _ => [low, high].into_iter().collect(),
        }
    }

    pub fn int_var(&mut self, term: Int) -> Result<IntVar, Conflict> {
        self.view(term).and_then(|view| self.materialise(view))
    }

    pub fn constant(&mut self, value: i64) -> Result<IntVar, Conflict> {
        self.materialise(IntView::Const(value))
    }

    /// A real variable that equals `view`, for the propagators that take no views.
    pub fn materialise(&mut self, view: IntView) -> Result<IntVar, Conflict> {
        if let IntView::Affine { var, scale: 1, offset: 0 } = view {
            return Ok(var);
        }
        if let Some(&x) = self.materialised.get(&view) {
            return Ok(x);
        }
        let x = self.new_int(&self.values(view))?;
        self.materialised.insert(view, x);
        if let IntView::Bool { lit, high, .. } = view {
            let is_high = self.domains().at_least_lit(x, high.into());
            self.clause([!lit, is_high])?;
            self.clause([lit, !is_high])?;
        } else if let IntView::Affine { .. } = view {
            self.equate(Lit::TRUE, x.into(), view)?;
        }
        Ok(x)
    }

    /// Gives `view` a literal for each value, if there are few enough and the budget allows. Says whether it has them.
    pub fn try_encode(&mut self, view: IntView) -> bool {
        let IntView::Affine { var, .. } = view else { return true };
        let domains = &mut self.engine.domains;
        let size = domains.size(var);
        if !domains.is_encoded(var)
            && size <= self.tuning.max_encoded_size.min(self.encoding_budget)
            && !domains.is_unbounded(var)
        {
            self.encoding_budget -= size;
            domains.encode(var);
        }
        domains.is_encoded(var)
    }

    /// Completes the equality literals of variables that have most of them, as lookups are then faster.
    pub fn encode_dense_variables(&mut self) {
        let domains = self.domains();
        for x in domains.int_vars() {
            let known = domains.equalities(x).len() as u64;
            if known > 0 && domains.size(x) <= 2 * known + 2 && !domains.is_unbounded(x) {
                domains.encode(x);
            }
        }
    }
}
