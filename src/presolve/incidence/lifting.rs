//! Rewrites a model around set variables for its design, with the same solutions.
//!
//! The constraints that the design implies are dropped, and so are the variables that only they needed. A variable
//! that something else still needs stays, tied to the sets. The dropped ones are computed again for each solution.

use std::sync::Arc;

use super::cells::{Cells, Holder};
use super::form::Atom;
use super::{Recognition, Spelling};
use crate::context::IncidenceTuning;
use crate::designs::DesignSets;
use crate::designs::Matrix;
use crate::model::{
    Assignment, Bool, Comparison, Constraint, Control, Definitions, HasTerms, Images, IndexedModel, Int, Model, Output,
    PerVariable, Predicate, SearchPlan, Set, Shape, Substitution, Terms, Variable,
};
use crate::presolve::partial::{Partial, Renumbering};
use crate::presolve::{Request, Symmetry};

pub struct Lifted {
    pub model: Model,
    pub sets: DesignSets,
    renumbering: Renumbering,
    /// Whether the design is all that is left.
    pub is_pure: bool,
}

/// The variables and constraints that stay.
struct Survivors<'m> {
    model: &'m Model,
    definitions: &'m Definitions,
    has_variable: PerVariable<bool>,
    has_constraint: Vec<bool>,
    pending: Vec<Variable>,
}

impl Survivors<'_> {
    fn keep_constraint(&mut self, number: usize) {
        if !std::mem::replace(&mut self.has_constraint[number], true) {
            self.model.constraints[number].for_each_variable(|variable| self.pending.push(variable));
        }
    }

    /// Keeps the pending variables, with their definitions.
    fn settle(&mut self) {
        while let Some(variable) = self.pending.pop() {
            if !std::mem::replace(&mut self.has_variable[variable], true) {
                self.definitions.of(variable).into_iter().for_each(|number| self.keep_constraint(number));
            }
        }
    }
}

impl Recognition {
    /// `None` if that would gain nothing. Where it may break symmetry, it also fixes the design's first round.
    pub fn lift(&mut self, model: &Model, request: Request, tuning: &IncidenceTuning) -> Option<Lifted> {
        let (Spelling::Cells(cells), true) = (&self.spelling, self.is_possible && self.is_rule_replaced) else {
            return None;
        };
        let plan = if request.is_free { SearchPlan::default() } else { model.plan.clone() };
        let survivors = self.survivors(model, cells, &plan, request);
        let stays = |holder: &&Holder| holder.variables.iter().any(|&variable| survivors.has_variable[variable]);
        if cells.holders.iter().filter(stays).any(|holder| matches!(holder.variables[..], [Variable::Set(_)])) {
            // Tying new sets to the modeller's own would only double them.
            return None;
        }

        let constraints =
            model.constraints.iter().zip(&survivors.has_constraint).filter(|own| *own.1).map(|own| own.0.clone());
        let mut lifted =
            Model { constraints: constraints.collect(), objective: model.objective, plan, ..Model::default() };
        if 100 * lifted.constraints.len() > tuning.most_kept_percent * model.constraints.len() {
            return None;
        }
        let renumbering = Renumbering::declare(&mut lifted, model, |variable| survivors.has_variable[variable]);
        lifted.substitute(&mut Substitution::new(&renumbering));
        let is_pure = renumbering.pairs.is_empty() && lifted.constraints.is_empty();
        let staying: Vec<&Holder> = cells.holders.iter().filter(stays).collect();
        if is_pure && request.symmetry == Symmetry::Auto && !request.enumerates {
            self.design.fix_first_round();
        }
        let sets = self.design.add_to(&mut lifted);
        for holder in staying {
            tie(holder, &sets, &renumbering, &mut lifted)?;
        }
        show_survivors(model, &renumbering, &mut lifted);
        // Unless all of the matrix is shown, two of its values could look like one solution.
        let mut is_shown = PerVariable::filled(model, false);
        model.outputs.iter().for_each(|output| output.terms.for_each_variable(|variable| is_shown[variable] = true));
        let is_matrix_shown = cells.holder_of.keys().all(|&variable| is_shown[variable]);
        (is_matrix_shown || !request.enumerates).then_some(Lifted { model: lifted, sets, renumbering, is_pure })
    }

    fn survivors<'m>(&'m self, model: &'m Model, cells: &Cells, plan: &SearchPlan, request: Request) -> Survivors<'m> {
        let (has_variable, has_constraint) = (PerVariable::filled(model, false), vec![false; model.constraints.len()]);
        let definitions = &self.definitions;
        let mut survivors =
            Survivors { model, definitions, has_variable, has_constraint, pending: self.kept_variables.clone() };
        self.kept_constraints.iter().for_each(|&number| survivors.keep_constraint(number));
        let pending = &mut survivors.pending;
        pending.extend(model.objective.and_then(|objective| objective.value.variable()));
        plan.visit_variables(&mut |variable| pending.push(variable));
        let undecided = cells.holders.iter().filter(|holder| !holder.is_decided_by_entries(model));
        pending.extend(undecided.flat_map(|holder| &holder.variables));
        // What the sets cannot restore must stay: a free variable, or a shown one that might depend on it.
        let is_free =
            |variable: &Variable| definitions.of(*variable).is_none() && !cells.holder_of.contains_key(variable);
        pending.extend(crate::presolve::partial::variables(model).filter(is_free));
        if request.enumerates && crate::presolve::partial::variables(model).any(|variable| is_free(&variable)) {
            let mut keep = |variable| pending.extend(definitions.of(variable).map(|_| variable));
            model.outputs.iter().for_each(|output| output.terms.for_each_variable(&mut keep));
        }
        survivors.settle();
        survivors
    }

    /// The solution of the model as it was read that a solution of `lifted` stands for.
    pub fn restore(&self, model: &Model, lifted: &Lifted, values: &Assignment) -> Assignment {
        let mut partial = Partial::empty(model);
        if let Spelling::Cells(cells) = &self.spelling {
            cells.write(&lifted.sets.matrix(values), model, &mut partial);
        }
        lifted.renumbering.copy_back(values, &mut partial);
        partial.follow(model, &self.definitions);
        partial.values
    }

    /// The reverse of [`restore`](Self::restore).
    pub fn raise(&self, lifted: &Lifted, values: &Assignment) -> Assignment {
        let mut partial = Partial::empty(&lifted.model);
        lifted.renumbering.pairs.iter().for_each(|&(variable, image)| partial.copy(image, variable, values));
        let matrix = self.matrix_of(values);
        for (line, set) in lifted.sets.sets.iter().enumerate() {
            if let Set::Var(id) = *set {
                (partial.values.sets[id.index()], partial.is_known[Variable::Set(id)]) =
                    (lifted.sets.value(line, &matrix), true);
            }
        }
        partial.follow(&lifted.model, IndexedModel::of(&lifted.model).definitions());
        partial.values
    }

    fn matrix_of(&self, values: &Assignment) -> Matrix {
        let mut matrix: Matrix =
            self.design.known.iter().map(|block| block.iter().map(|&own| own == Some(true)).collect()).collect();
        let Spelling::Cells(cells) = &self.spelling else { return matrix };
        for holder in &cells.holders {
            let has = |value: i64| {
                holder.variables.iter().any(|own| matches!(own, Variable::Int(id) if values.ints[id.index()] == value))
            };
            for &((block, point), atom) in &holder.entries {
                matrix[block][point] = match atom {
                    Atom::Flag(id, truth) => values.bools[id.index()] == truth,
                    Atom::Member(id, element, truth) => values.sets[id.index()].contains(element) == truth,
                    Atom::Equals(_, value) | Atom::Holds(_, value) => has(value),
                    Atom::AtLeast(..) | Atom::Value(_) => false,
                };
            }
        }
        matrix
    }
}

/// Makes each entry of `holder` true exactly when the sets say so.
fn tie(holder: &Holder, sets: &DesignSets, renumbering: &Renumbering, lifted: &mut Model) -> Option<()> {
    for &((block, point), atom) in &holder.entries {
        let reify = |lifted: &mut Model, test: Predicate| {
            let flag = lifted.new_bool();
            lifted.constraints.push(Constraint::Test(test, Control::Iff(flag)));
            flag
        };
        let equals = |variable: &Variable, value: i64| {
            let Variable::Int(id) = *variable else { return None };
            Some(Predicate::Compare(renumbering.int(id)?, Comparison::Eq, Int::Const(value)))
        };
        let test = match atom {
            Atom::Flag(id, true) => {
                lifted
                    .constraints
                    .push(Constraint::Test(sets.entry(block, point), Control::Iff(renumbering.bool(id)?)));
                continue;
            }
            Atom::Flag(id, false) => Predicate::BoolCompare(renumbering.bool(id)?, Comparison::Eq, Bool::Const(false)),
            Atom::Equals(_, value) => equals(&holder.variables[0], value)?,
            Atom::Holds(_, value) => {
                let tests: Vec<Predicate> =
                    holder.variables.iter().map(|own| equals(own, value)).collect::<Option<_>>()?;
                Predicate::Clause {
                    positive: tests.into_iter().map(|test| reify(lifted, test)).collect(),
                    negative: Arc::default(),
                }
            }
            Atom::Member(..) | Atom::AtLeast(..) | Atom::Value(_) => return None,
        };
        let flag = reify(lifted, sets.entry(block, point));
        lifted.constraints.push(Constraint::Test(test, Control::Iff(flag)));
    }
    Some(())
}

fn show_survivors(model: &Model, renumbering: &Renumbering, lifted: &mut Model) {
    let (mut ints, mut bools, mut sets) = (Vec::new(), Vec::new(), Vec::new());
    for output in &model.outputs {
        output.terms.for_each_variable(|variable| match variable {
            Variable::Int(id) => ints.extend(renumbering.int(id)),
            Variable::Bool(id) => bools.extend(renumbering.bool(id)),
            Variable::Set(id) => sets.extend(renumbering.set(id)),
        });
    }
    let terms = [Terms::Ints(ints.into()), Terms::Bools(bools.into()), Terms::Sets(sets.into())];
    lifted.outputs.extend(terms.map(|terms| Output {
        name: "the other variables".into(),
        shape: Shape::List,
        terms,
        floats: None,
    }));
}
