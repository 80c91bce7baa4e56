//! Sets that must be covered by a union of others.

use super::{Guard, Lowering};
use crate::engine::{Lit, Outcome};
use crate::model::{Int, Set};

impl Lowering<'_> {
    pub fn post_subset_of_union(&mut self, set: &Set, sets: &[Set]) -> Outcome {
        self.post_cover(set, &sets.iter().map(|set| (Lit::TRUE, set)).collect::<Vec<_>>())
    }

    pub fn post_subset_of_open_union(&mut self, set: &Set, scope: &Set, sets: &[Set], start: i64) -> Outcome {
        let indices = Set::Const(std::sync::Arc::new((start..=i64::MAX).take(sets.len()).collect()));
        self.post_set_compare([scope, &indices], crate::model::SetRelation::Subset, Guard::HOLDS)?;
        let picks = (start..=i64::MAX).zip(sets).map(|(index, set)| Ok((self.has(scope, index)?, set)));
        let picks = picks.collect::<Result<Vec<_>, _>>()?;
        self.post_cover(set, &picks)
    }

    fn has(&mut self, set: &Set, element: i64) -> Result<Lit, crate::engine::Conflict> {
        let lit = self.domains().new_lit();
        self.post_member(Int::Const(element), set, Guard { holds: lit, fails: !lit }).map(|()| lit)
    }

    fn post_cover(&mut self, set: &Set, picks: &[(Lit, &Set)]) -> Outcome {
        let elements = match set {
            Set::Const(elements) => elements.clone(),
            Set::Var(id) => self.model.sets[id.index()].universe.clone(),
        };
        for element in elements.iter() {
            let mut clause = vec![!self.has(set, element)?];
            for &(is_picked, other) in picks {
                let (covers, has) = (self.domains().new_lit(), self.has(other, element)?);
                self.post_any(&[!is_picked, !has], Guard { holds: !covers, fails: covers })?;
                clause.push(covers);
            }
            self.engine.add_clause(clause)?;
        }
        Ok(())
    }
}
