//! Sets that all differ.
//!
//! `post_set_global` sends `all_different` on sets here.

use rustc_hash::FxHashSet;

use crate::engine::Outcome;
use crate::lower::Lowering;
use crate::lower::set_variables::elements_outside;
use crate::model::Set;
use crate::propagators::channel::Distinct;
use crate::propagators::set::post_kernel;
use crate::sets::{RangeSet, binomial};

impl Lowering<'_> {
    pub(super) fn post_distinct_sets(&mut self, terms: &[Set]) -> Outcome {
        self.require(terms.iter().collect::<FxHashSet<_>>().len() == terms.len())?;
        let universe = self.sets.common_universe(terms, None);
        let (mut members, mut ranges) = (Vec::new(), Vec::new());
        let (mut least, mut most) = (i64::MAX, 0);
        // A constant with an element that no variable can take differs from them all.
        for term in terms.iter().filter(|term| elements_outside(term, &universe).is_empty()) {
            let (set, elements) = (self.set_in(term, &universe)?, self.declared_elements(term));
            let size = self.sizes_for_reasoning(&[set])?.map(|sizes| sizes[0]);
            let domains = &self.engine.domains;
            least = least.min(size.map_or(0, |size| domains.lb(size)));
            most = most.max(size.map_or(elements.len() as i64, |size| domains.ub(size)));
            ranges.extend_from_slice(elements.ranges());
            members.push((set, size));
        }
        // Search would need exponential time to find that there are too few sets to go round.
        let element_count = RangeSet::from_ranges(ranges).len() as i64;
        let choices = (least.max(0)..=most.min(element_count)).map(|size| binomial(element_count, size));
        self.require(choices.fold(0, i64::saturating_add) >= members.len() as i64)?;
        let propagator = Distinct::new(self.domains(), members);
        post_kernel(&mut self.engine, propagator);
        Ok(())
    }
}
