//! Lexicographic orders, and constraints that pick one member of each class of symmetric assignments.
//!
//! `TABLE` continues that of the parent module. The permutations are checked here, so later layers can trust them.

use std::sync::Arc;

use super::Form::{self, Plain};
use crate::flatzinc::arguments::Arguments;
use crate::flatzinc::diagnostic::Result;
use crate::groups::{Group, Permutation};
use crate::model::{Constraint, Int, Lexleader, Matrix, Set, ValueSymmetry};

/// A group of value symmetries is listed. This has room for all permutations of eight values.
const MAX_VALUE_SYMMETRIES: usize = 50_000;
/// Each element of a constant set becomes a column of a matrix.
const MAX_CONSTANT_SIZE: u128 = 1 << 20;

pub(super) const TABLE: &[(&str, usize, Form)] = &[
    ("lenlex_lex_less_int", 2, Plain(|a| order(a, true))),
    ("lenlex_lex_lesseq_int", 2, Plain(|a| order(a, false))),
    ("lenlex_lex_less_bool", 2, Plain(|a| bool_order(a, true))),
    ("lenlex_lex_lesseq_bool", 2, Plain(|a| bool_order(a, false))),
    ("lenlex_value_precede_chain", 2, Plain(|a| wrap(Lexleader::Precedence { chain: a.take()?, items: a.take()? }))),
    ("lenlex_seq_precede_chain", 1, Plain(|a| wrap(Lexleader::Sequence { items: a.take()? }))),
    ("lenlex_lexleader", 3, Plain(listed)),
    ("lenlex_lexleader_group", 3, Plain(generated)),
    ("lenlex_lexleader_matrix", 4, Plain(|a| matrix(a, |_| Ok(ValueSymmetry::None)))),
    ("lenlex_lexleader_matrix_values", 5, Plain(|a| matrix(a, |a| a.take().map(ValueSymmetry::Interchangeable)))),
    ("lenlex_lexleader_matrix_column_values", 7, Plain(|a| matrix(a, per_column))),
    ("lenlex_lexleader_sets", 2, Plain(sets)),
];

fn wrap(constraint: Lexleader) -> Result<Constraint> {
    Ok(Constraint::Lexleader(Arc::new(constraint)))
}

fn order(a: &mut Arguments<'_, '_>, is_strict: bool) -> Result<Constraint> {
    wrap(Lexleader::Order { left: a.take()?, right: a.take()?, is_strict })
}

fn bool_order(a: &mut Arguments<'_, '_>, is_strict: bool) -> Result<Constraint> {
    wrap(Lexleader::BoolOrder { left: a.take()?, right: a.take()?, is_strict })
}

fn listed(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let items: Arc<[Int]> = a.take()?;
    wrap(Lexleader::Permutations { permutations: permutations(a, items.len())?.1.into(), items })
}

fn generated(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let items: Arc<[Int]> = a.take()?;
    let (_, generators) = permutations(a, items.len())?;
    wrap(Lexleader::Group { group: Arc::new(Group::generated_by(items.len(), generators)), items })
}

/// Reads the first of `degree` consecutive integers, and then permutations of them, row by row.
fn permutations(a: &mut Arguments<'_, '_>, degree: usize) -> Result<(i64, Vec<Permutation>)> {
    let (first, images): (i64, Arc<[i64]>) = (a.take()?, a.take()?);
    if !images.len().is_multiple_of(degree) {
        return Err(a.error(&format!("needs permutations of {degree} numbers each, but has {} in all", images.len())));
    }
    let last = i128::from(first) + degree as i128 - 1;
    let read = |(row, number): (&[i64], usize)| {
        let fault = |what| a.error(&format!("needs permutations of {first}..{last}, but number {number} has {what}"));
        let mut is_taken = vec![false; degree];
        let point = |&image: &i64| {
            let point = usize::try_from(i128::from(image) - i128::from(first)).ok().filter(|&point| point < degree);
            let point = point.ok_or_else(|| fault(image.to_string()))?;
            if std::mem::replace(&mut is_taken[point], true) {
                Err(fault(format!("{image} twice")))
            } else {
                Ok(point as u32)
            }
        };
        row.iter().map(point).collect()
    };
    Ok((first, images.chunks(degree.max(1)).zip(1..).map(read).collect::<Result<_>>()?))
}

fn matrix(a: &mut Arguments<'_, '_>, values: super::Read<ValueSymmetry>) -> Result<Constraint> {
    let (entries, width, order, row_limit): (Arc<[Int]>, i64, i64, i64) = (a.take()?, a.take()?, a.take()?, a.take()?);
    let Some(width) = usize::try_from(width).ok().filter(|&width| entries.len().is_multiple_of(width)) else {
        return Err(a.error(&format!("cannot make rows of {width} from {} entries", entries.len())));
    };
    if !(0..=1).contains(&order) {
        return Err(a.error(&format!("needs 0 (by rows) or 1 (snake) as its order, not {order}")));
    }
    let row_limit =
        usize::try_from(row_limit).map_err(|_| a.error(&format!("has the negative row limit {row_limit}")))?;
    let values = values(a)?;
    if entries.is_empty() {
        return wrap(Lexleader::Sequence { items: entries });
    }
    wrap(Lexleader::Matrix(Arc::new(Matrix { entries, width, is_snake: order == 1, row_limit, values, sums: None })))
}

fn per_column(a: &mut Arguments<'_, '_>) -> Result<ValueSymmetry> {
    let degree: i64 = a.take()?;
    let degree = usize::try_from(degree).map_err(|_| a.error(&format!("cannot permute {degree} values")))?;
    let (first, generators) = permutations(a, degree)?;
    if generators.is_empty() {
        return Ok(ValueSymmetry::None);
    }
    let members = Group::generated_by(degree, generators).members(MAX_VALUE_SYMMETRIES).ok_or_else(|| {
        a.error(&format!("has a group of more than {MAX_VALUE_SYMMETRIES} value symmetries; give it a subgroup"))
    })?;
    Ok(ValueSymmetry::PerColumn { first, members: members.into() })
}

fn sets(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let sets: Arc<[Set]> = a.take()?;
    if sets.iter().any(|set| matches!(set, Set::Const(elements) if elements.len() > MAX_CONSTANT_SIZE)) {
        return Err(a.error(&format!("has a set of more than {MAX_CONSTANT_SIZE} elements")));
    }
    wrap(Lexleader::Sets { sets, elements: a.take()?, is_exact: true, sums: None })
}
