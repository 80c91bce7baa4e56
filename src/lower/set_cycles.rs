//! Gathers the comparisons of set variables into graphs, so that their cycles are refuted at once.
//!
//! A set has one node for MiniZinc's order and one for the length-lex order, which inclusion respects too.

use super::Lowering;
use crate::engine::{Lit, Outcome};
use crate::model::{Constraint, Control, Predicate, Set, SetId, SetRelation};
use crate::propagators::set::{OrderCycles, Relation};

const AS_LISTS: u32 = 0;
const LENGTH_LEX: u32 = 1;
const BOTH: &[u32] = &[AS_LISTS, LENGTH_LEX];

fn comparison(constraint: &Constraint) -> Option<([SetId; 2], SetRelation, Control)> {
    match *constraint {
        Constraint::Diagram(_, ref constraint) => comparison(constraint),
        Constraint::Test(Predicate::SetCompare(Set::Var(a), relation, Set::Var(b)), control) if a != b => {
            Some(([a, b], relation, control))
        }
        _ => None,
    }
}

impl Lowering<'_> {
    pub fn post_set_cycles(&mut self) -> Outcome {
        use SetRelation::*;
        let constraints = self.model.constraints.iter().take_while(|_| !self.model.sets.is_empty());
        let comparisons: Vec<_> = constraints.filter_map(comparison).collect();
        if comparisons.len() < 2 || comparisons.iter().all(|entry| matches!(entry.1, Eq | Ne)) {
            return Ok(());
        }
        let (mut orders, mut differences) = (Vec::new(), Vec::new());
        for (pair @ [a, b], relation, control) in comparisons {
            let (guard, reversed) = (self.guard(control)?, [b, a]);
            let [size, other_size] = pair.map(|set| self.fixed_size(set));
            let add = |list: &mut Vec<Relation>, pair: [SetId; 2], kinds: &[u32], condition: Lit| {
                let kinds = kinds.iter().filter(|_| !self.engine.domains.is_false(condition));
                list.extend(kinds.map(|kind| (pair.map(|set| 2 * set.0 + kind), condition)));
            };
            let differ = if matches!(relation, Ne | Lt | LengthLexLt) { guard.holds } else { guard.fails };
            add(&mut differences, pair, BOTH, differ);
            match relation {
                Eq | Ne => {
                    let equal = if relation == Eq { guard.holds } else { guard.fails };
                    [pair, reversed].into_iter().for_each(|pair| add(&mut orders, pair, BOTH, equal));
                }
                Subset => add(&mut orders, pair, &[LENGTH_LEX], guard.holds),
                Le | Lt | LengthLexLe | LengthLexLt => {
                    let own = if matches!(relation, Le | Lt) { &[AS_LISTS] } else { &[LENGTH_LEX] };
                    // The two orders agree on sets of one size.
                    let kinds = if size.is_some() && size == other_size { BOTH } else { own };
                    add(&mut orders, pair, kinds, guard.holds);
                    add(&mut orders, reversed, kinds, guard.fails);
                }
            }
        }
        let cycles = OrderCycles::new(2 * self.model.sets.len(), orders, differences);
        if let cost @ 1.. = cycles.size() {
            self.strengthen(cycles, cost + self.model.sets.len(), None);
        }
        Ok(())
    }

    pub(super) fn fixed_size(&mut self, id: SetId) -> Option<i64> {
        let set = self.set_var(id);
        self.engine.domains.value(self.sets.known_size(set)?)
    }
}
