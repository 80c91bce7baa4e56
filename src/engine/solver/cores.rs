//! Traces an inference back to the decisions that it rests on.
//!
//! When an assumption of a dive turns out false, `decisions_behind` gives the core: the assumptions that are to blame.

use std::collections::BTreeMap;

use super::Engine;
use crate::engine::Atom;
use crate::engine::analysis::Explainer;
use crate::engine::domains::ROOT;

impl Engine {
    /// Levels whose decisions together imply `atom`, which holds.
    pub fn decisions_behind(&self, atom: Atom) -> Vec<u32> {
        let explainer = Explainer { domains: &self.domains, clauses: &self.clauses, propagators: &self.propagators };
        let (trail, mut levels, mut premises) = (&self.domains.trail, Vec::new(), vec![atom]);
        // By trail position: how much of a bound is needed.
        let mut open: BTreeMap<usize, i64> = BTreeMap::new();
        loop {
            for (position, bound) in premises.drain(..).map(|atom| explainer.locate(atom)) {
                open.entry(position).and_modify(|needed| *needed = bound.max(*needed)).or_insert(bound);
            }
            let Some((position, bound)) = open.pop_last().filter(|entry| entry.0 != ROOT as usize) else {
                return levels;
            };
            let entry = trail[position];
            if !explainer.explain(entry.reason, position, bound, &mut premises) {
                if trail[position - 1].level == entry.level {
                    // An inference without a reason may rest on anything before it.
                    levels.extend((1..=entry.level).rev());
                    return levels;
                }
                levels.push(entry.level);
            }
        }
    }
}
