//! What follows from a binary column, as the engine's own propagation tells.
//!
//! Probing sees through any constraint, so cliques and implied bounds need no table of the ways to state a conflict.
//! It is only for use at the root.

use rustc_hash::FxHashMap;

use super::columns::{Columns, bounds_of};
use super::row::{Bounds, Literal};
use crate::engine::{Change, Conflict, Engine, Var};

/// The columns that `literal` narrows, ascending, with their bounds under it. If it fails, its negation becomes a fact.
pub fn probe(engine: &mut Engine, columns: &Columns, literal: Literal) -> Result<Vec<(u32, Bounds)>, Conflict> {
    let view = columns.views[literal.column() as usize];
    if view.is_fixed(&engine.domains) {
        return Ok(Vec::new());
    }
    let atom = if literal.sign() { view.at_least(1) } else { view.at_most(0) };
    engine.decide(atom);
    let outcome = engine.propagate();
    let changed = engine.domains.consequences().filter_map(|change| match change {
        Change::Lit(lit) => columns.find(Var::Bool(lit)),
        Change::Bound(x) => columns.find(Var::Int(x)),
    });
    let mut changed: Vec<u32> = changed.collect();
    changed.sort_unstable();
    changed.dedup();
    let narrowed =
        changed.into_iter().map(|column| (column, bounds_of(columns.views[column as usize], &engine.domains)));
    let narrowed = narrowed.collect();
    engine.backtrack_keeping_phases(0);
    if outcome.is_ok() {
        return Ok(narrowed);
    }
    engine.add_fact(!atom);
    engine.propagate().map(|()| Vec::new())
}

/// The results of probes that are made on demand, within a budget.
pub struct Implications {
    known: FxHashMap<Literal, Implied>,
    work_left: u64,
}

#[derive(Default)]
pub struct Implied {
    /// The literals that cannot be true with it, ascending.
    pub rivals: Vec<Literal>,
    /// The new bounds of columns that are not binary.
    pub bounds: Vec<(u32, Bounds)>,
}

impl Implications {
    pub fn new(budget: u64) -> Self {
        Self { known: FxHashMap::default(), work_left: budget }
    }

    pub fn of(&mut self, engine: &mut Engine, columns: &Columns, literal: Literal) -> Result<&Implied, Conflict> {
        if self.work_left > 0 && !self.known.contains_key(&literal) {
            let (start, mut implied) = (engine.work(), Implied::default());
            for (column, bounds) in probe(engine, columns, literal)? {
                if !columns.root[column as usize].is_binary() {
                    implied.bounds.push((column, bounds));
                } else if column != literal.column() {
                    implied.rivals.push(Literal::new(column, bounds.high == 0));
                }
            }
            self.work_left = self.work_left.saturating_sub(engine.work() - start);
            self.known.insert(literal, implied);
        }
        Ok(self.known.entry(literal).or_default())
    }
}
