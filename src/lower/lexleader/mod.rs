//! Lexicographic orders, and constraints that pick one member of each class of symmetric assignments.
//!
//! `Lowering::post` calls `post_lexleader`, both for the modeller's constraints and for those that presolve adds.

mod leader;
mod order;
mod precedence;

use super::Lowering;
use crate::engine::{Conflict, IntView, Outcome};
use crate::model::{Int, Lexleader};

impl Lowering<'_> {
    pub fn post_lexleader(&mut self, constraint: &Lexleader) -> Outcome {
        // Lists of unequal length that tie as far as both go are ordered by their lengths.
        let fails_on_tie = |left: usize, right: usize, is_strict: bool| left > right || (left == right && is_strict);
        match constraint {
            Lexleader::Order { left, right, is_strict } => {
                let pairs = self.views_of(left)?.into_iter().zip(self.views_of(right)?).map(Into::into);
                self.post_lex_order(pairs, fails_on_tie(left.len(), right.len(), *is_strict))
            }
            Lexleader::BoolOrder { left, right, is_strict } => {
                let pairs = self.lits(left)?.into_iter().zip(self.lits(right)?).map(|(a, b)| [a.into(), b.into()]);
                self.post_lex_order(pairs, fails_on_tie(left.len(), right.len(), *is_strict))
            }
            Lexleader::Precedence { chain, items } => {
                self.views_of(items).and_then(|items| self.post_precedence(chain, &items))
            }
            Lexleader::Sequence { items } => self.views_of(items).and_then(|items| self.post_sequence(&items)),
            Lexleader::Permutations { items, permutations } => {
                let items = self.views_of(items)?;
                permutations.iter().try_for_each(|permutation| self.post_permuted_order(&items, permutation))
            }
            Lexleader::Group { items, group } => {
                self.views_of(items).and_then(|items| self.post_group_leader(items, group))
            }
            Lexleader::Matrix(matrix) => self.post_matrix_leader(matrix),
            Lexleader::Sets { sets, elements, is_exact, sums } => {
                self.post_sets_leader(sets, elements, *is_exact, sums.clone())
            }
        }
    }

    fn views_of(&mut self, terms: &[Int]) -> Result<Vec<IntView>, Conflict> {
        terms.iter().map(|&term| self.view(term)).collect()
    }
}
