//! One form for clauses, conjunctions and implications: a guarded disjunction of literals.

use super::Outcome;
use super::domains::Domains;
use super::literal::{Guard, Lit};
use crate::model::{Comparison, Constraint, Control, Predicate};

#[derive(Clone, Default)]
pub struct Disjunction {
    /// Of distinct unfixed roots, ascending. One that is always true has only [`Lit::TRUE`].
    pub lits: Vec<Lit>,
    /// Never a mere condition, since that can join the literals.
    pub guard: Guard,
    /// Whether it is simpler than the constraint that it was read from.
    pub is_simplified: bool,
    /// How many terms were looked at to read it.
    pub source_length: usize,
}

impl Disjunction {
    pub fn new(lits: Vec<Lit>, guard: Guard) -> Self {
        let mut disjunction = Self { lits, guard, is_simplified: false, source_length: 0 };
        disjunction.normalise();
        disjunction
    }

    /// Says whether the constraint is a disjunction or the negation of one.
    pub fn read(&mut self, constraint: &Constraint, domains: &Domains) -> bool {
        let Constraint::Test(predicate, control) = constraint else { return false };
        self.lits.clear();
        let is_negated = match *predicate {
            Predicate::Clause { ref positive, ref negative } => {
                self.lits.extend(positive.iter().map(|&term| domains.lit(term)));
                self.lits.extend(negative.iter().map(|&term| !domains.lit(term)));
                false
            }
            Predicate::All(ref terms) => {
                self.lits.extend(terms.iter().map(|&term| !domains.lit(term)));
                true
            }
            Predicate::BoolCompare(left, comparison @ (Comparison::Le | Comparison::Lt), right) => {
                let is_strict = comparison == Comparison::Lt;
                self.lits.extend([!domains.lit(left), domains.lit(right)].map(|lit| lit.with_sign(!is_strict)));
                is_strict
            }
            _ => return false,
        };
        let guard = Guard::of(*control, domains);
        self.guard = if is_negated { guard.negated() } else { guard };
        self.normalise();
        self.is_simplified |= guard.is_constant() && guard != Guard::VOID && *control != Control::Holds;
        true
    }

    fn normalise(&mut self) {
        if self.guard.fails == Lit::FALSE && self.guard != Guard::HOLDS {
            self.lits.push(!std::mem::replace(&mut self.guard, Guard::HOLDS).holds);
        }
        self.source_length = self.lits.len();
        self.lits.sort_unstable();
        self.lits.dedup();
        self.lits.retain(|&lit| lit != Lit::FALSE);
        if self.lits.first() == Some(&Lit::TRUE) || self.lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            self.lits.clear();
            self.lits.push(Lit::TRUE);
        }
        self.is_simplified = self.lits.len() < self.source_length || (self.lits.len() == 1 && self.is_gate());
    }

    /// Whether a literal is true exactly when the disjunction is.
    pub fn is_gate(&self) -> bool {
        self.guard.truth().is_some_and(|lit| lit.id().is_some())
    }

    /// Narrows the domains, and says whether they now entail the constraint.
    pub fn propagate(&self, domains: &mut Domains) -> Outcome<bool> {
        match (self.guard, &self.lits[..]) {
            (guard, lits @ ([] | [Lit::TRUE])) => guard.conclude(!lits.is_empty(), domains)?,
            (Guard::HOLDS, &[lit]) => domains.assign(lit)?,
            (Guard::FAILS, lits) => lits.iter().try_for_each(|&lit| domains.assign(!lit))?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// `None` if it is a conjunction with a negative literal, which no predicate says.
    pub fn write(&self) -> Option<Constraint> {
        if let ([lit], true) = (&self.lits[..], self.is_gate()) {
            Some(lit.equals(self.guard.holds))
        } else if let Some(control) = self.guard.control() {
            Some(Constraint::Test(clause_of(&self.lits), control))
        } else {
            let terms = self.lits.iter().map(|lit| (!lit.is_positive()).then(|| lit.term()));
            Some(Constraint::Test(Predicate::All(terms.collect::<Option<_>>()?), self.guard.negated().control()?))
        }
    }
}

pub fn clause_of(lits: &[Lit]) -> Predicate {
    let terms = |sign: bool| lits.iter().filter(|lit| lit.is_positive() == sign).map(|lit| lit.term()).collect();
    Predicate::Clause { positive: terms(true), negative: terms(false) }
}
