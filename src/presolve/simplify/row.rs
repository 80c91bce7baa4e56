//! One form for all comparisons and linear constraints: a guarded sum that is at most, or exactly, a constant.
//!
//! A pass [reads](Row::read) a constraint into a [`Row`], works on that, and [writes](Row::write) it back.

use super::Outcome;
use super::disjunction::Disjunction;
use super::domains::{Bounds, Domains, MAX_MAGNITUDE, Term};
use super::literal::{Guard, Lit};
use crate::model::{Bool, Comparison, Constraint, Control, Int, Predicate, Variable};
use crate::sets::Sorting;

#[derive(Clone, Default)]
pub struct Row {
    /// Distinct unfixed roots, ascending, with weights other than zero. No partial sum can overflow.
    pub terms: Vec<(Variable, i64)>,
    /// A disequality is an equation with a negated guard.
    pub is_equation: bool,
    pub bound: i64,
    pub guard: Guard,
    /// Whether it is simpler than the constraint that it was read from.
    pub is_simplified: bool,
    /// At least the absolute value of any partial sum.
    magnitude: u64,
    /// How many terms were looked at to read it.
    pub source_length: usize,
}

impl Row {
    /// Says whether the constraint is a row, with numbers that are small enough.
    pub fn read(&mut self, constraint: &Constraint, domains: &Domains) -> bool {
        let Constraint::Test(predicate, control) = constraint else { return false };
        let comparison = match *predicate {
            Predicate::Compare(left, comparison, right) => self.read_pair([left, right], comparison, domains),
            Predicate::BoolCompare(left, comparison @ (Comparison::Eq | Comparison::Ne), right) => {
                self.read_pair([left, right], comparison, domains)
            }
            Predicate::Linear { ref weights, ref terms, comparison, total } => {
                self.read_sum(weights, terms, total, domains);
                comparison
            }
            Predicate::BoolLinear { ref weights, ref terms, comparison, total } => {
                self.read_sum(weights, terms, total, domains);
                comparison
            }
            _ => return false,
        };
        if self.magnitude > MAX_MAGNITUDE {
            return false;
        }
        self.merge_terms();
        self.guard = Guard::of(*control, domains);
        let has_lost_flag = self.guard.is_constant() && self.guard != Guard::VOID && *control != Control::Holds;
        self.is_simplified = self.terms.len() < self.source_length || has_lost_flag;
        self.is_equation = matches!(comparison, Comparison::Eq | Comparison::Ne);
        self.bound -= i64::from(comparison == Comparison::Lt);
        if comparison == Comparison::Ne {
            self.guard = self.guard.negated();
        } else if !self.is_equation && self.guard == Guard::FAILS {
            self.mirror();
        }
        true
    }

    fn read_pair(&mut self, [left, right]: [impl Term; 2], comparison: Comparison, domains: &Domains) -> Comparison {
        self.clear(usize::from(left.split().is_ok()) + usize::from(right.split().is_ok()));
        self.add(1, left.split(), domains);
        self.add(-1, right.split(), domains);
        comparison
    }

    fn read_sum(&mut self, weights: &[i64], terms: &[impl Term], total: Int, domains: &Domains) {
        self.clear(terms.len() + usize::from(total.variable().is_some()));
        weights.iter().zip(terms).for_each(|(&weight, term)| self.add(weight, term.split(), domains));
        self.add(-1, total.split(), domains);
    }

    fn clear(&mut self, source_length: usize) {
        self.terms.clear();
        (self.bound, self.magnitude, self.source_length) = (0, 0, source_length);
    }

    /// After an overflow the row is wrong, which its magnitude shows.
    #[inline(always)]
    fn add(&mut self, weight: i64, term: Result<Variable, i64>, domains: &Domains) {
        let root = term.map(|variable| domains.root(variable));
        let bounds = root.map_or_else(Bounds::point, |root| domains.bounds(root));
        self.magnitude = self.magnitude.saturating_add(weight.unsigned_abs().saturating_mul(bounds.magnitude()));
        match root {
            Ok(root) if bounds.value().is_none() && weight != 0 => self.terms.push((root, weight)),
            _ => self.bound = self.bound.wrapping_sub(weight.wrapping_mul(bounds.low)),
        }
    }

    fn merge_terms(&mut self) {
        if !self.terms.is_sorted_by(|a, b| a.0 < b.0) {
            self.terms.order_by_key(|term| term.0);
            self.terms.dedup_by(|next, kept| {
                let is_same = next.0 == kept.0;
                kept.1 += if is_same { next.1 } else { 0 };
                is_same
            });
            self.terms.retain(|term| term.1 != 0);
        }
    }

    /// Replaces each variable by `scale * source + offset`, as `image` gives those. Says whether the numbers fit.
    pub fn substitute(&mut self, image: impl Fn(Variable) -> (Variable, i64, i64), domains: &Domains) -> bool {
        let (terms, bound) = (std::mem::take(&mut self.terms), self.bound);
        self.clear(terms.len());
        self.add(-1, Err(bound), domains);
        for (variable, weight) in terms {
            let (source, scale, offset) = image(variable);
            self.add(weight.saturating_mul(scale), Ok(source), domains);
            self.add(weight, Err(offset), domains);
        }
        let fits = self.magnitude <= MAX_MAGNITUDE;
        if fits {
            self.merge_terms();
        }
        fits
    }

    /// Negates all weights, and keeps the meaning.
    pub fn mirror(&mut self) {
        self.terms.iter_mut().for_each(|term| term.1 = -term.1);
        self.bound = -self.bound;
        if !self.is_equation {
            (self.bound, self.guard) = (self.bound - 1, self.guard.negated());
        }
    }

    /// Gives all rows on multiples of one sum the same terms.
    pub fn orient(&mut self) {
        self.divide();
        if self.terms.first().is_some_and(|term| term.1 < 0) {
            self.mirror();
        }
    }

    /// The least and the greatest value of the sum.
    pub fn range(&self, domains: &Domains) -> Bounds {
        self.terms.iter().fold(Bounds::point(0), |sum, &(variable, weight)| {
            let part = domains.bounds(variable).times(weight);
            Bounds { low: sum.low + part.low, high: sum.high + part.high }
        })
    }

    /// Its truth for every value of the sum within `range`, if that is the same for all.
    pub fn truth_within(&self, range: Bounds) -> Option<bool> {
        if range.low > self.bound || (self.is_equation && range.high < self.bound) {
            Some(false)
        } else {
            (range.high <= self.bound && (!self.is_equation || range.low == range.high)).then_some(true)
        }
    }

    /// Narrows the domains, and says whether they now entail the row.
    pub fn propagate(&self, domains: &mut Domains) -> Outcome<bool> {
        let range = self.range(domains);
        let is_hole = |&(variable, weight): &(Variable, i64)| {
            self.bound % weight != 0 || !domains.covers(variable, Bounds::point(self.bound / weight))
        };
        let is_missed = self.is_equation && matches!(&self.terms[..], [term] if is_hole(term));
        if let Some(truth) = if is_missed { Some(false) } else { self.truth_within(range) } {
            return self.guard.conclude(truth, domains).map(|()| true);
        }
        match (self.guard, &self.terms[..]) {
            (Guard::HOLDS, terms) => self.narrow_terms(range, domains).map(|()| terms.len() == 1),
            (Guard::FAILS, &[(variable, weight)]) if self.is_equation => {
                domains.remove_value(variable, self.bound / weight).map(|()| true)
            }
            (guard, _) => Ok(guard == Guard::VOID),
        }
    }

    fn narrow_terms(&self, range: Bounds, domains: &mut Domains) -> Outcome {
        // How far the sum may rise from its least value, and fall from its greatest.
        let rise = self.bound - range.low;
        let fall = range.high - if self.is_equation { self.bound } else { range.low };
        for &(variable, weight) in &self.terms {
            let Bounds { low, high } = domains.bounds(variable);
            if weight.abs() * (high - low) > rise.min(fall) {
                let (up, down) = if weight > 0 { (rise, fall) } else { (fall, rise) };
                domains.narrow(variable, high - down / weight.abs(), low + up / weight.abs())?;
            }
        }
        Ok(())
    }

    /// Brings it to its normal form, which has the same truth for all values in the domains.
    pub fn normalise(&mut self, domains: &Domains) {
        self.divide();
        // A literal of an integer is best left as the equality that the engine has for it.
        if matches!(self.terms[..], [] | [(Variable::Int(_), _)]) {
            return;
        }
        let range = self.range(domains);
        if self.is_equation && (self.bound == range.low || self.bound == range.high) {
            if self.bound == range.high {
                self.mirror();
            }
            (self.is_equation, self.is_simplified) = (false, true);
        }
        if !self.is_equation {
            self.tighten(domains);
        }
    }

    /// Divides by the common factor of the weights.
    fn divide(&mut self) {
        let factor = self.terms.iter().try_fold(0, |factor, term| Some(gcd(factor, term.1.abs())).filter(|&f| f > 1));
        let Some(factor @ 2..) = factor else { return };
        self.is_simplified = true;
        if self.is_equation && self.bound % factor != 0 {
            return self.terms.clear();
        }
        self.terms.iter_mut().for_each(|term| term.1 /= factor);
        self.bound = self.bound.div_euclid(factor);
    }

    /// Coefficient tightening. If one step of a variable from its worst value satisfies the inequality whatever the
    /// others are, its weight need only be as large as the greatest possible violation.
    fn tighten(&mut self, domains: &Domains) {
        let excess = self.range(domains).high - self.bound;
        for (variable, weight) in self.terms.iter_mut().filter(|term| (1..term.1.abs()).contains(&excess)) {
            let (bounds, tight) = (domains.bounds(*variable), excess * weight.signum());
            self.bound -= bounds.times(*weight).high - bounds.times(tight).high;
            (*weight, self.is_simplified) = (tight, true);
        }
        self.divide();
    }

    /// The same constraint as a disjunction, if it is one or the negation of one.
    pub fn as_disjunction(&self, domains: &Domains) -> Option<Disjunction> {
        // Integers sort first.
        if self.is_equation || !matches!(self.terms.first(), Some((Variable::Bool(_), _))) {
            return None;
        }
        let (range, lightest) = (self.range(domains), self.terms.iter().map(|term| term.1.abs()).min()?);
        let is_clause = (1..=lightest).contains(&(range.high - self.bound));
        if !is_clause && !(0..lightest).contains(&(self.bound - range.low)) {
            return None;
        }
        let lit = |&(variable, weight): &(Variable, i64)| match variable {
            Variable::Bool(id) => Some(Lit::new(id, (weight < 0) == is_clause)),
            _ => None,
        };
        let guard = if is_clause { self.guard } else { self.guard.negated() };
        Some(Disjunction::new(self.terms.iter().map(lit).collect::<Option<_>>()?, guard))
    }

    /// `None` if it mixes Booleans and integers in a way that no predicate does.
    pub fn write(&mut self) -> Option<Constraint> {
        let (comparison, control) = match (self.guard.control(), self.is_equation) {
            (Some(control), true) => (Comparison::Eq, control),
            (Some(control), false) => (Comparison::Le, control),
            (None, true) => (Comparison::Ne, self.guard.negated().control()?),
            (None, false) => {
                self.mirror();
                (Comparison::Le, self.guard.control()?)
            }
        };
        if self.is_equation && matches!(self.terms[..], [(Variable::Int(_), 1), (Variable::Bool(_), _), ..]) {
            self.mirror();
        }
        Some(Constraint::Test(self.predicate(comparison)?, control))
    }

    fn predicate(&self, comparison: Comparison) -> Option<Predicate> {
        use Variable::{Bool as B, Int as I};
        let opposite = if comparison == Comparison::Eq { Comparison::Ne } else { Comparison::Eq };
        let weights = |terms: &[(Variable, i64)]| terms.iter().map(|term| term.1).collect();
        let booleans = |terms: &[(Variable, i64)], total| {
            let flag = |term: &(Variable, i64)| if let B(id) = term.0 { Some(Bool::Var(id)) } else { None };
            let flags = terms.iter().map(flag).collect::<Option<_>>()?;
            Some(Predicate::BoolLinear { weights: weights(terms), terms: flags, comparison, total })
        };
        match (&self.terms[..], self.bound) {
            (&[(I(id), 1)], bound) => Some(Predicate::Compare(Int::Var(id), comparison, Int::Const(bound))),
            (&[(I(id), -1)], bound) => Some(Predicate::Compare(Int::Const(-bound), comparison, Int::Var(id))),
            (&[(B(a), first), (B(b), second)], 0) if self.is_equation && first == -second => {
                Some(Predicate::BoolCompare(Bool::Var(a), comparison, Bool::Var(b)))
            }
            (&[(B(a), first), (B(b), second)], bound) if self.is_equation && first == second && first == bound => {
                Some(Predicate::BoolCompare(Bool::Var(a), opposite, Bool::Var(b)))
            }
            (terms @ [(B(_), _), ..], bound) => booleans(terms, Int::Const(bound)),
            ([(I(total), -1), terms @ ..], 0) if matches!(terms, [(B(_), _), ..]) => booleans(terms, Int::Var(*total)),
            (terms, bound) => {
                let int = |term: &(Variable, i64)| if let I(id) = term.0 { Some(Int::Var(id)) } else { None };
                let ints = terms.iter().map(int).collect::<Option<_>>()?;
                Some(Predicate::Linear { weights: weights(terms), terms: ints, comparison, total: Int::Const(bound) })
            }
        }
    }

    /// Its two variables, if it says that they are equal and they have one type.
    pub fn as_equality(&self) -> Option<[Variable; 2]> {
        let [(a, first), (b, second)] = self.terms[..] else { return None };
        let is_equality = self.is_equation && self.guard == Guard::HOLDS && first == -second && self.bound == 0;
        (is_equality && matches!(a, Variable::Int(_)) == matches!(b, Variable::Int(_))).then_some([a, b])
    }
}

fn gcd(a: i64, b: i64) -> i64 {
    if a == 0 { b } else { gcd(b % a, a) }
}
