//! Booleans and 0/1 integers that say whether some sets hold some elements.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::model::{
    Arithmetic, Bool, Constraint, Control, IndexedModel, Int, IntDomain, Model, Predicate, Set, SetId, SetRelation,
    Variable,
};
use crate::presolve::Presolved;
use crate::presolve::eliminated::Definition;

/// Bounds the recursion through definitions, so that no model can overflow the stack.
const MAX_DEPTH: usize = 32;

/// Each set holds its element. Sorted, without repeats and not empty.
pub type Conjunction = Rc<[(SetId, i64)]>;

pub struct Indicators {
    /// By variable that has a suitable definition: the number of that constraint, and what the variable means.
    meanings: FxHashMap<Variable, (usize, Option<Conjunction>)>,
    max_memberships: usize,
}

/// The variable that `constraint` defines, if that could be a conjunction of memberships.
fn indicator_of(constraint: &Constraint) -> Option<Variable> {
    match constraint {
        Constraint::Test(Predicate::Member(..) | Predicate::SetCompare(..) | Predicate::All(_), Control::Iff(flag)) => {
            flag.variable()
        }
        Constraint::BoolToInt(_, result) | Constraint::Arithmetic { operator: Arithmetic::Times, result, .. } => {
            result.variable()
        }
        _ => None,
    }
}

impl Indicators {
    pub fn find(model: &Model, context: &Context) -> Self {
        let max_memberships = context.tuning.presolve.max_conjoined_memberships;
        let mut indicators = Self { meanings: FxHashMap::default(), max_memberships };
        if model
            .constraints
            .iter()
            .any(|test| matches!(test, Constraint::Test(p, _) if indicators.memberships(p).is_some()))
        {
            let indexed = IndexedModel::of(model);
            for variable in model.constraints.iter().filter_map(indicator_of).take_while(|_| !context.stop.is_stopped())
            {
                indicators.resolve(&indexed, variable, 0);
            }
        }
        indicators
    }

    pub fn is_empty(&self) -> bool {
        self.meanings.is_empty()
    }

    /// What is true exactly when the variable is true or 1.
    pub fn meaning(&self, variable: Option<Variable>) -> Option<&Conjunction> {
        self.meanings.get(&variable?)?.1.as_ref()
    }

    fn resolve(&mut self, model: &IndexedModel, variable: Variable, depth: usize) -> Option<Conjunction> {
        if let Some((_, known)) = self.meanings.get(&variable) {
            return known.clone();
        }
        let mut definers = model.definers(variable).filter(|_| depth < MAX_DEPTH);
        let (number, definition) = definers.find(|definer| indicator_of(definer.1).is_some())?;
        // A cycle of definitions ends here, without a meaning.
        self.meanings.insert(variable, (number, None));
        let mut all = |parts: &mut dyn Iterator<Item = Option<Variable>>| {
            let parts: Vec<_> = parts.map(|part| self.resolve(model, part?, depth + 1)).collect::<Option<_>>()?;
            self.conjoin(parts.into_iter().map(Some))
        };
        let meaning = match definition {
            Constraint::Test(Predicate::All(parts), _) => all(&mut parts.iter().map(Bool::variable)),
            Constraint::Test(predicate, _) => self.memberships(predicate),
            Constraint::BoolToInt(flag, _) => all(&mut [flag.variable()].into_iter()),
            Constraint::Arithmetic { left, right, .. } => all(&mut [left, right].into_iter().map(Int::variable)),
            _ => None,
        };
        self.meanings.insert(variable, (number, meaning.clone()));
        meaning
    }

    /// Removes the constraints that `is_kept` marks false, and eliminates the indicators that only they needed.
    pub fn remove_restated(&self, presolved: &mut Presolved, is_kept: &[bool]) {
        let mut model = IndexedModel::new(std::mem::take(&mut presolved.model));
        let mut released = Vec::new();
        for number in (0..is_kept.len()).filter(|&number| !is_kept[number]) {
            model.model().constraints[number].for_each_variable(|variable| released.push(variable));
            model.remove(number);
        }
        let (mut flags, zero) = (Vec::new(), IntDomain::interval(0, 0));
        while let Some(variable) = released.pop() {
            let Some(&(number, Some(_))) = self.meanings.get(&variable) else { continue };
            let Some(constraint) = model.constraint(number).filter(|_| model.is_hidden_with(variable, 1)) else {
                continue;
            };
            let definition = match (variable, constraint) {
                (Variable::Bool(result), Constraint::Test(predicate, _)) => {
                    flags.push(Bool::Var(result));
                    Definition::Truth { result, test: Constraint::Test(predicate.clone(), Control::Holds) }
                }
                // A narrower domain is a constraint of its own.
                (Variable::Int(id), _) if !(0..=1).all(|value| model.model().ints[id.index()].contains(value)) => {
                    continue;
                }
                (Variable::Int(result), &Constraint::BoolToInt(flag, _)) => Definition::ZeroOne { result, flag },
                (Variable::Int(_), Constraint::Arithmetic { .. }) => {
                    Definition::Function { result: variable, constraint: constraint.clone() }
                }
                _ => continue,
            };
            constraint.for_each_variable(|part| released.push(part));
            model.remove(number);
            if let Variable::Int(id) = variable {
                model.set_domain(id, zero.clone());
            }
            presolved.eliminated.push(definition);
        }
        // Booleans have no domain to hold their dummy value.
        if !flags.is_empty() {
            model.add(Constraint::fixing(flags.into(), true));
        }
        presolved.model = model.into_model();
    }

    fn memberships(&self, predicate: &Predicate) -> Option<Conjunction> {
        match predicate {
            Predicate::Member(Int::Const(element), Set::Var(set)) => Some([(*set, *element)].into()),
            Predicate::SetCompare(Set::Const(elements), SetRelation::Subset, Set::Var(set)) => {
                let fits = (1..=self.max_memberships as u128).contains(&elements.len());
                fits.then(|| elements.iter().map(|element| (*set, element)).collect())
            }
            _ => None,
        }
    }

    /// The conjunction of all `parts`. `None` if one of them is missing, or if it is empty or too long.
    pub fn conjoin(&self, parts: impl Iterator<Item = Option<Conjunction>>) -> Option<Conjunction> {
        let mut all = Vec::new();
        for part in parts {
            all.extend_from_slice(&part?);
        }
        all.sort_unstable();
        all.dedup();
        (1..=self.max_memberships).contains(&all.len()).then(|| all.into())
    }
}
