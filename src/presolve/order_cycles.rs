//! Finds the integers and Booleans that a cycle of orders makes equal.
//!
//! Propagation learns nothing from `x <= y <= x`. If the two must also differ, or if they lead lists that
//! are ordered lexicographically, search would try their values one by one. So a list's order moves on
//! past each pair that must be equal, which may close further cycles.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Presolved;
use crate::context::Context;
use crate::model::{Comparison, Constraint, Control, Int, IntGlobal, Lexleader, Predicate, Variable};
use crate::sets::{Forest, Graph};

type Pair = [u32; 2];

/// A lexicographic order, as far as both lists are variables.
struct Lists<'a> {
    order: &'a Lexleader,
    pairs: Vec<Pair>,
    /// How many of the first pairs are known to be equal.
    prefix: usize,
}

#[derive(Default)]
struct Orders<'a> {
    variables: IndexSet<Variable, FxBuildHasher>,
    /// The first of each pair is at most the second.
    arcs: Vec<Pair>,
    lists: Vec<Lists<'a>>,
    /// The members of each group all differ.
    groups: Vec<Vec<Int>>,
    equal: Forest,
}

pub fn add_what_follows(presolved: &mut Presolved) {
    let mut orders = Orders::default();
    presolved.model.constraints.iter().for_each(|constraint| orders.read(constraint));
    if orders.lists.is_empty() && (orders.arcs.is_empty() || orders.groups.is_empty()) {
        return;
    }
    orders.find_equal_variables(&presolved.context);
    let mut implied = Vec::from_iter(orders.lists.iter().filter(|lists| lists.prefix > 0).filter_map(Lists::rest));
    if orders.equates_different_variables() {
        implied
            .push(Constraint::Test(Predicate::Compare(Int::Const(0), Comparison::Ne, Int::Const(0)), Control::Holds));
    }
    if !implied.is_empty() {
        log::info!("presolve: cycles of orders imply {} more constraints", implied.len());
        presolved.model.to_mut().constraints.extend(implied);
    }
}

/// `first <= second`, `first < second` and so on, if `predicate` says that of two terms.
fn comparison(predicate: &Predicate) -> Option<([Int; 2], Comparison)> {
    match predicate {
        Predicate::Compare(left, comparison, right) => Some(([*left, *right], *comparison)),
        Predicate::Linear { weights, terms, comparison, total: Int::Const(total) } => {
            let pair = match (&weights[..], &terms[..]) {
                ([1, -1], &[first, second]) | ([-1, 1], &[second, first]) => [first, second],
                _ => return None,
            };
            match (comparison, total) {
                (_, 0) => Some((pair, *comparison)),
                (Comparison::Le | Comparison::Lt | Comparison::Eq, ..0) => Some((pair, Comparison::Lt)),
                (Comparison::Eq, _) => Some(([pair[1], pair[0]], Comparison::Lt)),
                _ => None,
            }
        }
        _ => None,
    }
}

impl<'a> Orders<'a> {
    fn pair(&mut self, [first, second]: [Option<Variable>; 2]) -> Option<Pair> {
        Some([first?, second?].map(|variable| self.variables.insert_full(variable).0 as u32))
    }

    fn read(&mut self, constraint: &'a Constraint) {
        match constraint {
            Constraint::Annotated(_, constraint) => self.read(constraint),
            Constraint::Test(predicate, Control::Holds) => {
                let Some((terms, comparison)) = comparison(predicate) else { return };
                if matches!(comparison, Comparison::Ne | Comparison::Lt) {
                    self.groups.push(terms.into());
                }
                if comparison != Comparison::Ne
                    && let Some([a, b]) = self.pair(terms.map(|term| term.variable()))
                {
                    self.arcs.extend([[a, b], [b, a]].into_iter().take(1 + usize::from(comparison == Comparison::Eq)));
                }
            }
            Constraint::IntGlobal(global) => {
                if let IntGlobal::AllDifferent { items, except } = &**global
                    && except.is_empty()
                {
                    self.groups.push(items.to_vec());
                }
            }
            Constraint::Lexleader(order) => {
                let pairs = match &**order {
                    Lexleader::Order { left, right, .. } => {
                        left.iter().zip(&**right).map_while(|(a, b)| self.pair([a.variable(), b.variable()])).collect()
                    }
                    Lexleader::BoolOrder { left, right, .. } => {
                        left.iter().zip(&**right).map_while(|(a, b)| self.pair([a.variable(), b.variable()])).collect()
                    }
                    _ => return,
                };
                self.lists.push(Lists { order, pairs, prefix: 0 });
            }
            _ => {}
        }
    }

    fn find_equal_variables(&mut self, context: &Context) {
        let (mut graph, mut spent) = (Graph::default(), 0);
        while spent <= context.tuning.presolve.order_cycle_steps && !context.stop.is_stopped() {
            // Each round numbers its own nodes, so that it does not pay for the length of the lists.
            let mut nodes = IndexSet::<u32, FxBuildHasher>::default();
            let leading = self.lists.iter().filter_map(|lists| lists.pairs.get(lists.prefix));
            let mut number = |variable| nodes.insert_full(self.equal.root(variable)).0 as u32;
            let arcs: Vec<Pair> = self.arcs.iter().chain(leading).map(|pair| pair.map(&mut number)).collect();
            spent += arcs.len();
            graph.find_components_of(nodes.len(), arcs);
            nodes.iter().zip(&graph.component).for_each(|(&node, &root)| self.equal.unite(node, nodes[root as usize]));
            let mut has_advanced = false;
            for lists in &mut self.lists {
                while lists.pairs.get(lists.prefix).is_some_and(|&[a, b]| self.equal.are_united(a, b)) {
                    (lists.prefix, has_advanced) = (lists.prefix + 1, true);
                }
            }
            if !has_advanced {
                return;
            }
        }
    }

    fn equates_different_variables(&mut self) -> bool {
        let mut classes = FxHashSet::default();
        self.groups.iter().any(|group| {
            classes.clear();
            let mut known = group.iter().filter_map(|term| self.variables.get_index_of(&term.variable()?));
            known.any(|index| !classes.insert(self.equal.root(index as u32)))
        })
    }
}

impl Lists<'_> {
    /// The order of what follows the equal prefix. `None` if that prefix only pairs variables with themselves.
    fn rest(&self) -> Option<Constraint> {
        let prefix = Some(self.prefix).filter(|&prefix| self.pairs[..prefix].iter().any(|pair| pair[0] != pair[1]))?;
        let rest = match *self.order {
            Lexleader::Order { ref left, ref right, is_strict } => {
                Lexleader::Order { left: left[prefix..].into(), right: right[prefix..].into(), is_strict }
            }
            Lexleader::BoolOrder { ref left, ref right, is_strict } => {
                Lexleader::BoolOrder { left: left[prefix..].into(), right: right[prefix..].into(), is_strict }
            }
            _ => return None,
        };
        Some(Constraint::Lexleader(Arc::new(rest)))
    }
}
