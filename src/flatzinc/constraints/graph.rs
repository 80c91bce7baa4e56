//! The global constraints on graphs. Nodes count from 1.
//!
//! `TABLE` continues that of the parent module.

use std::sync::Arc;

use super::Form::{self, Plain};
use super::int_global::{global, zipped};
use super::{Arguments, Result};
use crate::model::{Bool, Constraint, FlowCost, GraphShape, Int, IntGlobal, Subgraph};

pub(super) const TABLE: &[(&str, usize, Form)] = &[
    ("lenlex_connected", 6, Plain(|a| subgraph(a, GraphShape::Connected))),
    ("lenlex_tree", 6, Plain(|a| subgraph(a, GraphShape::Tree))),
    ("lenlex_path", 6, Plain(|a| subgraph(a, GraphShape::Path))),
    ("lenlex_dag", 4, Plain(|a| subgraph(a, GraphShape::Acyclic))),
    ("lenlex_flow_cost", 6, Plain(flow_cost)),
];

type Ends = Arc<[[u32; 2]]>;

/// Reads the arrays of the nodes that edges leave and enter, and then the array that has an item for each node.
fn network<T: super::Element>(a: &mut Arguments<'_, '_>) -> Result<(Ends, Arc<[T]>)> {
    let (tails, heads, nodes) = (a.take::<Arc<[i64]>>()?, a.take::<Arc<[i64]>>()?, a.take::<Arc<[T]>>()?);
    let place = |node: i64| (1..=nodes.len() as i64).contains(&node).then(|| node as u32 - 1);
    let ends: Option<_> =
        zipped(a, &tails, &heads)?.iter().map(|&(tail, head)| Some([place(tail)?, place(head)?])).collect();
    Ok((ends.ok_or_else(|| a.error(&format!("names a node outside 1..{}", nodes.len())))?, nodes))
}

fn subgraph(a: &mut Arguments<'_, '_>, shape: GraphShape) -> Result<Constraint> {
    let ((ends, nodes), edges): (_, Arc<[Bool]>) = (network(a)?, a.take()?);
    zipped(a, &ends, &edges)?;
    let (terminals, is_directed): (Arc<[Int]>, bool) =
        if shape == GraphShape::Acyclic { ([].into(), true) } else { (a.take()?, a.take()?) };
    match (shape, terminals.len()) {
        (GraphShape::Path, 2) | (GraphShape::Acyclic, _) | (GraphShape::Connected | GraphShape::Tree, 1) => {}
        (GraphShape::Path, _) => return Err(a.error("needs two terminals")),
        (_, 0) if !is_directed => {}
        _ => return Err(a.error("needs one root, or none if it is undirected")),
    }
    global(IntGlobal::Subgraph(Subgraph { shape, is_directed, ends, nodes, edges, terminals: terminals.to_vec() }))
}

fn flow_cost(a: &mut Arguments<'_, '_>) -> Result<Constraint> {
    let ((ends, balances), weights, flows): (_, Arc<[i64]>, Arc<[Int]>) = (network(a)?, a.take()?, a.take()?);
    zipped(a, &ends, &weights).and_then(|_| zipped(a, &ends, &flows))?;
    global(IntGlobal::FlowCost(FlowCost { ends, balances, weights, flows, cost: a.take()? }))
}
