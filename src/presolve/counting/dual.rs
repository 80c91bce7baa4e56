//! The dual view of a system: for each element, the set of the members that hold it.
//!
//! A dual system with only an upper limit is left out. On the golfer and code instances that finished, it changed the
//! failures by 1% at most.

use std::sync::Arc;

use crate::model::{Constraint, Int, IntDomain, Model, Set, SetDeclaration, SetGlobal};
use crate::presolve::limits::Limits;
use crate::presolve::systems::System;
use crate::sets::RangeSet;

pub struct Dual {
    pub sets: Vec<Set>,
    /// Ascending, and not empty.
    pub elements: Vec<i64>,
    /// By element.
    pub degrees: Vec<Limits>,
    /// How many members hold any two elements, where that is worth propagating.
    pub pair_degree: Option<Limits>,
}

impl Dual {
    pub fn add_to(self, model: &mut Model) {
        let duals = self.existing_duals(model).unwrap_or_else(|| self.new_duals(model));
        // The channel makes these add up to the sizes of the members.
        for (dual, degree) in duals.iter().zip(&self.degrees) {
            let size = degree
                .exact()
                .map_or_else(|| model.new_int(IntDomain::interval(degree.least, degree.most)), Int::Const);
            model.constraints.push(Constraint::Cardinality { set: dual.clone(), size });
        }
        model
            .constraints
            .extend(self.pair_degree.map(|limits| System { sets: duals, limits, is_ordered: false }.into()));
    }

    /// Those of the modeller, or of another system on the same sets.
    fn existing_duals(&self, model: &Model) -> Option<Vec<Set>> {
        let pick = |duals: &[Set], start: i64| -> Option<Vec<Set>> {
            let dual = |element: &i64| duals.get(usize::try_from(element.checked_sub(start)?).ok()?).cloned();
            self.elements.iter().map(dual).collect()
        };
        model.constraints.iter().find_map(|constraint| match constraint {
            Constraint::SetGlobal(global) => match &**global {
                SetGlobal::Inverse { sets, duals, dual_start, .. } if sets[..] == self.sets => pick(duals, *dual_start),
                SetGlobal::Inverse { sets, duals, start, .. } if duals[..] == self.sets => pick(sets, *start),
                _ => None,
            },
            _ => None,
        })
    }

    fn new_duals(&self, model: &mut Model) -> Vec<Set> {
        let universe = Arc::new(RangeSet::interval(1, self.sets.len() as i64));
        let declaration = SetDeclaration { universe, domain: None };
        let duals: Vec<Set> = self.elements.iter().map(|_| model.new_set(declaration.clone())).collect();
        let (first, last) = (self.elements[0], self.elements[self.elements.len() - 1]);
        let nothing = Set::Const(Arc::default());
        let padded = (first..=last).map(|e| self.elements.binary_search(&e).map_or(&nothing, |i| &duals[i]).clone());
        let inverse =
            SetGlobal::Inverse { sets: self.sets[..].into(), start: 1, duals: padded.collect(), dual_start: first };
        model.constraints.push(Constraint::SetGlobal(Arc::new(inverse)));
        duals
    }
}
