//! The normal form of a model, written as a model with a Boolean for each atom.
//!
//! Arithmetic such as `n * x + y` hides that the values of `x` are interchangeable. Here nothing does.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cells::write_atom;
use super::form::{Atom, Form, Monomial, domain, is_binary};
use crate::context::Context;
use crate::model::{
    Assignment, Bool, Comparison, Constraint, Control, IndexedModel, Int, IntId, Model, Output, Predicate, Shape, Terms,
};
use crate::presolve::Partial;
use crate::sets::{RangeSet, Sorting};

/// The Boolean of each atom in a literal model.
#[derive(Default)]
pub struct LiteralFlags(IndexMap<Atom, Bool, FxBuildHasher>);

/// `None` unless the model has no objective, and its normal form says all that it does with plain atoms.
pub fn literal_model(original: &Model, context: &Context) -> Option<(Model, LiteralFlags)> {
    let indexed = original.objective.is_none().then(|| IndexedModel::of(original))?;
    let form = Form::read(&indexed, false, context).filter(|form| form.is_understood.iter().all(|&own| own))?;
    let (mut model, mut flags, mut conjunctions) = (Model::default(), LiteralFlags::default(), FxHashMap::default());
    for (terms, tally) in &form.tallies.by_terms {
        let mut truths = Vec::new();
        for (monomial, _) in terms.iter() {
            if !conjunctions.contains_key(monomial) {
                conjunctions.insert(*monomial, flags.conjunction(monomial, &form, &mut model)?);
            }
            truths.push(conjunctions[monomial]);
        }
        limit(&mut model, truths.into(), terms.iter().map(|term| term.1).collect(), &tally.allowed);
    }
    let mut integers: Vec<IntId> =
        flags.0.keys().filter_map(|atom| if let Atom::Equals(id, _) = *atom { Some(id) } else { None }).collect();
    integers.order();
    integers.dedup();
    for id in integers {
        let values = domain(original, id).filter(|values| values.len() <= context.tuning.incidence.values as u128)?;
        if !is_binary(values) {
            let truths: Arc<[Bool]> =
                values.iter().map(|value| flags.of(Atom::Equals(id, value), &mut model)).collect();
            limit(&mut model, truths, values.iter().map(|_| 1).collect(), &RangeSet::interval(1, 1));
        }
    }
    let terms = Terms::Bools(flags.0.values().copied().collect());
    model.outputs.push(Output { name: "atoms".into(), shape: Shape::List, terms, floats: None });
    Some((model, flags))
}

fn limit(model: &mut Model, terms: Arc<[Bool]>, weights: Arc<[i64]>, allowed: &RangeSet) {
    let ends = [weights.iter().map(|&own| own.min(0)).sum(), weights.iter().map(|&own| own.max(0)).sum()];
    let totals = allowed.intersection(&RangeSet::interval(ends[0], ends[1]));
    let total = match totals.min() {
        Some(only) if totals.len() == 1 => Int::Const(only),
        Some(_) => model.new_int(crate::model::IntDomain::Finite(totals.into())),
        None => Int::Const(ends[1] + 1),
    };
    model.require(Predicate::BoolLinear { weights, terms, comparison: Comparison::Eq, total });
}

impl LiteralFlags {
    fn of(&mut self, atom: Atom, model: &mut Model) -> Bool {
        *self.0.entry(atom).or_insert_with(|| model.new_bool())
    }

    fn conjunction(&mut self, monomial: &Monomial, form: &Form, model: &mut Model) -> Option<Bool> {
        let is_plain = |atom: &Atom| matches!(atom, Atom::Flag(..) | Atom::Equals(..) | Atom::Member(..));
        let flag = |&id| Some(self.of(Some(form.atoms()[id]).filter(is_plain)?, model));
        let parts: Arc<[Bool]> = monomial.atoms().iter().map(flag).collect::<Option<_>>()?;
        if let [only] = *parts {
            return Some(only);
        }
        let all = model.new_bool();
        model.constraints.push(Constraint::Test(Predicate::All(parts), Control::Iff(all)));
        Some(all)
    }

    /// What a solution of the literal model says of the `original`.
    pub fn spell(&self, original: &Model, values: &Assignment) -> Partial {
        let mut partial = Partial::empty(original);
        self.0.iter().for_each(|(&atom, &flag)| write_atom(atom, values.bool(flag), original, &mut partial));
        partial
    }
}
