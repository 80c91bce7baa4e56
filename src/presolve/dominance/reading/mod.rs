//! Reads a model into a network. Each file of this folder adds the methods for its topic.
//!
//! A method returns `None` where it knows no test. The variables of that constraint are then frozen,
//! through their definitions (Theorem 18). Goals that it has already set only add conditions.

mod globals;
mod objective;
mod predicates;
mod sets;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use self::sets::Members;
use super::network::{Form, Network, Rank, Subject};
use crate::context::{Context, PresolveTuning};
use crate::model::{Arithmetic, Bool, Constraint, Extreme, IndexedModel, Int, IntDomain, Model, Set, Variable};
use crate::presolve::symmetry::TieBreak;
use crate::sets::RangeSet;

/// The indices at which an array must hold a value.
struct Lookups {
    items: Vec<Form>,
    places: Vec<Form>,
}

struct Reader<'a> {
    model: &'a Model,
    tuning: &'a PresolveTuning,
    eliminated: &'a FxHashSet<Variable>,
    indexed: &'a IndexedModel<'a>,
    network: Network,
    /// The constraint being read.
    current: usize,
    /// `None` for a variable that is too large to compute with, and so never changes.
    forms: FxHashMap<Variable, Option<Form>>,
    sets: FxHashMap<Variable, Option<Members>>,
    /// As defined, before its domain narrows it.
    objective: Option<Form>,
    /// By the address of the array, and the value.
    lookups: IndexMap<(usize, i64), Lookups, FxBuildHasher>,
}

/// `None` if the model is too large, or has no objective that can be followed. No nogood may mention
/// the `eliminated` variables.
pub fn read(
    model: &Model,
    eliminated: &FxHashSet<Variable>,
    tie_break: &TieBreak,
    context: &Context,
) -> Option<Network> {
    let tuning = &context.tuning.presolve;
    let network = Network::new(tuning.max_listed_values.into());
    let (current, forms, sets, objective, lookups) = Default::default();
    let indexed = &IndexedModel::of(model);
    let mut reader = Reader { model, tuning, eliminated, indexed, network, current, forms, sets, objective, lookups };
    let links = reader.objective_links();
    for &index in indexed.definitions().order() {
        reader.current = index;
        let constraint = &model.constraints[index];
        if links.binary_search(&index).is_err() && reader.constraint(constraint.unannotated()).is_none() {
            constraint.for_each_variable(|variable| reader.freeze(variable));
        }
        (reader.has_room() && !context.stop.is_stopped()).then_some(())?;
    }
    reader.require_lookups()?;
    reader.set_objective(&links)?;
    reader.rank(tie_break);
    Some(reader.network)
}

impl Reader<'_> {
    fn has_room(&self) -> bool {
        self.network.size <= self.tuning.max_network_size
    }

    fn constraint(&mut self, constraint: &Constraint) -> Option<()> {
        let (result, value) = match constraint {
            Constraint::Test(predicate, control) => return self.test(predicate, *control),
            Constraint::IntGlobal(global) => return self.int_global(global),
            Constraint::BoolToInt(flag, result) => (result, self.term(flag)?),
            Constraint::Arithmetic { operator, left, right, result } => {
                let operands = [self.term(left)?, self.term(right)?];
                (result, self.arithmetic(*operator, operands)?)
            }
            Constraint::Abs { value, result } => {
                let value = self.term(value)?;
                let negated = self.network.affine(-1, &value, 0)?;
                (result, self.network.maximum(&[value, negated, Form::default()])?)
            }
            Constraint::Extremum { extreme, items, result } => {
                let pick = if *extreme == Extreme::Max { Network::maximum } else { Network::minimum };
                let items = self.terms(items)?;
                (result, pick(&mut self.network, &items)?)
            }
            Constraint::IntElement { index, items, result } => return self.element(index, items, result),
            Constraint::BoolElement { index, items, result } => return self.element(index, items, result),
            _ => return self.set_constraint(constraint),
        };
        self.equate(result, value)
    }

    fn arithmetic(&mut self, operator: Arithmetic, operands: [Form; 2]) -> Option<Form> {
        let function: fn(i64, i64) -> Option<i64> = match operator {
            Arithmetic::Times => return self.network.product(&operands[0], &operands[1]),
            Arithmetic::Div => i64::checked_div,
            Arithmetic::Mod => i64::checked_rem,
            Arithmetic::Pow => |base, exponent| base.checked_pow(exponent.try_into().ok()?),
        };
        let (place, _) =
            self.network.tuple_place(&operands).filter(|tuples| tuples.1 <= self.tuning.max_tabulated_pairs)?;
        let [lefts, rights] = operands.map(|operand| operand.range.low..=operand.range.high);
        let results: Vec<_> = lefts.flat_map(|left| rights.clone().map(move |right| function(left, right))).collect();
        // A power may exist where `function` has none.
        (operator != Arithmetic::Pow || !results.contains(&None)).then_some(())?;
        let filler = results.iter().find_map(|&result| result)?;
        let defined = (0..).zip(&results).filter(|entry| entry.1.is_some()).map(|entry| entry.0).collect();
        let place = self.network.restrict(&place, &defined)?;
        self.network.lookup(&place, results.iter().map(|result| result.unwrap_or(filler)).collect())
    }

    fn element<T: Term>(&mut self, index: &Int, items: &[T], result: &T) -> Option<()> {
        let index = self.term(index)?;
        let place = self.network.place(&index, 1, items.len())?;
        self.network.size += items.len();
        let value = if let Some(entries) = items.iter().map(T::constant).collect() {
            self.network.lookup(&place, entries)?
        } else if let Some(wanted) =
            result.constant().filter(|_| items.len() as u128 <= u128::from(self.tuning.max_decision_values))
        {
            let (key, items) = ((items.as_ptr().addr(), wanted), self.terms(items)?);
            self.lookups.entry(key).or_insert(Lookups { items, places: Vec::new() }).places.push(place);
            return Some(());
        } else {
            let items = self.terms(items)?;
            self.network.element(&place, &items)?
        };
        self.equate(result, value)
    }

    /// An item must hold the value if any index picks it. Said so, the indices may trade places.
    fn require_lookups(&mut self) -> Option<()> {
        for ((_, wanted), Lookups { items, places }) in std::mem::take(&mut self.lookups) {
            for (place, item) in (0..).zip(&items) {
                let picks = self.count(&places, &RangeSet::interval(place, place))?;
                let is_picked = self.network.at_least(1, &[picks])?;
                let holds = self.network.indicator(item, &RangeSet::interval(wanted, wanted))?;
                self.require_at_most(&is_picked, &holds)?;
                self.has_room().then_some(())?;
            }
        }
        Some(())
    }

    fn require_at_most(&mut self, left: &Form, right: &Form) -> Option<()> {
        let difference = self.network.difference(left, right)?;
        self.network.restrict(&difference, &RangeSet::interval(i64::MIN, 0)).map(drop)
    }

    fn require_equal(&mut self, left: &Form, right: &Form) -> Option<()> {
        let difference = self.network.difference(left, right)?;
        self.network.restrict(&difference, &RangeSet::interval(0, 0)).map(drop)
    }

    fn is_result(&self, variable: Variable) -> bool {
        self.indexed.definitions().of(variable) == Some(self.current)
    }

    /// Defines `result` as `value` if that is this constraint's job, and else requires them equal.
    fn equate(&mut self, result: &impl Term, value: Form) -> Option<()> {
        match result.variable().filter(|&variable| self.is_result(variable)) {
            Some(variable) => self.define(variable, value),
            None => self.term(result).and_then(|result| self.require_equal(&result, &value)),
        }
    }

    /// MiniZinc folds constraints into the domains of defined variables, so those are goals too.
    fn define(&mut self, variable: Variable, value: Form) -> Option<()> {
        let narrowed = self.network.restrict(&value, &self.domain(variable))?;
        if self.model.objective.is_some_and(|objective| objective.value.variable() == Some(variable)) {
            self.objective = Some(value);
        }
        self.forms.insert(variable, Some(narrowed));
        Some(())
    }

    fn domain(&self, variable: Variable) -> RangeSet {
        let Variable::Int(id) = variable else { return RangeSet::interval(0, 1) };
        match &self.model.ints[id.index()] {
            IntDomain::Finite(values) => (**values).clone(),
            IntDomain::Unbounded => RangeSet::interval(i64::MIN, i64::MAX),
        }
    }

    /// One that nothing has defined becomes a decision if it can.
    fn variable(&mut self, variable: Variable) -> Option<Form> {
        if let Some(form) = self.forms.get(&variable) {
            return form.clone();
        }
        let subject = match variable {
            Variable::Int(id) => Subject::Int(id),
            Variable::Bool(id) => Subject::Bool(id),
            Variable::Set(_) => return None,
        };
        let form = self.undefined(variable, subject, &self.domain(variable));
        self.forms.insert(variable, form.clone());
        form
    }

    fn undefined(&mut self, variable: Variable, subject: Subject, values: &RangeSet) -> Option<Form> {
        if values.len() == 1 {
            return Form::constant(values.min()?);
        }
        let may_decide =
            values.len() <= u128::from(self.tuning.max_decision_values) && !self.eliminated.contains(&variable);
        may_decide.then(|| self.network.decision(subject, values)).flatten().or_else(|| self.network.outside(values))
    }

    fn term(&mut self, term: &impl Term) -> Option<Form> {
        match term.variable() {
            Some(variable) => self.variable(variable),
            None => Form::constant(term.constant()?),
        }
    }

    fn terms(&mut self, terms: &[impl Term]) -> Option<Vec<Form>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    /// Itself, or the memberships of a set, least element first.
    fn parts(&mut self, variable: Variable) -> Vec<Form> {
        match variable {
            Variable::Set(id) => self.set(&Set::Var(id)).iter().flat_map(|set| set.values().cloned()).collect(),
            _ => self.variable(variable).into_iter().collect(),
        }
    }

    fn freeze(&mut self, variable: Variable) {
        for part in self.parts(variable) {
            self.network.size += 1;
            self.network.freeze(&part);
        }
    }

    /// Defined variables take part in the order too, until each decision that can move has a rank.
    /// The objective does not: it is tied wherever the order is asked.
    fn rank(&mut self, tie_break: &TieBreak) {
        let objective = self.model.objective.and_then(|objective| objective.value.variable());
        let mut ranked = Vec::new();
        for (variable, descends) in tie_break.ranking.iter().filter(|entry| Some(entry.0) != objective) {
            // An ascending set prefers to hold an element.
            let descends = descends != matches!(variable, Variable::Set(_));
            ranked.extend(self.parts(variable).into_iter().map(|part| (part, descends)));
        }
        let mut unranked = self.network.decisions.iter().filter(|decision| !decision.is_frozen).count();
        for (place, (part, descends)) in ranked.into_iter().enumerate().filter(|entry| entry.1.0.value().is_none()) {
            if let Some((index, is_reversed)) = part.as_identity() {
                let decision = &mut self.network.decisions[index];
                unranked -= usize::from(decision.rank.is_none() && !decision.is_frozen);
                decision.rank.get_or_insert(Rank { place, descends: descends != is_reversed });
            } else if unranked > 0 {
                let id = self.network.sum_node(&part, None);
                self.network.nodes[id].rank = Some(Rank { place, descends });
            }
        }
    }
}

/// An integer or a Boolean, which counts as 0 or 1.
trait Term {
    fn variable(&self) -> Option<Variable>;
    fn constant(&self) -> Option<i64>;
}

impl Term for Int {
    fn variable(&self) -> Option<Variable> {
        Self::variable(self)
    }

    fn constant(&self) -> Option<i64> {
        if let Self::Const(value) = *self { Some(value) } else { None }
    }
}

impl Term for Bool {
    fn variable(&self) -> Option<Variable> {
        Self::variable(self)
    }

    fn constant(&self) -> Option<i64> {
        if let Self::Const(value) = *self { Some(value.into()) } else { None }
    }
}
