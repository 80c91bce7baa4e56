//! `all_different`, and the permutations that build on it: `inverse` and circuits.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::engine::{Conflict, IntView, Lit, Outcome};
use crate::lower::literals::{ValueLits, by_value, lit_of};
use crate::lower::sum::Sum;
use crate::lower::{Guard, Lowering};
use crate::model::{Comparison, Int, Strength, index_set, indexed};
use crate::propagators::assignment::{Connectivity, Digraph, Flow, HallIntervals, NoSubtour, UNLIMITED};
use crate::sets::RangeSet;

/// With fewer items, the stronger propagators find next to nothing that clauses miss.
const MIN_STRENGTHENED_SIZE: usize = 4;

impl Lowering<'_> {
    pub(super) fn post_all_different(
        &mut self,
        views: &[IntView],
        except: &RangeSet,
        strength: Option<Strength>,
    ) -> Outcome {
        let Some(rows) = self.try_value_lits(views) else { return self.post_wide_all_different(views, except) };
        let columns = by_value(&rows);
        let is_permutation = columns.len() <= views.len() && !columns.iter().any(|column| except.contains(column.0));
        self.insist(!is_permutation || columns.len() == views.len())?;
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
        if strength.is_none() && views.len() < MIN_STRENGTHENED_SIZE {
            return;
        }
        let has_exceptions = rows.iter().flatten().any(|entry| values.binary_search(&entry.0).is_err());
        // Where values are plentiful, only intervals of them run out.
        let prefers_bounds = strength.map_or(values.len() > 2 * views.len(), |strength| strength == Strength::Bounds);
        if prefers_bounds && !has_exceptions && self.are_modest(views) {
            self.strengthen(HallIntervals::new(views), strength);
        } else {
            let ranges: Vec<_> = values.iter().map(|&value| (value, 0, 1)).collect();
            self.strengthen(flow(views, rows, &ranges), strength);
        }
    }

    fn post_wide_all_different(&mut self, views: &[IntView], except: &RangeSet) -> Outcome {
        if except.is_empty() && self.are_modest(views) {
            self.engine.post(HallIntervals::new(views));
            // Bounds would refute a repeated variable only one value at a time.
            return self.insist(views.iter().collect::<FxHashSet<_>>().len() == views.len());
        }
        for (index, &view) in views.iter().enumerate() {
            let is_excepted = self.membership(view, except)?;
            for &earlier in &views[..index] {
                self.post_comparison(Sum::difference(view, earlier), Comparison::Ne, Guard::only_if(!is_excepted))?;
            }
        }
        Ok(())
    }

    fn encode_indices(
        &mut self,
        items: &[Int],
        indices: &RangeSet,
    ) -> Result<(Vec<IntView>, Vec<ValueLits>), Conflict> {
        let views = self.views(items)?;
        let rows = views.iter().map(|&view| self.encode_within(view, indices)).collect::<Result<_, _>>()?;
        Ok((views, rows))
    }

    pub(super) fn post_int_inverse(&mut self, sides: [(&[Int], i64); 2], strength: Option<Strength>) -> Outcome {
        let [(items, start), (duals, dual_start)] = sides;
        self.insist(items.len() == duals.len())?;
        let (views, rows) = self.encode_indices(items, &index_set(duals, dual_start))?;
        let (_, dual_rows) = self.encode_indices(duals, &index_set(items, start))?;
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
        let (successors, rows) = self.encode_indices(items, &index_set(items, first))?;
        if !is_partial {
            indexed(&rows, first).try_for_each(|(node, row)| self.clause([!lit_of(row, node)]))?;
        }
        self.post_all_different(&successors, &RangeSet::default(), strength)?;
        let arcs =
            rows.iter().map(|row| row.iter().map(|&(head, lit)| ((head - first) as u32, lit)).collect()).collect();
        let graph = Rc::new(Digraph { successors, first, arcs });
        self.engine.post(NoSubtour::new(graph.clone()));
        self.strengthen(Connectivity::new(graph), strength);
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
