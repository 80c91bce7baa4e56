//! Conjoins the relations on the same few sets, since together they prune more than apart.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::relation::Relation;
use crate::engine::SetVar;
use crate::model::SetConsistency;
use crate::sets::{Budget, Sorting};

/// The most sets in a conjunction. Projection takes time exponential in their number.
const MAX_SETS: usize = 4;
/// A conjunction is cheap if it takes no more visits of nodes than this.
const MAX_WORK: usize = 20_000;
/// How many relations one is offered to, unless it is on a single set.
const MAX_ATTEMPTS: usize = 8;

pub struct Piece {
    pub relation: Relation,
    pub consistency: SetConsistency,
    pub sets: Vec<SetVar>,
}

/// A piece joins one of the same consistency that has all its sets. A piece on a single set joins all
/// of those, unless `keeps` says that the set's own domain can take it in.
pub fn conjoin(mut pieces: Vec<Piece>, keeps: impl Fn(&Piece) -> bool, budget: &Budget) -> Vec<Piece> {
    pieces.order_by_key(|piece| Reverse(piece.sets.len()));
    let mut hosts: Vec<Piece> = Vec::new();
    // By each non-empty subset of a host's sets.
    let mut candidates: FxHashMap<(SetConsistency, Vec<SetVar>), Vec<usize>> = FxHashMap::default();
    for piece in pieces {
        let offered = candidates.get(&(piece.consistency, piece.sets.clone())).map_or(&[][..], |hosts| hosts);
        let mut join = |&host: &usize| {
            let joined = budget.lend(MAX_WORK, |work| hosts[host].relation.and(&piece.relation, work));
            joined.map(|joined| hosts[host].relation = joined).is_some()
        };
        let is_joined = match piece.sets.len() {
            1 if keeps(&piece) => false,
            1 => offered.iter().filter(|host| join(host)).count() > 0,
            _ => offered.iter().rev().take(MAX_ATTEMPTS).any(join),
        };
        if is_joined {
            continue;
        }
        for mask in (1..1 << piece.sets.len().min(MAX_SETS)).filter(|_| piece.sets.len() <= MAX_SETS) {
            let subset = piece.sets.iter().enumerate().filter(|entry| mask >> entry.0 & 1 == 1).map(|entry| *entry.1);
            candidates.entry((piece.consistency, subset.collect())).or_default().push(hosts.len());
        }
        hosts.push(piece);
    }
    hosts
}
