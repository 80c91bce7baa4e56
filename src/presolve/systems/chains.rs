//! Sets that are known to ascend in the length-lex order.

use rustc_hash::FxHashMap;

use crate::model::{Constraint, Control, Model, Predicate, Set, SetRelation};
use crate::presolve::facts::{Facts, common_size};
use crate::sets::Sorting;

pub struct Order<'a> {
    facts: &'a Facts,
    /// For each set, those that a constraint places at or after it.
    successors: FxHashMap<Set, Vec<Set>>,
}

impl<'a> Order<'a> {
    pub fn gather(model: &Model, facts: &'a Facts) -> Self {
        let mut successors: FxHashMap<Set, Vec<Set>> = FxHashMap::default();
        for constraint in &model.constraints {
            let Constraint::Test(Predicate::SetCompare(left, relation, right), Control::Holds) = constraint else {
                continue;
            };
            let is_length_lex = match relation {
                SetRelation::LengthLexLe | SetRelation::LengthLexLt => true,
                SetRelation::Le | SetRelation::Lt => common_size(&[facts.of(left), facts.of(right)]).is_some(),
                SetRelation::Eq | SetRelation::Ne | SetRelation::Subset => false,
            };
            if is_length_lex && left != right {
                successors.entry(left.clone()).or_default().push(right.clone());
            }
        }
        Self { facts, successors }
    }

    /// A longest ascending chain among `sets`, which are distinct. It avoids cycles of the order.
    pub fn longest_chain(&self, sets: &[Set]) -> Vec<Set> {
        let arcs = self.arcs(sets);
        let mut waiting = vec![0; sets.len()];
        arcs.iter().flatten().for_each(|&later| waiting[later] += 1);
        let mut ready: Vec<usize> = (0..sets.len()).filter(|&i| waiting[i] == 0).collect();
        let (mut depths, mut previous) = (vec![0; sets.len()], vec![None; sets.len()]);
        while let Some(earlier) = ready.pop() {
            for &later in &arcs[earlier] {
                if depths[later] <= depths[earlier] {
                    (depths[later], previous[later]) = (depths[earlier] + 1, Some(earlier));
                }
                waiting[later] -= 1;
                ready.extend((waiting[later] == 0).then_some(later));
            }
        }
        let last = (0..sets.len()).max_by_key(|&i| depths[i]);
        let mut chain: Vec<Set> = std::iter::successors(last, |&i| previous[i]).map(|i| sets[i].clone()).collect();
        chain.reverse();
        chain
    }

    /// By index into `sets`.
    fn arcs(&self, sets: &[Set]) -> Vec<Vec<usize>> {
        let indices: FxHashMap<&Set, usize> = sets.iter().zip(0..).collect();
        let stated = |set| self.successors.get(set).into_iter().flatten().filter_map(|later| indices.get(later));
        let mut arcs: Vec<Vec<usize>> = sets.iter().map(|set| stated(set).copied().collect()).collect();

        // MiniZinc evaluates a comparison of two constants away.
        let mut fixed: Vec<_> =
            sets.iter().zip(0..).filter_map(|(set, i)| Some((self.facts.of(set).value()?.clone(), i))).collect();
        let order = SetRelation::LengthLexLt;
        fixed.order_by(|(a, _), (b, _)| order.holds(b, a).cmp(&order.holds(a, b)));
        fixed.windows(2).for_each(|pair| arcs[pair[0].1].push(pair[1].1));
        arcs
    }
}
