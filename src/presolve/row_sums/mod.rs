//! Gives a complete lexleader constraint the sums that its rows must meet, such as their sizes and their distances.
//!
//! Only an enumeration gets them: listing all candidates for a row is a waste where the first may do.

mod functions;
mod reading;

use std::sync::Arc;

use self::reading::{Reader, Rows};
use super::{Presolved, Request};
use crate::model::{Constraint, IndexedModel, Lexleader};

pub fn attach(presolved: &mut Presolved, request: Request) {
    if !request.enumerates {
        return;
    }
    let (indexed, tuning) = (IndexedModel::of(&presolved.model), presolved.tuning());
    let leaders = indexed.constraints().filter_map(|(number, constraint)| {
        let Constraint::Lexleader(leader) = constraint else { return None };
        Some((number, Rows::of(leader, indexed.model(), tuning)?))
    });
    // Reading takes a pass through the model, and a search can go row by row through only one matrix.
    let Some((number, rows)) = leaders.max_by_key(|(_, rows)| rows.height * rows.width) else { return };
    let sums = Reader::new(&indexed, rows, tuning).read();
    let count: usize = sums.by_row.iter().map(Vec::len).sum();
    if count == 0 {
        return;
    }
    log::info!("presolve: {count} sums limit the rows of a lexleader constraint");
    let Constraint::Lexleader(leader) = &mut presolved.model.to_mut().constraints[number] else { return };
    match Arc::make_mut(leader) {
        Lexleader::Matrix(matrix) => Arc::make_mut(matrix).sums = Some(Arc::new(sums)),
        Lexleader::Sets { sums: own, .. } => *own = Some(Arc::new(sums)),
        _ => {}
    }
}
