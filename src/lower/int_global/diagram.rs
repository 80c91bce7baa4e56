//! `regular` and `mdd`: a reduced layered graph, as clauses over a literal for each node and edge.
//!
//! Domain consistent on distinct variables, and nogoods can speak of states (Abío, Gange,
//! Mayer-Eichberger and Stuckey, "On CNF encodings of decision diagrams", 2016).

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engine::{Conflict, IntView, Lit, Outcome};
use crate::lower::Lowering;
use crate::lower::literals::{ValueLits, lit_of};
use crate::model::{Automaton, Int, MddEdge};
use crate::sets::{RangeSet, Sorting};

/// A node's arcs, ascending: each the index of a node in the next layer, and a value.
type Node = Vec<(usize, i64)>;

/// The layers of the paths from `root` that end in an accepting state, with equal nodes merged.
/// `step` lists the next states of a state on a level, each with a value. `None` if there is no path.
fn unfold(
    depth: usize,
    root: i64,
    step: impl Fn(usize, i64) -> Vec<(i64, i64)>,
    is_accepting: impl Fn(i64) -> bool,
) -> Option<Vec<Vec<Node>>> {
    let mut reached = vec![vec![root]];
    for level in 0..depth {
        let mut next: Vec<i64> = reached[level].iter().flat_map(|&state| step(level, state)).map(|arc| arc.0).collect();
        next.order();
        next.dedup();
        reached.push(next);
    }
    let mut below: FxHashMap<i64, usize> =
        reached[depth].iter().filter(|&&s| is_accepting(s)).map(|&s| (s, 0)).collect();
    let mut layers = Vec::new();
    for level in (0..depth).rev() {
        let mut nodes: IndexSet<Node, FxBuildHasher> = IndexSet::default();
        let node_of = |&state: &i64| {
            let arcs = step(level, state).into_iter().filter_map(|(next, value)| Some((*below.get(&next)?, value)));
            let mut arcs: Node = arcs.collect();
            arcs.order();
            arcs.dedup();
            (!arcs.is_empty()).then(|| (state, nodes.insert_full(arcs).0))
        };
        below = reached[level].iter().filter_map(node_of).collect();
        layers.push(nodes.into_iter().collect());
    }
    layers.reverse();
    (!below.is_empty()).then_some(layers)
}

impl Lowering<'_> {
    pub(super) fn post_regular(&mut self, items: &[Int], automaton: &Automaton) -> Outcome {
        let Automaton { first_symbol, symbol_count, transitions, initial, accepting } = automaton;
        let symbols = RangeSet::interval(*first_symbol, first_symbol + (*symbol_count as i64 - 1));
        let columns = self.views(items)?.into_iter().map(|view| self.encode_within(view, &symbols));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let step = |level: usize, state: i64| {
            let row = &transitions[(state as usize - 1) * symbol_count..];
            let arcs = columns[level].iter().map(|&(value, _)| (row[(value - first_symbol) as usize], value));
            arcs.filter(|arc| arc.0 != 0).collect()
        };
        self.post_diagram(unfold(items.len(), *initial, step, |state| accepting.contains(state)), &columns)
    }

    pub(super) fn post_mdd(&mut self, items: &[Int], edges: &[MddEdge]) -> Outcome {
        let mut outgoing: FxHashMap<(usize, i64), Vec<&MddEdge>> = FxHashMap::default();
        let mut labels = vec![Vec::new(); items.len()];
        for edge in edges {
            outgoing.entry((edge.level, edge.from)).or_default().push(edge);
            labels[edge.level].extend_from_slice(edge.label.ranges());
        }
        let columns = self.views(items)?.into_iter().zip(labels);
        let columns = columns.map(|(view, labels)| self.label_lits(view, labels));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let step = |level: usize, node: i64| {
            let values = || columns[level].iter().map(|entry| entry.0);
            let edges = outgoing.get(&(level, node)).into_iter().flatten();
            edges
                .flat_map(|edge| values().filter(|&value| edge.label.contains(value)).map(|value| (edge.to, value)))
                .collect()
        };
        self.post_diagram(unfold(items.len(), 1, step, |node| node == 0), &columns)
    }

    /// Keeps `view` within `ranges`, and gives it a literal for each value. If there are too many, the
    /// first value of each stretch that no range cuts stands for the whole stretch.
    fn label_lits(&mut self, view: IntView, ranges: Vec<(i64, i64)>) -> Result<ValueLits, Conflict> {
        self.restrict(view, &RangeSet::from_ranges(ranges.iter().copied()))?;
        if let Some(lits) = self.try_value_lits(&[view]) {
            return Ok(lits.concat());
        }
        let mut cuts: Vec<i128> = ranges.iter().flat_map(|range| [range.0.into(), i128::from(range.1) + 1]).collect();
        cuts.order();
        cuts.dedup();
        let stretches = cuts.windows(2).map(|pair| (pair[0] as i64, (pair[1] - 1) as i64));
        stretches.map(|(low, high)| Ok((low, self.membership(view, &RangeSet::interval(low, high))?))).collect()
    }

    fn post_diagram(&mut self, layers: Option<Vec<Vec<Node>>>, columns: &[ValueLits]) -> Outcome {
        let Some(layers) = layers else { return self.require(false) };
        let mut node_lits = vec![Lit::TRUE];
        for (level, (nodes, values)) in layers.iter().zip(columns).enumerate() {
            let mut incoming = vec![Vec::new(); layers.get(level + 1).map_or(1, Vec::len)];
            let mut supports = Vec::new();
            for (node, &node_lit) in nodes.iter().zip(&node_lits) {
                let mut outgoing = vec![!node_lit];
                // The arcs between two nodes share a literal.
                for edge in node.chunk_by(|a, b| a.0 == b.0) {
                    let lit = if edge.len() == node.len() { node_lit } else { self.domains().new_lit() };
                    self.clause([!lit, node_lit])?;
                    if edge.len() < values.len() {
                        self.engine.add_clause(edge.iter().map(|arc| lit_of(values, arc.1)).chain([!lit]))?;
                    }
                    supports.extend(edge.iter().map(|arc| (arc.1, lit)));
                    incoming[edge[0].0].push(lit);
                    outgoing.push(lit);
                }
                self.engine.add_clause(outgoing)?;
            }
            self.post_supports(values, supports)?;
            node_lits = match &incoming[..] {
                [edges] => self.engine.add_clause(edges.iter().copied()).map(|()| vec![Lit::TRUE])?,
                _ => incoming.iter().map(|edges| self.any(edges)).collect::<Result<_, _>>()?,
            };
        }
        Ok(())
    }
}
