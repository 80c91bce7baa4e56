//! An assignment in the making: some variables are given, and the definitions compute what follows from them.
//!
//! Nothing here is trusted. A complete assignment is a solution only once the evaluator has accepted it.

use crate::model::{
    Assignment, Bool, BoolId, Comparison, Constraint, Control, Definitions, Extreme, HasTerms, Images, Int, IntGlobal,
    IntId, Model, PerVariable, Predicate, Set, SetId, Substitution, Variable,
};
use crate::sets::RangeSet;

pub struct Partial {
    pub values: Assignment,
    pub is_known: PerVariable<bool>,
}

pub fn variables(model: &Model) -> impl Iterator<Item = Variable> + use<> {
    let ints = (0..model.ints.len() as u32).map(|id| Variable::Int(IntId(id)));
    let bools = (0..model.bool_count).map(|id| Variable::Bool(BoolId(id)));
    ints.chain(bools).chain((0..model.sets.len() as u32).map(|id| Variable::Set(SetId(id))))
}

impl Partial {
    pub fn empty(model: &Model) -> Self {
        let values = Assignment {
            ints: vec![0; model.ints.len()],
            bools: vec![false; model.bool_count as usize],
            sets: vec![RangeSet::default(); model.sets.len()],
            ..Assignment::default()
        };
        Self { values, is_known: PerVariable::filled(model, false) }
    }

    /// Gives `variable` the value that `source` has in `from`. Both are of one type.
    pub fn copy(&mut self, variable: Variable, source: Variable, from: &Assignment) {
        match (variable, source) {
            (Variable::Int(to), Variable::Int(id)) => self.values.ints[to.index()] = from.ints[id.index()],
            (Variable::Bool(to), Variable::Bool(id)) => self.values.bools[to.index()] = from.bools[id.index()],
            (Variable::Set(to), Variable::Set(id)) => self.values.sets[to.index()].clone_from(&from.sets[id.index()]),
            _ => return,
        }
        self.is_known[variable] = true;
    }

    pub fn is_complete(&self, model: &Model) -> bool {
        variables(model).all(|variable| self.is_known[variable])
    }

    /// Computes each unknown variable whose definition has no other unknown.
    pub fn follow(&mut self, model: &Model, definitions: &Definitions) {
        let mut results = Vec::new();
        for &number in definitions.order() {
            let mut is_ready = true;
            results.clear();
            model.constraints[number].for_each_variable(|variable| match self.is_known[variable] {
                true => {}
                false if definitions.of(variable) == Some(number) => results.push(variable),
                false => is_ready = false,
            });
            for &variable in results.iter().filter(|_| is_ready) {
                self.is_known[variable] = self.compute(variable, &model.constraints[number]).is_some();
            }
        }
    }

    /// Sets `variable` to what its `definition` makes of the other values.
    pub fn compute(&mut self, variable: Variable, definition: &Constraint) -> Option<()> {
        let definition = definition.unannotated();
        match (variable, definition) {
            (Variable::Bool(id), _) => {
                self.values.bools[id.index()] = true;
                self.values.bools[id.index()] = self.values.satisfies(definition);
            }
            (Variable::Int(id), _) => {
                self.values.ints[id.index()] = 0;
                self.values.ints[id.index()] = integer(id, definition, &self.values)?;
            }
            (Variable::Set(id), Constraint::SetOperation { operator, left, right, .. }) => {
                self.values.sets[id.index()] = operator.apply(self.values.set(left), self.values.set(right));
            }
            (Variable::Set(_), _) => return None,
        }
        Some(())
    }

    /// The model that is left when the known variables are replaced by their values.
    pub fn remainder(&self, model: &Model) -> (Model, Renumbering) {
        let is_open = |constraint: &&Constraint| {
            let mut is_open = false;
            constraint.for_each_variable(|variable| is_open |= !self.is_known[variable]);
            is_open
        };
        let constraints = model.constraints.iter().filter(is_open).cloned().collect();
        let mut rest = Model { constraints, objective: model.objective, ..Model::default() };
        let renumbering = Renumbering::declare(&mut rest, model, |variable| !self.is_known[variable]);
        rest.substitute(&mut Substitution::new(&Replacement { renumbering: &renumbering, values: &self.values }));
        (rest, renumbering)
    }
}

/// The value of `result`, which is 0 in `at`.
fn integer(result: IntId, definition: &Constraint, at: &Assignment) -> Option<i64> {
    let is_result = |term: &Int| *term == Int::Var(result);
    let how_many =
        |items: &[Int], test: &dyn Fn(i64) -> bool| items.iter().filter(|&&item| test(at.int(item))).count() as i64;
    match definition {
        Constraint::BoolToInt(flag, _) => Some(at.bool(*flag).into()),
        Constraint::Arithmetic { operator, left, right, .. } => {
            operator.apply(at.int(*left), at.int(*right))?.try_into().ok()
        }
        Constraint::Abs { value, .. } => at.int(*value).checked_abs(),
        Constraint::Extremum { extreme: Extreme::Min, items, .. } => items.iter().map(|&item| at.int(item)).min(),
        Constraint::Extremum { items, .. } => items.iter().map(|&item| at.int(item)).max(),
        Constraint::IntElement { index, items, .. } => {
            Some(at.int(*items.get(usize::try_from(at.int(*index)).ok()?.checked_sub(1)?)?))
        }
        Constraint::Cardinality { set, .. } => at.set(set).len().try_into().ok(),
        Constraint::Overlap { left, right, .. } => at.set(left).intersection(at.set(right)).len().try_into().ok(),
        Constraint::Test(Predicate::Compare(left, Comparison::Eq, right), Control::Holds) => {
            Some(at.int(if is_result(left) { *right } else { *left }))
        }
        Constraint::Test(Predicate::Linear { weights, terms, total, .. }, Control::Holds) => {
            let add = |sum: i64, (&term, weight): (&Int, &i64)| sum.checked_add(weight.checked_mul(at.int(term))?);
            let excess = terms.iter().zip(&**weights).try_fold(at.int(*total).checked_neg()?, add)?;
            excess.checked_mul(terms.iter().position(is_result).map_or(1, |place| -weights[place]))
        }
        Constraint::Test(Predicate::BoolLinear { weights, terms, .. }, Control::Holds) => terms
            .iter()
            .zip(&**weights)
            .filter(|entry| at.bool(*entry.0))
            .try_fold(0i64, |sum, entry| sum.checked_add(*entry.1)),
        Constraint::IntGlobal(global) => match &**global {
            IntGlobal::Count { items, value, .. } => Some(how_many(items, &|own| own == at.int(*value))),
            IntGlobal::Among { items, values, .. } => Some(how_many(items, &|own| values.contains(own))),
            IntGlobal::Cardinality { items, counts } => {
                let (value, _) = counts.iter().find(|entry| entry.1.term().is_some_and(is_result))?;
                Some(how_many(items, &|own| own == *value))
            }
            _ => None,
        },
        _ => None,
    }
}

/// The variables that a smaller model has taken over from a larger one.
pub struct Renumbering {
    /// Each as it is in the larger model, and as it is in the smaller.
    pub pairs: Vec<(Variable, Variable)>,
    images: PerVariable<Option<Variable>>,
}

impl Renumbering {
    /// Declares in `smaller` those variables of `larger` that are `chosen`.
    pub fn declare(smaller: &mut Model, larger: &Model, is_chosen: impl Fn(Variable) -> bool) -> Self {
        let mut renumbering = Self { pairs: Vec::new(), images: PerVariable::filled(larger, None) };
        for variable in variables(larger).filter(|&variable| is_chosen(variable)) {
            let image = match variable {
                Variable::Int(id) => smaller.new_int(larger.ints[id.index()].clone()).variable(),
                Variable::Bool(_) => smaller.new_bool().variable(),
                Variable::Set(id) => smaller.new_set(larger.sets[id.index()].clone()).variable(),
            };
            renumbering.images[variable] = image;
            renumbering.pairs.extend(image.map(|image| (variable, image)));
        }
        renumbering
    }

    /// Copies the values of the smaller model to the larger.
    pub fn copy_back(&self, values: &Assignment, larger: &mut Partial) {
        self.pairs.iter().for_each(|&(variable, image)| larger.copy(variable, image, values));
    }
}

impl Images for Renumbering {
    fn int(&self, id: IntId) -> Option<Int> {
        if let Variable::Int(image) = self.images[Variable::Int(id)]? { Some(Int::Var(image)) } else { None }
    }

    fn bool(&self, id: BoolId) -> Option<Bool> {
        if let Variable::Bool(image) = self.images[Variable::Bool(id)]? { Some(Bool::Var(image)) } else { None }
    }

    fn set(&self, id: SetId) -> Option<Set> {
        if let Variable::Set(image) = self.images[Variable::Set(id)]? { Some(Set::Var(image)) } else { None }
    }
}

/// Renumbers the variables that are taken over, and replaces the others by their values.
struct Replacement<'r> {
    renumbering: &'r Renumbering,
    values: &'r Assignment,
}

impl Images for Replacement<'_> {
    fn int(&self, id: IntId) -> Option<Int> {
        self.renumbering.int(id).or(Some(Int::Const(self.values.ints[id.index()])))
    }

    fn bool(&self, id: BoolId) -> Option<Bool> {
        self.renumbering.bool(id).or(Some(Bool::Const(self.values.bools[id.index()])))
    }

    fn set(&self, id: SetId) -> Option<Set> {
        self.renumbering.set(id).or_else(|| Some(Set::Const(self.values.sets[id.index()].clone().into())))
    }
}
