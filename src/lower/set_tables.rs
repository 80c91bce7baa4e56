//! The builtins that say the same of every element, as the truth tables that the generators of range
//! projectors and of diagrams both start from.
//!
//! Their lowering looks up an operation in [`operation_table`], and a comparison in [`relation_table`].

use crate::model::{SetOperator, SetRelation};
use crate::sets::TruthTable;

/// Over the two operands and the result.
pub fn operation_table(operator: SetOperator) -> TruthTable {
    let [x, y, z] = [0, 1, 2].map(TruthTable::column);
    let result = match operator {
        SetOperator::Union => x | y,
        SetOperator::Intersection => x & y,
        SetOperator::Difference => x & !y,
        SetOperator::SymmetricDifference => x ^ y,
    };
    !(result ^ z)
}

/// A table, and whether the relation denies that it holds of every element. `None` for an order.
pub fn relation_table(relation: SetRelation) -> Option<(TruthTable, bool)> {
    let [x, y] = [0, 1].map(TruthTable::column);
    match relation {
        SetRelation::Subset => Some((!x | y, false)),
        SetRelation::Eq | SetRelation::Ne => Some((!(x ^ y), relation == SetRelation::Ne)),
        SetRelation::Le | SetRelation::Lt | SetRelation::LengthLexLe | SetRelation::LengthLexLt => None,
    }
}
