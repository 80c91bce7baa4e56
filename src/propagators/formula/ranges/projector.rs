//! `condition ->` a truth table holds of every element of a universe, or of some element.
//!
//! These are the projectors of Tack, Schulte and Smolka ("Generating propagators for finite set
//! constraints", 2006; Pekczynski, section 5.2). The range expressions that bound each set are not
//! written out: they are evaluated from the table, on each piece of the universe within which no bound
//! starts or ends. Consistent on subset bounds. O(r) table lookups.

use std::sync::Arc;

use super::Operand;
use crate::engine::{Atom, Domains, Lit, Outcome, Priority, Propagator, Span, Subscriptions};
use crate::sets::{Pattern, RangeSet, TruthTable};

#[derive(Clone, Copy)]
pub enum Quantifier {
    All,
    Some,
}

pub struct Quantified {
    pub condition: Lit,
    pub quantifier: Quantifier,
    pub universe: Arc<RangeSet>,
    pub table: TruthTable,
    /// The distinct sets of the table's first columns. It depends on no others.
    pub operands: Vec<Operand>,
}

/// A range of the universe, and what is known of the memberships of each of its elements.
type Piece = ((i64, i64), Pattern);

impl Quantified {
    fn pieces(&self, domains: &Domains) -> Vec<Piece> {
        let bounds: Vec<_> = self.operands.iter().map(|operand| operand.bounds(domains)).collect();
        let lists: Vec<&RangeSet> =
            bounds.iter().map(|b| &*b.required).chain(bounds.iter().map(|b| &*b.possible)).collect();
        let columns = ((1u16 << bounds.len()) - 1) as u8;
        let pattern = |holders: u16| {
            let (required, possible) = (holders as u8 & columns, (holders >> bounds.len()) as u8);
            Pattern { known: (required | !possible) & columns, values: required }
        };
        self.universe.pieces(&lists).map(|(range, holders)| (range, pattern(holders))).collect()
    }

    fn cite(&self, domains: &mut Domains, (range, pattern): Piece, premises: &mut Vec<Atom>) {
        pattern.entries().for_each(|(set, sign)| self.operands[set].cite(domains, Span::new(range, sign), premises));
    }

    /// The open memberships on which all rows that fit `pattern` agree.
    fn forced(&self, pattern: Pattern) -> impl Iterator<Item = (usize, bool)> {
        let open = (0..self.operands.len()).filter(move |&set| pattern.get(set).is_none());
        open.flat_map(|set| [(set, true), (set, false)])
            .filter(move |&(set, sign)| !self.table.allows(pattern.with(set, !sign)))
    }

    /// Infers what follows from the table holding throughout a piece, which `given` implies.
    fn project(&self, domains: &mut Domains, ((low, high), pattern): Piece, given: &[Atom]) -> Outcome {
        for (set, sign) in self.forced(pattern) {
            let operand = &self.operands[set];
            let core = self.table.core(pattern.with(set, !sign)).without(set);
            let mut infer = |range: (i64, i64)| {
                let mut premises = given.to_vec();
                self.cite(domains, (range, core), &mut premises);
                operand.assign(domains, &RangeSet::interval(range.0, range.1), sign, &premises)
            };
            // A literal gets a reason of its own, which is shorter than that of the whole piece.
            match operand {
                Operand::Bits(..) => (low..=high).try_for_each(|element| infer((element, element)))?,
                _ => infer((low, high))?,
            }
        }
        Ok(())
    }

    fn enforce_for_all(&self, domains: &mut Domains) -> Outcome {
        // Many pieces share the few patterns from which nothing follows.
        let mut idle = Vec::new();
        for piece @ ((low, _), pattern) in self.pieces(domains) {
            if idle.contains(&pattern) {
                continue;
            } else if !self.table.allows(pattern) {
                let mut premises = Vec::new();
                self.cite(domains, ((low, low), self.table.core(pattern)), &mut premises);
                return domains.assign(!self.condition, &premises[..]);
            } else if domains.is_true(self.condition) && self.forced(pattern).next().is_some() {
                self.project(domains, piece, &[self.condition.into()])?;
            } else if idle.len() < domains.tuning().max_idle_patterns {
                idle.push(pattern);
            }
        }
        Ok(())
    }

    fn enforce_exists(&self, domains: &mut Domains) -> Outcome {
        let (candidates, others): (Vec<Piece>, _) =
            self.pieces(domains).into_iter().partition(|p| self.table.allows(p.1));
        let witness = match candidates[..] {
            [] => None,
            [only @ ((low, high), _)] if low == high && domains.is_true(self.condition) => Some(only),
            _ => return Ok(()),
        };
        let mut premises = Vec::from_iter(witness.map(|_| self.condition.into()));
        others
            .into_iter()
            .for_each(|(range, pattern)| self.cite(domains, (range, self.table.core(pattern)), &mut premises));
        match witness {
            Some(piece) => self.project(domains, piece, &premises),
            None => domains.assign(!self.condition, &premises[..]),
        }
    }
}

impl Propagator for Quantified {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.truth(self.condition);
        self.operands.iter().for_each(|operand| operand.subscribe(on));
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        match self.quantifier {
            _ if domains.is_false(self.condition) => Ok(()),
            Quantifier::All => self.enforce_for_all(domains),
            Quantifier::Some => self.enforce_exists(domains),
        }
    }
}
