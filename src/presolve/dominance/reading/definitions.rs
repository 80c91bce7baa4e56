//! Which constraint computes which variable, and an order in which they can.
//!
//! `defines_var` is not trusted. Any acyclic choice is sound, because a constraint that defines
//! nothing remains a goal, and so does the declared domain of each defined variable.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{
    Comparison, Constraint, Control, Int, IntDomain, IntGlobal, Model, Predicate, Set, SetGlobal, Variable,
};

pub struct Definitions {
    pub by_variable: FxHashMap<Variable, usize>,
    /// All constraints, each after those that define its other variables.
    pub order: Vec<usize>,
}

pub fn bare(constraint: &Constraint) -> &Constraint {
    if let Constraint::Annotated(_, inner) | Constraint::Diagram(_, inner) = constraint { inner } else { constraint }
}

pub fn variables_of(constraint: &Constraint) -> Vec<Variable> {
    let mut variables = Vec::new();
    constraint.for_each_variable(|variable| variables.push(variable));
    variables
}

/// The variables that a constraint other than an equation makes functions of its others.
fn results(constraint: &Constraint) -> Vec<Variable> {
    let result = match bare(constraint) {
        Constraint::Test(_, Control::Iff(result)) | Constraint::BoolElement { result, .. } => result.variable(),
        Constraint::BoolToInt(_, result)
        | Constraint::Arithmetic { result, .. }
        | Constraint::Abs { result, .. }
        | Constraint::Extremum { result, .. }
        | Constraint::IntElement { result, .. }
        | Constraint::Cardinality { size: result, .. } => result.variable(),
        Constraint::SetOperation { result, .. } => result.variable(),
        Constraint::Overlap { size, .. } => size.term().and_then(Int::variable),
        Constraint::SetGlobal(global) => match &**global {
            SetGlobal::WeightedSum { total, .. } => total.variable(),
            SetGlobal::Union { result, .. }
            | SetGlobal::Intersection { result, .. }
            | SetGlobal::Partition { whole: result, .. }
            | SetGlobal::Indicators { set: result, .. } => result.variable(),
            SetGlobal::IntChannel { sets, .. } => return sets.iter().filter_map(Set::variable).collect(),
            _ => None,
        },
        Constraint::IntGlobal(global) => match &**global {
            IntGlobal::Count { count, .. } | IntGlobal::Among { count, .. } | IntGlobal::NValue { count, .. } => {
                count.variable()
            }
            IntGlobal::Cardinality { counts, .. } => {
                return counts.iter().filter_map(|entry| entry.1.term()?.variable()).collect();
            }
            IntGlobal::BinPacking { loads, .. } => {
                return loads.iter().filter_map(|load| load.term()?.variable()).collect();
            }
            _ => None,
        },
        _ => None,
    };
    result.into_iter().collect()
}

/// The variables of an equation, each with whether it can be solved for.
fn unknowns(constraint: &Constraint) -> Vec<(Variable, bool)> {
    let Constraint::Test(predicate, Control::Holds) = bare(constraint) else { return Vec::new() };
    let unknowns = match predicate {
        Predicate::Compare(left, Comparison::Eq, right) => vec![(left.variable(), true), (right.variable(), true)],
        Predicate::BoolCompare(left, Comparison::Eq | Comparison::Ne, right) => {
            vec![(left.variable(), true), (right.variable(), true)]
        }
        Predicate::Linear { weights, terms, comparison: Comparison::Eq, total } => {
            let terms = terms.iter().zip(&**weights).map(|(term, weight)| (term.variable(), matches!(weight, 1 | -1)));
            terms.chain([(total.variable(), true)]).collect()
        }
        Predicate::BoolLinear { terms, comparison: Comparison::Eq, total, .. } => {
            terms.iter().map(|term| (term.variable(), false)).chain([(total.variable(), true)]).collect()
        }
        _ => Vec::new(),
    };
    unknowns.into_iter().filter_map(|(variable, is_unit)| Some((variable?, is_unit))).collect()
}

impl Definitions {
    pub fn find(model: &Model) -> Self {
        let mut definitions = Self { by_variable: FxHashMap::default(), order: Vec::new() };
        for (index, constraint) in model.constraints.iter().enumerate() {
            definitions.claim(results(constraint), constraint, index);
        }
        definitions.solve_equations(model);
        definitions.sort(model);
        definitions
    }

    /// Gives `constraint` those of `results` that are still undefined and that it mentions only once.
    fn claim(&mut self, results: Vec<Variable>, constraint: &Constraint, index: usize) {
        for result in results {
            let mut occurrences = 0;
            constraint.for_each_variable(|variable| occurrences += usize::from(variable == result));
            if occurrences == 1 {
                self.by_variable.entry(result).or_insert(index);
            }
        }
    }

    /// An equation defines the objective, or else its widest unsearched variable. One among many
    /// equals is left alone, as in `sum(x) = k`.
    fn solve_equations(&mut self, model: &Model) {
        let mut searched = FxHashSet::default();
        model.plan.branchings.iter().for_each(|phase| phase.terms.for_each_variable(|v| _ = searched.insert(v)));
        let objective = model.objective.and_then(|objective| objective.value.variable());
        let width = |variable| match variable {
            Variable::Int(id) => match &model.ints[id.index()] {
                IntDomain::Finite(values) => values.max().zip(values.min()).map_or(0, |(high, low)| high.abs_diff(low)),
                IntDomain::Unbounded => u64::MAX,
            },
            _ => 1,
        };
        for (index, constraint) in model.constraints.iter().enumerate() {
            let unknowns = unknowns(constraint);
            let open = unknowns.iter().filter(|(variable, _)| !self.by_variable.contains_key(variable));
            let merit = |variable| (Some(variable) == objective, !searched.contains(&variable), width(variable));
            let solvable = open.clone().filter(|unknown| unknown.1).map(|unknown| unknown.0);
            let Some(best) = solvable.max_by_key(|&variable| merit(variable)) else { continue };
            let equals = open.filter(|unknown| merit(unknown.0) >= merit(best)).count();
            if unknowns.len() <= 2 || (equals == 1 && (merit(best).0 || merit(best).1)) {
                self.claim(vec![best], constraint, index);
            }
        }
    }

    /// A depth-first search. The variable that closes a cycle loses its definition.
    fn sort(&mut self, model: &Model) {
        let (mut is_seen, mut is_done) = (vec![false; model.constraints.len()], vec![false; model.constraints.len()]);
        let mut path = Vec::new();
        for root in 0..model.constraints.len() {
            if !std::mem::replace(&mut is_seen[root], true) {
                path.push((root, variables_of(&model.constraints[root])));
            }
            while let Some((index, variables)) = path.last_mut() {
                let Some(variable) = variables.pop() else {
                    is_done[*index] = true;
                    self.order.push(*index);
                    path.pop();
                    continue;
                };
                match self.by_variable.get(&variable).copied().filter(|&other| other != *index && !is_done[other]) {
                    Some(other) if is_seen[other] => _ = self.by_variable.remove(&variable),
                    Some(other) => {
                        is_seen[other] = true;
                        path.push((other, variables_of(&model.constraints[other])));
                    }
                    None => {}
                }
            }
        }
    }
}
