//! Restates a model as a [`Network`], and translates between its decisions and the model's variables.
//!
//! [`compile`] goes through the constraints, each after those that define its variables. A constraint computes a term
//! and *binds* its result to that: the result becomes the term if the constraint defines it, and otherwise a violation
//! ties the two. A variable that nothing defines becomes a decision when it is first used.

mod definitions;
mod globals;
mod restating;
mod scalars;
mod sets;
mod structures;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::restating::Waiver;
pub use self::structures::Circuit;
use super::network::{Builder, Network, Operation, Term};
use crate::context::Context;
use crate::model::{
    Assignment, Bool, BoolId, Constraint, Definitions, Extreme, IndexedModel, Int, IntDomain, IntId, Model,
    PerVariable, Set, SetId, Variable,
};
use crate::sets::RangeSet;

pub struct Compiled {
    pub network: Network,
    pub translation: Translation,
    /// These have no violation. Search must keep them true.
    pub circuits: Vec<Circuit>,
}

/// The way between values of the decisions and values of the model's variables.
pub struct Translation {
    /// By decision.
    sources: Vec<Source>,
    ints: Vec<Term>,
    bools: Vec<Term>,
    sets: Vec<Vec<(i64, Term)>>,
    /// Those that were waived: the items of each, and the order in which their values must first occur.
    precedences: Vec<(Vec<Term>, Vec<i64>)>,
}

/// What a decision stands for.
enum Source {
    Value(Scalar),
    Flag(Flag),
    /// The place of the one that is true, or their number if none is.
    Choice(Vec<Flag>),
}

/// An integer or a Boolean of the model.
#[derive(Clone, Copy)]
enum Scalar {
    Int(Int),
    Bool(Bool),
}

/// Something in the model that is 0 or 1: a variable, or an element of a set variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Flag {
    Int(IntId),
    Bool(BoolId),
    Member(SetId, i64),
}

/// The elements that a set may hold, ascending, each with whether it does.
type Members = Rc<[(i64, Term)]>;

struct Compiler<'a> {
    model: &'a Model,
    context: &'a Context,
    definitions: Definitions,
    /// The number of the constraint that is being compiled.
    current: usize,
    net: Builder,
    sources: Vec<Source>,
    scalars: PerVariable<Option<Term>>,
    sets: Vec<Option<Members>>,
    /// The flags that are part of a choice.
    chosen: FxHashMap<Flag, Term>,
    /// By the address of an array of the model: its table, if it holds only constants.
    tables: FxHashMap<usize, Option<u32>>,
    zero_one: Arc<RangeSet>,
}

/// With `may_waive`, decisions without a violation may still be no solution: see [`Translation::solution`]. An error
/// says why local search cannot serve the model.
pub fn compile(model: &Model, context: &Context, size_limit: u64, may_waive: bool) -> Result<Compiled, &'static str> {
    let (model, waivers) = restating::restate(model, may_waive);
    let model = &*model;
    let mut compiler = Compiler {
        model,
        context,
        definitions: definitions::for_local_search(&IndexedModel::of(model)),
        current: usize::MAX,
        net: Builder::new(context.tuning.local, size_limit),
        sources: Vec::new(),
        scalars: PerVariable::filled(model, None),
        sets: vec![None; model.sets.len()],
        chosen: FxHashMap::default(),
        tables: FxHashMap::default(),
        zero_one: Arc::new(RangeSet::interval(0, 1)),
    };
    let circuits = compiler.claim_circuits();
    compiler.claim_choices();
    for number in compiler.definitions.order().to_vec() {
        if !compiler.may_go_on() {
            break;
        } else if circuits.iter().all(|circuit| circuit.constraint != number) {
            compiler.current = number;
            compiler.constraint(model.constraints[number].unannotated());
        }
    }
    compiler.finish(circuits, waivers)
}

impl Compiler<'_> {
    fn may_go_on(&mut self) -> bool {
        if self.context.stop.is_stopped() {
            self.net.decline("the run was stopped");
        }
        self.net.refusal.is_none()
    }

    fn constraint(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::Test(predicate, control) => self.test(predicate, *control),
            Constraint::BoolToInt(flag, value) => {
                let flag = self.bool(*flag);
                self.bind_int(*value, flag);
            }
            Constraint::Arithmetic { operator, left, right, result } => {
                let term = self.arithmetic(*operator, *left, *right);
                self.bind_int(*result, term);
            }
            Constraint::Abs { value, result } => {
                let value = self.int(*value);
                let term = self.net.abs(value);
                self.bind_int(*result, term);
            }
            Constraint::Extremum { extreme, items, result } => {
                let items = self.ints(items);
                let term = if *extreme == Extreme::Max { self.net.max(&items) } else { self.net.min(&items) };
                self.bind_int(*result, term);
            }
            Constraint::IntElement { index, items, result } => {
                let term = self.int_element(*index, items);
                self.bind_int(*result, term);
            }
            Constraint::BoolElement { index, items, result } => {
                let (place, items) = (self.place(*index, 1), self.bools(items));
                let term = self.net.element(place, &items);
                self.bind(Scalar::Bool(*result), term);
            }
            Constraint::SetElement { index, items, result } => self.set_element(*index, items, result),
            Constraint::SetOperation { operator, left, right, result } => {
                let members = self.set_operation(*operator, left, right);
                self.bind_set(result, &members);
            }
            Constraint::Cardinality { set, size } => {
                let members = self.set(set);
                let term = self.size(&members);
                self.bind_int(*size, term);
            }
            Constraint::SetExtremum { extreme, set, result } => self.set_extremum(*extreme, set, *result),
            Constraint::Overlap { left, right, size } => self.overlap(left, right, *size),
            Constraint::SetSystem { sets, least, most, is_ordered } => {
                self.set_system(sets, *least, *most, *is_ordered)
            }
            Constraint::ElementOrder { sets, chain } => self.element_order(sets, chain),
            Constraint::SubsetOfUnion { set, sets } => self.subset_of_union(set, sets, None),
            Constraint::SubsetOfOpenUnion { set, scope, sets, start } => {
                self.subset_of_union(set, sets, Some((scope, *start)));
            }
            Constraint::Lexleader(order) => self.lexleader(order),
            Constraint::SetGlobal(global) => self.set_global(global),
            Constraint::IntGlobal(global) => self.int_global(global),
            Constraint::Annotated(_, inner) | Constraint::Diagram(_, inner) => self.constraint(inner),
            Constraint::Formula(_) => _ = self.net.decline("it has a set formula"),
        }
    }

    fn finish(mut self, circuits: Vec<Circuit>, waivers: Vec<Waiver>) -> Result<Compiled, &'static str> {
        let precedences = waivers.into_iter().map(|waiver| (self.ints(&waiver.items), waiver.chain)).collect();
        let model = self.model;
        let ints = (0..model.ints.len() as u32).map(|id| self.int(Int::Var(IntId(id)))).collect();
        let bools = (0..model.bool_count).map(|id| self.bool(Bool::Var(BoolId(id)))).collect();
        let sets = (0..model.sets.len() as u32).map(|id| self.set(&Set::Var(SetId(id))).to_vec()).collect();
        self.net.network.cost = model.objective.map(|objective| match objective.direction {
            Extreme::Min => self.int(objective.value),
            Extreme::Max => self.int(objective.value).negated(),
        });
        if let Some(reason) = self.net.refusal {
            return Err(reason);
        }
        let translation = Translation { sources: self.sources, ints, bools, sets, precedences };
        Ok(Compiled { network: self.net.network, translation, circuits })
    }

    fn decision(&mut self, domain: Arc<RangeSet>, source: Source) -> Term {
        let term = self.net.decision(domain);
        self.sources.extend((term.node != 0).then_some(source));
        term
    }

    /// `None` for an integer without bounds.
    fn domain(&self, scalar: Scalar) -> Option<Arc<RangeSet>> {
        match scalar {
            Scalar::Bool(_) => Some(self.zero_one.clone()),
            Scalar::Int(Int::Const(value)) => Some(Arc::new(RangeSet::interval(value, value))),
            Scalar::Int(Int::Var(id)) => match &self.model.ints[id.index()] {
                IntDomain::Finite(values) => Some(values.clone()),
                IntDomain::Unbounded => None,
            },
        }
    }

    fn term(&mut self, scalar: Scalar) -> Term {
        let variable = match scalar {
            Scalar::Int(Int::Const(value)) => return self.net.constant(value),
            Scalar::Bool(Bool::Const(value)) => return Term::constant(value.into()),
            Scalar::Int(Int::Var(id)) => Variable::Int(id),
            Scalar::Bool(Bool::Var(id)) => Variable::Bool(id),
        };
        self.scalars[variable].unwrap_or_else(|| {
            let reach = self.context.tuning.local.unbounded_reach;
            let domain = self.domain(scalar).unwrap_or_else(|| Arc::new(RangeSet::interval(-reach, reach)));
            let term = self.decision(domain, Source::Value(scalar));
            *self.scalars[variable].insert(term)
        })
    }

    fn int(&mut self, int: Int) -> Term {
        self.term(Scalar::Int(int))
    }

    fn bool(&mut self, flag: Bool) -> Term {
        self.term(Scalar::Bool(flag))
    }

    fn ints(&mut self, ints: &[Int]) -> Vec<Term> {
        ints.iter().map(|&int| self.int(int)).collect()
    }

    fn bools(&mut self, flags: &[Bool]) -> Vec<Term> {
        flags.iter().map(|&flag| self.bool(flag)).collect()
    }

    /// An index that counts from `start`, as one that counts from 0.
    fn place(&mut self, index: Int, start: i64) -> Term {
        let index = self.int(index);
        self.net.affine(index, 1, -i128::from(start))
    }

    /// Whether the current constraint is to define it.
    fn is_pending(&self, scalar: Scalar) -> bool {
        let is_pending =
            |variable| self.scalars[variable].is_none() && self.definitions.of(variable) == Some(self.current);
        scalar.variable().is_some_and(is_pending)
    }

    fn bind(&mut self, result: Scalar, term: Term) {
        if let Some(variable) = result.variable().filter(|_| self.is_pending(result)) {
            self.scalars[variable] = Some(self.domain(result).map_or(term, |domain| self.net.restrict(term, &domain)));
        } else {
            let result = self.term(result);
            self.net.require_equal(term, result);
        }
    }

    fn bind_int(&mut self, result: Int, term: Term) {
        self.bind(Scalar::Int(result), term);
    }
}

impl Scalar {
    fn variable(self) -> Option<Variable> {
        match self {
            Self::Int(int) => int.variable(),
            Self::Bool(flag) => flag.variable(),
        }
    }
}

impl Flag {
    fn is_true(self, at: &Assignment) -> bool {
        match self {
            Self::Int(id) => at.ints[id.index()] == 1,
            Self::Bool(id) => at.bools[id.index()],
            Self::Member(id, element) => at.sets[id.index()].contains(element),
        }
    }
}

impl Translation {
    /// The decisions that describe a solution. `None` if an unbounded integer lies beyond their reach.
    pub fn decisions(&self, network: &Network, at: &Assignment) -> Option<Vec<i64>> {
        let value = |source: &Source| match source {
            Source::Value(Scalar::Int(int)) => at.int(*int),
            Source::Value(Scalar::Bool(flag)) => at.bool(*flag).into(),
            Source::Flag(flag) => flag.is_true(at).into(),
            Source::Choice(flags) => flags.iter().take_while(|flag| !flag.is_true(at)).count() as i64,
        };
        let values = self.sources.iter().map(value).zip(&network.decisions);
        values.map(|(value, decision)| decision.domain.contains(value).then_some(value)).collect()
    }

    /// The solution for decisions that have no violation. Where a precedence was waived, values are renamed to fit it.
    /// `None` if that gives no solution of the same cost, as those values are not interchangeable after all.
    pub fn solution(&self, model: &Model, network: &Network, decisions: &[i64]) -> Option<Assignment> {
        if self.precedences.is_empty() {
            return Some(self.assignment(network, decisions));
        }
        let (values, mut renamed) = (network.evaluate(decisions), decisions.to_vec());
        for (items, chain) in &self.precedences {
            let (mut names, mut unused) =
                (FxHashMap::from_iter(chain.iter().map(|&value| (value, None))), chain.iter());
            for item in items {
                let name =
                    names.get_mut(&item.value(&values)).and_then(|name| *name.get_or_insert_with(|| unused.next()));
                if let (Some(name), Operation::Decision(index), 1) =
                    (name, network.node(item.node).operation, item.scale)
                {
                    let is_allowed = |value: &i64| network.decisions[index as usize].domain.contains(*value);
                    renamed[index as usize] = name.checked_sub(item.offset).filter(is_allowed)?;
                }
            }
        }
        let keeps_cost = network.cost.is_none_or(|cost| cost.value(&values) == cost.value(&network.evaluate(&renamed)));
        Some(self.assignment(network, &renamed)).filter(|solution| keeps_cost && model.check(solution).is_ok())
    }

    pub fn assignment(&self, network: &Network, decisions: &[i64]) -> Assignment {
        let values = network.evaluate(decisions);
        let elements = |members: &Vec<(i64, Term)>| {
            members.iter().filter(|member| member.1.value(&values) == 1).map(|member| member.0).collect()
        };
        Assignment {
            ints: self.ints.iter().map(|term| term.value(&values)).collect(),
            bools: self.bools.iter().map(|term| term.value(&values) == 1).collect(),
            sets: self.sets.iter().map(elements).collect(),
            ..Assignment::default()
        }
    }
}
