//! Booleans and 0/1 integers that say whether some sets hold some elements.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::model::{
    Arithmetic, Bool, Constraint, Control, Int, IntDomain, Model, Occurrences, Predicate, Set, SetId, SetRelation,
    Variable,
};
use crate::presolve::Presolved;
use crate::presolve::eliminated::Definition;

const MAX_MEMBERSHIPS: usize = 32;
/// Bounds the recursion through definitions.
const MAX_DEPTH: usize = 32;

/// Each set holds its element. Sorted, without repeats and not empty.
pub type Conjunction = Rc<[(SetId, i64)]>;

pub struct Indicators {
    /// The index of a constraint that makes the variable a function of others.
    definitions: FxHashMap<Variable, usize>,
    meanings: FxHashMap<Variable, Option<Conjunction>>,
}

impl Indicators {
    pub fn find(model: &Model) -> Self {
        let mut indicators = Self { definitions: FxHashMap::default(), meanings: FxHashMap::default() };
        if !model.constraints.iter().any(|test| matches!(test, Constraint::Test(p, _) if memberships(p).is_some())) {
            return indicators;
        }
        let mut defined = Vec::new();
        for (index, constraint) in model.constraints.iter().enumerate() {
            let result = match constraint {
                Constraint::Test(
                    Predicate::Member(..) | Predicate::SetCompare(..) | Predicate::All(_),
                    Control::Iff(flag),
                ) => flag.variable(),
                Constraint::BoolToInt(_, result)
                | Constraint::Arithmetic { operator: Arithmetic::Times, result, .. } => result.variable(),
                _ => None,
            };
            if let Some(result) = result {
                indicators.definitions.entry(result).or_insert(index);
                defined.push(result);
            }
        }
        for variable in defined {
            indicators.resolve(model, variable, 0);
        }
        indicators
    }

    pub fn is_empty(&self) -> bool {
        self.meanings.is_empty()
    }

    /// What is true exactly when the variable is true or 1.
    pub fn meaning(&self, variable: Option<Variable>) -> Option<&Conjunction> {
        self.meanings.get(&variable?)?.as_ref()
    }

    fn resolve(&mut self, model: &Model, variable: Variable, depth: usize) -> Option<Conjunction> {
        if let Some(known) = self.meanings.get(&variable) {
            return known.clone();
        }
        let definition = &model.constraints[*self.definitions.get(&variable).filter(|_| depth < MAX_DEPTH)?];
        // A cycle of definitions ends here, without a meaning.
        self.meanings.insert(variable, None);
        let mut all = |parts: &mut dyn Iterator<Item = Option<Variable>>| {
            conjoin(parts.map(|part| self.resolve(model, part?, depth + 1)))
        };
        let meaning = match definition {
            Constraint::Test(Predicate::All(parts), _) => all(&mut parts.iter().map(Bool::variable)),
            Constraint::Test(predicate, _) => memberships(predicate),
            Constraint::BoolToInt(flag, _) => all(&mut [flag.variable()].into_iter()),
            Constraint::Arithmetic { left, right, .. } => all(&mut [left, right].into_iter().map(Int::variable)),
            _ => None,
        };
        self.meanings.insert(variable, meaning.clone());
        meaning
    }

    /// Eliminates the indicators that only the constraints marked false in `is_kept` needed, and
    /// marks their definitions too.
    pub fn eliminate_unused(&self, presolved: &mut Presolved, is_kept: &mut [bool]) {
        let model = presolved.model.to_mut();
        let uses = Occurrences::everywhere(model);
        let mut lost_uses: FxHashMap<Variable, u32> = FxHashMap::default();
        let mut released = Vec::new();
        for (constraint, _) in model.constraints.iter().zip(&*is_kept).filter(|entry| !entry.1) {
            constraint.for_each_variable(|variable| released.push(variable));
        }
        let (mut flags, zero) = (Vec::new(), IntDomain::interval(0, 0));
        while let Some(variable) = released.pop() {
            let lost = lost_uses.entry(variable).or_default();
            *lost += 1;
            if self.meaning(Some(variable)).is_none() || uses.of(variable) != *lost + 1 {
                continue;
            }
            let index = self.definitions[&variable];
            let definition = match (variable, &model.constraints[index]) {
                (Variable::Bool(result), Constraint::Test(predicate, _)) => {
                    flags.push(Bool::Var(result));
                    Definition::Truth { result, test: Constraint::Test(predicate.clone(), Control::Holds) }
                }
                // A narrower domain is a constraint of its own.
                (Variable::Int(id), _) if !(0..=1).all(|value| model.ints[id.index()].contains(value)) => continue,
                (Variable::Int(result), &Constraint::BoolToInt(flag, _)) => Definition::ZeroOne { result, flag },
                (Variable::Int(result), &Constraint::Arithmetic { left, right, .. }) => {
                    Definition::Product { result, factors: [left, right] }
                }
                _ => continue,
            };
            if let Variable::Int(id) = variable {
                model.ints[id.index()] = zero.clone();
            }
            presolved.eliminated.push(definition);
            is_kept[index] = false;
            model.constraints[index].for_each_variable(|part| released.extend((part != variable).then_some(part)));
        }
        // Booleans have no domain to hold their dummy value.
        if !flags.is_empty() {
            model.require(Predicate::All(flags.into()));
        }
    }
}

fn memberships(predicate: &Predicate) -> Option<Conjunction> {
    match predicate {
        Predicate::Member(Int::Const(element), Set::Var(set)) => Some([(*set, *element)].into()),
        Predicate::SetCompare(Set::Const(elements), SetRelation::Subset, Set::Var(set)) => (1..=MAX_MEMBERSHIPS
            as u128)
            .contains(&elements.len())
            .then(|| elements.iter().map(|element| (*set, element)).collect()),
        _ => None,
    }
}

pub fn conjoin(parts: impl Iterator<Item = Option<Conjunction>>) -> Option<Conjunction> {
    let mut all = Vec::new();
    for part in parts {
        all.extend_from_slice(&part?);
    }
    all.sort_unstable();
    all.dedup();
    (1..=MAX_MEMBERSHIPS).contains(&all.len()).then(|| all.into())
}
