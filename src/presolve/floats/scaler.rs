//! Follows the definitions of the floats from the discrete variables on, and gives each float an integer.

use std::sync::Arc;

use num_traits::CheckedMul;

use super::sums::{decimal_unit, float, fraction, in_common_units};
use super::{Scale, Step};
use crate::context::Context;
use crate::continuous::{Fraction, NOISE};
use crate::model::{
    Arithmetic, Branching, Comparison, Constraint, Control, Extreme, Float, FloatBranching, FloatConstraint, Floats,
    Function, Int, IntDomain, Model, Objective, Predicate, Set, TOLERANCE, Terms,
};

/// Up to this, floats hold an integer and the sums of a few such exactly.
pub const MAX_SIZE: f64 = (1u64 << 48) as f64;
/// Rounding may move a sum by this part of its size. A solution may then miss a limit, or the optimum, by twice that.
pub const MAX_ERROR: f64 = 0.4 * TOLERANCE;

/// A float that is `int` times `unit`, give or take `error`. The unit is positive.
#[derive(Clone, Copy)]
pub struct Scaled {
    pub int: Int,
    pub unit: Fraction,
    pub error: f64,
}

impl Scaled {
    pub fn whole(int: Int) -> Self {
        Self { int, unit: 1.into(), error: 0.0 }
    }

    pub fn scale(self) -> Scale {
        Scale::Units(*self.unit.numer() as f64, *self.unit.denom() as f64)
    }
}

/// Its methods return `None` where the floats cannot all be scaled.
pub struct Scaler<'a> {
    pub model: Model,
    floats: &'a Floats,
    context: &'a Context,
    /// By variable.
    scaled: Vec<Option<Scaled>>,
    recipe: Vec<Step>,
}

/// The floats that must be known before a constraint can be posted or, if `true`, all but one of them.
fn inputs(constraint: &FloatConstraint) -> (Vec<u32>, bool) {
    let (terms, is_equation) = match constraint {
        FloatConstraint::Linear { terms, comparison, control, .. } => {
            (terms.iter().map(|term| term.1).collect(), (*comparison, *control) == (Comparison::Eq, Control::Holds))
        }
        FloatConstraint::FromInt { .. } | FloatConstraint::FromBits { .. } => (Vec::new(), false),
        FloatConstraint::Apply { arguments: items, .. } | FloatConstraint::Element { items, .. } => {
            (items.to_vec(), false)
        }
    };
    let mut variables: Vec<u32> =
        terms.iter().filter_map(|term| if let Float::Var(index) = term { Some(*index) } else { None }).collect();
    variables.sort_unstable();
    variables.dedup();
    (variables, is_equation)
}

impl<'a> Scaler<'a> {
    pub fn new(model: &Model, floats: &'a Floats, context: &'a Context) -> Self {
        Self { model: model.clone(), floats, context, scaled: vec![None; floats.domains.len()], recipe: Vec::new() }
    }

    pub fn scale_all(mut self) -> Option<(Model, Option<Scale>, Vec<Step>)> {
        let floats = self.floats;
        self.follow_definitions()?;
        for (variable, &(low, high)) in floats.domains.iter().enumerate() {
            let term = self.scaled[variable]?;
            let [least, most] = self.range(term.int).map(|end| end * float(term.unit));
            for (sign, end, _) in
                [(-1.0, low, least), (1.0, high, most)].into_iter().filter(|own| own.0 * own.2 > own.0 * own.1)
            {
                self.compare(&[(sign, term)], Comparison::Le, (sign * end, end.abs()), Control::Holds)?;
            }
        }
        let mut scale = None;
        if let Some((direction, value)) = floats.objective {
            let term = self.term(value)?;
            let [low, high] = self.range(term.int).map(|end| end * float(term.unit));
            scale = Some((term.error <= MAX_ERROR * low.max(-high).max(1.0)).then(|| term.scale())?);
            self.model.objective = Some(Objective { direction, value: term.int });
        }
        let ints = |terms: &[Float]| {
            let variables = terms
                .iter()
                .filter_map(|term| if let Float::Var(index) = term { self.scaled[*index as usize] } else { None });
            Terms::Ints(variables.map(|term| term.int).collect())
        };
        for output in &mut self.model.outputs {
            output.terms = output.floats.as_deref().map_or(output.terms.clone(), ints);
        }
        for FloatBranching { terms, variable, value, place, .. } in floats.branchings.iter().rev() {
            self.model.plan.branchings.insert(*place, Branching::new(ints(terms), *variable, *value));
        }
        Some((self.model, scale, self.recipe))
    }

    fn follow_definitions(&mut self) -> Option<()> {
        let floats = self.floats;
        // By constraint: how many more of its floats must become known.
        let (mut waits, mut readers) = (Vec::new(), vec![Vec::new(); floats.domains.len()]);
        for (number, (variables, is_equation)) in floats.constraints.iter().map(inputs).enumerate() {
            waits.push(variables.len() as i64 - i64::from(is_equation));
            variables.into_iter().for_each(|variable| readers[variable as usize].push(number));
        }
        for (variable, &(value, _)) in floats.domains.iter().enumerate().filter(|own| own.1.0 == own.1.1) {
            let term = self.term(Float::Const(value))?;
            self.assign(Float::Var(variable as u32), term, None)?;
        }
        let mut ready: Vec<usize> = (0..waits.len()).filter(|&number| waits[number] <= 0).collect();
        let (mut posted, mut announced) = (0, 0);
        loop {
            for &number in self.recipe[announced..].iter().flat_map(|step| &readers[step.variable]) {
                waits[number] -= 1;
                ready.extend((waits[number] == 0).then_some(number));
            }
            announced = self.recipe.len();
            let Some(&number) = ready.get(posted).filter(|_| !self.context.stop.is_stopped()) else { break };
            self.post(number)?;
            posted += 1;
        }
        (posted == waits.len()).then_some(())
    }

    /// An open side is infinite.
    pub(super) fn range(&self, int: Int) -> [f64; 2] {
        match int {
            Int::Const(value) => [value as f64; 2],
            Int::Var(id) => match &self.model.ints[id.index()] {
                IntDomain::Finite(values) => [values.min(), values.max()].map(|end| end.unwrap_or(0) as f64),
                IntDomain::Unbounded => [f64::NEG_INFINITY, f64::INFINITY],
            },
        }
    }

    pub(super) fn size(&self, int: Int) -> f64 {
        let [low, high] = self.range(int);
        high.max(-low)
    }

    pub(super) fn new_int(&mut self, [low, high]: [f64; 2]) -> Option<Int> {
        match high.max(-low) {
            size if !size.is_finite() || !(low + high).is_finite() => Some(self.model.new_int(IntDomain::Unbounded)),
            size if size > MAX_SIZE => None,
            _ if low == high => Some(Int::Const(low as i64)),
            _ => Some(self.model.new_int(IntDomain::interval(low as i64, high as i64))),
        }
    }

    fn term(&self, term: Float) -> Option<Scaled> {
        match term {
            Float::Var(index) => self.scaled[index as usize],
            Float::Const(value) => table(&[value]).map(|(ints, scaled)| Scaled { int: ints[0], ..scaled }),
        }
    }

    fn assign(&mut self, result: Float, scaled: Scaled, definition: Option<usize>) -> Option<()> {
        match result {
            Float::Var(index) if self.scaled[index as usize].is_none() => {
                self.scaled[index as usize] = Some(scaled);
                self.recipe.push(Step { variable: index as usize, scaled, definition });
                Some(())
            }
            Float::Var(_) => {
                self.compare(&[(1.0, scaled), (-1.0, self.term(result)?)], Comparison::Eq, (0.0, 0.0), Control::Holds)
            }
            Float::Const(value) => self.compare(&[(1.0, scaled)], Comparison::Eq, (value, value.abs()), Control::Holds),
        }
    }

    fn post(&mut self, number: usize) -> Option<()> {
        let (result, scaled) = match self.floats.constraints[number] {
            FloatConstraint::Linear { ref terms, comparison, total, control } => {
                let (mut known, mut unknown, mut limit, mut size) = (Vec::new(), None, total, total.abs());
                for &(weight, term) in terms {
                    match (term, self.term(term)) {
                        (Float::Const(value), _) => {
                            (limit, size) = (limit - weight * value, size + (weight * value).abs())
                        }
                        (_, Some(scaled)) => known.push((weight, scaled)),
                        (_, None) => unknown.get_or_insert((0.0, term)).0 += weight,
                    }
                }
                let Some((own, result)) = unknown else {
                    return self.compare(&known, comparison, (limit, size), control);
                };
                known.iter_mut().for_each(|term| term.0 /= -own);
                let constant = if limit.abs() <= NOISE * size { 0.0 } else { limit / own };
                (result, own.is_normal().then(|| self.total(known, constant))??)
            }
            FloatConstraint::FromInt { int, result } => (result, Scaled::whole(int)),
            FloatConstraint::FromBits { .. } => return None,
            FloatConstraint::Apply { function, ref arguments, result } => (result, self.apply(function, arguments)?),
            FloatConstraint::Element { index, ref items, result } => (result, self.element(index, items)?),
        };
        self.assign(result, scaled, Some(number))
    }

    /// The integers of `items` in one unit, and a new integer that can take the value of any.
    fn align(&mut self, items: &[Float]) -> Option<(Arc<[Int]>, Scaled)> {
        let constants: Option<Vec<f64>> =
            items.iter().map(|item| if let Float::Const(value) = item { Some(*value) } else { None }).collect();
        let (ints, scaled) = if let Some(values) = constants {
            table(&values)?
        } else {
            let terms: Vec<Scaled> = items.iter().map(|&item| self.term(item)).collect::<Option<_>>()?;
            let unit = |term: &Scaled| if term.int == Int::Const(0) { 0.into() } else { term.unit };
            let (unit, factors) = in_common_units(&terms.iter().map(unit).collect::<Vec<_>>())?;
            let ints = terms.iter().zip(factors).map(|(term, factor)| self.integer_sum(vec![factor], vec![term.int]));
            let error = terms.iter().fold(0.0, |most, term| term.error.max(most));
            (ints.collect::<Option<_>>()?, Scaled { int: Int::Const(0), unit, error })
        };
        let hull = ints.iter().map(|&int| self.range(int)).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        Some((ints, Scaled { int: self.new_int(hull.unwrap_or_default())?, ..scaled }))
    }

    fn element(&mut self, index: Int, items: &[Float]) -> Option<Scaled> {
        let (items, result) = self.align(items)?;
        self.model.constraints.push(Constraint::IntElement { index, items, result: result.int });
        Some(result)
    }

    fn apply(&mut self, function: Function, arguments: &[Float]) -> Option<Scaled> {
        let (left, right) = (self.term(arguments[0])?, self.term(arguments[arguments.len() - 1])?);
        let (constraint, result) = match function {
            Function::Min | Function::Max => {
                let (items, result) = self.align(arguments)?;
                let extreme = if function == Function::Min { Extreme::Min } else { Extreme::Max };
                (Constraint::Extremum { extreme, items, result: result.int }, result)
            }
            Function::Abs => {
                let result = self.new_int([0.0, self.size(left.int)])?;
                (Constraint::Abs { value: left.int, result }, Scaled { int: result, ..left })
            }
            Function::Times => {
                let corners = self.range(left.int).map(|a| self.range(right.int).map(|b| a * b));
                let corners = || corners.into_iter().flatten();
                let int = self
                    .new_int([corners().fold(f64::INFINITY, f64::min), corners().fold(f64::NEG_INFINITY, f64::max)])?;
                let spread = |a: Scaled, b: Scaled| {
                    if a.error > 0.0 { a.error * (self.size(b.int) * float(b.unit) + b.error) } else { 0.0 }
                };
                let result = Scaled {
                    int,
                    unit: left.unit.checked_mul(&right.unit)?,
                    error: spread(left, right) + spread(right, left),
                };
                (
                    Constraint::Arithmetic {
                        operator: Arithmetic::Times,
                        left: left.int,
                        right: right.int,
                        result: int,
                    },
                    result,
                )
            }
            _ => return self.tabulate(function, arguments),
        };
        self.model.constraints.push(constraint);
        Some(result)
    }

    /// Any function of one integer with few values is a table.
    fn tabulate(&mut self, function: Function, arguments: &[Float]) -> Option<Scaled> {
        let variable = arguments.iter().copied().find(|term| matches!(term, Float::Var(_)));
        let input = variable
            .map_or(Some(Scaled::whole(Int::Const(0))), |term| self.term(term))
            .filter(|own| own.error == 0.0)?;
        let [low, high] = self.range(input.int);
        let is_small = high - low < self.context.tuning.floats.max_table_size as f64 && self.size(input.int) < MAX_SIZE;
        let value_at = |int: i64| {
            let value = |&term: &Float| {
                if let Float::Const(value) = term {
                    Some(value)
                } else {
                    (Some(term) == variable).then(|| input.scale().value(int))
                }
            };
            let arguments: Vec<f64> = arguments.iter().map(value).collect::<Option<_>>()?;
            let result = function.apply(&arguments);
            let is_pole = arguments.contains(&0.0) || function == Function::Atanh;
            (!result.is_infinite() || is_pole).then_some(result)
        };
        let ints = is_small.then_some(low as i64..=high as i64)?;
        let values: Vec<f64> = ints.clone().map(value_at).collect::<Option<_>>()?;
        let defined = ints.zip(&values).filter(|own| own.1.is_finite()).map(|own| own.0).collect();
        self.model.require(Predicate::Member(input.int, Set::Const(Arc::new(defined))));
        let filler = values.iter().copied().find(|value| value.is_finite()).unwrap_or(0.0);
        let items: Vec<Float> =
            values.iter().map(|&value| Float::Const(if value.is_finite() { value } else { filler })).collect();
        let index = self.integer_sum(vec![1, 1 - low as i64], vec![input.int, Int::Const(1)])?;
        self.element(index, &items)
    }
}

/// Constants in one unit, and a pattern with that unit and their error.
fn table(values: &[f64]) -> Option<(Arc<[Int]>, Scaled)> {
    let exact: Option<Vec<Fraction>> = values.iter().map(|&value| fraction(value)).collect();
    let (unit, ints, error) = match exact.and_then(|fractions| in_common_units(&fractions)) {
        Some((unit, ints)) => (unit, ints, 0.0),
        None => {
            // Fine enough that some hundred entries can be added up within the tolerance.
            let largest = values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
            let unit = decimal_unit((1e-12 * largest).max(2e-9))?;
            (unit, values.iter().map(|value| (value / float(unit)).round() as i64).collect(), 0.51 * float(unit))
        }
    };
    Some((ints.into_iter().map(Int::Const).collect(), Scaled { int: Int::Const(0), unit, error }))
}
