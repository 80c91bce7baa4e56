//! Orders on the first occurrences of values.
//!
//! They serve `value_precede_chain` and `seq_precede_chain`, and the leaders that permute values.

use rustc_hash::FxHashMap;

use crate::engine::{Conflict, IntView, Lit, Outcome};
use crate::lower::{Guard, Lowering};
use crate::propagators::symmetry::Sequence;
use crate::sets::RangeSet;

impl Lowering<'_> {
    pub(super) fn post_sequence(&mut self, items: &[IntView]) -> Outcome {
        let items = items.iter().map(|&item| self.materialise(item)).collect::<Result<_, _>>()?;
        let sequence = Sequence::new(self.domains(), items);
        self.engine.post(sequence);
        Ok(())
    }

    pub(super) fn post_precedence(&mut self, chain: &[i64], items: &[IntView]) -> Outcome {
        // A value that would have to precede itself cannot occur, nor can those after it or beyond the items' reach.
        let last: FxHashMap<i64, usize> = chain.iter().copied().zip(0..).collect();
        let usable = chain.iter().zip(0..items.len()).take_while(|(value, index)| last[value] == *index).count();
        let (chain, barred) = chain.split_at(usable);
        if !barred.is_empty() {
            let allowed = barred.iter().copied().collect::<RangeSet>().complement();
            items.iter().try_for_each(|&item| self.restrict(item, &allowed))?;
        }
        if chain.len() < 2 {
            return Ok(());
        }
        let domains = &self.engine.domains;
        let is_own_rank = chain.iter().copied().eq(1..=chain.len() as i64)
            && items.iter().all(|item| item.ub(domains) <= chain.len() as i64);
        if is_own_rank {
            return self.post_sequence(items);
        }
        let ranks = items.iter().map(|&item| self.rank_in(chain, item)).collect::<Result<Vec<_>, _>>()?;
        self.post_sequence(&ranks)
    }

    /// Where `item` is in `chain`, counting from 1, or else 0.
    fn rank_in(&mut self, chain: &[i64], item: IntView) -> Result<IntView, Conflict> {
        let rank = self.domains().new_int(0, chain.len() as i64);
        self.domains().encode(rank);
        for (&value, place) in chain.iter().zip(1..) {
            let (is_value, is_place) =
                (item.equal_lit(self.domains(), value.into()), self.domains().equal_lit(rank, place));
            self.tie(Guard { holds: is_place, fails: !is_place }, is_value)?;
        }
        // This is implied, and lets the rank leave 0 before the item is fixed.
        let others = self.values(item).difference(&chain.iter().copied().collect());
        if others.len() <= chain.len() as u128 || self.try_encode(item) {
            let mut clause: Vec<Lit> =
                others.iter().map(|other| item.equal_lit(self.domains(), other.into())).collect();
            clause.push(!self.domains().equal_lit(rank, 0));
            self.engine.add_clause(clause)?;
        }
        Ok(rank.into())
    }
}
