//! The typed problem, and a plain evaluator of it.
//!
//! The reader builds a [`Model`], presolve rewrites it, and lowering turns it into propagators. `terms.rs` lists the
//! terms of each constraint for all of them, and an [`IndexedModel`] says where a variable occurs and what defines it.

mod checker;
mod constraint;
mod definitions;
mod evaluate;
mod floats;
mod formula;
mod graph;
mod index;
mod instance;
mod int_global;
mod lexleader;
mod literals;
mod occurrences;
mod plan;
mod set_global;
mod terms;
mod variable;

use std::sync::Arc;

pub use checker::Checker;
pub use constraint::{
    Arithmetic, Comparison, Constraint, Control, Count, Extreme, Predicate, SetConsistency, SetOperator, SetRelation,
    Strength,
};
pub use definitions::Definitions;
pub use evaluate::{Assignment, Violation};
pub use floats::{Continuum, Float, FloatBranching, FloatConstraint, FloatValues, Floats, Function, Level, TOLERANCE};
pub use formula::Formula;
pub use graph::{FlowCost, GraphShape, Subgraph};
pub use index::IndexedModel;
pub use instance::{Assumption, Goal, Instance, Number, Sources, Statement};
pub use int_global::{Automaton, Extent, IntGlobal, MddEdge, OptionalTask};
pub use lexleader::{EntryFunction, Lexleader, Matrix, RowSum, RowSums, ValueSymmetry};
pub use literals::{Fact, Literal};
pub use occurrences::{Occurrences, PerVariable};
pub use plan::{
    Branching, Delegate, Hint, Relaxation, Restart, RestartHook, SearchPlan, Strategy, ValueChoice, VariableChoice,
};
pub use set_global::{Open, OpenMethod, SetGlobal, index_set, indexed};
pub use terms::{HasTerms, Images, Substitution};
pub use variable::{Bool, BoolId, Int, IntDomain, IntId, Set, SetDeclaration, SetDomain, SetId, Terms, Variable};

/// A problem over integer, Boolean and set variables.
///
/// Arrays and sets are shared, so a clone is shallow and an array that many constraints name is
/// stored once.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub ints: Vec<IntDomain>,
    pub bool_count: u32,
    pub sets: Vec<SetDeclaration>,
    pub constraints: Vec<Constraint>,
    pub objective: Option<Objective>,
    pub plan: SearchPlan,
    pub outputs: Vec<Output>,
}

#[derive(Clone, Copy, Debug)]
pub struct Objective {
    /// The end of its range that `value` should approach.
    pub direction: Extreme,
    pub value: Int,
}

/// A variable or array that solutions show.
#[derive(Clone, Debug)]
pub struct Output {
    pub name: Arc<str>,
    pub shape: Shape,
    pub terms: Terms,
    /// What is shown in place of `terms`, if it is of floats. `terms` then holds the integers that they are scaled to.
    pub floats: Option<Arc<[Float]>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A single term.
    Scalar,
    /// A plain list, as the JSON form asks for.
    List,
    /// An array with these index ranges.
    Array(Vec<(i64, i64)>),
}

impl Model {
    pub fn new_int(&mut self, domain: IntDomain) -> Int {
        self.ints.push(domain);
        Int::Var(IntId(self.ints.len() as u32 - 1))
    }

    pub fn new_bool(&mut self) -> Bool {
        self.bool_count += 1;
        Bool::Var(BoolId(self.bool_count - 1))
    }

    pub fn new_set(&mut self, declaration: SetDeclaration) -> Set {
        self.sets.push(declaration);
        Set::Var(SetId(self.sets.len() as u32 - 1))
    }

    /// By set variable: whether a constraint on it needs a literal for each of its elements.
    pub fn sets_in_globals(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.sets.len()];
        for constraint in self.constraints.iter().filter(|constraint| !constraint.is_elementary_on_sets()) {
            constraint.for_each_variable(|variable| {
                if let Variable::Set(id) = variable {
                    is_used[id.index()] = true;
                }
            });
        }
        is_used
    }

    pub fn continuum(&self) -> Option<&Continuum> {
        // Presolve adds it last to a model as it was read.
        let Some(Constraint::IntGlobal(global)) = self.constraints.last() else { return None };
        if let IntGlobal::Continuum(continuum) = &**global { Some(continuum) } else { None }
    }

    /// Adds `predicate` as a constraint that must hold.
    pub fn require(&mut self, predicate: Predicate) {
        self.constraints.push(Constraint::Test(predicate, Control::Holds));
    }
}
