//! How the global constraints on integers are drawn.

use super::drawing::Role::{Argument, Weight};
use super::drawing::{Draft, Sort, Term};
use super::graph::Vertex;
use crate::model::{Count, Extent, Int, IntGlobal, Subgraph, indexed};

impl Draft<'_> {
    /// Says whether the constraint has a shape.
    pub fn draw_int_global(&mut self, global: &IntGlobal) -> bool {
        match global {
            IntGlobal::AllDifferent { items, except } => {
                let node = self.unordered("all different", [0; 2], &**items);
                if !except.is_empty() {
                    let sort = self.sort(&**items);
                    self.symbols(node, Argument(1), [Term::Set(except.clone())], sort);
                }
            }
            IntGlobal::Inverse { items, start, duals, dual_start } => {
                let (node, own, dual) = (self.node("int inverse", [0; 2]), self.sort(&**items), self.sort(&**duals));
                self.array(node, 0, *start, items, [dual, own]);
                self.array(node, 1, *dual_start, duals, [own, dual]);
            }
            IntGlobal::Cardinality { items, counts } => {
                let (node, sort) = (self.unordered("global cardinality", [0; 2], &**items), self.sort(&**items));
                counts.iter().for_each(|(value, count)| self.counted(node, *value, count, sort));
            }
            IntGlobal::Count { items, value, count } => {
                let (node, sort) = (self.numeric("count", 0, [count], false), self.sort(items.iter().chain([value])));
                self.symbols(node, Argument(1), &**items, sort);
                self.symbols(node, Argument(2), [value], sort);
            }
            IntGlobal::Among { items, values, count } => {
                let (node, sort) = (self.unordered("among", [0; 2], &**items), self.sort(&**items));
                self.symbols(node, Argument(1), [Term::Set(values.clone())], sort);
                self.numbers(node, Argument(2), [count]);
            }
            IntGlobal::NValue { items, count } => {
                let node = self.unordered("nvalue", [0; 2], &**items);
                self.numbers(node, Argument(1), [count]);
            }
            // Constraints that name the same array share it, so its address stands for its contents.
            IntGlobal::Table { items, rows } => _ = self.sequence("table", [rows.as_ptr() as i64, 0], items),
            IntGlobal::Regular { items, automaton } => {
                let node = self.sequence("regular", [automaton.transitions.as_ptr() as i64, automaton.initial], items);
                self.numbers(node, Weight(0), [Term::Set(automaton.accepting.clone())]);
                self.numbers(node, Weight(1), [Term::Int(automaton.first_symbol)]);
                self.numbers(node, Weight(2), [Term::Int(automaton.symbol_count as i64)]);
            }
            IntGlobal::Circuit { successors, start, is_partial } => {
                let (node, sort) = (self.node("circuit", [i64::from(*is_partial), 0]), self.sort(&**successors));
                self.array(node, 0, *start, successors, [sort, sort]);
            }
            IntGlobal::Cumulative { tasks, capacity } => {
                let node = self.numeric("cumulative", 0, [capacity], false);
                tasks.iter().for_each(|(task, usage)| self.part(node, &[task.start, task.length, *usage]));
            }
            IntGlobal::Disjunctive { tasks, is_strict } => {
                let node = self.node("disjunctive", [i64::from(*is_strict), 0]);
                tasks.iter().for_each(|task| self.part(node, &[task.start, task.length]));
            }
            IntGlobal::Diffn { rectangles, is_strict } => {
                let node = self.node("diffn", [i64::from(*is_strict), 0]);
                let terms = |[x, y]: &[Extent; 2]| [x.start, x.length, y.start, y.length];
                rectangles.iter().for_each(|rectangle| self.part(node, &terms(rectangle)));
            }
            IntGlobal::BinPacking { loads, start, items } => {
                let (node, sort) = (self.node("bin packing", [0; 2]), self.sort(items.iter().map(|item| &item.0)));
                items.iter().for_each(|(bin, weight)| self.symbols(node, Weight(*weight), [bin], sort));
                indexed(loads, *start).for_each(|(bin, load)| self.counted(node, bin, load, sort));
            }
            IntGlobal::ArgExtremum { extreme, items, start, index } => {
                let node = self.sequence("arg extremum", [*extreme as i64, *start], items);
                self.numbers(node, Weight(0), [index]);
            }
            IntGlobal::Span { whole, parts, is_alternative } => {
                let node = self.node("span", [i64::from(*is_alternative), 0]);
                for (role, task) in [(0, whole)].into_iter().chain(parts.iter().map(|part| (1, part))) {
                    let own = self.sequence("optional task", [0; 2], &[task.extent.start, task.extent.length]);
                    self.numbers(own, Argument(2), [&task.is_present]);
                    self.connect(node, Argument(role), own);
                }
            }
            IntGlobal::Subgraph(graph) => self.subgraph(graph),
            IntGlobal::Mdd { .. }
            | IntGlobal::ImpliedMachine { .. }
            | IntGlobal::FlowCost(_)
            | IntGlobal::Continuum(_) => return false,
        }
        true
    }

    fn subgraph(&mut self, graph: &Subgraph) {
        let whole = self.sequence("subgraph", [graph.shape as i64, graph.is_directed.into()], &graph.terminals);
        // A node that a terminal may name keeps its number.
        let may_be_named =
            |number: i64| graph.terminals.iter().any(|&own| !matches!(own, Int::Const(value) if value != number));
        let mut nodes = Vec::new();
        for (number, flag) in indexed(&graph.nodes, 1) {
            let node = self.node("graph node", [if may_be_named(number) { number } else { 0 }, 0]);
            self.numbers(node, Argument(0), [flag]);
            self.connect(whole, Weight(0), node);
            nodes.push(node);
        }
        for (ends, flag) in graph.ends.iter().zip(&*graph.edges) {
            let edge = self.node("graph edge", [i64::from(ends[0] == ends[1]), 0]);
            self.numbers(edge, Argument(0), [flag]);
            self.connect(edge, Argument(1), nodes[ends[0] as usize]);
            self.connect(edge, Argument(1 + usize::from(graph.is_directed)), nodes[ends[1] as usize]);
        }
    }

    /// A constraint on the very values of `terms`, in their order.
    fn sequence(&mut self, kind: &'static str, parameters: [i64; 2], terms: &[Int]) -> Vertex {
        let node = self.node(kind, parameters);
        terms.iter().enumerate().for_each(|(position, term)| self.numbers(node, Argument(position), [term]));
        node
    }

    /// One of several groups of terms that `node` treats alike.
    fn part(&mut self, node: Vertex, terms: &[Int]) {
        let part = self.sequence("part", [0; 2], terms);
        self.connect(node, Argument(1), part);
    }

    /// A value of `sort`, and the count that moves with it.
    pub fn counted(&mut self, node: Vertex, value: i64, count: &Count, sort: Option<Sort>) {
        let slot = match count {
            Count::Equals(term) => self.numeric("counted", 0, [term], false),
            Count::Within(low, high) => self.node("counted within", [*low, *high]),
        };
        self.connect(node, Argument(1), slot);
        self.symbols(slot, Argument(1), [Term::Int(value)], sort);
    }
}
