//! Constraints between the elements of sets and the indices of arrays.
//!
//! Without repeated variables, and sizes aside, all but `roots` are domain consistent.

use std::sync::Arc;

use crate::engine::{Lit, Outcome};
use crate::lower::{Guard, Lowering};
use crate::model::{Bool, Comparison, Int, Set, index_set, indexed};

/// Items, and the index of the first.
pub(super) type Array<'a, T> = (&'a [T], i64);

impl Lowering<'_> {
    pub(super) fn post_inverse_sets(&mut self, sets: Array<'_, Set>, duals: Array<'_, Set>) -> Outcome {
        for ((own, start), (others, other_start)) in [(sets, duals), (duals, sets)] {
            let allowed = index_set(others, other_start);
            for (i, set) in indexed(own, start) {
                self.confine_set(set, &allowed)?;
                for j in self.declared_elements(set).intersection(&allowed).iter() {
                    let other = &others[(j - other_start) as usize];
                    let implication = [!self.lit_of_element(set, j), self.lit_of_element(other, i)];
                    self.clause(implication)?;
                }
            }
        }
        self.compare_total_sizes(sets.0, Comparison::Eq, duals.0).map(drop)
    }

    pub(super) fn post_int_set_channel(&mut self, ints: Array<'_, Int>, (sets, set_start): Array<'_, Set>) -> Outcome {
        let (indices, values) = (index_set(ints.0, ints.1), index_set(sets, set_start));
        let views = ints.0.iter().map(|&x| self.view(x)).collect::<Result<Vec<_>, _>>()?;
        for (i, &x) in indexed(&views, ints.1) {
            self.restrict(x, &values)?;
            self.try_encode(x);
            for j in self.values(x).intersection(&values).iter() {
                let is_member = self.lit_of_element(&sets[(j - set_start) as usize], i);
                let is_value = x.equal_lit(self.domains(), j.into());
                self.clause([!is_value, is_member])?;
            }
        }
        for (j, set) in indexed(sets, set_start) {
            self.confine_set(set, &indices)?;
            for i in self.declared_elements(set).intersection(&indices).iter() {
                let is_member = self.lit_of_element(set, i);
                let is_value = views[(i - ints.1) as usize].equal_lit(self.domains(), j.into());
                self.clause([!is_member, is_value])?;
            }
        }
        self.compare_total_sizes(sets, Comparison::Eq, [&Set::Const(Arc::new(indices))]).map(drop)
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
