//! Counted intersections of two sets.
//!
//! `Lowering::post` sends the overlaps that presolve has found here, and a set system falls back on them if it is too
//! small or too wide for its own propagators.

use std::sync::Arc;

use super::Lowering;
use super::set_intervals::{MAX_WORDS, for_width};
use crate::engine::{Conflict, IntVar, IntView, Outcome, SetVar};
use crate::model::{Count, Set};
use crate::propagators::cover::Meeting;
use crate::propagators::set::{Region, RegionCount, post_kernel};
use crate::sets::{RangeSet, WORD_BITS};

impl Lowering<'_> {
    pub fn post_overlap(&mut self, terms: [&Set; 2], size: Count) -> Outcome {
        if let [Set::Const(left), Set::Const(right)] = terms {
            return self.post_count(&Set::Const(Arc::new(left.intersection(right))), size);
        }
        if terms[0] == terms[1] {
            return self.post_count(terms[0], size);
        }
        let (sets, universe) = self.line_up(terms, None)?;
        let limits = self.limits(size, universe.list.len() as i64)?;
        let is_covered = self.post_interval_overlap(sets, limits)?;
        if is_covered && matches!(size, Count::Within(..)) {
            return Ok(());
        }
        let sizes = self.sizes_for_reasoning(&sets)?;
        self.post_regions(sets, limits, sizes.as_deref())
    }

    /// A set system reasons with the sizes of the root. Where its sets need only meet and their sizes
    /// are open, this makes each pair consistent under the sizes of the moment.
    pub fn post_meetings(&mut self, terms: &[Set], least: i64) -> Outcome {
        if least != 1 || !(3..=self.tuning.max_meeting_sets).contains(&terms.len()) {
            return Ok(());
        }
        let universe = self.sets.common_universe(terms, None);
        let sets = terms.iter().map(|term| self.set_in(term, &universe)).collect::<Result<Vec<_>, _>>()?;
        let Some(sizes) = self.sizes_for_reasoning(&sets)? else { return Ok(()) };
        for (i, j) in (0..sets.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let is_open = [i, j].iter().any(|&k| !self.engine.domains.is_fixed(sizes[k]));
            if is_open && sets[i] != sets[j] && sets[i].word_count() <= MAX_WORDS {
                self.post_meeting([sets[i], sets[j]], Some([sizes[i], sizes[j]]));
            }
        }
        Ok(())
    }

    fn post_meeting(&mut self, sets: [SetVar; 2], sizes: Option<[IntVar; 2]>) {
        for_width!(sets[0], post_kernel(&mut self.engine, Meeting::<W> { sets, sizes }));
    }

    fn post_count(&mut self, set: &Set, size: Count) -> Outcome {
        match (size, set) {
            (Count::Equals(size), _) => self.post_cardinality(set, size),
            (Count::Within(low, high), Set::Const(elements)) => {
                self.require(i64::try_from(elements.len()).is_ok_and(|size| (low..=high).contains(&size)))
            }
            (Count::Within(low, high), Set::Var(id)) => {
                let set = self.set_var(*id);
                let size = self.size_of(set)?;
                self.restrict(size.into(), &RangeSet::interval(low, high))
            }
        }
    }

    /// Variables within `0..=most` that bound a count from below and from above.
    fn limits(&mut self, size: Count, most: i64) -> Result<[IntVar; 2], Conflict> {
        match size {
            Count::Equals(size) => {
                let size: IntView = self.view(size)?;
                self.restrict(size, &RangeSet::interval(0, most))?;
                Ok([self.materialise(size)?; 2])
            }
            Count::Within(low, high) => {
                let (low, high) = (low.max(0), high.min(most));
                self.require(low <= high)?;
                Ok([self.constant(low)?, self.constant(high)?])
            }
        }
    }

    /// Posts `least <= |x ∩ y| <= most` on the regions of the Venn diagram: on the intersection
    /// itself and, given the sets' sizes, on the other three.
    pub fn post_regions(
        &mut self,
        [x, y]: [SetVar; 2],
        [least, most]: [IntVar; 2],
        sizes: Option<&[IntVar]>,
    ) -> Outcome {
        let capacity = (x.word_count() * WORD_BITS) as i64;
        // One propagator does the work of the four regions that a lower limit of 1 would take.
        let is_meeting = self.domains().value(least) == Some(1) && x.word_count() <= MAX_WORDS;
        if is_meeting {
            self.post_meeting([x, y], sizes.map(|sizes| [sizes[0], sizes[1]]));
        }
        let regions =
            &[(true, true), (true, false), (false, true), (false, false)][..if sizes.is_some() { 4 } else { 1 }];
        for (&(in_x, in_y), is_outside) in regions.iter().flat_map(|region| [(region, false), (region, true)]) {
            // The region's size is |x∩y|, |x| - |x∩y|, |y| - |x∩y| or capacity - |x| - |y| + |x∩y|.
            let grows_with_overlap = (in_x == in_y) != is_outside;
            let is_idle = if grows_with_overlap {
                let domains = &self.engine.domains;
                let smallest =
                    sizes.map_or(domains.members(x).len() as i64, |s| domains.ub(s[0]).min(domains.ub(s[1])));
                least != most && domains.lb(most) >= smallest
            } else {
                is_meeting || (least != most && self.domains().ub(least) == 0)
            };
            if is_idle {
                continue;
            }
            let mut terms = vec![if grows_with_overlap { most } else { -least }];
            if let Some(sizes) = sizes {
                terms.extend((!in_y).then_some(sizes[0].with_sign(in_x != is_outside)));
                terms.extend((!in_x).then_some(sizes[1].with_sign(in_y != is_outside)));
            }
            let mut constant = if (!in_x && !in_y) != is_outside { capacity } else { 0 };
            terms.retain(|&term| self.engine.domains.value(term).inspect(|value| constant += value).is_none());
            let (region, terms) = (Region { statuses: [(x, in_x), (y, in_y)], is_outside }, terms.into());
            match x.word_count() {
                1 => post_kernel(&mut self.engine, RegionCount::<1> { region, constant, terms }),
                2 => post_kernel(&mut self.engine, RegionCount::<2> { region, constant, terms }),
                4 => post_kernel(&mut self.engine, RegionCount::<4> { region, constant, terms }),
                _ => post_kernel(&mut self.engine, RegionCount::<0> { region, constant, terms }),
            };
        }
        Ok(())
    }
}
