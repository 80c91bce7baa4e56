//! Decisions that keep a constraint true by their very form. They are made before all others.
//!
//! Flags of which at most one is true become one integer, a *choice*: the part of a partition that holds an element,
//! or the 1 in a row of a matrix. The successors of a circuit become decisions that only the moves of a tour change.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Compiler, Flag, Scalar, Source};
use crate::model::{
    Bool, Comparison, Constraint, Control, Int, IntGlobal, Predicate, Set, SetGlobal, Variable, index_set, indexed,
};
use crate::sets::RangeSet;

pub struct Circuit {
    pub(super) constraint: usize,
    /// The decision for the first node. Those of the others follow it.
    pub first_decision: u32,
    /// The value that names the first node.
    pub start: i64,

    /// By node: the successors that the model allows. Its decision may take any other, at the price of a violation.
    pub allowed: Vec<Arc<RangeSet>>,
}

impl Compiler<'_> {
    fn is_unclaimed(&self, variable: Variable) -> bool {
        self.definitions.of(variable).is_none() && self.scalars[variable].is_none()
    }

    pub(super) fn claim_circuits(&mut self) -> Vec<Circuit> {
        let mut circuits = Vec::new();
        for (number, constraint) in self.model.constraints.iter().enumerate() {
            if let Constraint::IntGlobal(global) = constraint.unannotated()
                && let IntGlobal::Circuit { successors, start, is_partial } = &**global
                && self.is_fit_for_tour(successors)
                && self.net.reserve((successors.len() as u128).pow(2) / 8)
            {
                let (first_decision, nodes) = (self.sources.len() as u32, index_set(successors, *start));
                let claim = |(node, &next)| self.claim_successor(next, &nodes, (!is_partial).then_some(node));
                let allowed = indexed(successors, *start).map(claim).collect();
                circuits.push(Circuit { constraint: number, first_decision, start: *start, allowed });
            }
        }
        circuits
    }

    fn is_fit_for_tour(&self, successors: &[Int]) -> bool {
        let mut seen = FxHashSet::default();
        successors.len() > 2
            && successors.iter().filter_map(Int::variable).all(|next| self.is_unclaimed(next) && seen.insert(next))
    }

    /// Returns the values that the model allows.
    fn claim_successor(&mut self, next: Int, nodes: &RangeSet, excluded: Option<i64>) -> Arc<RangeSet> {
        let mut domain = nodes.clone();
        excluded.into_iter().for_each(|node| domain.remove((node, node)));
        let allowed = Arc::new(self.domain(Scalar::Int(next)).map_or(domain.clone(), |own| own.intersection(&domain)));
        let term = self.decision(Arc::new(domain), Source::Value(Scalar::Int(next)));
        let is_allowed = self.net.member(term, &allowed);
        self.net.require_true(is_allowed);
        next.variable().into_iter().for_each(|variable| self.scalars[variable] = Some(term));
        allowed
    }

    /// Those where one flag must be true come first, as they leave fewer values.
    pub(super) fn claim_choices(&mut self) {
        for is_exact in [true, false] {
            for constraint in &self.model.constraints {
                match constraint.unannotated() {
                    Constraint::SetGlobal(global) => {
                        if let SetGlobal::Partition { sets, whole } = &**global {
                            match whole {
                                Set::Const(whole) if is_exact => self.claim_parts(sets, Some(whole)),
                                Set::Var(_) if !is_exact => self.claim_parts(sets, None),
                                _ => {}
                            }
                        }
                    }
                    Constraint::SetSystem { sets, most: 0, .. } if !is_exact => self.claim_parts(sets, None),
                    Constraint::Test(predicate, Control::Holds) if is_exact => self.claim_row(predicate),
                    _ => {}
                }
            }
        }
    }

    /// Makes a choice for each element of disjoint sets. Those of `whole` must be in one of them.
    fn claim_parts(&mut self, sets: &[Set], whole: Option<&RangeSet>) {
        let (mut holders, mut taken) = (BTreeMap::<i64, Vec<Flag>>::new(), RangeSet::default());
        for set in sets {
            match set {
                Set::Const(elements) => taken = taken.union(elements),
                Set::Var(id) => {
                    let universe = &self.model.sets[id.index()].universe;
                    if !self.is_unclaimed(Variable::Set(*id)) || !self.net.reserve(universe.len()) {
                        return;
                    }
                    universe
                        .iter()
                        .for_each(|element| holders.entry(element).or_default().push(Flag::Member(*id, element)));
                }
            }
        }
        for (element, flags) in holders.into_iter().filter(|entry| !taken.contains(entry.0)) {
            self.claim_choice(flags, whole.is_some_and(|whole| whole.contains(element)));
        }
    }

    /// Makes a choice of a sum of flags that must be 1.
    fn claim_row(&mut self, predicate: &Predicate) {
        let (weights, total, flags): (_, _, Option<Vec<Flag>>) = match predicate {
            Predicate::Linear { weights, terms, comparison: Comparison::Eq, total: Int::Const(total @ (1 | -1)) } => {
                (weights, total, terms.iter().map(|&term| self.free_flag(Scalar::Int(term))).collect())
            }
            Predicate::BoolLinear { weights, terms, comparison: Comparison::Eq, total: Int::Const(total @ 1) } => {
                (weights, total, terms.iter().map(|&term| self.free_flag(Scalar::Bool(term))).collect())
            }
            _ => return,
        };
        if let Some(flags) = flags.filter(|_| weights.iter().all(|weight| weight == total)) {
            self.claim_choice(flags, true);
        }
    }

    /// The flag that `scalar` is a copy of, if nothing defines that.
    fn free_flag(&self, scalar: Scalar) -> Option<Flag> {
        let variable = scalar.variable()?;
        match (self.definitions.of(variable).map(|number| &self.model.constraints[number]), variable) {
            (Some(Constraint::BoolToInt(flag @ Bool::Var(_), _)), _) => self.free_flag(Scalar::Bool(*flag)),
            (Some(Constraint::Test(Predicate::Member(Int::Const(element), Set::Var(id)), Control::Iff(_))), _) => {
                let is_free = self.is_unclaimed(Variable::Set(*id));
                (is_free && self.model.sets[id.index()].universe.contains(*element))
                    .then_some(Flag::Member(*id, *element))
            }
            _ if !self.is_unclaimed(variable) || self.domain(scalar)? != self.zero_one => None,
            (_, Variable::Int(id)) => Some(Flag::Int(id)),
            (_, Variable::Bool(id)) => Some(Flag::Bool(id)),
            (_, Variable::Set(_)) => None,
        }
    }

    fn claim_choice(&mut self, flags: Vec<Flag>, is_exact: bool) {
        let mut seen = FxHashSet::default();
        if flags.len() < 2 || !flags.iter().all(|flag| !self.chosen.contains_key(flag) && seen.insert(flag)) {
            return;
        }
        let places = RangeSet::interval(0, flags.len() as i64 - i64::from(is_exact));
        let choice = self.decision(Arc::new(places), Source::Choice(flags.clone()));
        for (place, flag) in (0..).zip(flags) {
            let term = self.net.equals(choice, place);
            self.chosen.insert(flag, term);
            match flag {
                Flag::Int(id) => self.scalars[Variable::Int(id)] = Some(term),
                Flag::Bool(id) => self.scalars[Variable::Bool(id)] = Some(term),
                Flag::Member(..) => {}
            }
        }
    }
}
