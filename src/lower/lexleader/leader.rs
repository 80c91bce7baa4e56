//! Complete symmetry breaking: orders for a few symmetries, which prune values, and a checker for all.
//!
//! `post_lexleader` sends the leaders of groups, matrices and arrays of sets here.

use std::sync::Arc;

use crate::engine::{IntView, Lit, Outcome};
use crate::groups::Group;
use crate::lower::{Guard, Lowering};
use crate::model::{Matrix, RowSums, Set, SetRelation, ValueSymmetry};
use crate::propagators::symmetry::{Blame, Effort, Incidence, Leader, Orbit, Table, TailLeader, Values};
use crate::sets::RangeSet;

impl Lowering<'_> {
    pub(super) fn post_group_leader(&mut self, items: Vec<IntView>, group: &Group) -> Outcome {
        if group.levels.is_empty() {
            return Ok(());
        }
        let images = Orbit::new(group.degree, group.levels.clone());
        let leader = Leader::new(self.domains(), items[..].into(), images, Blame::Bounds, Effort::Exact);
        let leader = TailLeader::new(self.domains(), leader);
        group.generators.iter().try_for_each(|generator| self.post_permuted_order(&items, generator))?;
        // The orders stop short of a tail, where they would wake at most nodes and add nothing.
        let end = leader.as_ref().map_or(items.len(), TailLeader::head_length);
        let transversals = group.levels.iter().flat_map(|(_, transversal)| &transversal[1..]);
        for permutation in transversals.take(self.tuning.max_chain_pairs / items.len()) {
            let length = (0..end).take_while(|&place| (permutation[place] as usize) < end).count();
            self.post_permuted_order(&items, &permutation[..length])?;
        }
        match leader {
            Ok(leader) => self.engine.post(leader),
            Err(leader) => self.engine.post(*leader),
        };
        Ok(())
    }

    pub(super) fn post_matrix_leader(&mut self, matrix: &Matrix) -> Outcome {
        let (mut entries, width) = (self.views_of(&matrix.entries)?, matrix.width);
        self.post_swap_orders(&entries, matrix)?;
        entries.truncate(matrix.row_limit.saturating_mul(width));
        let (values, blame) = match &matrix.values {
            ValueSymmetry::None => (Values::Fixed, Blame::Bounds),
            ValueSymmetry::Interchangeable(_) => (Values::Interchangeable, Blame::Values),
            ValueSymmetry::PerColumn { first, members } => {
                (Values::per_column(&self.engine.domains, *first, members.clone()), Blame::Values)
            }
        };
        let taken = RangeSet::from_ranges(entries.iter().flat_map(|&entry| self.values(entry).ranges().to_vec()));
        match taken.min() {
            None => {}
            Some(low) if taken.len() <= 2 && !matrix.is_snake && matches!(values, Values::Fixed) => {
                let images = Incidence::new(&vec![true; width], low, false).recording(self.domains().tuning());
                let leader = Leader::new(self.domains(), entries.into(), images, blame, Effort::Thorough);
                let leader = leader.listing(self.domains(), matrix.sums.clone(), true);
                self.engine.post(leader);
            }
            Some(_) => {
                let images = Table::new(width, matrix.is_snake, values);
                let leader = Leader::new(self.domains(), entries.into(), images, blame, Effort::Thorough);
                let leader = leader.listing(self.domains(), matrix.sums.clone(), true);
                self.engine.post(leader);
            }
        }
        Ok(())
    }

    /// Double-lex, or its counterpart for the snake order, and the precedence of interchangeable values.
    fn post_swap_orders(&mut self, entries: &[IntView], matrix: &Matrix) -> Outcome {
        let (width, height) = (matrix.width, entries.len() / matrix.width);
        let is_reversed = |row: usize| matrix.is_snake && row % 2 == 1;
        let reading = |row: usize| (0..width).map(move |step| if is_reversed(row) { width - 1 - step } else { step });
        let at = |row: usize, column: usize| entries[row * width + column];
        for gap in 1..=1 + usize::from(matrix.is_snake) {
            for row in 0..height.saturating_sub(gap) {
                self.post_lex_order(reading(row).map(|column| [at(row, column), at(row + gap, column)]), false)?;
            }
        }
        for column in 1..width {
            let pair = |row| if is_reversed(row) { [column, column - 1] } else { [column - 1, column] };
            self.post_lex_order((0..height).map(|row| pair(row).map(|column| at(row, column))), false)?;
        }
        let ValueSymmetry::Interchangeable(values) = &matrix.values else { return Ok(()) };
        let chain: Vec<i64> = values.iter().take(entries.len()).collect();
        let usable = chain.iter().copied().collect();
        entries.iter().try_for_each(|&entry| self.restrict(entry, &usable))?;
        let read: Vec<IntView> = (0..height).flat_map(|row| reading(row).map(move |column| at(row, column))).collect();
        self.post_precedence(&chain, &read)
    }

    pub(super) fn post_sets_leader(
        &mut self,
        sets: &[Set],
        elements: &RangeSet,
        is_exact: bool,
        sums: Option<Arc<RowSums>>,
    ) -> Outcome {
        for pair in sets.windows(2) {
            self.post_set_compare([&pair[0], &pair[1]], SetRelation::LengthLexLe, Guard::HOLDS)?;
        }
        let possible = RangeSet::from_ranges(sets.iter().flat_map(|set| match set {
            Set::Const(elements) => elements.ranges().iter().copied(),
            Set::Var(id) => self.model.sets[id.index()].universe.ranges().iter().copied(),
        }));
        // A least image needs no more of the elements than the sets can hold.
        let columns = possible.union(&elements.iter().take(possible.len() as usize).collect());
        if columns.is_empty() {
            return Ok(());
        }
        self.post_element_order(sets, &elements.intersection(&columns))?;

        let mut entries = Vec::new();
        for set in sets {
            entries.extend(columns.iter().map(|element| match set {
                Set::Const(elements) => IntView::from(Lit::constant(!elements.contains(element))),
                Set::Var(id) => IntView::from(!self.member_lit(*id, element)),
            }));
        }
        let sizes: Vec<Option<i64>> = sets.iter().map(|set| self.size_if_fixed(set)).collect();
        let blame = if sizes.iter().all(Option::is_some) { Blame::LowEntries } else { Blame::Values };
        let is_movable: Vec<bool> = columns.iter().map(|element| elements.contains(element)).collect();
        let (mut images, mut effort) = (Incidence::new(&is_movable, 0, true), Effort::Optional);
        if is_exact {
            (images, effort) = (images.recording(self.domains().tuning()), Effort::Thorough);
        }
        let leader = Leader::new(self.domains(), entries.into(), images, blame, effort);
        let has_one_size = sizes.iter().all(|size| size.is_some() && *size == sizes[0]);
        let is_small = |size: &Option<i64>| size.is_some_and(|size| size < self.tuning.min_listed_set_size);
        let sums = sums.filter(|_| columns == *elements && !sizes.iter().all(is_small));
        let leader = leader.listing(self.domains(), sums, has_one_size);
        self.engine.post(leader);
        Ok(())
    }

    fn size_if_fixed(&mut self, set: &Set) -> Option<i64> {
        match set {
            Set::Const(elements) => Some(elements.len() as i64),
            Set::Var(id) => self.fixed_size(*id),
        }
    }
}
