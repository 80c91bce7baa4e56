//! Which constraint computes which variable.
//!
//! [`Constraint::for_each_definable`] says what a constraint could define, and [`Definitions`] chooses among those so
//! that there is no cycle. MiniZinc's `defines_var` is not trusted. A definition need not be total: its constraint, and
//! the declared domain of the variable, may still restrict the other variables.

use super::{
    Bool, Comparison, Constraint, Control, IndexedModel, Int, IntDomain, IntGlobal, PerVariable, Predicate, Set,
    SetGlobal, Variable,
};

impl Constraint {
    /// The constraint without the annotations that say how to propagate it.
    pub fn unannotated(&self) -> &Self {
        if let Self::Annotated(_, inner) | Self::Diagram(_, inner) = self { inner } else { self }
    }

    /// Visits the variables that are functions of its other terms. The same variable may be among those terms.
    pub fn for_each_definable(&self, visit: &mut dyn FnMut(Variable)) {
        self.for_each_result(visit);
        self.for_each_unknown(&mut |variable, is_solvable| {
            if is_solvable {
                visit(variable);
            }
        });
        if let Self::SetGlobal(global) = self
            && let SetGlobal::Indicators { flags, .. } = &**global
        {
            flags.iter().filter_map(Bool::variable).for_each(visit);
        }
    }

    /// Visits the results of a constraint that is written as a function.
    fn for_each_result(&self, visit: &mut dyn FnMut(Variable)) {
        let result = match self.unannotated() {
            Self::Test(_, Control::Iff(result)) | Self::BoolElement { result, .. } => result.variable(),
            Self::BoolToInt(_, result)
            | Self::Arithmetic { result, .. }
            | Self::Abs { result, .. }
            | Self::Extremum { result, .. }
            | Self::IntElement { result, .. }
            | Self::Cardinality { size: result, .. } => result.variable(),
            Self::SetOperation { result, .. } => result.variable(),
            Self::Overlap { size, .. } => size.term().and_then(Int::variable),
            Self::SetGlobal(global) => match &**global {
                SetGlobal::WeightedSum { total, .. } => total.variable(),
                SetGlobal::Union { result, .. }
                | SetGlobal::Intersection { result, .. }
                | SetGlobal::Partition { whole: result, .. }
                | SetGlobal::Indicators { set: result, .. } => result.variable(),
                SetGlobal::IntChannel { sets, .. } => return sets.iter().filter_map(Set::variable).for_each(visit),
                _ => None,
            },
            Self::IntGlobal(global) => match &**global {
                IntGlobal::Count { count, .. } | IntGlobal::Among { count, .. } | IntGlobal::NValue { count, .. } => {
                    count.variable()
                }
                IntGlobal::Cardinality { counts, .. } => {
                    return counts.iter().filter_map(|entry| entry.1.term()?.variable()).for_each(visit);
                }
                IntGlobal::BinPacking { loads, .. } => {
                    return loads.iter().filter_map(|load| load.term()?.variable()).for_each(visit);
                }
                _ => None,
            },
            _ => None,
        };
        result.into_iter().for_each(visit);
    }

    /// Visits the variables of an equation, each with whether the equation can be solved for it.
    fn for_each_unknown(&self, visit: &mut dyn FnMut(Variable, bool)) {
        let Self::Test(predicate, Control::Holds) = self.unannotated() else { return };
        let mut visit = |term: Option<Variable>, is_solvable| term.into_iter().for_each(|own| visit(own, is_solvable));
        match predicate {
            Predicate::Compare(left, Comparison::Eq, right) => {
                visit(left.variable(), true);
                visit(right.variable(), true);
            }
            Predicate::BoolCompare(left, Comparison::Eq | Comparison::Ne, right) => {
                visit(left.variable(), true);
                visit(right.variable(), true);
            }
            Predicate::Linear { weights, terms, comparison: Comparison::Eq, total } => {
                terms
                    .iter()
                    .zip(&**weights)
                    .for_each(|(term, weight)| visit(term.variable(), matches!(weight, 1 | -1)));
                visit(total.variable(), true);
            }
            Predicate::BoolLinear { terms, comparison: Comparison::Eq, total, .. } => {
                terms.iter().for_each(|term| visit(term.variable(), false));
                visit(total.variable(), true);
            }
            _ => {}
        }
    }
}

/// At most one definition for each variable, such that none depends on itself.
#[derive(Clone)]
pub struct Definitions {
    by_variable: PerVariable<Option<u32>>,
    order: Vec<usize>,
}

impl Definitions {
    pub(super) fn choose(indexed: &IndexedModel) -> Self {
        let mut definitions = Self { by_variable: PerVariable::filled(indexed.model(), None), order: Vec::new() };
        let (mut results, mut mentions) = (Vec::new(), PerVariable::filled(indexed.model(), 0));
        for (number, constraint) in indexed.constraints() {
            results.clear();
            constraint.for_each_result(&mut |result| results.push(result));
            definitions.claim(&results, (number, constraint), &mut mentions);
        }
        definitions.solve_equations(indexed, &mut mentions);
        definitions.sort(indexed);
        definitions
    }

    /// Takes the numbers of the defining constraints as they are given, except where that would close a cycle.
    pub fn acyclic(by_variable: PerVariable<Option<u32>>, indexed: &IndexedModel) -> Self {
        let mut definitions = Self { by_variable, order: Vec::new() };
        definitions.sort(indexed);
        definitions
    }

    /// The number of the constraint that defines `variable`.
    pub fn of(&self, variable: Variable) -> Option<usize> {
        self.by_variable[variable].map(|number| number as usize)
    }

    /// The numbers of all constraints, each after those that define its other variables.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Gives a constraint those of `results` that are still undefined and that it mentions only once. `mentions` is
    /// scratch space.
    fn claim(&mut self, results: &[Variable], definer: (usize, &Constraint), mentions: &mut PerVariable<u8>) {
        if !results.is_empty() {
            results.iter().for_each(|&result| mentions[result] = 0);
            definer.1.for_each_variable(|variable| mentions[variable] = mentions[variable].saturating_add(1));
        }
        for &result in results.iter().filter(|&&result| mentions[result] == 1) {
            self.by_variable[result].get_or_insert(definer.0 as u32);
        }
    }

    /// An equation defines the objective, or else its widest unsearched variable. If several are equally good, as in
    /// `sum(x) = k`, it is a constraint on them and defines nothing.
    fn solve_equations(&mut self, indexed: &IndexedModel, mentions: &mut PerVariable<u8>) {
        let model = indexed.model();
        let mut is_searched = PerVariable::filled(model, false);
        model.plan.branchings.iter().for_each(|phase| phase.terms.for_each_variable(|v| is_searched[v] = true));
        let objective = model.objective.and_then(|objective| objective.value.variable());
        let width = |variable| match variable {
            Variable::Int(id) => match &model.ints[id.index()] {
                IntDomain::Finite(values) => values.max().zip(values.min()).map_or(0, |(high, low)| high.abs_diff(low)),
                IntDomain::Unbounded => u64::MAX,
            },
            _ => 1,
        };
        let mut unknowns = Vec::new();
        for (number, constraint) in indexed.constraints() {
            unknowns.clear();
            constraint.for_each_unknown(&mut |variable, is_solvable| unknowns.push((variable, is_solvable)));
            let open = unknowns.iter().filter(|unknown| self.of(unknown.0).is_none());
            let merit = |variable| (Some(variable) == objective, !is_searched[variable], width(variable));
            let solvable = open.clone().filter(|unknown| unknown.1).map(|unknown| unknown.0);
            let Some(best) = solvable.max_by_key(|&variable| merit(variable)) else { continue };
            let equals = open.filter(|unknown| merit(unknown.0) >= merit(best)).count();
            if unknowns.len() <= 2 || (equals == 1 && (merit(best).0 || merit(best).1)) {
                self.claim(&[best], (number, constraint), mentions);
            }
        }
    }

    /// Orders the constraints by a depth-first search. The variable that closes a cycle loses its definition.
    fn sort(&mut self, indexed: &IndexedModel) {
        let constraints = &indexed.model().constraints;
        let (mut is_seen, mut is_done) = (vec![false; constraints.len()], vec![false; constraints.len()]);
        // The constraints on the path, each with where its variables start among those that are still to be followed.
        let (mut path, mut variables) = (Vec::new(), Vec::new());
        for (root, _) in indexed.constraints() {
            let mut next = Some(root).filter(|&root| !is_seen[root]);
            loop {
                if let Some(number) = next.take() {
                    is_seen[number] = true;
                    path.push((number, variables.len()));
                    constraints[number].for_each_variable(|variable| variables.push(variable));
                }
                let Some(&(number, start)) = path.last() else { break };
                let Some(variable) = (variables.len() > start).then(|| variables.pop()).flatten() else {
                    is_done[number] = true;
                    self.order.push(number);
                    path.pop();
                    continue;
                };
                match self.of(variable).filter(|&other| other != number && !is_done[other]) {
                    Some(other) if is_seen[other] => self.by_variable[variable] = None,
                    other => next = other,
                }
            }
        }
    }
}
