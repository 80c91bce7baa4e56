//! What is known of the integers and Booleans: the values that are left, and which variables are equal.
//!
//! A Boolean counts as an integer from 0 to 1. Equal variables form a class, whose *root* is its earliest member and
//! holds the domain. Methods that take a [`Variable`] expect a root, and those that take a term find it.

use std::cell::Cell;
use std::sync::Arc;

use super::literal::Lit;
use super::{Infeasible, Outcome};
use crate::model::{Bool, BoolId, Images, Int, IntDomain, IntId, Model, PerVariable, Variable};
use crate::sets::RangeSet;

/// Presolve computes only with numbers up to this size, which leaves room to add a few of them in 64 bits.
pub const MAX_MAGNITUDE: u64 = 1 << 60;

const NO_PARENT: u32 = u32::MAX;

/// The least and the greatest value, inclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
}

impl Bounds {
    /// Marks a variable that is unbounded or too large. It is never narrowed, merged or removed, so that no conclusion
    /// of presolve rests on the end of the 64-bit range.
    const WIDE: Self = Self { low: i64::MIN, high: i64::MAX };

    pub const fn point(value: i64) -> Self {
        Self { low: value, high: value }
    }

    pub fn value(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn magnitude(self) -> u64 {
        self.low.unsigned_abs().max(self.high.unsigned_abs())
    }

    /// `None` if it is too large to compute with.
    pub fn modest(self) -> Option<Self> {
        (self.magnitude() <= MAX_MAGNITUDE).then_some(self)
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn meets(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    /// The bounds of `factor` times the value, which must not overflow.
    pub fn times(self, factor: i64) -> Self {
        Self::point(self.low * factor).hull(Self::point(self.high * factor))
    }
}

pub struct Domains {
    bounds: PerVariable<Bounds>,
    /// By integer that may have holes: a set that agrees with its domain between the bounds.
    sparse: Vec<Option<Arc<RangeSet>>>,
    parents: PerVariable<Cell<u32>>,
    /// Each change that has not been handled yet, with the bounds before it.
    pub trail: Vec<(Variable, Bounds)>,
    /// While probing, no holes are made, since the trail could not undo them.
    pub is_probing: bool,
}

impl Domains {
    /// The variables that are declared with one value start on the trail.
    pub fn of(model: &Model) -> Self {
        let mut domains = Self {
            bounds: PerVariable::filled(model, Bounds { low: 0, high: 1 }),
            sparse: vec![None; model.ints.len()],
            parents: PerVariable::filled(model, Cell::new(NO_PARENT)),
            trail: Vec::new(),
            is_probing: false,
        };
        for (id, domain) in (0..).map(IntId).zip(&model.ints) {
            let bounds = Self::declared_bounds(domain);
            domains.bounds[Variable::Int(id)] = bounds;
            match domain {
                IntDomain::Finite(values) if values.ranges().len() > 1 => {
                    domains.sparse[id.index()] = Some(values.clone());
                }
                _ if bounds.value().is_some() => domains.trail.push((Variable::Int(id), bounds)),
                _ => {}
            }
        }
        domains
    }

    pub fn declared_bounds(domain: &IntDomain) -> Bounds {
        let IntDomain::Finite(values) = domain else { return Bounds::WIDE };
        values.min().zip(values.max()).and_then(|(low, high)| Bounds { low, high }.modest()).unwrap_or(Bounds::WIDE)
    }

    #[inline]
    pub fn root(&self, variable: Variable) -> Variable {
        if self.parents[variable].get() == NO_PARENT { variable } else { self.find_root(variable) }
    }

    /// Halves the path on its way.
    fn find_root(&self, mut variable: Variable) -> Variable {
        let numbered = move |number| match variable {
            Variable::Int(_) => Variable::Int(IntId(number)),
            _ => Variable::Bool(BoolId(number)),
        };
        loop {
            let parent = numbered(self.parents[variable].get());
            match self.parents[parent].get() {
                NO_PARENT => return parent,
                grandparent => self.parents[variable].set(grandparent),
            }
            variable = parent;
        }
    }

    pub fn bounds(&self, variable: Variable) -> Bounds {
        self.bounds[variable]
    }

    /// Whether it is a root that has several values.
    pub fn is_open(&self, variable: Variable) -> bool {
        self.parents[variable].get() == NO_PARENT && self.bounds[variable].value().is_none()
    }

    /// The set that holds its holes, if it may have any.
    pub fn sparse(&self, variable: Variable) -> Option<&Arc<RangeSet>> {
        if let Variable::Int(id) = variable { self.sparse[id.index()].as_ref() } else { None }
    }

    pub fn values(&self, variable: Variable) -> RangeSet {
        let Bounds { low, high } = self.bounds[variable];
        let range = RangeSet::interval(low, high);
        self.sparse(variable).map(|values| values.intersection(&range)).unwrap_or(range)
    }

    /// Whether it can take every value within `range`.
    pub fn covers(&self, variable: Variable, range: Bounds) -> bool {
        self.bounds[variable].hull(range) == self.bounds[variable]
            && self.sparse(variable).is_none_or(|values| values.covers((range.low, range.high)))
    }

    /// Its greatest value up to `limit`, which is not below its least.
    pub fn value_at_or_below(&self, variable: Variable, limit: i64) -> i64 {
        let limit = limit.min(self.bounds[variable].high);
        self.sparse(variable).and_then(|values| values.at_or_below(limit)).unwrap_or(limit)
    }

    /// The constant or the root that stands for `term`.
    pub fn int(&self, term: Int) -> Int {
        match term.variable().map(|variable| self.root(variable)) {
            Some(root @ Variable::Int(id)) => self.bounds[root].value().map_or(Int::Var(id), Int::Const),
            _ => term,
        }
    }

    /// The same for a Boolean.
    #[inline]
    pub fn lit(&self, term: Bool) -> Lit {
        match term.variable().map(|variable| self.root(variable)) {
            Some(root @ Variable::Bool(id)) => {
                self.bounds[root].value().map_or(Lit::new(id, true), |value| Lit::constant(value == 1))
            }
            _ => Lit::constant(term == Bool::Const(true)),
        }
    }

    /// Keeps a variable that is not wide within `low..=high`.
    pub fn narrow(&mut self, variable: Variable, low: i64, high: i64) -> Outcome {
        let old = self.bounds[variable];
        let mut new = Bounds { low: low.max(old.low), high: high.min(old.high) };
        if new == old {
            return Ok(());
        }
        debug_assert_ne!(old, Bounds::WIDE);
        if let Some(values) = self.sparse(variable) {
            let (low, high) = values.at_or_above(new.low).zip(values.at_or_below(new.high)).ok_or(Infeasible)?;
            new = Bounds { low, high };
        }
        if new.low > new.high {
            return Err(Infeasible);
        }
        self.trail.push((variable, old));
        self.bounds[variable] = new;
        Ok(())
    }

    /// Makes `lit` true.
    pub fn assign(&mut self, lit: Lit) -> Outcome {
        let value = lit.is_positive().into();
        match lit.id() {
            Some(id) => self.narrow(self.root(Variable::Bool(id)), value, value),
            None if lit == Lit::TRUE => Ok(()),
            None => Err(Infeasible),
        }
    }

    pub fn remove_value(&mut self, variable: Variable, value: i64) -> Outcome {
        let bounds = self.bounds[variable];
        match variable {
            _ if value == bounds.low => return self.narrow(variable, value + 1, bounds.high),
            _ if value == bounds.high => return self.narrow(variable, bounds.low, value - 1),
            Variable::Int(id) if !self.is_probing && self.covers(variable, Bounds::point(value)) => {
                let values = &mut self.sparse[id.index()];
                let values = values.get_or_insert_with(|| RangeSet::interval(bounds.low, bounds.high).into());
                Arc::make_mut(values).remove((value, value));
                self.trail.push((variable, bounds));
            }
            _ => {}
        }
        Ok(())
    }

    /// Keeps a variable that is not wide within `allowed`.
    pub fn restrict(&mut self, variable: Variable, allowed: &RangeSet) -> Outcome {
        let old = self.values(variable);
        let new = old.intersection(allowed);
        let (low, high) = new.min().zip(new.max()).ok_or(Infeasible)?;
        if let Variable::Int(id) = variable
            && !self.is_probing
            && new.ranges().len() > 1
            && new != old
        {
            self.sparse[id.index()] = Some(new.into());
            self.trail.push((variable, self.bounds[variable]));
        }
        self.narrow(variable, low, high)
    }

    /// Puts the class of `later` under `earlier`. Both are roots of one type, and neither is wide.
    pub fn unite(&mut self, earlier: Variable, later: Variable) -> Outcome {
        let bounds = self.bounds[later];
        if let Some(values) = self.sparse(later).cloned() {
            self.restrict(earlier, &values)?;
        }
        let (Variable::Int(IntId(number)) | Variable::Bool(BoolId(number))) = earlier else { return Ok(()) };
        self.parents[later].set(number);
        self.trail.push((later, bounds));
        self.narrow(earlier, bounds.low, bounds.high)
    }

    /// Gives a dummy value to a variable that no constraint mentions any more.
    pub fn discard(&mut self, variable: Variable) {
        self.bounds[variable] = Bounds::point(0);
    }

    /// Takes back the changes on the trail.
    pub fn undo(&mut self) {
        while let Some((variable, bounds)) = self.trail.pop() {
            self.bounds[variable] = bounds;
        }
    }
}

/// Each variable gives way to its value or its root.
impl Images for Domains {
    fn int(&self, id: IntId) -> Option<Int> {
        (!self.is_open(Variable::Int(id))).then(|| self.int(Int::Var(id)))
    }

    fn bool(&self, id: BoolId) -> Option<Bool> {
        let image = |lit: Lit| lit.id().map_or(Bool::Const(lit == Lit::TRUE), Bool::Var);
        (!self.is_open(Variable::Bool(id))).then(|| image(self.lit(Bool::Var(id))))
    }
}

/// An integer or a Boolean term.
pub trait Term: Copy {
    /// Its variable, or else its value.
    fn split(self) -> Result<Variable, i64>;

    /// `None` if it is too large to compute with.
    fn bounds(self, domains: &Domains) -> Option<Bounds> {
        self.split().map_or_else(Bounds::point, |variable| domains.bounds(domains.root(variable))).modest()
    }

    /// Only for a term that has [`bounds`](Self::bounds).
    fn narrow(self, Bounds { low, high }: Bounds, domains: &mut Domains) -> Outcome {
        match self.split() {
            Ok(variable) => domains.narrow(domains.root(variable), low, high),
            Err(value) => (low..=high).contains(&value).then_some(()).ok_or(Infeasible),
        }
    }
}

impl Term for Int {
    fn split(self) -> Result<Variable, i64> {
        match self {
            Self::Var(id) => Ok(Variable::Int(id)),
            Self::Const(value) => Err(value),
        }
    }
}

impl Term for Bool {
    fn split(self) -> Result<Variable, i64> {
        match self {
            Self::Var(id) => Ok(Variable::Bool(id)),
            Self::Const(value) => Err(value.into()),
        }
    }
}
