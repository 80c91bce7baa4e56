//! Constant matrices that variables index, as in `distance[from, to]`.
//!
//! FlatZinc computes one index from the two, and looks that up in a flat array. A literal for each value of that index
//! would be one for each cell, and search would assign them all on the way to every solution. So the lookup becomes a
//! table on the row, the column and the result, and the index keeps only its bounds.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::LoweringTuning;
use crate::engine::{Conflict, Outcome};
use crate::lower::Lowering;
use crate::model::{Comparison, Constraint, Control, IndexedModel, Int, IntDomain, IntId, Model, Predicate, Variable};
use crate::sets::RangeSet;

/// An index that is `offset` plus a multiple of each coordinate.
#[derive(Clone, Copy)]
pub struct MatrixIndex {
    coordinates: [(i64, IntId); 2],
    offset: i64,
}

impl MatrixIndex {
    /// Only if `constraint` defines `index` so, with numbers that are far from overflow.
    fn of(constraint: &Constraint, index: IntId) -> Option<Self> {
        let Constraint::Test(Predicate::Linear { weights, terms, comparison, total }, Control::Holds) =
            constraint.unannotated()
        else {
            return None;
        };
        let (&[Int::Var(a), Int::Var(b), Int::Var(c)], Comparison::Eq, &Int::Const(total)) =
            (&terms[..], comparison, total)
        else {
            return None;
        };
        let mut terms = [(weights[0], a), (weights[1], b), (weights[2], c)];
        terms.sort_by_key(|term| term.1 != index);
        let [(sign, own), (row_weight, row), (column_weight, column)] = terms;
        let is_small = [row_weight, column_weight, total].into_iter().all(|number| i32::try_from(number).is_ok());
        (is_small && matches!(sign, 1 | -1) && own == index && row != index && column != index && row != column).then(
            || Self { coordinates: [(-sign * row_weight, row), (-sign * column_weight, column)], offset: sign * total },
        )
    }
}

/// The indices whose lookups become tables, and those tables.
#[derive(Default)]
pub struct Matrices {
    indices: FxHashMap<IntId, MatrixIndex>,
    /// Equal ones share their bitsets.
    tables: FxHashSet<Arc<[i64]>>,
}

impl Matrices {
    pub fn find(indexed: &IndexedModel, tuning: &LoweringTuning) -> Self {
        let lookups = indexed.constraints().filter_map(|(_, constraint)| looked_up(constraint));
        let indices: FxHashMap<_, _> =
            lookups.filter_map(|id| Some((id, only_definition(indexed, id, tuning)?))).collect();
        let cells = indices.keys().filter_map(|&id| size(indexed.model(), id)).fold(0, u64::saturating_add);
        if cells < tuning.min_total_matrix_cells { Self::default() } else { Self { indices, ..Self::default() } }
    }

    pub fn index(&self, term: Int) -> Option<MatrixIndex> {
        let Int::Var(id) = term else { return None };
        self.indices.get(&id).copied()
    }

    pub fn is_defined_by(&self, constraint: &Constraint) -> bool {
        let Constraint::Test(Predicate::Linear { terms, .. }, _) = constraint else { return false };
        terms.iter().any(|&term| self.index(term).is_some())
    }
}

fn size(model: &Model, id: IntId) -> Option<u64> {
    let IntDomain::Finite(values) = &model.ints[id.index()] else { return None };
    u64::try_from(values.len()).ok()
}

/// The index, if `constraint` looks up a constant.
fn looked_up(constraint: &Constraint) -> Option<IntId> {
    let Constraint::IntElement { index: index @ Int::Var(id), items, result } = constraint else { return None };
    (result != index && items.iter().all(|item| item.variable().is_none())).then_some(*id)
}

/// `None` unless the index serves only for lookups, and has enough values for tables to pay.
fn only_definition(indexed: &IndexedModel, index: IntId, tuning: &LoweringTuning) -> Option<MatrixIndex> {
    let (model, variable) = (indexed.model(), Variable::Int(index));
    let is_worthwhile = size(model, index)? >= tuning.min_matrix_cells;
    (is_worthwhile && indexed.occurrence_count(variable) <= tuning.max_matrix_lookups + 1).then_some(())?;
    let uses = indexed.occurrences(variable).filter_map(|number| indexed.constraint(number));
    let mut others = uses.filter(|constraint| looked_up(constraint) != Some(index));
    let found = MatrixIndex::of(others.next()?, index)?;
    let cells = size(model, found.coordinates[0].1)?.checked_mul(size(model, found.coordinates[1].1)?)?;
    (others.next().is_none() && cells <= tuning.max_tabulated_tuples).then_some(found)
}

impl Lowering<'_> {
    pub fn post_matrix_lookup(&mut self, matrix: MatrixIndex, index: Int, items: &[Int], result: Int) -> Outcome {
        let [(row_weight, row), (column_weight, column)] = matrix.coordinates;
        let views = self.views(&[Int::Var(row), Int::Var(column), result])?;
        let (places, columns, mut cells) = (self.places(index, items.len())?, self.values(views[1]), Vec::new());
        for (row, column) in
            self.values(views[0]).iter().flat_map(|row| columns.iter().map(move |column| (row, column)))
        {
            let place = [(row_weight, row), (column_weight, column), (1, matrix.offset)];
            let place: i128 = place.into_iter().map(|(weight, value)| i128::from(weight) * i128::from(value)).sum();
            if let Some(place) = i64::try_from(place).ok().filter(|&place| places.contains(place))
                && let Int::Const(item) = items[place as usize - 1]
            {
                cells.extend([row, column, item]);
            }
        }
        self.require(!cells.is_empty())?;
        let cells = self.matrices.tables.get(&cells[..]).cloned().unwrap_or_else(|| cells.into());
        self.matrices.tables.insert(cells.clone());
        self.post_table(&views, &cells)
    }

    fn places(&mut self, index: Int, count: usize) -> Result<RangeSet, Conflict> {
        let index = self.view(index)?;
        self.restrict(index, &RangeSet::interval(1, count as i64)).map(|()| self.values(index))
    }
}
