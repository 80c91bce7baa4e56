//! The order of interchangeable elements.
//!
//! Symmetry breaking in presolve asks for a chain of elements, and `lexleader` for the order of single pairs.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Lowering;
use crate::engine::Outcome;
use crate::model::Set;
use crate::propagators::set::post_kernel;
use crate::propagators::system::ElementOrder;
use crate::sets::{RangeSet, WORD_BITS};

impl Lowering<'_> {
    pub fn post_element_order(&mut self, sets: &[Set], elements: &RangeSet) -> Outcome {
        self.post_element_chain(sets, &elements.iter().collect::<Vec<_>>())
    }

    /// Each element of `chain` leads the next.
    pub fn post_element_chain(&mut self, terms: &[Set], chain: &[i64]) -> Outcome {
        let chained = RangeSet::from_ranges(chain.iter().map(|&element| (element, element)));
        let mut universe = self.sets.common_universe(terms, None);
        if !chained.is_subset(&universe.elements) {
            universe = self.sets.universe(&Arc::new(chained.union(&universe.elements)));
        }
        let sets = terms.iter().map(|term| self.set_in(term, &universe)).collect::<Result<Box<[_]>, _>>()?;
        let indices: Vec<usize> = chain.iter().filter_map(|&element| universe.index_of(element)).collect();
        // Pairs that start in one word and are equally far apart share a propagator.
        let mut batches = BTreeMap::<[usize; 2], u64>::new();
        for pair in indices.windows(2).filter(|pair| pair[0] != pair[1]) {
            let bit = pair[0].min(pair[1]) % WORD_BITS;
            *batches.entry([pair[0] - bit, pair[1] - bit]).or_default() |= 1 << bit;
        }
        for (starts, pairs) in batches {
            let order = ElementOrder::new(self.domains(), sets.clone(), starts, pairs);
            post_kernel(&mut self.engine, order);
        }
        Ok(())
    }
}
