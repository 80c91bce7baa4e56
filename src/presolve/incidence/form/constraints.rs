//! Reads the constraints that define nothing, and states each as limits on polynomials.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::polynomial::{Monomial, Polynomial, Sum, degree};
use super::values::{Outcome, result_of};
use super::{Conditional, FAR, Limit, Reader, Source, Value};
use crate::model::{
    Bool, Comparison, Constraint, Control, Count, Extreme, Int, IntGlobal, Predicate, Set, SetGlobal, SetOperator,
    SetRelation, Variable,
};
use crate::sets::{Forest, RangeSet, Sorting};

/// The clauses that say that two statements are not both true.
#[derive(Default)]
pub(super) struct Conflicts {
    /// Each is kept once, as it may be long and in many clauses.
    statements: IndexSet<Polynomial, FxBuildHasher>,
    /// Two places among those, the lesser first, and the number of the clause.
    edges: Vec<([u32; 2], usize)>,
}

impl Reader<'_> {
    /// Notes that `polynomial` takes one of the `allowed` values.
    pub(super) fn require(&mut self, polynomial: &Polynomial, allowed: &RangeSet, source: Source) -> Option<()> {
        let (polynomial, allowed) = match self.algebra.tabulated(polynomial) {
            Some(table) => {
                let values = (table.count.low..).zip(&table.values).filter(|entry| allowed.contains(*entry.1));
                let mut allowed: RangeSet = values.map(|entry| entry.0).collect();
                // The count never passes its range. With open ends, equal limits on unequal counts look alike.
                for (end, beyond) in [(table.count.low, -FAR), (table.count.high, FAR)] {
                    if allowed.contains(end) {
                        allowed.insert((end.min(beyond), end.max(beyond)));
                    }
                }
                (table.count.polynomial, allowed)
            }
            None => (polynomial.clone(), allowed.intersection(&RangeSet::interval(-FAR, FAR))),
        };
        let polynomial = self.algebra.contract(polynomial);
        if polynomial.terms.is_empty() {
            return allowed.contains(polynomial.constant).then_some(());
        }
        self.limits.push(Limit { polynomial, allowed, sources: vec![source] });
        Some(())
    }

    fn require_within(&mut self, polynomial: &Polynomial, (low, high): (i64, i64), number: usize) -> Option<()> {
        self.require(polynomial, &RangeSet::interval(low, high), Source::Constraint(number))
    }

    fn require_count(&mut self, value: Value, count: Count, number: usize) -> Option<()> {
        match count {
            Count::Within(low, high) => self.require_within(&value.polynomial, (low, high), number),
            Count::Equals(term) => {
                let total = self.int(term)?;
                self.require_within(&Sum::of([(&value.polynomial, 1), (&total.polynomial, -1)])?, (0, 0), number)
            }
        }
    }

    /// `None` unless the limits and the values of what it defines say all that the constraint does.
    pub(super) fn read(&mut self, number: usize) -> Option<()> {
        let constraint = self.algebra.model.constraints[number].unannotated();
        let mut defined = Vec::new();
        constraint.for_each_definable(&mut |variable| defined.push(variable));
        defined.retain(|&variable| self.indexed.definitions().of(variable) == Some(number));
        // A set has no value of its own, and is read anew for each element.
        defined.iter().filter(|own| !matches!(own, Variable::Set(_))).for_each(|&variable| _ = self.value(variable));
        match constraint {
            Constraint::IntGlobal(global) if result_of(constraint).is_none() => {
                self.read_global(global, &defined, number)
            }
            Constraint::SetOperation { operator, left, right, result } => {
                self.read_operation(*operator, [left, right, result], !defined.is_empty(), number)
            }
            _ if !defined.is_empty() => (!matches!(defined[0], Variable::Set(_))).then_some(()),
            Constraint::Test(predicate, Control::Holds | Control::Iff(Bool::Const(true))) => {
                self.read_predicate(predicate, number)
            }
            Constraint::Test(predicate, Control::If(flag)) => {
                let (truth, flag) = (self.truth(predicate)?, self.bool(*flag)?);
                self.half_reified.push((flag.clone(), truth.clone()));
                self.read_clause(&[flag.negated(), truth], number)
            }
            Constraint::Test(predicate, Control::OnlyIf(flag)) => {
                let literals = [self.truth(predicate)?.negated(), self.bool(*flag)?];
                self.read_clause(&literals, number)
            }
            Constraint::Overlap { left, right, size } => {
                let overlap = self.overlap(&[left, right])?;
                self.require_count(overlap, *size, number)
            }
            Constraint::SetSystem { sets, least, most, is_ordered } => {
                self.read_system(sets, (*least, *most), number).filter(|()| !is_ordered)
            }
            Constraint::SetGlobal(global) => match &**global {
                SetGlobal::Partition { sets, whole: Set::Const(whole) } => self.read_degrees(
                    sets,
                    whole,
                    &|element| if whole.contains(element) { (1, 1) } else { (0, 0) },
                    number,
                ),
                _ => None,
            },
            _ => {
                let value = self.function(constraint)?;
                match result_of(constraint)? {
                    Outcome::Int(result) => self.require_count(value, Count::Equals(result), number),
                    Outcome::Bool(result) => {
                        let result = self.bool(result)?;
                        self.require_within(&Sum::of([(&value.polynomial, 1), (&result, -1)])?, (0, 0), number)
                    }
                }
            }
        }
    }

    fn read_operation(
        &mut self,
        operator: SetOperator,
        sets: [&Set; 3],
        is_definition: bool,
        number: usize,
    ) -> Option<()> {
        let [left, right, result] = sets;
        let reach = match operator {
            SetOperator::Intersection => self.universe(left).intersection(self.universe(right)),
            SetOperator::Difference => self.universe(left).clone(),
            SetOperator::Union | SetOperator::SymmetricDifference => self.universe(left).union(self.universe(right)),
        };
        if is_definition {
            reach.is_subset(self.universe(result)).then_some(())
        } else if operator == SetOperator::Intersection && self.universe(result).is_empty() {
            let overlap = self.overlap(&[left, right])?;
            self.require_within(&overlap.polynomial, (0, 0), number)
        } else {
            None
        }
    }

    fn read_predicate(&mut self, predicate: &Predicate, number: usize) -> Option<()> {
        match predicate {
            Predicate::Clause { positive, negative } => {
                let literals = self.literals(positive, negative)?;
                if let (terms @ [_, _, ..], [guard]) = literals.split_at(positive.len())
                    && let Some(count) = Sum::of(terms.iter().map(|term| (term, 1)))
                {
                    self.guarded.push((guard.negated(), count));
                }
                self.read_clause(&literals, number)
            }
            Predicate::All(terms) => {
                self.bools(terms)?.iter().try_for_each(|part| self.require_within(part, (1, 1), number))
            }
            Predicate::Member(element, Set::Const(values)) => {
                let value = self.int(*element)?;
                self.require(&value.polynomial, values, Source::Constraint(number))
            }
            Predicate::SetCompare(left, relation, right) => {
                let misfits = self.misfits(left, *relation, right)?;
                self.require_within(
                    &misfits.polynomial,
                    if *relation == SetRelation::Ne { (1, FAR) } else { (0, 0) },
                    number,
                )
            }
            Predicate::Member(..) | Predicate::Odd(_) => {
                let truth = self.truth(predicate)?;
                self.require_within(&truth, (1, 1), number)
            }
            _ => {
                let (Value { polynomial, low, high }, comparison) = self.difference(predicate)?;
                let is_on_integers = polynomial.terms.iter().all(|term| self.algebra.atoms.integer(&term.0).is_some());
                match comparison {
                    Comparison::Ne if is_on_integers => {
                        let equality = self.algebra.equals(&Value { polynomial, low, high }, 0)?;
                        self.require_within(&equality, (0, 0), number)
                    }
                    Comparison::Ne => {
                        self.require(&polynomial, &RangeSet::interval(0, 0).complement(), Source::Constraint(number))
                    }
                    Comparison::Eq => self.require_within(&polynomial, (0, 0), number),
                    Comparison::Le => self.require_within(&polynomial, (-FAR, 0), number),
                    Comparison::Lt => self.require_within(&polynomial, (-FAR, -1), number),
                }
            }
        }
    }

    fn read_clause(&mut self, literals: &[Polynomial], number: usize) -> Option<()> {
        if let [a, b] = literals {
            self.algebra.spend(a.terms.len() + b.terms.len())?;
            for (consequence, other) in [(a, b), (b, a)] {
                if let Some(table) = self.algebra.tabulated(consequence) {
                    let allowed =
                        (table.count.low..).zip(table.values).filter(|entry| entry.1 == 1).map(|entry| entry.0);
                    let (guard, count) = (other.negated(), self.algebra.contract(table.count.polynomial));
                    self.conditionals.push(Conditional { guard, count, allowed: allowed.collect() });
                }
            }
            let pair = [a.negated(), b.negated()];
            if pair.iter().all(|own| own.is_count() && degree(&own.terms) > 1) && pair[0] != pair[1] {
                let [a, b] = pair.map(|own| self.conflicts.statements.insert_full(own).0 as u32);
                self.conflicts.edges.push(([a.min(b), a.max(b)], number));
                return Some(());
            }
        }
        let is_negative = |literal: &Polynomial| literal.constant == 1 && literal.terms.iter().all(|term| term.1 == -1);
        if literals.iter().all(is_negative)
            && let Some(all) = self.algebra.all(&literals.iter().map(Polynomial::negated).collect::<Vec<_>>())
        {
            return self.require_within(&all, (0, 0), number);
        }
        let count = self.algebra.count(literals)?;
        self.require_within(&count.polynomial, (1, FAR), number)
    }

    /// Where every two of some conjunctions are in conflict, at most one of them holds.
    pub(super) fn gather_conflicts(&mut self) {
        let Conflicts { statements, edges } = std::mem::take(&mut self.conflicts);
        let mut forest = Forest::default();
        for &([a, b], _) in &edges {
            forest.unite(a, b);
        }
        let mut edges: Vec<_> = edges.into_iter().map(|(ends, number)| (forest.root(ends[0]), ends, number)).collect();
        edges.order_by_key(|edge| (edge.0, edge.1));
        for component in edges.chunk_by(|a, b| a.0 == b.0) {
            let mut members: Vec<u32> = component.iter().flat_map(|edge| edge.1).collect();
            members.order();
            members.dedup();
            let distinct = component.chunk_by(|a, b| a.1 == b.1).count();
            let is_clique = 2 * distinct == members.len() * (members.len() - 1);
            match Sum::of(members.into_iter().map(|member| (&statements[member as usize], 1))).filter(|_| is_clique) {
                Some(sum) => self.limits.push(Limit {
                    polynomial: self.algebra.contract(sum),
                    allowed: RangeSet::interval(-FAR, 1),
                    sources: component.iter().map(|edge| Source::Constraint(edge.2)).collect(),
                }),
                None => component.iter().for_each(|edge| self.is_understood[edge.2] = false),
            }
        }
    }

    fn read_system(&mut self, sets: &[Set], range: (i64, i64), number: usize) -> Option<()> {
        if range.0 <= 0 && range.1 == 0 {
            return self.read_degrees(sets, &RangeSet::default(), &|_| (0, 1), number);
        }
        for (place, later) in sets.iter().enumerate() {
            for earlier in &sets[..place] {
                let overlap = self.overlap(&[earlier, later])?;
                self.require_within(&overlap.polynomial, range, number)?;
            }
        }
        Some(())
    }

    /// Limits how many of `sets` hold each element of their universes and of `whole`.
    fn read_degrees(
        &mut self,
        sets: &[Set],
        whole: &RangeSet,
        range: &dyn Fn(i64) -> (i64, i64),
        number: usize,
    ) -> Option<()> {
        let reach = sets.iter().fold(whole.clone(), |reach, set| reach.union(self.universe(set)));
        for element in self.elements(&reach)? {
            let tests = sets.iter().map(|set| self.holds(set, element, 0)).collect::<Option<Vec<_>>>()?;
            let count = self.algebra.count(&tests)?;
            self.require_within(&count.polynomial, range(element), number)?;
        }
        Some(())
    }

    fn read_global(&mut self, global: &IntGlobal, defined: &[Variable], number: usize) -> Option<()> {
        match global {
            IntGlobal::AllDifferent { items, except } => self.read_all_different(items, except, number),
            IntGlobal::Cardinality { items, counts } => counts.iter().try_for_each(|&(value, count)| {
                if count.term().and_then(Int::variable).is_some_and(|own| defined.contains(&own)) {
                    return Some(());
                }
                let occurrences = self.occurrences(items, Int::Const(value))?;
                self.require_count(occurrences, count, number)
            }),
            _ => None,
        }
    }

    fn read_all_different(&mut self, items: &[Int], except: &RangeSet, number: usize) -> Option<()> {
        let mut cases: Vec<(i64, Monomial)> = Vec::new();
        for &item in items {
            let value = self.int(item)?;
            let own = self.algebra.cases(&value.polynomial)?;
            cases.extend(own.into_iter().filter(|case| (value.low..=value.high).contains(&case.0)));
        }
        cases.order_by_key(|case| case.0);
        let is_permutation = except.is_empty() && cases.chunk_by(|a, b| a.0 == b.0).count() == items.len();
        for same in cases.chunk_by(|a, b| a.0 == b.0).filter(|same| !except.contains(same[0].0)) {
            let mut count = Sum::default();
            same.iter().for_each(|case| count.add_term(case.1, 1));
            self.require_within(&count.finish()?, (is_permutation.into(), 1), number)?;
        }
        Some(())
    }

    /// The objective, as a cost to be made small. If it is a greatest or least value, also limits each by it.
    pub(super) fn read_cost(&mut self) -> Option<Value> {
        let objective = self.algebra.model.objective?;
        let value = self.int(objective.value)?;
        let sign = if objective.direction == Extreme::Min { 1 } else { -1 };
        let definition = objective.value.variable().and_then(|own| self.indexed.definitions().of(own));
        if let Some(Constraint::Extremum { extreme, items, .. }) =
            definition.map(|n| &self.algebra.model.constraints[n])
            && *extreme != objective.direction
        {
            for &item in items.iter() {
                let item = self.int(item)?;
                let excess = Sum::of([(&item.polynomial, sign), (&value.polynomial, -sign)])?;
                self.require(&excess, &RangeSet::interval(-FAR, 0), Source::Derived)?;
            }
        }
        self.algebra.sum(&[(value, sign)])
    }
}
