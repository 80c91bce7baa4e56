//! MiniZinc's global constraints on sets.

use std::sync::Arc;

use super::Form::{self, Plain};
use super::{Arguments, Result, offset_array};
use crate::model::{Constraint, SetGlobal};

pub(super) const TABLE: &[(&str, usize, Form)] = &[
    ("lenlex_all_different_set", 1, Plain(|a| global(SetGlobal::AllDifferent { sets: a.take()? }))),
    ("lenlex_inverse_set", 4, Plain(inverse)),
    ("lenlex_int_set_channel", 4, Plain(int_channel)),
    ("lenlex_link_set_to_booleans", 3, Plain(indicators)),
    ("lenlex_range", 4, Plain(range)),
    ("lenlex_roots", 4, Plain(roots)),
    ("lenlex_sum_set", 4, Plain(weighted_sum)),
    (
        "lenlex_value_precede_chain_set",
        2,
        Plain(|a| Ok(Constraint::ElementOrder { chain: a.take()?, sets: a.take()? })),
    ),
    ("lenlex_seq_precede_chain_set", 1, Plain(|a| global(SetGlobal::SequentialPrecedence { sets: a.take()? }))),
    ("lenlex_array_union", 2, Plain(|a| global(SetGlobal::Union { sets: a.take()?, result: a.take()? }))),
    ("lenlex_array_intersect", 2, Plain(|a| global(SetGlobal::Intersection { sets: a.take()?, result: a.take()? }))),
    ("lenlex_partition_set", 2, Plain(|a| global(SetGlobal::Partition { sets: a.take()?, whole: a.take()? }))),
];

fn global(constraint: SetGlobal) -> Result<Constraint> {
    Ok(Constraint::SetGlobal(Arc::new(constraint)))
}

fn inverse(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let ((sets, start), (duals, dual_start)) = (offset_array(a)?, offset_array(a)?);
    global(SetGlobal::Inverse { sets, start, duals, dual_start })
}

fn int_channel(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let ((ints, start), (sets, set_start)) = (offset_array(a)?, offset_array(a)?);
    global(SetGlobal::IntChannel { ints, start, sets, set_start })
}

fn indicators(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let (set, (flags, start)) = (a.take()?, offset_array(a)?);
    global(SetGlobal::Indicators { set, flags, start })
}

fn range(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let (ints, start) = offset_array(a)?;
    global(SetGlobal::Range { ints, start, indices: a.take()?, values: a.take()? })
}

fn roots(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let (ints, start) = offset_array(a)?;
    global(SetGlobal::Roots { ints, start, indices: a.take()?, values: a.take()? })
}

fn weighted_sum(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let (elements, weights): (Arc<[i64]>, Arc<[i64]>) = (a.take()?, a.take()?);
    if elements.len() != weights.len() {
        return Err(a.error(&format!(
            "needs a weight for each element, but has {} for {}",
            weights.len(),
            elements.len()
        )));
    }
    global(SetGlobal::WeightedSum { elements, weights, set: a.take()?, total: a.take()? })
}
