//! Constraints between the elements of sets and the indices of arrays.
//!
//! Without repeated variables, and sizes aside, all but `roots` are domain consistent.

use std::sync::Arc;

use crate::engine::{Lit, Outcome};
use crate::lower::{Guard, Lowering};
use crate::model::{Bool, Comparison, Int, Set, index_set, indexed};
use crate::propagators::channel::Mirror;

/// Items, and the index of the first.
pub(super) type Array<'a, T> = (&'a [T], i64);

impl Lowering<'_> {
    pub(super) fn post_inverse_sets(&mut self, sets: Array<'_, Set>, duals: Array<'_, Set>) -> Outcome {
        let mut pairs = Vec::new();
        for (side, ((own, start), (others, other_start))) in [(sets, duals), (duals, sets)].into_iter().enumerate() {
            let allowed = index_set(others, other_start);
            for (i, set) in indexed(own, start) {
                self.confine_set(set, &allowed)?;
                for j in self.declared_elements(set).intersection(&allowed).iter() {
                    let other = &others[(j - other_start) as usize];
                    if side == 0 || !self.may_hold(other, i) {
                        pairs.push([self.lit_of_element(set, j), self.lit_of_element(other, i)]);
                    }
                }
            }
        }
        self.equate_pairs(pairs)?;
        self.compare_total_sizes(sets.0, Comparison::Eq, duals.0).map(drop)
    }

    pub(super) fn post_int_set_channel(&mut self, ints: Array<'_, Int>, (sets, set_start): Array<'_, Set>) -> Outcome {
        let (indices, values) = (index_set(ints.0, ints.1), index_set(sets, set_start));
        sets.iter().try_for_each(|set| self.confine_set(set, &indices))?;
        let (views, mut pairs) = (self.views(ints.0)?, Vec::new());
        for (i, &x) in indexed(&views, ints.1) {
            let choices = self.encode_within(x, &values)?;
            for &(j, is_value) in &choices {
                pairs.push([is_value, self.lit_of_element(&sets[(j - set_start) as usize], i)]);
            }
            for j in values.difference(&choices.iter().map(|choice| choice.0).collect()).iter() {
                let is_member = self.lit_of_element(&sets[(j - set_start) as usize], i);
                self.clause([!is_member])?;
            }
        }
        self.equate_pairs(pairs)?;
        self.compare_total_sizes(sets, Comparison::Eq, [&Set::Const(Arc::new(indices))]).map(drop)
    }

    fn may_hold(&self, set: &Set, element: i64) -> bool {
        match set {
            Set::Const(elements) => elements.contains(element),
            Set::Var(id) => self.model.sets[id.index()].universe.contains(element),
        }
    }

    fn equate_pairs(&mut self, mut pairs: Vec<[Lit; 2]>) -> Outcome {
        if pairs.len() as u64 > self.tuning.max_pairs {
            let mirror = Mirror::new(self.domains(), &mut pairs);
            self.engine.post(mirror);
        }
        pairs.into_iter().try_for_each(|[a, b]| self.tie(Guard { holds: a, fails: !a }, b))
    }

    /// Makes each flag that has no literal yet be the membership that it stands for.
    pub fn share_indicators(&mut self, set: &Set, (flags, start): Array<'_, Bool>) {
        for (element, flag) in indexed(flags, start) {
            if let Bool::Var(id) = flag {
                let is_member = self.lit_of_element(set, element);
                self.bools[id.index()].get_or_insert(is_member);
            }
        }
    }

    pub(super) fn post_indicators(&mut self, set: &Set, (flags, start): Array<'_, Bool>) -> Outcome {
        self.confine_set(set, &index_set(flags, start))?;
        indexed(flags, start).try_for_each(|(element, &flag)| {
            let (flag, is_member) = (self.lit(flag)?, self.lit_of_element(set, element));
            self.tie(Guard { holds: flag, fails: !flag }, is_member)
        })
    }

    /// A reified membership per index. That is domain consistent once `values` is fixed; in general
    /// domain consistency is NP-hard (Bessiere et al., "The Roots constraint", 2006).
    pub(super) fn post_roots(&mut self, (ints, start): Array<'_, Int>, indices: &Set, values: &Set) -> Outcome {
        self.confine_set(indices, &index_set(ints, start))?;
        for (i, &term) in indexed(ints, start) {
            let (is_root, x) = (self.lit_of_element(indices, i), self.view(term)?);
            let guard = Guard { holds: is_root, fails: !is_root };
            match values {
                // A plain membership would compare the bounds of `x` with a range, and miss its holes.
                Set::Const(values) if self.try_encode(x) => {
                    let domain = self.values(x);
                    for (part, guard) in
                        [(domain.intersection(values), guard), (domain.difference(values), guard.negated())]
                    {
                        let lits: Vec<Lit> =
                            part.iter().map(|value| x.equal_lit(self.domains(), value.into())).collect();
                        self.post_any(&lits, guard)?;
                    }
                }
                _ => self.post_member(term, values, guard)?,
            }
        }
        Ok(())
    }
}
