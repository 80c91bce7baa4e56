//! `range`: the values of the picked items. The form with literals is domain consistent, sizes aside.
//!
//! `post_set_global` calls `post_range`, which takes a sparse form if the literals would be too many.

use super::channel::Array;
use crate::engine::{IntVar, IntView, Lit, Outcome};
use crate::lower::{Guard, Lowering};
use crate::model::{Comparison, Int, Set, index_set, indexed};
use crate::propagators::WorkLimit;
use crate::propagators::channel::{Occurs, Support};
use crate::propagators::sparse::{DistinctValues, Image};

impl Lowering<'_> {
    pub(super) fn post_range(&mut self, (ints, start): Array<'_, Int>, indices: &Set, values: &Set) -> Outcome {
        self.confine_set(indices, &index_set(ints, start))?;
        let candidates = self.declared_elements(values);
        self.require(values.variable().is_some() || candidates.len() <= ints.len() as u128)?;
        let (mut views, mut picks) = (Vec::new(), Vec::new());
        for (i, &term) in indexed(ints, start) {
            let is_picked = self.lit_of_element(indices, i);
            if !self.domains().is_false(is_picked) {
                self.post_member(term, values, Guard::only_if(is_picked))?;
                views.push(self.view(term)?);
                picks.push(is_picked);
            }
        }
        let members: Vec<_> = candidates.iter().map(|value| (value, self.lit_of_element(values, value))).collect();
        let pairs = views.iter().map(|view| view.size(&self.engine.domains).min(members.len() as u64)).sum::<u64>();
        if pairs > self.tuning.max_pairs && self.are_overflow_safe(&views) {
            let items = self.items_of(&views, 0)?.into_iter().zip(picks.iter().copied());
            self.engine.post(Image::new(items.collect(), members.into()));
        } else {
            self.post_image_by_pairs(&views, &picks, &members)?;
        }
        let size = match values {
            Set::Const(elements) => Some(self.constant(elements.len() as i64)?),
            Set::Var(id) => {
                let set = self.set_var(*id);
                self.sizes_for_reasoning(&[set])?.map(|sizes| sizes[0])
            }
        };
        size.map_or(Ok(()), |size| self.post_enough_values(&views, &picks, size))?;
        self.compare_total_sizes([values], Comparison::Le, [indices]).map(drop)
    }

    /// Has a literal for each picked item with each value. `members` ascend.
    fn post_image_by_pairs(&mut self, views: &[IntView], picks: &[Lit], members: &[(i64, Lit)]) -> Outcome {
        let candidates = members.iter().map(|member| member.0).collect();
        let mut supports = vec![Vec::new(); members.len()];
        for (index, (&x, &is_picked)) in views.iter().zip(picks).enumerate() {
            self.try_encode(x);
            let mut choices = vec![!is_picked];
            for value in self.values(x).intersection(&candidates).iter() {
                let (is_value, place) =
                    (x.equal_lit(self.domains(), value.into()), members.partition_point(|other| other.0 < value));
                let lit = !self.lit_of_either(!is_picked, !is_value)?;
                self.clause([!lit, members[place].1])?;
                choices.push(lit);
                supports[place].push(Support { index, lit });
            }
            self.engine.add_clause(choices)?;
        }
        for (member, supports) in members.iter().zip(&supports) {
            self.engine.add_clause(supports.iter().map(|support| support.lit).chain([!member.1]))?;
        }
        let cost = supports.iter().map(Vec::len).sum::<usize>() as u64;
        let occurs = Occurs::new(picks.to_vec(), members.iter().map(|member| member.1).zip(supports));
        self.engine.post(WorkLimit::new(occurs, cost));
        Ok(())
    }

    /// The items have `size` distinct values at least. That matters while it is open which values those are.
    fn post_enough_values(&mut self, views: &[IntView], picks: &[Lit], size: IntVar) -> Outcome {
        let items = self.items_of(views, 0)?;
        let (eagerness, has_choice) =
            (self.eagerness(&items, None), picks.iter().any(|&pick| !self.engine.domains.is_true(pick)));
        // One counts the repeats among all items, for as long as search leaves the picks open.
        for picks in [&[], picks].into_iter().take(1 + usize::from(has_choice)) {
            let propagator = DistinctValues::at_least(self.domains(), size, &items, picks, eagerness);
            self.engine.post(propagator);
        }
        self.strengthen_value_count(views, size, false, None);
        Ok(())
    }
}
