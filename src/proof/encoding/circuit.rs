//! The rows of a formula, and its gates. A *gate* is a variable that is true exactly if some inequality holds.

use rustc_hash::FxBuildHasher;

use super::Refusal;
use crate::context::StopToken;
use crate::proof::inequality::{Inequality, Lit, Sum};

/// No checker would get through a formula with more terms.
const MAX_TERMS: usize = 50_000_000;

/// Sums that must not be negative. Together they state a condition.
pub type Condition = Vec<Sum>;

pub fn at_most(left: impl Into<Sum>, right: impl Into<Sum>) -> Condition {
    vec![right.into() - left]
}

pub fn below(left: impl Into<Sum>, right: impl Into<Sum>) -> Condition {
    at_most(left.into() + 1, right)
}

pub fn equal(left: impl Into<Sum>, right: impl Into<Sum>) -> Condition {
    let difference = right.into() - left;
    vec![difference.clone(), difference * -1]
}

pub fn any_of(lits: impl IntoIterator<Item = Lit>) -> Condition {
    at_most(1, Sum::count(lits))
}

pub fn all_of(lits: impl IntoIterator<Item = Lit>) -> Condition {
    vec![Sum::count(lits.into_iter().map(|lit| !lit)) * -1]
}

pub struct Circuit {
    pub rows: Vec<Inequality>,
    pub variable_count: usize,
    /// In the order in which they were made, so each depends only on those before it.
    gates: indexmap::IndexMap<Inequality, Lit, FxBuildHasher>,
    term_count: usize,
    /// After one, nothing more is added.
    refusal: Option<Refusal>,
    stop: StopToken,
}

impl Circuit {
    pub fn new(stop: &StopToken) -> Self {
        let (rows, gates) = Default::default();
        Self { rows, variable_count: 1, gates, term_count: 0, refusal: None, stop: stop.clone() }
    }

    pub fn refuse(&mut self, refusal: Refusal) {
        self.refusal.get_or_insert(refusal);
    }

    /// Refuses the model unless it has room for so many more terms.
    pub fn has_room(&mut self, terms: u128) -> bool {
        if terms.saturating_add(self.term_count as u128) > MAX_TERMS as u128 {
            self.refuse(Refusal::Size);
        } else if self.stop.is_stopped() {
            self.refuse(Refusal::Stopped);
        }
        self.refusal.is_none()
    }

    pub fn check(&mut self) -> Result<(), Refusal> {
        self.refusal.take().map_or(Ok(()), Err)
    }

    pub fn new_variable(&mut self) -> Lit {
        self.variable_count += 1;
        Lit::of(self.variable_count - 1)
    }

    pub fn true_variable(&mut self) -> Lit {
        let lit = self.new_variable();
        self.require(any_of([lit]));
        lit
    }

    fn inequality(&mut self, sum: Sum) -> Option<Inequality> {
        let inequality = sum.not_negative();
        if inequality.is_none() {
            self.refuse(Refusal::Overflow);
        }
        inequality.filter(|own| self.has_room(own.terms.len() as u128))
    }

    fn add_row(&mut self, guard: Lit, row: &Inequality) {
        match row.guarded(guard) {
            None => self.refuse(Refusal::Overflow),
            Some(row) if row.is_trivial() => {}
            Some(row) => {
                self.term_count += row.terms.len() + 1;
                self.rows.push(row);
            }
        }
    }

    pub fn require(&mut self, condition: Condition) {
        self.require_if(Lit::TRUE, condition);
    }

    pub fn require_if(&mut self, guard: Lit, condition: Condition) {
        for sum in condition {
            self.inequality(sum).inspect(|row| self.add_row(guard, row));
        }
    }

    /// The condition holds exactly if `flag` is true.
    pub fn equate(&mut self, flag: Lit, mut condition: Condition) {
        if condition.len() != 1 {
            condition = all_of(condition.into_iter().map(|sum| self.gate(vec![sum])).collect::<Vec<_>>());
        }
        if let Some(row) = condition.pop().and_then(|sum| self.inequality(sum)) {
            self.add_row(flag, &row);
            self.add_row(!flag, &row.negation());
        }
    }

    /// A literal that is true exactly if the condition holds.
    pub fn gate(&mut self, mut condition: Condition) -> Lit {
        if condition.len() != 1 {
            let parts: Vec<Lit> = condition.into_iter().map(|sum| self.gate(vec![sum])).collect();
            return self.and(parts);
        }
        let Some(row) = condition.pop().and_then(|sum| self.inequality(sum)) else { return Lit::TRUE };
        if row.is_trivial() || row.is_contradiction() {
            return Lit::TRUE.with_sign(row.is_trivial());
        } else if let [(lit, _)] = row.terms[..] {
            return lit;
        }
        // An inequality and its negation share a gate.
        let is_kept = row.terms[0].0.is_positive();
        let row = if is_kept { row } else { row.negation() };
        let gate = self.gates.get(&row).copied().unwrap_or_else(|| {
            let gate = self.new_variable();
            self.add_row(gate, &row);
            self.add_row(!gate, &row.negation());
            self.gates.insert(row, gate);
            gate
        });
        gate.with_sign(is_kept)
    }

    pub fn and(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        self.gate(all_of(lits))
    }

    pub fn or(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        self.gate(any_of(lits))
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        !self.gate(equal(a, b))
    }

    /// Sums up the products of their terms.
    pub fn times(&mut self, left: Sum, right: Sum) -> Sum {
        let [left, right] = [left, right].map(Sum::normalised);
        let size = |sum: &Sum| sum.terms.iter().fold(sum.constant.abs(), |size, term| size + term.1);
        if size(&left).max(size(&right)) >> 62 > 0 || (size(&left) * size(&right)) >> 62 > 0 {
            self.refuse(Refusal::Overflow);
        }
        let mut product = Sum::default();
        if self.has_room(8 * left.terms.len() as u128 * right.terms.len() as u128) {
            let with_constant = |sum: Sum| sum.terms.into_iter().chain([(Lit::TRUE, sum.constant)]);
            for (a, first) in with_constant(left) {
                product
                    .terms
                    .extend(with_constant(right.clone()).map(|(b, second)| (self.and([a, b]), first * second)));
            }
        }
        product
    }

    /// Gives each gate its value.
    pub fn compute(&self, values: &mut [bool]) {
        for (row, gate) in &self.gates {
            values[gate.variable()] = row.holds(|lit| values[lit.variable()] == lit.is_positive());
        }
    }
}
