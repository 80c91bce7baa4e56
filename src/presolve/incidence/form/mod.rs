//! The normal form of a model: atoms, conjunctions of atoms, and counts of those.
//!
//! [`Form::read`] follows the definitions of the variables, so operators and intermediate variables leave no trace.
//! Everything in the form follows from the model. What it cannot express is left out, and marked as not understood.

mod algebra;
mod atoms;
mod constraints;
mod implications;
mod polynomial;
mod tallies;
mod tuples;
mod values;

use rustc_hash::FxHashMap;

use self::algebra::Algebra;
pub use self::atoms::{Atom, Atoms};
use self::constraints::Conflicts;
pub use self::polynomial::{AtomId, MAX_DEGREE, Monomial, Polynomial, Sum, Term, degree};
pub use self::tallies::{Tallies, Tally};
pub use self::tuples::Tuple;
use self::tuples::Tuples;
pub use self::values::{given_members, is_binary};
use crate::context::Context;
use crate::designs::{Costs, FAR};
use crate::model::{
    Constraint, Control, IndexedModel, IntDomain, IntGlobal, IntId, Model, PerVariable, SetId, Variable,
};
use crate::sets::{RangeSet, Sorting};

/// A polynomial, and bounds that it is known to keep.
#[derive(Clone)]
pub struct Value {
    pub polynomial: Polynomial,
    pub low: i64,
    pub high: i64,
}

/// Why a limit holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The constraint with this number says so, or the domain of a variable that it defines.
    Constraint(usize),
    /// The integer has exactly one value.
    Integer(IntId),
    /// It follows from constraints that say more.
    Derived,
}

pub struct Limit {
    pub polynomial: Polynomial,
    pub allowed: RangeSet,
    pub sources: Vec<Source>,
}

/// If `guard` is 1, `count` takes one of the `allowed` values.
pub struct Conditional {
    pub guard: Polynomial,
    pub count: Polynomial,
    pub allowed: RangeSet,
}

pub struct Form<'a> {
    pub tallies: Tallies,
    pub conditionals: Vec<Conditional>,
    /// The objective, negated if it is to be maximised, less the `share` of each tally.
    pub cost: Option<Value>,
    /// By constraint: whether the tallies, and the polynomials of what it defines, say all that it does.
    pub is_understood: Vec<bool>,
    reader: Reader<'a>,
}

struct Reader<'a> {
    indexed: &'a IndexedModel<'a>,
    algebra: Algebra<'a>,
    /// Whether the atom of a two-valued variable says that it is false.
    is_complemented: bool,
    /// The memberships that constraints state outright. MiniZinc takes them for granted elsewhere.
    given: FxHashMap<(SetId, i64), bool>,
    /// The inner `None` is for an integer that is too wide.
    values: PerVariable<Option<Option<Value>>>,
    is_understood: Vec<bool>,
    limits: Vec<Limit>,
    conditionals: Vec<Conditional>,
    conflicts: Conflicts,
    /// Each flag, with the truth that it implies.
    half_reified: Vec<(Polynomial, Polynomial)>,
    /// For each clause with one negative literal: its variable, and the count of the other literals.
    guarded: Vec<(Polynomial, Polynomial)>,
}

/// The values of an integer, unless they are too large for a polynomial.
pub fn domain(model: &Model, id: IntId) -> Option<&RangeSet> {
    let IntDomain::Finite(values) = &model.ints[id.index()] else { return None };
    (polynomial::is_moderate(values.min()?) && polynomial::is_moderate(values.max()?)).then_some(values)
}

impl<'a> Form<'a> {
    /// `None` if the budget runs out, or the run is stopped.
    pub fn read(indexed: &'a IndexedModel<'a>, is_complemented: bool, context: &Context) -> Option<Self> {
        let (model, tuning) = (indexed.model(), context.tuning.incidence);
        let budget =
            tuning.reading_terms.saturating_add(tuning.reading_terms_per_constraint * model.constraints.len() as i64);
        let tuples = Tuples::find(indexed, tuning.tuple_length);
        let mut reader = Reader {
            indexed,
            algebra: Algebra { model, tuning, atoms: Atoms::default(), tuples, budget },
            is_complemented,
            given: FxHashMap::default(),
            values: PerVariable::filled(model, None),
            is_understood: vec![true; model.constraints.len()],
            limits: Vec::new(),
            conditionals: Vec::new(),
            conflicts: Conflicts::default(),
            half_reified: Vec::new(),
            guarded: Vec::new(),
        };
        for (number, constraint) in indexed.constraints() {
            if let Some((set, held, lacked)) = given_members(constraint) {
                for (elements, truth) in [(held, true), (lacked, false)] {
                    let elements = elements.intersection(&model.sets[set.index()].universe);
                    reader.given.extend(elements.iter().take(tuning.elements).map(|element| ((set, element), truth)));
                }
                reader.is_understood[number] = false;
            }
        }
        // Limits on plain literals come first, as a disjunction is a sum where they make its terms exclusive.
        let (plain, others): (Vec<usize>, Vec<usize>) =
            indexed.definitions().order().iter().partition(|&&n| reader.is_plain(n));
        reader.read_all(&plain, context)?;
        reader.note_exclusive_atoms();
        reader.read_all(&others, context)?;
        let cost = reader.read_cost();
        reader.gather_conflicts();
        reader.follow_implications();
        Some(reader.finish(cost))
    }

    pub fn atoms(&self) -> &Atoms {
        &self.reader.algebra.atoms
    }

    /// The memberships that are true in every solution, and so have no entry of their own.
    pub fn given_atoms(&self) -> impl Iterator<Item = Atom> {
        self.reader.given.iter().filter(|entry| *entry.1).map(|(&(set, element), _)| Atom::Member(set, element, true))
    }

    pub fn tuples(&self) -> &[Tuple] {
        &self.reader.algebra.tuples.all
    }

    /// A polynomial that is the same for all spellings of one function of an integer.
    pub fn over_values(&mut self, polynomial: &Polynomial) -> Option<Polynomial> {
        self.reader.over_values(polynomial)
    }
}

impl<'a> Reader<'a> {
    fn read_all(&mut self, numbers: &[usize], context: &Context) -> Option<()> {
        for &number in numbers {
            if self.read(number).is_none() {
                self.is_understood[number] = false;
            }
            if self.algebra.budget < 0 || context.stop.is_stopped() {
                return None;
            }
        }
        Some(())
    }

    /// Whether the constraint speaks only of undefined variables and literals on them.
    fn is_plain(&self, number: usize) -> bool {
        let (constraint, mut is_plain) = (&self.algebra.model.constraints[number], true);
        match constraint {
            Constraint::Test(_, Control::Holds) | Constraint::SetSystem { .. } | Constraint::SetGlobal(_) => {}
            Constraint::IntGlobal(global) if matches!(**global, IntGlobal::AllDifferent { .. }) => {}
            _ => return false,
        }
        constraint.for_each_variable(|variable| is_plain = is_plain && self.is_literal(variable, 2));
        is_plain
    }

    fn is_literal(&self, variable: Variable, depth: usize) -> bool {
        let Some(number) = self.indexed.definitions().of(variable) else { return true };
        let definition = &self.algebra.model.constraints[number];
        let mut is_literal = depth > 0
            && match definition {
                Constraint::Test(predicate, Control::Iff(_)) => predicate.is_literal(),
                _ => matches!(definition, Constraint::BoolToInt(..)),
            };
        if is_literal {
            definition.for_each_variable(|own| is_literal &= own == variable || self.is_literal(own, depth - 1));
        }
        is_literal
    }

    fn note_exclusive_atoms(&mut self) {
        for Limit { polynomial: Polynomial { constant, terms }, allowed, .. } in &self.limits {
            let is_atom = |term: &Term| term.0.single().is_some() && self.algebra.atoms.integer(&term.0).is_none();
            let sign = terms[0].1;
            let most = if sign == 1 {
                allowed.max().map(|high| high - constant)
            } else {
                allowed.min().map(|low| constant - low)
            };
            if sign.abs() == 1 && most == Some(1) && terms.iter().all(|term| term.1 == sign && is_atom(term)) {
                self.algebra.atoms.add_group(terms.iter().filter_map(|term| term.0.single()));
            }
        }
    }

    fn finish(mut self, cost: Option<Value>) -> Form<'a> {
        let limits = std::mem::take(&mut self.limits);
        let floors: Vec<Polynomial> =
            cost.iter().flat_map(|cost| limits.iter().filter_map(|own| floor(own, cost))).collect();
        let is_boolean = |own: &Polynomial| own.terms.iter().all(|term| self.algebra.atoms.integer(&term.0).is_none());
        let (limits, on_integers): (Vec<_>, Vec<_>) = limits.into_iter().partition(|own| is_boolean(&own.polynomial));
        for source in on_integers.iter().flat_map(|limit| &limit.sources) {
            if let Source::Constraint(number) = *source {
                self.is_understood[number] = false;
            }
        }
        let mut tallies = Tallies::of(limits);
        for floor in floors.iter().filter(|own| is_boolean(own)) {
            let scaled = tallies.scale(floor);
            tallies.entry(&scaled.terms).floor =
                Some(Costs { first: 0, values: vec![scaled.offset, scaled.offset + scaled.scale] });
        }
        let cost =
            cost.and_then(|cost| Some(Value { polynomial: self.share_out(&cost.polynomial, &mut tallies)?, ..cost }));
        let (conditionals, is_understood) =
            (std::mem::take(&mut self.conditionals), std::mem::take(&mut self.is_understood));
        Form { tallies, conditionals, cost, is_understood, reader: self }
    }

    /// Moves the thresholds in `cost` to the tallies of their counts, and returns the rest.
    fn share_out(&mut self, cost: &Polynomial, tallies: &mut Tallies) -> Option<Polynomial> {
        let (mut thresholds, rest): (Vec<Term>, Vec<Term>) =
            cost.terms.iter().partition(|term| self.algebra.atoms.threshold(&term.0).is_some());
        thresholds.order_by_key(|term| self.algebra.atoms.threshold(&term.0));
        let count_of = |term: &Term| self.algebra.atoms.threshold(&term.0).map(|own| own.0);
        let shares: Vec<&[Term]> = thresholds.chunk_by(|a, b| count_of(a) == count_of(b)).collect();
        for terms in shares {
            let table = self.algebra.tabulated(&Polynomial { constant: 0, terms: terms.into() })?;
            let scaled = tallies.scale(&self.algebra.contract(table.count.polynomial.clone()));
            if scaled.terms.iter().any(|term| self.algebra.atoms.integer(&term.0).is_some()) {
                return None;
            }
            let counts = scaled.preimage(&RangeSet::interval(table.count.low, table.count.high));
            let at = |count: i64| table.values[(scaled.offset + scaled.scale * count - table.count.low) as usize];
            let mut share = Costs { first: counts.min()?, values: counts.iter().map(at).collect() };
            share.values.get(1)?;
            let tally = tallies.entry(&scaled.terms);
            if let Some(earlier) = &tally.share {
                share.counts().zip(&mut share.values).for_each(|(count, value)| *value += earlier.at(count));
            }
            // The share holds only over these counts, so the tally must say that there are no others.
            tally.allowed = tally.allowed.intersection(&counts);
            tally.share = Some(share);
        }
        Some(self.algebra.contract(Polynomial { constant: cost.constant, terms: rest.into() }))
    }
}

/// If `cost` is one term, and `limit` keeps it from falling below some other polynomial: that polynomial.
fn floor(Limit { polynomial, allowed, .. }: &Limit, cost: &Value) -> Option<Polynomial> {
    let [(monomial, weight)] = *cost.polynomial.terms else { return None };
    let own = polynomial.terms.iter().find(|term| term.0 == monomial && term.1.abs() == weight.abs())?;
    let (sign, end) = if own.1 == weight { (-1, allowed.min()?) } else { (1, allowed.max()?) };
    let floor = Sum::of([(polynomial, sign), (&cost.polynomial, 1), (&Polynomial::constant(end), -sign)])?;
    (degree(&floor.terms) > 1).then_some(floor)
}
