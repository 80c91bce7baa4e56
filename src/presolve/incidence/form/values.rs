//! The value of each variable of a model in normal form, read through its definition.
//!
//! A variable with no definition is its own atom. So is one whose definition has no compact polynomial, and that
//! definition then counts as a constraint that was not understood.

use super::algebra::Algebra;
use super::atoms::Atom;
use super::polynomial::{Monomial, Polynomial, Sum, is_moderate};
use super::{Reader, Source, Value, domain};
use crate::model::{
    Arithmetic, Bool, Comparison, Constraint, Control, Extreme, Int, IntDomain, IntGlobal, IntId, Predicate, Set,
    SetGlobal, SetId, SetOperator, SetRelation, Variable, indexed,
};
use crate::sets::RangeSet;

/// Set expressions are read anew for each element, so only this many levels deep.
const SET_DEPTH: usize = 4;

impl Value {
    pub fn truth(polynomial: Polynomial) -> Self {
        Self { polynomial, low: 0, high: 1 }
    }

    fn is_truth(&self) -> bool {
        self.low >= 0 && self.high <= 1
    }
}

/// Whether one atom is enough for the integer, as for the entry of a matrix.
pub fn is_binary(values: &RangeSet) -> bool {
    matches!(values.ranges(), [(0, 1)] | [(-1, -1), (1, 1)])
}

/// For a constraint that says only what a set holds: the set, the elements that it holds, and those that it lacks.
pub fn given_members(constraint: &Constraint) -> Option<(SetId, RangeSet, RangeSet)> {
    let (predicate, truth) = match constraint {
        Constraint::Test(predicate, Control::Holds) => (predicate, true),
        Constraint::Test(predicate, Control::Iff(Bool::Const(truth))) => (predicate, *truth),
        _ => return None,
    };
    let none = RangeSet::default();
    match (predicate, truth) {
        (&Predicate::Member(Int::Const(own), Set::Var(set)), true) => Some((set, RangeSet::interval(own, own), none)),
        (&Predicate::Member(Int::Const(own), Set::Var(set)), false) => Some((set, none, RangeSet::interval(own, own))),
        (Predicate::SetCompare(Set::Const(part), SetRelation::Subset, Set::Var(set)), true) => {
            Some((*set, RangeSet::clone(part), none))
        }
        (
            Predicate::SetCompare(Set::Const(value), SetRelation::Eq, Set::Var(set))
            | Predicate::SetCompare(Set::Var(set), SetRelation::Eq, Set::Const(value)),
            true,
        ) => Some((*set, RangeSet::clone(value), value.complement())),
        _ => None,
    }
}

impl Reader<'_> {
    pub(super) fn int(&mut self, term: Int) -> Option<Value> {
        match term {
            Int::Const(n) => is_moderate(n).then(|| Value { polynomial: Polynomial::constant(n), low: n, high: n }),
            Int::Var(id) => self.value(Variable::Int(id)),
        }
    }

    pub(super) fn bool(&mut self, term: Bool) -> Option<Polynomial> {
        match term {
            Bool::Const(truth) => Some(Polynomial::constant(truth.into())),
            Bool::Var(id) => Some(self.value(Variable::Bool(id))?.polynomial),
        }
    }

    pub(super) fn bools(&mut self, terms: &[Bool]) -> Option<Vec<Polynomial>> {
        terms.iter().map(|&term| self.bool(term)).collect()
    }

    pub(super) fn value(&mut self, variable: Variable) -> Option<Value> {
        if let Some(known) = &self.values[variable] {
            return known.clone();
        }
        let definition = self.indexed.definitions().of(variable);
        let value = definition.and_then(|number| self.defined(variable, number)).or_else(|| {
            definition.into_iter().for_each(|number| self.is_understood[number] = false);
            self.own_atom(variable)
        });
        self.values[variable] = Some(value.clone());
        value
    }

    fn own_atom(&mut self, variable: Variable) -> Option<Value> {
        let id = match variable {
            Variable::Bool(id) => return Some(Value::truth(self.literal(|truth| Atom::Flag(id, truth)))),
            Variable::Int(id) => id,
            Variable::Set(_) => return None,
        };
        let values = domain(self.algebra.model, id)?;
        let (low, high) = (values.min()?, values.max()?);
        let polynomial = if low == high {
            Polynomial::constant(low)
        } else if is_binary(values) {
            let is_high = self.literal(|truth| Atom::Equals(id, if truth { high } else { low }));
            Sum::of([(&is_high, high - low), (&Polynomial::constant(1), low)])?
        } else {
            self.algebra.atom(Atom::Value(id))
        };
        Some(Value { polynomial, low, high })
    }

    /// The truth of a variable that has two values, given the atom for either.
    fn literal(&mut self, atom: impl Fn(bool) -> Atom) -> Polynomial {
        let own = self.algebra.atom(atom(!self.is_complemented));
        if self.is_complemented { own.negated() } else { own }
    }

    /// Also notes what the declared domain asks of the definition.
    fn defined(&mut self, variable: Variable, number: usize) -> Option<Value> {
        let mut value = self.result(variable, self.algebra.model.constraints[number].unannotated())?;
        if let Variable::Int(id) = variable
            && let IntDomain::Finite(values) = &self.algebra.model.ints[id.index()]
            && !values.covers((value.low, value.high))
        {
            let range = (values.at_or_above(value.low)?, values.at_or_below(value.high)?);
            self.require(&value.polynomial, values, Source::Constraint(number))?;
            (value.low, value.high) = Some(range).filter(|range| range.0 <= range.1)?;
        }
        Some(value)
    }

    /// What `definition` makes of `variable`, which occurs in it once.
    fn result(&mut self, variable: Variable, definition: &Constraint) -> Option<Value> {
        match definition {
            Constraint::Test(Predicate::BoolCompare(a, comparison, b), Control::Holds) => {
                let other = self.bool(if a.variable() == Some(variable) { *b } else { *a })?;
                Some(Value::truth(if *comparison == Comparison::Eq { other } else { other.negated() }))
            }
            Constraint::Test(predicate, Control::Holds) => {
                let Variable::Int(id) = variable else { return None };
                let (mut parts, weight) = self.sides(predicate, Some(id))?;
                parts.iter_mut().for_each(|part| part.1 = part.1.saturating_mul(-weight));
                self.algebra.sum(&parts).filter(|_| weight.abs() == 1)
            }
            Constraint::IntGlobal(global) if result_of(definition).is_none() => {
                let IntGlobal::Cardinality { items, counts } = &**global else { return None };
                let entry = counts.iter().find(|entry| entry.1.term().and_then(Int::variable) == Some(variable))?;
                self.occurrences(items, Int::Const(entry.0))
            }
            _ => self.function(definition),
        }
    }

    /// For a constraint of the form `result = function(..)`: the function's value.
    pub(super) fn function(&mut self, constraint: &Constraint) -> Option<Value> {
        Some(match constraint {
            Constraint::Test(predicate, Control::Iff(_)) => Value::truth(self.truth(predicate)?),
            Constraint::BoolToInt(flag, _) => Value::truth(self.bool(*flag)?),
            Constraint::Arithmetic { operator, left, right, .. } => {
                let (left, right) = (self.int(*left)?, self.int(*right)?);
                self.arithmetic(*operator, &left, &right)?
            }
            Constraint::Abs { value, .. } => {
                let value = self.int(*value)?;
                self.algebra.apply(&value, &|n| Some(n.abs()))?
            }
            Constraint::Extremum { extreme, items, .. } => self.extremum(*extreme, items)?,
            Constraint::IntElement { index, items, .. } => self.element(*index, items)?,
            Constraint::Cardinality { set, .. } => self.overlap(&[set])?,
            Constraint::Overlap { left, right, .. } => self.overlap(&[left, right])?,
            Constraint::IntGlobal(global) => match &**global {
                IntGlobal::Count { items, value, .. } => self.occurrences(items, *value)?,
                IntGlobal::Among { items, values, .. } => {
                    let tests = items.iter().map(|&item| self.is_among(item, values)).collect::<Option<Vec<_>>>()?;
                    self.algebra.count(&tests)?
                }
                _ => return None,
            },
            _ => return None,
        })
    }

    fn arithmetic(&mut self, operator: Arithmetic, left: &Value, right: &Value) -> Option<Value> {
        if right.low == right.high {
            self.algebra.apply(left, &|n| operator.apply(n, right.low)?.try_into().ok())
        } else if operator != Arithmetic::Times {
            None
        } else if left.polynomial == right.polynomial {
            self.algebra.apply(left, &|n| Some(n * n))
        } else {
            let ends = [left.low * right.low, left.low * right.high, left.high * right.low, left.high * right.high];
            let (low, high) = (*ends.iter().min()?, *ends.iter().max()?);
            let polynomial = self.algebra.product(&left.polynomial, &right.polynomial)?;
            (is_moderate(low) && is_moderate(high)).then_some(Value { polynomial, low, high })
        }
    }

    fn extremum(&mut self, extreme: Extreme, items: &[Int]) -> Option<Value> {
        let values: Vec<Value> = items.iter().map(|&item| self.int(item)).collect::<Option<_>>()?;
        if values.iter().all(Value::is_truth) {
            let truths: Vec<Polynomial> = values.into_iter().map(|value| value.polynomial).collect();
            let combine = if extreme == Extreme::Min { Algebra::all } else { Algebra::any };
            return combine(&mut self.algebra, &truths).map(Value::truth);
        }
        let [a, b] = &values[..] else { return None };
        let (value, limit) = [(a, b), (b, a)].into_iter().find(|pair| pair.1.low == pair.1.high)?;
        self.algebra.apply(value, &|n| Some(if extreme == Extreme::Min { n.min(limit.low) } else { n.max(limit.low) }))
    }

    fn element(&mut self, index: Int, items: &[Int]) -> Option<Value> {
        let index = self.int(index)?;
        if let (&[first, second], 1, 2) = (items, index.low, index.high) {
            // This is how `if` is compiled: first + (index - 1) * (second - first).
            let (first, second) = (self.int(first)?, self.int(second)?);
            let is_second = self.algebra.equals(&index, 2)?;
            let gain = Sum::of([(&second.polynomial, 1), (&first.polynomial, -1)])?;
            let polynomial = Sum::of([(&first.polynomial, 1), (&self.algebra.product(&is_second, &gain)?, 1)])?;
            return Some(Value { polynomial, low: first.low.min(second.low), high: first.high.max(second.high) });
        }
        let entry =
            |n: i64| if let Int::Const(own) = items.get(usize::try_from(n - 1).ok()?)? { Some(*own) } else { None };
        self.algebra.apply(&index, &entry)
    }

    pub(super) fn occurrences(&mut self, items: &[Int], target: Int) -> Option<Value> {
        let tests = items.iter().map(|&item| self.truth(&Predicate::Compare(item, Comparison::Eq, target)));
        let tests = tests.collect::<Option<Vec<_>>>()?;
        self.algebra.count(&tests)
    }

    fn is_among(&mut self, item: Int, values: &RangeSet) -> Option<Polynomial> {
        let item = self.int(item)?;
        Some(self.algebra.apply(&item, &|n| Some(values.contains(n).into()))?.polynomial)
    }

    /// The left side less the right side of a comparison, in parts. `omitted` is left out, and its weight returned.
    fn sides(&mut self, predicate: &Predicate, omitted: Option<IntId>) -> Option<(Vec<(Value, i64)>, i64)> {
        let (mut parts, mut ints, mut own_weight) = (Vec::new(), Vec::new(), 0);
        match predicate {
            Predicate::Compare(left, _, right) => ints.extend([(*left, 1), (*right, -1)]),
            Predicate::Linear { weights, terms, total, .. } => {
                ints.extend(terms.iter().copied().zip(weights.iter().copied()).chain([(*total, -1)]));
            }
            Predicate::BoolCompare(left, _, right) => {
                parts.extend([(Value::truth(self.bool(*left)?), 1), (Value::truth(self.bool(*right)?), -1)]);
            }
            Predicate::BoolLinear { weights, terms, total, .. } => {
                parts.extend(self.bools(terms)?.into_iter().map(Value::truth).zip(weights.iter().copied()));
                ints.push((*total, -1));
            }
            _ => return None,
        }
        for (term, weight) in ints {
            if omitted.map(Int::Var) == Some(term) {
                own_weight = Some(weight).filter(|&weight| is_moderate(weight))?;
            } else {
                parts.push((self.int(term)?, weight));
            }
        }
        Some((parts, own_weight))
    }

    /// For a comparison: a value, and how the comparison relates it to zero.
    pub(super) fn difference(&mut self, predicate: &Predicate) -> Option<(Value, Comparison)> {
        let (Predicate::Compare(_, comparison, _)
        | Predicate::BoolCompare(_, comparison, _)
        | Predicate::Linear { comparison, .. }
        | Predicate::BoolLinear { comparison, .. }) = predicate
        else {
            return None;
        };
        let (parts, _) = self.sides(predicate, None)?;
        Some((self.algebra.sum(&parts)?, *comparison))
    }

    pub(super) fn truth(&mut self, predicate: &Predicate) -> Option<Polynomial> {
        match predicate {
            Predicate::All(terms) => {
                let parts = self.bools(terms)?;
                self.algebra.all(&parts)
            }
            Predicate::Clause { positive, negative } => {
                let literals = self.literals(positive, negative)?;
                self.algebra.any(&literals)
            }
            Predicate::Odd(terms) => {
                let parts = self.bools(terms)?;
                let count = self.algebra.count(&parts)?;
                Some(self.algebra.apply(&count, &|n| Some(n % 2))?.polynomial)
            }
            Predicate::Member(element, Set::Const(values)) => self.is_among(*element, values),
            Predicate::Member(Int::Const(element), set) => self.holds(set, *element, 0),
            Predicate::Member(..) => None,
            Predicate::SetCompare(Set::Const(part), SetRelation::Subset, whole) if part.len() <= 8 => {
                let tests = part.iter().map(|element| self.holds(whole, element, 0)).collect::<Option<Vec<_>>>()?;
                self.algebra.all(&tests)
            }
            Predicate::SetCompare(left, relation, right) => {
                let misfits = self.misfits(left, *relation, right)?;
                let fits = self.algebra.equals(&misfits, 0)?;
                Some(if *relation == SetRelation::Ne { fits.negated() } else { fits })
            }
            _ => match self.difference(predicate)? {
                (value, Comparison::Eq) => self.algebra.equals(&value, 0),
                (value, Comparison::Ne) => Some(self.algebra.equals(&value, 0)?.negated()),
                (value, order) => Some(self.algebra.apply(&value, &|n| Some(order.holds(n, 0).into()))?.polynomial),
            },
        }
    }

    pub(super) fn literals(&mut self, positive: &[Bool], negative: &[Bool]) -> Option<Vec<Polynomial>> {
        let mut literals = self.bools(positive)?;
        literals.extend(self.bools(negative)?.iter().map(Polynomial::negated));
        Some(literals)
    }

    /// How many elements keep two sets from being equal, or the first from being a subset.
    pub(super) fn misfits(&mut self, left: &Set, relation: SetRelation, right: &Set) -> Option<Value> {
        let operator = match relation {
            SetRelation::Eq | SetRelation::Ne => SetOperator::SymmetricDifference,
            SetRelation::Subset => SetOperator::Difference,
            _ => return None,
        };
        let elements = self.elements(&self.universe(left).union(self.universe(right)))?;
        let tests = elements.into_iter().map(|element| self.operation_holds(operator, [left, right], element, 0));
        let tests = tests.collect::<Option<Vec<_>>>()?;
        self.algebra.count(&tests)
    }

    /// How many elements are in all of `sets`.
    pub(super) fn overlap(&mut self, sets: &[&Set]) -> Option<Value> {
        let mut tests = Vec::new();
        for element in self.elements(&self.universe(sets.first()?).clone())? {
            let each = sets.iter().map(|set| self.holds(set, element, 0)).collect::<Option<Vec<_>>>()?;
            tests.push(self.algebra.all(&each)?);
        }
        self.algebra.count(&tests)
    }

    pub(super) fn universe<'s>(&'s self, set: &'s Set) -> &'s RangeSet {
        match set {
            Set::Const(elements) => elements,
            Set::Var(id) => &self.algebra.model.sets[id.index()].universe,
        }
    }

    pub(super) fn elements(&mut self, universe: &RangeSet) -> Option<Vec<i64>> {
        let size = usize::try_from(universe.len()).ok().filter(|&size| size <= self.algebra.tuning.elements)?;
        self.algebra.spend(size).map(|()| universe.iter().collect())
    }

    /// The truth of `element in set`.
    pub(super) fn holds(&mut self, set: &Set, element: i64, depth: usize) -> Option<Polynomial> {
        let is_possible = self.universe(set).contains(element);
        let (&Set::Var(id), true) = (set, is_possible) else { return Some(Polynomial::constant(is_possible.into())) };
        match self.indexed.definitions().of(Variable::Set(id)).filter(|&number| self.is_set_function(number)) {
            Some(number) if depth < SET_DEPTH => self.result_holds(id, number, element, depth + 1),
            Some(_) => None,
            None => Some(match self.given.get(&(id, element)) {
                Some(&truth) => Polynomial::constant(truth.into()),
                None => self.literal(|truth| Atom::Member(id, element, truth)),
            }),
        }
    }

    pub(super) fn is_set_function(&self, number: usize) -> bool {
        match self.algebra.model.constraints[number].unannotated() {
            Constraint::SetGlobal(global) => matches!(**global, SetGlobal::IntChannel { .. }),
            constraint => matches!(constraint, Constraint::SetOperation { .. }),
        }
    }

    fn result_holds(&mut self, set: SetId, number: usize, element: i64, depth: usize) -> Option<Polynomial> {
        match self.algebra.model.constraints[number].unannotated() {
            Constraint::SetOperation { operator, left, right, .. } => {
                self.operation_holds(*operator, [left, right], element, depth)
            }
            Constraint::SetGlobal(global) => {
                let SetGlobal::IntChannel { ints, start, sets, set_start } = &**global else { return None };
                let (own, _) = indexed(sets, *set_start).find(|entry| *entry.1 == Set::Var(set))?;
                let item = usize::try_from(element.checked_sub(*start)?).ok().and_then(|place| ints.get(place))?;
                self.truth(&Predicate::Compare(*item, Comparison::Eq, Int::Const(own)))
            }
            _ => None,
        }
    }

    fn operation_holds(
        &mut self,
        operator: SetOperator,
        sets: [&Set; 2],
        element: i64,
        depth: usize,
    ) -> Option<Polynomial> {
        let (left, right) = (self.holds(sets[0], element, depth)?, self.holds(sets[1], element, depth)?);
        let both = self.algebra.product(&left, &right)?;
        let [of_left, of_right, of_both] = match operator {
            SetOperator::Intersection => return Some(both),
            SetOperator::Union => [1, 1, -1],
            SetOperator::Difference => [1, 0, -1],
            SetOperator::SymmetricDifference => [1, 1, -2],
        };
        Sum::of([(&left, of_left), (&right, of_right), (&both, of_both)])
    }

    /// Writes the values of integers as sums over their `x = v`, without the least `v`. Equal functions of one integer
    /// then have equal polynomials.
    pub(super) fn over_values(&mut self, polynomial: &Polynomial) -> Option<Polynomial> {
        let mut sum = Sum::default();
        sum.add_term(Monomial::ONE, polynomial.constant);
        for &(monomial, weight) in polynomial.terms.iter() {
            let (id, only) = match monomial.single().map(|atom| self.algebra.atoms[atom]) {
                Some(Atom::Value(id)) => (id, None),
                Some(Atom::Equals(id, value)) if domain(self.algebra.model, id)?.min() == Some(value) => {
                    (id, Some(value))
                }
                _ => {
                    sum.add_term(monomial, weight);
                    continue;
                }
            };
            let at = |value: i64| weight * only.map_or(value, |only| i64::from(value == only));
            let values = self.elements(domain(self.algebra.model, id)?)?;
            sum.add_term(Monomial::ONE, at(values[0]));
            for &value in &values[1..] {
                sum.add_term(Monomial::of(self.algebra.atoms.id(Atom::Equals(id, value))), at(value) - at(values[0]));
            }
        }
        sum.finish()
    }
}

/// The result of a constraint of the form `result = function(..)`.
pub(super) enum Outcome {
    Int(Int),
    Bool(Bool),
}

pub(super) fn result_of(constraint: &Constraint) -> Option<Outcome> {
    match constraint {
        Constraint::Test(_, Control::Iff(flag)) => Some(Outcome::Bool(*flag)),
        Constraint::BoolToInt(_, result)
        | Constraint::Arithmetic { result, .. }
        | Constraint::Abs { result, .. }
        | Constraint::Extremum { result, .. }
        | Constraint::IntElement { result, .. }
        | Constraint::Cardinality { size: result, .. } => Some(Outcome::Int(*result)),
        Constraint::Overlap { size, .. } => size.term().copied().map(Outcome::Int),
        Constraint::IntGlobal(global) => match **global {
            IntGlobal::Count { count, .. } | IntGlobal::Among { count, .. } => Some(Outcome::Int(count)),
            _ => None,
        },
        _ => None,
    }
}
