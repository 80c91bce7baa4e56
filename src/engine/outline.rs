//! What an engine's constraints say in linear terms, for a linear relaxation to build on.
//!
//! `Engine::outline` collects the clauses, and asks each propagator to `relax` itself. Everything in an [`Outline`]
//! holds in every solution, but a constraint may say only a part of what it means, or nothing.

use std::ops::Range;

use super::{Domains, IntView, Lit};

/// A weight and its variable.
pub type Term = (i64, IntView);

pub struct Outline {
    pub statements: Vec<Statement>,
    pub terms: Vec<Term>,
    /// Each has, by node, the heads and literals of its arcs. The nodes that do not loop form one cycle.
    pub circuits: Vec<Vec<Vec<(u32, Lit)>>>,
    pub resources: Vec<Resource>,
    pub networks: Vec<Network>,
    /// It takes no more statements once it has this many terms.
    max_terms: usize,
}

/// If `condition` is true, the terms add up to at most `limit` or, in an equation, to just that.
pub struct Statement {
    pub condition: Lit,
    pub terms: Range<usize>,
    pub limit: i128,
    pub is_equation: bool,
}

/// Chosen arcs lead from `source` to every chosen node.
pub struct Network {
    pub source: usize,
    pub nodes: Vec<Lit>,
    pub arcs: Vec<Link>,
}

/// An arc of a graph.
#[derive(Clone, Copy)]
pub struct Link {
    /// The nodes that it leaves and enters.
    pub ends: [usize; 2],
    pub is_chosen: Lit,
}

/// At no time do the tasks use more than `capacity`.
pub struct Resource {
    /// The start, length and usage of each. The last two are not negative.
    pub tasks: Vec<[IntView; 3]>,
    pub capacity: IntView,
}

/// Exactly one selector is true, and `result` has its value. They are ordered by value.
pub struct Lookup {
    pub choices: Vec<(Lit, i64)>,
    pub result: IntView,
}

impl Outline {
    pub(super) fn new(max_terms: usize) -> Self {
        Self {
            statements: Vec::new(),
            terms: Vec::new(),
            circuits: Vec::new(),
            resources: Vec::new(),
            networks: Vec::new(),
            max_terms,
        }
    }

    pub fn is_full(&self) -> bool {
        self.terms.len() >= self.max_terms
    }

    fn state(&mut self, condition: Lit, terms: &[Term], limit: i128, is_equation: bool) {
        if !self.is_full() {
            let start = self.terms.len();
            self.terms.extend_from_slice(terms);
            self.statements.push(Statement { condition, terms: start..self.terms.len(), limit, is_equation });
        }
    }

    pub fn at_most(&mut self, terms: &[Term], limit: i128) {
        self.state(Lit::TRUE, terms, limit, false);
    }

    pub fn at_most_if(&mut self, condition: Lit, terms: &[Term], limit: i128) {
        self.state(condition, terms, limit, false);
    }

    pub fn equation(&mut self, terms: &[Term], total: i128) {
        self.state(Lit::TRUE, terms, total, true);
    }

    /// It is left out if the root satisfies it.
    pub fn clause(&mut self, domains: &Domains, lits: &[Lit]) {
        if lits.iter().all(|&lit| !domains.is_true(lit)) {
            self.at_most(&weighted(-1, lits), -1);
        }
    }

    pub fn at_most_one(&mut self, lits: &[Lit]) {
        self.at_most(&weighted(1, lits), 1);
    }
}

pub fn weighted(weight: i64, lits: &[Lit]) -> Vec<Term> {
    lits.iter().map(|&lit| (weight, lit.into())).collect()
}
