//! What dominance breaking must know to keep the same optimum as symmetry breaking does.

use rustc_hash::FxHashSet;

use super::detection::Symmetries;
use super::ranking::Ranking;
use crate::model::{Model, Variable};
use crate::presolve::{Request, Symmetry};

#[derive(Clone)]
pub struct TieBreak {
    pub ranking: Ranking,
    /// The variables that each symmetry leaves as they are. `None` for all.
    in_place: Option<FxHashSet<Variable>>,
    /// False if symmetry breaking goes by another order than `ranking`. Ties must then stay ties.
    pub is_shared: bool,
}

impl TieBreak {
    pub fn without_symmetry(model: &Model) -> Self {
        let request = Request { symmetry: Symmetry::Off, is_free: false, enumerates: false };
        Self { ranking: Ranking::of(model, request), in_place: None, is_shared: true }
    }

    pub(super) fn of(Symmetries { ranking, variables, drawing, generators, .. }: Symmetries) -> Self {
        let moved: FxHashSet<_> = generators.iter().flat_map(|generator| generator.permutation.moved()).collect();
        let stirred: FxHashSet<_> = moved.iter().filter_map(|vertex| Some(drawing.values.get(vertex)?.0)).collect();
        let stays = |rank: usize| {
            !moved.contains(&(rank as u32)) && drawing.sorts[rank].is_none_or(|sort| !stirred.contains(&sort))
        };
        let in_place = (0..variables.len()).filter(|&rank| stays(rank)).map(|rank| variables[rank]).collect();
        Self { ranking, in_place: Some(in_place), is_shared: true }
    }

    pub fn leaves_in_place(&self, variable: Variable) -> bool {
        self.in_place.as_ref().is_none_or(|variables| variables.contains(&variable))
    }
}
