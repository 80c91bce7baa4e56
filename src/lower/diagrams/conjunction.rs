//! Conjoins the relations on the same few sets, since together they prune more than apart.
//!
//! `post_diagrams` calls [`conjoin`] when all constraints are compiled, and before it posts any.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::relation::Relation;
use crate::context::LoweringTuning;
use crate::engine::SetVar;
use crate::model::SetConsistency;
use crate::sets::{Budget, Sorting};

pub struct Piece {
    pub relation: Relation,
    pub consistency: SetConsistency,
    pub sets: Vec<SetVar>,
}

/// A piece joins one of the same consistency that has all its sets. A piece on a single set joins all
/// of those, unless `keeps` says that the set's own domain can take it in.
pub fn conjoin(
    mut pieces: Vec<Piece>,
    keeps: impl Fn(&Piece) -> bool,
    budget: &Budget,
    tuning: &LoweringTuning,
) -> Vec<Piece> {
    let max_sets = tuning.max_conjoined_sets;
    pieces.order_by_key(|piece| Reverse(piece.sets.len()));
    let mut hosts: Vec<Piece> = Vec::new();
    // By each non-empty subset of a host's sets.
    let mut candidates: FxHashMap<(SetConsistency, Vec<SetVar>), Vec<usize>> = FxHashMap::default();
    for piece in pieces {
        let offered = candidates.get(&(piece.consistency, piece.sets.clone())).map_or(&[][..], |hosts| hosts);
        let mut join = |&host: &usize| {
            let joined = budget.lend(tuning.conjunction_budget, |work| hosts[host].relation.and(&piece.relation, work));
            joined.map(|joined| hosts[host].relation = joined).is_some()
        };
        let is_joined = match piece.sets.len() {
            1 if keeps(&piece) => false,
            1 => offered.iter().filter(|host| join(host)).count() > 0,
            _ => offered.iter().rev().take(tuning.conjunction_attempts).any(join),
        };
        if is_joined {
            continue;
        }
        for mask in (1..1 << piece.sets.len().min(max_sets)).filter(|_| piece.sets.len() <= max_sets) {
            let subset = piece.sets.iter().enumerate().filter(|entry| mask >> entry.0 & 1 == 1).map(|entry| *entry.1);
            candidates.entry((piece.consistency, subset.collect())).or_default().push(hosts.len());
        }
        hosts.push(piece);
    }
    hosts
}
