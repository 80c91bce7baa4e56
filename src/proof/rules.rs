//! The rules of VeriPB that derive one inequality from others (Gocht and Nordström, "Certifying parity reasoning
//! efficiently using pseudo-Boolean proofs", 2021).

use std::fmt::Write;

use super::inequality::{Inequality, Lit, Sum};
use super::journal::{Id, Journal, Kind};

/// An inequality that the checker knows.
#[derive(Clone, Debug)]
pub struct Row {
    pub inequality: Inequality,
    pub id: Id,
}

/// A new variable that is true exactly if some inequality holds.
#[derive(Clone)]
pub struct Definition {
    pub lit: Lit,
    /// The inequality holds if the variable is true, and its negation if it is false.
    pub if_true: Row,
    pub if_false: Row,
}

/// A derivation in cutting planes, with the sum that it shows not to be negative.
#[derive(Default)]
pub struct Combination {
    sum: Sum,
    text: String,
    premises: Vec<Id>,
}

impl Combination {
    pub fn of<'r>(rows: impl IntoIterator<Item = &'r Row>) -> Self {
        rows.into_iter().fold(Self::default(), |all, row| all.plus(row, 1))
    }

    pub fn plus(mut self, row: &Row, multiple: i128) -> Self {
        if multiple > 0 {
            self.text.push_str(" @");
            if multiple > 1 {
                _ = write!(self.text, " {multiple} *");
            }
            self.text.push_str(if self.premises.is_empty() { "" } else { " +" });
            self.premises.push(row.id);
            self.sum = self.sum + Sum::from(&row.inequality) * multiple;
        }
        self
    }

    /// Adds that `lit` is not negative.
    pub fn weakened(mut self, lit: Lit) -> Self {
        _ = write!(self.text, " {lit} +");
        Self { sum: self.sum + lit, ..self }
    }

    /// Rounds the weights and the degree up.
    pub fn divided(mut self, divisor: i128) -> Self {
        _ = write!(self.text, " {divisor} d");
        let mut sum = self.sum.normalised();
        sum.terms.iter_mut().for_each(|term| term.1 = (term.1 + divisor - 1) / divisor);
        sum.constant = sum.constant.div_euclid(divisor);
        Self { sum, ..self }
    }

    /// Lowers each weight to the degree.
    pub fn saturated(mut self) -> Self {
        self.text.push_str(" s");
        let mut sum = self.sum.normalised();
        sum.terms.iter_mut().for_each(|term| term.1 = term.1.min(-sum.constant).max(0));
        Self { sum, ..self }
    }

    pub fn sum(&self) -> Sum {
        self.sum.clone().normalised()
    }
}

/// Writes steps to a journal, and makes new variables.
pub struct Logger {
    pub journal: Journal,
    pub variable_count: usize,
    text: String,
}

impl Logger {
    pub fn new(journal: Journal, variable_count: usize) -> Self {
        Self { journal, variable_count, text: String::new() }
    }

    /// A clause that follows by unit propagation on the `hints`, which are best given in the order of that.
    pub fn clause(&mut self, lits: &[Lit], hints: &[Id]) -> Id {
        self.text.clear();
        self.text.push_str("rup ");
        for lit in lits {
            self.text.push_str("1 ");
            lit.write(&mut self.text);
            self.text.push(' ');
        }
        self.text.push_str(">= 1 : ~");
        hints.iter().for_each(|_| self.text.push_str(" @"));
        self.journal.add(Kind::Derivation, &self.text, hints)
    }

    pub fn clause_row(&mut self, lits: &[Lit], hints: &[Id]) -> Row {
        Row { inequality: Inequality::clause(lits.iter().copied()), id: self.clause(lits, hints) }
    }

    pub fn combination(&mut self, combination: &Combination) -> Id {
        self.journal.add(Kind::Derivation, &format!("pol{}", combination.text), &combination.premises)
    }

    /// `None` if its weights are too large.
    pub fn row(&mut self, combination: Combination) -> Option<Row> {
        let id = self.combination(&combination);
        Some(Row { inequality: combination.sum.not_negative()?, id })
    }

    /// `None` if its weights are too large.
    pub fn define(&mut self, inequality: &Inequality) -> Option<Definition> {
        let lit = Lit::of(self.variable_count);
        self.variable_count += 1;
        let sides = [(inequality.guarded(lit)?, " 0"), (inequality.negation().guarded(!lit)?, " 1")];
        let [if_true, if_false] = sides.map(|(inequality, witness)| {
            self.text.clear();
            self.text.push_str("red ");
            inequality.write(&mut self.text);
            self.text.push_str(" : ");
            lit.write(&mut self.text);
            self.text.push_str(witness);
            Row { inequality, id: self.journal.add(Kind::Derivation, &self.text, &[]) }
        });
        Some(Definition { lit, if_true, if_false })
    }

    /// The inequality of a definition whose variable the step `unit` shows to be true.
    pub fn discharge(&mut self, claim: &Inequality, definition: &Definition, unit: Id) -> Option<Row> {
        let unit = Row { inequality: Inequality::clause([definition.lit]), id: unit };
        self.row(Combination::of([&definition.if_true]).plus(&unit, claim.degree.into()))
    }
}
