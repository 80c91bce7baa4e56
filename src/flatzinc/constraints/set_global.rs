//! MiniZinc's global constraints on sets.
//!
//! `TABLE` continues that of the parent module. A new global needs a row here.

use std::sync::Arc;

use super::Form::{self, Plain};
use super::{Arguments, Result, offset_array};
use crate::model::{Constraint, Open, OpenMethod, SetGlobal};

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
    ("lenlex_open_all_different", 3, Plain(|a| open(a, false))),
    ("lenlex_open_all_different_partition", 3, Plain(|a| open(a, true))),
    ("lenlex_open_global_cardinality", 6, Plain(|a| open(a, false))),
    ("lenlex_open_global_cardinality_partition", 6, Plain(|a| open(a, true))),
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

/// The limits, if there are any, come scope by scope.
fn open(a: &mut Arguments<'_, '_>, is_partition: bool) -> Result<Constraint> {
    let scopes: Arc<[_]> = if is_partition { a.take()? } else { [a.take()?].into() };
    let ((ints, start), mut limits) = (offset_array(a)?, None);
    if !a.remaining().is_empty() {
        let [cover, lows, highs]: [Arc<[i64]>; 3] = [a.take()?, a.take()?, a.take()?];
        let needed = scopes.len().saturating_mul(cover.len());
        if [lows.len(), highs.len()] != [needed; 2] {
            return Err(a.error(&format!(
                "needs a lower and an upper limit for each scope and value, {needed} of each, but has {} and {}",
                lows.len(),
                highs.len()
            )));
        }
        limits = Some((0..needed).map(|place| (cover[place % cover.len()], lows[place], highs[place])).collect());
    }
    global(SetGlobal::Open(Open { scopes, is_partition, ints, start, limits, method: OpenMethod::Auto }))
}
