//! Which variables follow from the others in local search.
//!
//! Each variable that follows is one that search need not guess. So this goes further than the model's own
//! [`Definitions`], even where that could lose a solution, and it keeps the variables that have moves of their own.

use crate::model::{
    Comparison, Constraint, Control, Definitions, IndexedModel, Int, IntDomain, IntGlobal, Model, PerVariable,
    Predicate, Variable,
};

/// How much a variable deserves to be a decision.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Hidden,
    Listed,
    InPermutation,
    InCircuit,
}

/// A longer equation is a total, and no link of a chain.
const MAX_LINKED_TERMS: usize = 6;

struct Chooser<'a> {
    model: &'a Model,
    ranks: PerVariable<Rank>,
    definers: PerVariable<Option<u32>>,
}

pub fn for_local_search(indexed: &IndexedModel) -> Definitions {
    let model = indexed.model();
    let mut chooser =
        Chooser { model, ranks: PerVariable::filled(model, Rank::Hidden), definers: PerVariable::filled(model, None) };
    for (_, constraint) in indexed.constraints() {
        let (items, rank): (&[Int], _) = match constraint.unannotated() {
            Constraint::IntGlobal(global) => match &**global {
                IntGlobal::Circuit { successors, .. } => (successors, Rank::InCircuit),
                IntGlobal::AllDifferent { items, .. } => (items, Rank::InPermutation),
                _ => (&[], Rank::Hidden),
            },
            _ => (&[], Rank::Hidden),
        };
        items.iter().filter_map(Int::variable).for_each(|item| chooser.raise(item, rank));
        constraint.for_each_variable(|variable| {
            chooser.definers[variable] = indexed.definitions().of(variable).map(|number| number as u32);
            chooser.raise(variable, if indexed.is_listed(variable) { Rank::Listed } else { Rank::Hidden });
        });
    }
    indexed.constraints().for_each(|(number, constraint)| chooser.add_results(number as u32, constraint.unannotated()));
    for (number, constraint) in indexed.constraints() {
        if let Constraint::Test(Predicate::Linear { weights, terms, comparison: Comparison::Eq, .. }, Control::Holds) =
            constraint.unannotated()
        {
            chooser.solve_equation(number as u32, weights, terms);
        }
    }
    Definitions::acyclic(chooser.definers, indexed)
}

impl Chooser<'_> {
    fn raise(&mut self, variable: Variable, rank: Rank) {
        self.ranks[variable] = self.ranks[variable].max(rank);
    }

    fn add_results(&mut self, number: u32, constraint: &Constraint) {
        let results: Vec<Variable> = match constraint {
            // MiniZinc half-reifies only where a true flag never hurts.
            Constraint::Test(_, Control::If(flag)) => {
                flag.variable().filter(|&flag| self.ranks[flag] == Rank::Hidden).into_iter().collect()
            }
            Constraint::SetElement { result, .. } => result.variable().into_iter().collect(),
            Constraint::SetExtremum { result, .. } => result.variable().into_iter().collect(),
            Constraint::IntGlobal(global) => match &**global {
                IntGlobal::ArgExtremum { index, .. } => index.variable().into_iter().collect(),
                IntGlobal::Inverse { items, duals, .. } => {
                    let sides = [duals, items].map(|side| side.iter().filter_map(Int::variable).collect::<Vec<_>>());
                    let is_open = |side: &Vec<Variable>| side.iter().all(|&own| self.definers[own].is_none());
                    let rank = |side: &Vec<Variable>| side.iter().map(|&own| self.ranks[own]).max();
                    sides.into_iter().filter(is_open).min_by_key(rank).unwrap_or_default()
                }
                _ => return,
            },
            _ => return,
        };
        results.into_iter().for_each(|result| _ = self.definers[result].get_or_insert(number));
    }

    fn width(&self, variable: Variable) -> u64 {
        let Variable::Int(id) = variable else { return 1 };
        match &self.model.ints[id.index()] {
            IntDomain::Finite(values) => values.max().zip(values.min()).map_or(0, |(high, low)| high.abs_diff(low)),
            IntDomain::Unbounded => u64::MAX,
        }
    }

    /// The terms that are items of an array from which another term is picked, as in `load[next[i]] = load[i] + 1`.
    /// Which of those follows which depends on the decisions, so that is left to repairs.
    fn links(&self, terms: &[Int]) -> Vec<Variable> {
        let array = |term: &Int| match self.model.constraints[self.definers[term.variable()?]? as usize].unannotated() {
            Constraint::IntElement { items, .. } if terms.len() <= MAX_LINKED_TERMS => Some(items),
            _ => None,
        };
        let items = terms.iter().filter_map(array).flat_map(|items| terms.iter().filter(|&term| items.contains(term)));
        items.filter_map(Int::variable).collect()
    }

    /// Of two variables, the one of lower rank follows. Of more, the widest does, if it is far wider than the others.
    fn solve_equation(&mut self, number: u32, weights: &[i64], terms: &[Int]) {
        let unknowns = terms.iter().zip(weights).filter_map(|(term, weight)| Some((term.variable()?, *weight)));
        let links = self.links(terms);
        for &link in &links {
            self.definers[link].take_if(|definer| *definer == number);
        }
        let unknowns = unknowns.filter(|unknown| !links.contains(&unknown.0));
        let open: Vec<(Variable, i64)> =
            unknowns.filter(|&(own, _)| self.definers[own].is_none_or(|definer| definer == number)).collect();
        let is_objective = |own| self.model.objective.is_some_and(|objective| objective.value.variable() == Some(own));
        let chosen =
            match open[..] {
                _ if open.iter().any(|&(own, _)| is_objective(own)) => return,
                [a, b] if terms.len() == 2 && self.ranks[a.0] != self.ranks[b.0] => {
                    if self.ranks[a.0] < self.ranks[b.0] { a } else { b }
                }
                _ if open.iter().any(|&(own, _)| self.definers[own].is_some()) => return,
                _ => {
                    let Some(&widest) = open.iter().max_by_key(|&&(own, _)| self.width(own)) else { return };
                    let rivals = open.iter().filter(|&&(own, _)| self.width(own) > self.width(widest.0) / 2).count();
                    if rivals > 1 || self.ranks[widest.0] > Rank::Listed {
                        return;
                    }
                    widest
                }
            };
        if matches!(chosen.1, 1 | -1) {
            open.iter().for_each(|&(own, _)| self.definers[own] = (own == chosen.0).then_some(number));
        }
    }
}
