//! `all_different`, and the permutations that build on it: `inverse` and circuits.
//!
//! `post_int_global` sends them here, and they choose between literals for all values and the sparse propagators.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::engine::{Conflict, IntView, Lit, Outcome};
use crate::lower::Lowering;
use crate::lower::literals::{ValueLits, by_value, lit_of};
use crate::lower::sum::Sum;
use crate::model::{Int, Strength, index_set, indexed};
use crate::propagators::assignment::{Connectivity, Digraph, Flow, HallIntervals, NoSubtour, UNLIMITED};
use crate::propagators::sparse::{Chains, DistinctValues, Inverse};
use crate::sets::RangeSet;

impl Lowering<'_> {
    pub(super) fn post_all_different(
        &mut self,
        views: &[IntView],
        except: &RangeSet,
        strength: Option<Strength>,
    ) -> Outcome {
        let rows = if self.is_sparse(views, strength) { None } else { self.try_value_lits(views) };
        let Some(rows) = rows else { return self.post_sparse_all_different(views, except, strength) };
        let columns = by_value(&rows);
        let is_permutation = columns.len() <= views.len() && !columns.iter().any(|column| except.contains(column.0));
        self.require(!is_permutation || columns.len() == views.len())?;
        for (_, lits) in columns.iter().filter(|column| !except.contains(column.0)) {
            self.post_at_most_one(lits.clone())?;
            if is_permutation {
                self.engine.add_clause(lits.iter().copied())?;
            }
        }
        let values: Vec<i64> = columns.iter().map(|column| column.0).filter(|&value| !except.contains(value)).collect();
        self.strengthen_all_different(views, &rows, &values, strength);
        Ok(())
    }

    /// `values`, ascending, are those of `rows` that may not repeat.
    fn strengthen_all_different(
        &mut self,
        views: &[IntView],
        rows: &[ValueLits],
        values: &[i64],
        strength: Option<Strength>,
    ) {
        if strength.is_none() && views.len() < self.tuning.min_strengthened_items {
            return;
        }
        let has_exceptions = rows.iter().flatten().any(|entry| values.binary_search(&entry.0).is_err());
        // Where values are plentiful, only intervals of them run out.
        let prefers_bounds = strength.map_or(values.len() > 2 * views.len(), |strength| strength == Strength::Bounds);
        if prefers_bounds && !has_exceptions && self.are_overflow_safe(views) {
            self.strengthen(HallIntervals::new(views), views.len().pow(2), strength);
        } else {
            let ranges: Vec<_> = values.iter().map(|&value| (value, 0, 1)).collect();
            self.strengthen(flow(views, rows, &ranges), edge_count(rows), strength);
        }
    }

    fn post_sparse_all_different(
        &mut self,
        views: &[IntView],
        except: &RangeSet,
        strength: Option<Strength>,
    ) -> Outcome {
        // Search would refute a repeated variable only one value at a time.
        let mut seen = FxHashSet::default();
        for &view in views.iter().filter(|&&view| !seen.insert(view)) {
            self.restrict(view, except)?;
        }
        let wide: Vec<IntView> = views.iter().copied().filter(|&view| self.is_too_wide_to_step(view)).collect();
        let are_ordered = wide.len() <= self.tuning.max_ordered_wide_items;
        for (index, &view) in wide.iter().enumerate().take_while(|_| are_ordered) {
            let is_excepted = self.membership(view, except)?;
            wide[..index]
                .iter()
                .try_for_each(|&other| self.post_either_side(!is_excepted, &Sum::difference(view, other)))?;
        }
        let (items, count) = (self.items_of(views, 0)?, self.constant(views.len() as i64)?);
        let eagerness = self.eagerness(&items, strength);
        let propagator = DistinctValues::at_least(self.domains(), count, &items, &[], eagerness);
        self.engine.post(propagator.except(Arc::new(except.clone())));
        let is_bound =
            |view: &IntView| self.are_overflow_safe(&[*view]) && self.values(*view).intersection(except).is_empty();
        let bound: Vec<IntView> = views.iter().copied().filter(is_bound).collect();
        // Hall intervals would tell all items of each decision, and at length.
        let strength = strength.filter(|&strength| strength == Strength::Value || eagerness.after_failures == 0);
        self.strengthen(HallIntervals::new(&bound), bound.len().pow(2), strength);
        Ok(())
    }

    /// `items`, kept within `indices`.
    fn indices(&mut self, items: &[Int], indices: &RangeSet) -> Result<Vec<IntView>, Conflict> {
        let views = self.views(items)?;
        views.iter().try_for_each(|&view| self.restrict(view, indices)).map(|()| views)
    }

    fn are_sparse_indices(&self, views: &[IntView], strength: Option<Strength>) -> bool {
        self.is_sparse(views, strength) && self.are_overflow_safe(views)
    }

    fn rows(&mut self, views: &[IntView]) -> Vec<ValueLits> {
        views.iter().map(|&view| self.value_lits(view)).collect()
    }

    pub(super) fn post_int_inverse(&mut self, sides: [(&[Int], i64); 2], strength: Option<Strength>) -> Outcome {
        let [(items, start), (duals, dual_start)] = sides;
        self.require(items.len() == duals.len())?;
        let views = self.indices(items, &index_set(duals, dual_start))?;
        let dual_views = self.indices(duals, &index_set(items, start))?;
        if self.are_sparse_indices(&[&views[..], &dual_views[..]].concat(), strength) {
            let sides = [self.items_of(&views, dual_start)?, self.items_of(&dual_views, start)?];
            for (side, views) in [views, dual_views].iter().enumerate() {
                self.post_sparse_all_different(views, &RangeSet::default(), strength)?;
                let propagator = Inverse::new(self.domains(), &sides[side], &sides[1 - side]);
                self.engine.post(propagator);
            }
            return Ok(());
        }
        let (rows, dual_rows) = (self.rows(&views), self.rows(&dual_views));
        for (own, start, other, other_start) in
            [(&rows, start, &dual_rows, dual_start), (&dual_rows, dual_start, &rows, start)]
        {
            for (index, row) in indexed(own, start) {
                for &(value, lit) in row {
                    self.clause([!lit, lit_of(&other[(value - other_start) as usize], index)])?;
                }
            }
        }
        let values: Vec<i64> = index_set(duals, dual_start).iter().collect();
        self.strengthen_all_different(&views, &rows, &values, strength);
        Ok(())
    }

    pub(super) fn post_circuit(
        &mut self,
        items: &[Int],
        first: i64,
        is_partial: bool,
        strength: Option<Strength>,
    ) -> Outcome {
        let successors = self.indices(items, &index_set(items, first))?;
        for (node, successor) in indexed(&successors, first).filter(|_| !is_partial) {
            let loops = successor.equal_lit(self.domains(), node.into());
            self.clause([!loops])?;
        }
        if self.are_sparse_indices(&successors, strength) {
            let items = self.items_of(&successors, first)?;
            let chains = Chains::new(self.domains(), &items);
            self.engine.post(chains);
            return self.post_sparse_all_different(&successors, &RangeSet::default(), strength);
        }
        let rows = self.rows(&successors);
        self.post_all_different(&successors, &RangeSet::default(), strength)?;
        let arcs =
            rows.iter().map(|row| row.iter().map(|&(head, lit)| ((head - first) as u32, lit)).collect()).collect();
        let graph = Rc::new(Digraph { successors, first, arcs });
        self.engine.post(NoSubtour::new(graph.clone()));
        self.strengthen(Connectivity::new(graph), edge_count(&rows), strength);
        Ok(())
    }
}

/// `ranges`, ascending, say how often some values occur at least and at most. The others share a free column.
pub(super) fn flow(views: &[IntView], rows: &[ValueLits], ranges: &[(i64, u32, u32)]) -> Flow {
    let column = |value: i64| ranges.binary_search_by_key(&value, |range| range.0).unwrap_or(ranges.len()) as u32;
    let edges = |row: &ValueLits| row.iter().map(|&(value, lit)| (column(value), lit)).collect::<Vec<(u32, Lit)>>();
    let columns = ranges.iter().map(|range| (range.1, range.2)).chain([UNLIMITED]).collect();
    Flow::new(views, &rows.iter().map(edges).collect::<Vec<_>>(), columns)
}

pub(super) fn edge_count(rows: &[ValueLits]) -> usize {
    rows.iter().map(Vec::len).sum()
}
