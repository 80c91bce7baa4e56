//! Merges the rows that forbid two literals into fewer and stronger ones, that each allow one literal of a clique.
//!
//! Small exclusions reach the relaxation as pairs, whether the modeller wrote them so or lowering did.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Draft;
use crate::relaxation::row::{Bounds, Knapsack, Literal, Row, Sum};

fn as_pair(row: &Row, root: &[Bounds]) -> Option<[Literal; 2]> {
    let is_pair = row.terms.len() == 2 && row.terms.iter().all(|term| root[term.0 as usize].is_binary());
    let Knapsack { items, capacity } = Knapsack::of(row, is_pair.then(|| row.only_side(root))??, root);
    (items[0].0.max(items[1].0) <= capacity).then_some([items[0].1, items[1].1])
}

impl Draft {
    pub(super) fn merge_pairs(&mut self) {
        let pairs: Vec<Option<[Literal; 2]>> =
            self.rows.iter().map(|entry| as_pair(&entry.row, &self.columns.root)).collect();
        let mut rivals: FxHashMap<Literal, Vec<Literal>> = FxHashMap::default();
        for &[a, b] in pairs.iter().flatten() {
            rivals.entry(a).or_default().push(b);
            rivals.entry(b).or_default().push(a);
        }
        rivals.values_mut().for_each(|list| list.sort_unstable());
        let (mut merged, mut cliques) = (FxHashSet::default(), Vec::new());
        let end = self.steps + self.tuning.merging_steps * pairs.len() as u64;
        for &pair in pairs.iter().flatten() {
            if self.steps > end || merged.contains(&pair) {
                continue;
            }
            let [shorter, mut next] =
                if rivals[&pair[0]].len() < rivals[&pair[1]].len() { pair } else { [pair[1], pair[0]] };
            let (mut clique, mut candidates) = (vec![shorter], rivals[&shorter].clone());
            loop {
                clique.push(next);
                self.steps += 1 + candidates.len() as u64 / 4;
                let known = &rivals[&next];
                candidates.retain(|candidate| known.binary_search(candidate).is_ok());
                let Some(candidate) = candidates.pop() else { break };
                next = candidate;
            }
            if clique.len() > 2 {
                clique.sort_unstable();
                merged.extend(
                    (0..clique.len())
                        .flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
                        .map(|(a, b)| [clique[a], clique[b]]),
                );
                self.steps += clique.len().pow(2) as u64 / 4;
                cliques.push(clique);
            }
        }
        let mut stays = pairs.iter().map(|pair| pair.is_none_or(|pair| !merged.contains(&pair)));
        self.rows.retain(|_| stays.next() == Some(true));
        for clique in cliques {
            let mut sum = Sum::default();
            clique.into_iter().for_each(|literal| literal.add_to(1, &mut sum));
            self.push(sum, -Row::FAR, 1, false);
        }
    }
}
