//! What the constraints on one set alone say about it.
//!
//! The passes may drop a constraint that follows from these facts, so none of them may drop a
//! constraint that is read here.

use std::sync::Arc;

use super::limits::Limits;
use crate::model::{Constraint, Control, Count, Int, Model, Predicate, Set, SetRelation};
use crate::sets::RangeSet;

/// Holds in every solution. If there is none, the fields may contradict each other.
#[derive(Clone)]
pub struct SetFacts {
    pub required: Arc<RangeSet>,
    pub possible: Arc<RangeSet>,
    pub size: Limits,
}

/// By set variable.
pub struct Facts(Vec<SetFacts>);

/// The number of elements, or `i64::MAX` if that is less.
pub fn length(set: &RangeSet) -> i64 {
    i64::try_from(set.len()).unwrap_or(i64::MAX)
}

impl SetFacts {
    pub fn value(&self) -> Option<&Arc<RangeSet>> {
        (length(&self.required) == self.size.most).then_some(&self.required)
    }

    fn require(&mut self, elements: &RangeSet) {
        self.required = Arc::new(self.required.union(elements));
        self.size.least = self.size.least.max(length(&self.required));
    }

    fn confine(&mut self, elements: &RangeSet) {
        self.possible = Arc::new(self.possible.intersection(elements));
        self.size.most = self.size.most.min(length(&self.possible));
    }
}

impl Facts {
    pub fn gather(model: &Model) -> Self {
        let nothing = Arc::new(RangeSet::default());
        let declared = model.sets.iter().map(|set| SetFacts {
            required: nothing.clone(),
            possible: set.universe.clone(),
            size: Limits::at_most(length(&set.universe)),
        });
        let mut facts = Self(declared.collect());
        for constraint in &model.constraints {
            match constraint {
                Constraint::Cardinality { set: Set::Var(id), size } => {
                    let known = &mut facts.0[id.index()].size;
                    *known = known.meet(Limits::of(model, Count::Equals(*size)));
                }
                Constraint::Test(predicate, Control::Holds) => facts.learn(predicate),
                _ => {}
            }
        }
        facts
    }

    fn learn(&mut self, predicate: &Predicate) {
        use SetRelation::{Eq, Subset};
        match predicate {
            Predicate::Member(Int::Const(element), Set::Var(id)) => {
                self.0[id.index()].require(&RangeSet::interval(*element, *element));
            }
            Predicate::SetCompare(Set::Const(elements), Subset, Set::Var(id)) => self.0[id.index()].require(elements),
            Predicate::SetCompare(Set::Var(id), Subset, Set::Const(elements)) => self.0[id.index()].confine(elements),
            Predicate::SetCompare(Set::Var(id), Eq, Set::Const(elements))
            | Predicate::SetCompare(Set::Const(elements), Eq, Set::Var(id)) => {
                self.0[id.index()].require(elements);
                self.0[id.index()].confine(elements);
            }
            _ => {}
        }
    }

    pub fn of(&self, set: &Set) -> SetFacts {
        match set {
            Set::Var(id) => self.0[id.index()].clone(),
            Set::Const(elements) => SetFacts {
                required: elements.clone(),
                possible: elements.clone(),
                size: Limits::exactly(length(elements)),
            },
        }
    }

    pub fn of_all(&self, sets: &[Set]) -> Vec<SetFacts> {
        sets.iter().map(|set| self.of(set)).collect()
    }
}

/// The elements that one of `members` may hold.
pub fn reach(members: &[SetFacts]) -> RangeSet {
    RangeSet::from_ranges(members.iter().flat_map(|member| member.possible.ranges()).copied())
}

/// The size of all `members`, if it is known and the same.
pub fn common_size(members: &[SetFacts]) -> Option<i64> {
    let size = members.first()?.size;
    size.exact().filter(|_| members.iter().all(|member| member.size == size))
}

/// Whether `members`, if they are disjoint, must hold every element within their reach.
pub fn fill_their_reach(members: &[SetFacts]) -> bool {
    members.iter().map(|member| member.size.least as u128).sum::<u128>() >= reach(members).len()
}
