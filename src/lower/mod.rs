//! Chooses domains and propagators for a model, and posts them to an engine.
//!
//! Each worker calls [`lower_with`] on a presolved model. It gets an engine that is propagated at the root, the plan of
//! the search, and the map that turns the engine's solutions back into values of the model's variables.

mod arithmetic;
mod boolean;
mod conditions;
mod cover;
mod density;
mod diagrams;
mod element;
mod element_order;
mod floats;
mod implied_bounds;
mod int_global;
mod layout;
mod lexleader;
mod linear;
mod literals;
mod membership;
mod objective;
mod plan;
mod precedences;
mod ranges;
mod set_constraints;
mod set_cycles;
mod set_global;
mod set_intervals;
mod set_order;
mod set_overlap;
mod set_system;
mod set_tables;
mod set_variables;
mod solution;
mod sum;
mod universe;
mod variables;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::cover::Duals;
use self::int_global::{Matrices, SharedTables};
use self::linear::PendingLinears;
use self::ranges::WideMembers;
use self::set_intervals::RootOnly;
use self::set_system::PendingSystem;
use self::set_variables::SetVariables;
pub use self::solution::VariableMap;
use self::variables::Definitions;
use crate::context::{Context, LoweringTuning};
use crate::engine::{Conflict, Domains, Engine, IntVar, IntView, Lit, Outcome};
use crate::model::{Assignment, Constraint, Control, IndexedModel, Model, Predicate, SetDomain, Strength};
use crate::propagators::floats::Bridge;
use crate::search::Plan;

/// A model as an engine holds it, propagated at the root.
pub struct Lowered {
    pub engine: Engine,
    pub map: VariableMap,
    pub plan: Plan,
}

/// The model failed at the root.
#[derive(Debug)]
pub struct Infeasible {
    /// Whether that may be for lack of 64-bit range or because the run was stopped, and so proves nothing.
    pub is_cut: bool,
}

/// `set_domain` applies to the set variables that have no annotation of their own.
pub fn lower_with(model: &Model, set_domain: SetDomain, context: &Context) -> Result<Lowered, Infeasible> {
    let tuning = context.tuning.lowering;
    let indexed = IndexedModel::of(model);
    let mut lowering = Lowering {
        model,
        engine: Engine::new(context),
        matrices: Matrices::find(&indexed, &tuning),
        indexed,
        definitions: Definitions::new(model),
        duals: Duals::find(model),
        ints: vec![None; model.ints.len()],
        bools: variables::fixed_literals(model),
        materialised: FxHashMap::default(),
        encoding_budget: tuning.equality_literals + model.constraints.len() as u64,
        global_budget: tuning.global_literals,
        tuning,
        has_sparse_members: density::membership_pairs(model) > tuning.max_pairs,
        tables: SharedTables::default(),

        trial: Assignment::default(),
        sets: SetVariables::new(model, set_domain, &tuning),
        wide_members: WideMembers::default(),
        pending: PendingLinears::default(),
        root_only: RootOnly::default(),
        systems: Vec::new(),
        bridge: None,
    };
    match lowering.run() {
        Ok((map, plan)) => Ok(Lowered { engine: lowering.engine, map, plan }),
        Err(Conflict) => Err(Infeasible { is_cut: lowering.engine.domains.is_cut() || context.stop.is_stopped() }),
    }
}

#[cfg(test)]
pub fn lower(model: &Model, set_domain: SetDomain) -> Result<Lowered, Infeasible> {
    lower_with(model, set_domain, &Context::small())
}

/// The state of the translation. Each file of this folder adds the methods for its topic.
struct Lowering<'a> {
    model: &'a Model,
    indexed: IndexedModel<'a>,
    engine: Engine,
    definitions: Definitions,
    duals: Duals<'a>,
    /// By model variable. Each is translated when it is first needed.
    ints: Vec<Option<IntView>>,
    bools: Vec<Option<Lit>>,
    materialised: FxHashMap<IntView, IntVar>,
    /// How many more equality literals may be made where they are optional.
    encoding_budget: u64,
    /// The same for global constraints, which also spend it on clauses.
    global_budget: u64,
    tuning: LoweringTuning,
    /// Whether there are too many pairs of an integer and an element to give each a clause.
    has_sparse_members: bool,
    tables: SharedTables,
    matrices: Matrices,
    /// Scratch space for evaluating a constraint.
    trial: Assignment,
    sets: SetVariables,
    wide_members: WideMembers,
    pending: PendingLinears,
    root_only: RootOnly,
    systems: Vec<PendingSystem>,
    bridge: Option<Rc<Bridge>>,
}

/// When a predicate must be true, and when it must be false.
#[derive(Clone, Copy)]
struct Guard {
    holds: Lit,
    fails: Lit,
}

impl Guard {
    const HOLDS: Self = Self { holds: Lit::TRUE, fails: Lit::FALSE };

    fn only_if(holds: Lit) -> Self {
        Self { holds, fails: Lit::FALSE }
    }

    fn negated(self) -> Self {
        Self { holds: self.fails, fails: self.holds }
    }
}

impl Lowering<'_> {
    fn run(&mut self) -> Result<(VariableMap, Plan), Conflict> {
        // Other set constraints choose their propagators by the sizes, so those come first.
        let is_size = |constraint: &&Constraint| matches!(constraint, Constraint::Cardinality { .. });
        let constraints = &self.model.constraints;
        self.pending.precedences = Some(Vec::new());
        for constraint in constraints.iter().filter(is_size).chain(constraints.iter().filter(|c| !is_size(c))) {
            self.post(constraint)?;
        }
        let mut map = self.variable_map()?;
        let mut plan = self.plan()?;
        self.relate_wide_members()?;
        self.propagate_root()?;
        self.post_implied_bounds()?;
        self.post_set_cycles()?;
        // Global constraints make literals for values, so they wait until the others have cut the domains.
        let mut globals =
            constraints.iter().filter(|c| matches!(c, Constraint::IntGlobal(_) | Constraint::Annotated(..))).peekable();
        if globals.peek().is_some() {
            self.pending.precedences = Some(Vec::new());
            globals.try_for_each(|constraint| self.post_late(constraint, None))?;
            self.propagate_root()?;
        }
        self.post_late_set_constraints()?;
        self.post_diagrams()?;
        self.relate_wide_members()?;
        self.post_pending_systems()?;
        self.narrow_wide_linears()?;
        self.retire_root_only_propagators();
        self.post_float_relaxation()?;
        map.floats.clone_from(&self.bridge);
        self.bridge.take().into_iter().for_each(|bridge| plan.follow_floats(bridge));
        if let Some((objective, cost)) = self.model.objective.zip(plan.cost.as_mut()) {
            cost.sum = self.cost_sum(objective, cost.var);
        }
        Ok((map, plan))
    }

    fn propagate_root(&mut self) -> Outcome {
        self.post_pending_linears()?;
        self.encode_dense_variables();
        self.engine.propagate()
    }

    fn post_late(&mut self, constraint: &Constraint, strength: Option<Strength>) -> Outcome {
        self.domains().poll_stop()?;
        match constraint {
            Constraint::Annotated(strength, constraint) => self.post_late(constraint, Some(*strength)),
            Constraint::IntGlobal(global) => self.post_int_global(global, strength),
            _ if self.matrices.is_defined_by(constraint) => Ok(()),
            _ => self.post_domain_consistency(constraint),
        }
    }

    fn post(&mut self, constraint: &Constraint) -> Outcome {
        self.domains().poll_stop()?;
        match constraint {
            Constraint::IntGlobal(_) | Constraint::Diagram(..) => Ok(()),
            _ if self.has_wide_set(constraint) => self.post_on_ranges(constraint),
            Constraint::Formula(formula) => self.post_formula(formula),
            Constraint::Annotated(_, constraint) => self.post(constraint),
            Constraint::Test(predicate, control) => {
                let guard = self.guard(*control)?;
                self.post_predicate(predicate, guard)
            }
            Constraint::BoolToInt(flag, value) => {
                let (flag, value) = (self.lit(*flag)?, self.view(*value)?);
                self.equate(Lit::TRUE, flag.into(), value)
            }
            Constraint::Arithmetic { operator, left, right, result } => {
                let views = [self.view(*left)?, self.view(*right)?, self.view(*result)?];
                self.post_arithmetic(*operator, views)
            }
            Constraint::Abs { value, result } => {
                let (value, result) = (self.int_var(*value)?, self.int_var(*result)?);
                self.post_abs(value, result)
            }
            Constraint::Extremum { extreme, items, result } => self.post_extremum(*extreme, items, *result),
            Constraint::IntElement { index, items, result } => match self.matrices.index(*index) {
                Some(matrix) => self.post_matrix_lookup(matrix, *index, items, *result),
                None => self.post_int_element(*index, items, *result),
            },
            Constraint::BoolElement { index, items, result } => self.post_bool_element(*index, items, *result),
            Constraint::SetElement { index, items, result } => self.post_set_element(*index, items, result),
            Constraint::SetOperation { operator, left, right, result } => {
                self.post_set_operation(*operator, [left, right, result])
            }
            Constraint::Cardinality { set, size } => self.post_cardinality(set, *size),
            Constraint::SetExtremum { extreme, set, result } => self.post_set_extremum(*extreme, set, *result),
            Constraint::Overlap { left, right, size } => self.post_overlap([left, right], *size),
            Constraint::SetSystem { sets, least, most, is_ordered } => {
                self.post_meetings(sets, *least)?;
                self.post_set_system(sets, *least, *most, *is_ordered)
            }
            Constraint::SetGlobal(constraint) => self.post_set_global(constraint),
            Constraint::Lexleader(constraint) => self.post_lexleader(constraint),
            Constraint::ElementOrder { sets, chain } => self.post_element_chain(sets, chain),
            Constraint::SubsetOfUnion { set, sets } => self.post_subset_of_union(set, sets),
            Constraint::SubsetOfOpenUnion { set, scope, sets, start } => {
                self.post_subset_of_open_union(set, scope, sets, *start)
            }
        }
    }

    fn guard(&mut self, control: Control) -> Result<Guard, Conflict> {
        Ok(match control {
            Control::Holds => Guard::HOLDS,
            Control::If(flag) => Guard::only_if(self.lit(flag)?),
            Control::OnlyIf(flag) => Guard::only_if(!self.lit(flag)?).negated(),
            Control::Iff(flag) => self.lit(flag).map(|holds| Guard { holds, fails: !holds })?,
        })
    }

    fn post_predicate(&mut self, predicate: &Predicate, guard: Guard) -> Outcome {
        if let Some((sum, comparison)) = self.as_sum(predicate)? {
            return self.post_comparison(sum, comparison, guard);
        }
        match predicate {
            Predicate::BoolCompare(left, comparison, right) => {
                self.post_bool_compare(*left, *comparison, *right, guard)
            }
            Predicate::Clause { positive, negative } => {
                let mut lits = self.lits(positive)?;
                lits.extend(self.lits(negative)?.into_iter().map(|lit| !lit));
                self.post_any(&lits, guard)
            }
            Predicate::All(terms) => {
                let negated: Vec<Lit> = self.lits(terms)?.into_iter().map(|lit| !lit).collect();
                self.post_any(&negated, guard.negated())
            }
            Predicate::Odd(terms) => self.lits(terms).and_then(|lits| self.post_odd(&lits, guard)),
            Predicate::Member(element, set) => self.post_member(*element, set, guard),
            Predicate::SetCompare(left, relation, right) => self.post_set_compare([left, right], *relation, guard),
            Predicate::Compare(..) | Predicate::Linear { .. } | Predicate::BoolLinear { .. } => Ok(()),
        }
    }

    fn domains(&mut self) -> &mut Domains {
        &mut self.engine.domains
    }

    fn clause<const N: usize>(&mut self, lits: [Lit; N]) -> Outcome {
        self.engine.add_clause(lits)
    }

    /// Posts a predicate that is true exactly when `lit` is.
    fn tie(&mut self, guard: Guard, lit: Lit) -> Outcome {
        self.clause([!guard.holds, lit])?;
        self.clause([!guard.fails, !lit])
    }

    /// Posts that something is true, which may be all that is left of a constraint.
    fn require(&mut self, is_true: bool) -> Outcome {
        self.clause([Lit::constant(is_true)])
    }
}
