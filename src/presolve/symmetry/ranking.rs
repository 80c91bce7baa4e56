//! The order of variables and values in which the least solution of each class is kept.
//!
//! It follows the search, so that the solution which search would find first survives.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::model::{Model, Terms, ValueChoice, Variable};
use crate::presolve::Request;

/// The variables that are searched or shown, each with whether its values count as descending.
///
/// An ascending set prefers to hold an element, its least first, which is MiniZinc's order between
/// sets of one size. A descending one prefers to lack it.
#[derive(Clone)]
pub struct Ranking {
    descends: IndexMap<Variable, bool, FxBuildHasher>,
    /// Whether some direction is no longer that of the search.
    pub is_turned: bool,
}

impl Ranking {
    /// Free search chooses its own values for sets, and enumerates only what is shown.
    pub fn of(model: &Model, Request { is_free, enumerates, .. }: Request) -> Self {
        use ValueChoice::{ExcludeMedian, ExcludeMin, Max, ReverseSplit};
        let searched = model.plan.branchings.iter().filter(|_| !(is_free && enumerates)).map(|branching| {
            let is_chosen = is_free && matches!(branching.terms, Terms::Sets(_));
            (&branching.terms, !is_chosen && matches!(branching.value, Max | ReverseSplit | ExcludeMin | ExcludeMedian))
        });
        let mut ranking = IndexMap::default();
        for (terms, descends) in searched.chain(model.outputs.iter().map(|output| (&output.terms, false))) {
            terms.for_each_variable(|variable| _ = ranking.entry(variable).or_insert(descends));
        }
        Self { descends: ranking, is_turned: false }
    }

    pub fn variables(&self) -> Vec<Variable> {
        self.descends.keys().copied().collect()
    }

    /// The variables in order, each with whether it descends.
    pub fn iter(&self) -> impl Iterator<Item = (Variable, bool)> {
        self.descends.iter().map(|(&variable, &descends)| (variable, descends))
    }

    pub fn rank(&self, variable: Variable) -> Option<usize> {
        self.descends.get_index_of(&variable)
    }

    pub fn descends(&self, rank: usize) -> bool {
        self.descends[rank]
    }

    pub fn set_direction(&mut self, rank: usize, descends: bool) {
        self.is_turned |= std::mem::replace(&mut self.descends[rank], descends) != descends;
    }

    /// Reverses the variables at `ranks`, which ascend, among themselves.
    pub fn reverse(&mut self, ranks: &[usize]) {
        (0..ranks.len() / 2).for_each(|i| self.descends.swap_indices(ranks[i], ranks[ranks.len() - 1 - i]));
    }
}
