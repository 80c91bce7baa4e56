//! Wide sets: which sets are kept as ranges, and the constraints on them.
//!
//! What the formula language can say comes from its generator. The rest, which counts or compares
//! elements, has propagators of its own.

mod builtins;
mod generator;
mod members;

use std::sync::Arc;

pub use self::members::WideMembers;
use super::Lowering;
use crate::context::LoweringTuning;
use crate::engine::{Conflict, IntView, SetVar};
use crate::model::{Constraint, Model, Occurrences, Set, SetDeclaration, SetDomain, SetId, Variable};
use crate::propagators::formula::ranges::{Operand, SpanLiterals};
use crate::sets::RangeSet;

/// More elements than any variable has.
const HUGE: u128 = 1 << 36;

/// By set variable: whether it is kept as ranges.
pub fn wide_sets(model: &Model, default_domain: SetDomain, tuning: &LoweringTuning) -> Vec<bool> {
    let asks = |set: &SetDeclaration| set.domain.unwrap_or(default_domain) == SetDomain::Ranges;
    let narrow_sizes = model.sets.iter().map(|set| set.universe.len()).filter(|&size| size <= tuning.max_bit_vector);
    let widest = if narrow_sizes.sum::<u128>() > tuning.many_elements {
        tuning.max_bit_vector_among_many
    } else {
        tuning.max_bit_vector
    };
    if !model.sets.iter().any(|set| asks(set) || set.universe.len() > widest) {
        return vec![false; model.sets.len()];
    }
    let (uses, is_in_global) = (Occurrences::in_constraints(model), model.sets_in_globals());
    let is_wide = |(set, id): (&SetDeclaration, u32)| {
        let ranges = set.universe.ranges().len() as u128 + u128::from(uses.of(Variable::Set(SetId(id))));
        let is_sparse = set.universe.len() > widest.max(ranges * tuning.min_elements_per_range);
        (asks(set) || is_sparse) && !is_in_global[id as usize]
    };
    model.sets.iter().zip(0..).map(is_wide).collect()
}

impl Lowering<'_> {
    pub fn has_wide_set(&self, constraint: &Constraint) -> bool {
        let mut is_found = false;
        if self.sets.has_wide {
            constraint.for_each_variable(|v| is_found |= matches!(v, Variable::Set(id) if self.sets.is_wide(id)));
        }
        is_found
    }

    pub fn new_wide_set(&mut self, universe: &Arc<RangeSet>, domain: SetDomain) -> SetVar {
        let set = self.domains().new_wide_set(universe);
        self.sets.register(Some(domain));
        let literals = SpanLiterals::new(self.domains(), set);
        self.engine.post(literals);
        set
    }

    fn operand(&mut self, term: &Set) -> Operand {
        match *term {
            Set::Const(ref elements) => Operand::Const(elements.clone()),
            Set::Var(id) if self.sets.is_wide(id) => Operand::Wide(self.set_var(id)),
            Set::Var(id) => Operand::Bits(self.set_var(id), self.sets.universe_of(id).list.clone()),
        }
    }

    /// The elements that one of `operands` may hold.
    fn reach(&self, operands: &[Operand]) -> RangeSet {
        let possible = operands.iter().map(|operand| operand.bounds(&self.engine.domains).possible);
        possible.fold(RangeSet::default(), |reach, possible| reach.union(&possible))
    }

    /// The size of a constant is capped at [`HUGE`].
    fn operand_size(&mut self, operand: &Operand) -> Result<IntView, Conflict> {
        match operand {
            Operand::Const(elements) => Ok(IntView::Const(elements.len().min(HUGE) as i64)),
            Operand::Bits(set, _) | Operand::Wide(set) => self.size_of(*set).map(IntView::from),
        }
    }

    /// The sizes of `operands`, if their constraint should reason on them.
    fn operand_sizes(&mut self, operands: &[Operand]) -> Result<Option<Vec<IntView>>, Conflict> {
        let mut sets = Vec::new();
        for operand in operands {
            match operand {
                Operand::Const(elements) if elements.len() >= HUGE => return Ok(None),
                Operand::Const(_) => {}
                Operand::Bits(set, _) | Operand::Wide(set) => sets.push(*set),
            }
        }
        // A size can refute in one step what would take a failure for each element, so one known size is enough.
        let is_useful = sets.iter().any(|&set| self.sets.known_size(set).is_some())
            && self.sets.domains_of(&sets).all(|domain| domain != SetDomain::Bounds);
        is_useful.then(|| operands.iter().map(|operand| self.operand_size(operand)).collect()).transpose()
    }
}
