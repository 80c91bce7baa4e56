//! How each constraint is drawn: which terms it treats alike, and whether it cares about values.

use std::sync::Arc;

use super::drawing::Role::{Argument, Control as Flag, Weight};
use super::drawing::{Draft, Sort, Term};
use super::graph::Vertex;
use crate::model::{
    Arithmetic, Comparison, Constraint, Control, Count, Formula, Int, Open, Predicate, Set, SetGlobal, SetOperator,
    SetRelation,
};
use crate::sets::TruthTable;

impl Draft<'_> {
    /// `number` tells this constraint from all others.
    pub fn draw(&mut self, constraint: &Constraint, number: usize) {
        match constraint {
            Constraint::Test(predicate, control) => {
                let node = self.predicate(predicate);
                match control {
                    Control::Holds => {}
                    Control::If(flag) => self.numbers(node, Flag, [flag]),
                    Control::OnlyIf(_) => self.freeze(constraint, number),
                    // A second edge tells an equivalence from an implication.
                    Control::Iff(flag) => self.numbers(node, Flag, [flag, flag]),
                }
            }
            Constraint::BoolToInt(flag, value) => {
                _ = self.numeric("bool to int", 0, [Term::from(flag), value.into()], false)
            }
            Constraint::Arithmetic { operator, left, right, result } => {
                self.numeric("arithmetic", *operator as i64, [left, right, result], *operator == Arithmetic::Times);
            }
            Constraint::Abs { value, result } => _ = self.numeric("abs", 0, [value, result], false),
            Constraint::Extremum { extreme, items, result } => {
                let node = self.numeric("extremum", *extreme as i64, [result], false);
                self.numbers(node, Argument(1), &**items);
            }
            Constraint::IntElement { index, items, result } => self.element(index, items, result),
            Constraint::BoolElement { index, items, result } => self.element(index, items, result),
            Constraint::SetElement { index, items, result } => self.element(index, items, result),
            Constraint::SetOperation { operator, left, right, result } => {
                let commutes = *operator != SetOperator::Difference;
                self.symbolic("set operation", *operator as i64, [left, right, result], commutes);
            }
            Constraint::Cardinality { set, size } => {
                let node = self.symbolic("cardinality", 0, [set], false);
                self.numbers(node, Argument(1), [size]);
            }
            Constraint::SetExtremum { extreme, set, result } => {
                self.numeric("set extremum", *extreme as i64, [Term::from(set), result.into()], false);
            }
            Constraint::Overlap { left, right, size: Count::Equals(size) } => {
                let node = self.symbolic("overlap", 0, [left, right], true);
                self.numbers(node, Argument(1), [size]);
            }
            Constraint::Overlap { left, right, size: Count::Within(least, most) } => {
                self.unordered("system", [*least, *most], [left, right]);
            }
            // Its order only restates other constraints.
            Constraint::SetSystem { sets, least, most, is_ordered: _ } => {
                self.unordered("system", [*least, *most], &**sets);
            }
            Constraint::SubsetOfUnion { set, sets } => self.family("subset of union", set, sets),
            Constraint::SubsetOfOpenUnion { set, scope, sets, start } => {
                let node = self.node("subset of open union", [0; 2]);
                let sorts = [self.sort([scope]), self.sort(sets.iter().chain([set]))];
                self.symbols(node, Argument(0), [scope], sorts[0]);
                self.symbols(node, Argument(1), [set], sorts[1]);
                self.array(node, 2, *start, sets, sorts);
            }
            Constraint::SetGlobal(global) => match &**global {
                SetGlobal::Inverse { sets, start, duals, dual_start } => {
                    let (node, own, dual) = (self.node("inverse", [0; 2]), self.sort(&**sets), self.sort(&**duals));
                    self.array(node, 0, *start, sets, [dual, own]);
                    self.array(node, 1, *dual_start, duals, [own, dual]);
                }
                SetGlobal::AllDifferent { sets } => _ = self.unordered("all different", [0; 2], &**sets),
                SetGlobal::IntChannel { ints, start, sets, set_start } => {
                    let (node, own, dual) = (self.node("channel", [0; 2]), self.sort(&**ints), self.sort(&**sets));
                    self.array(node, 0, *start, ints, [dual, own]);
                    self.array(node, 1, *set_start, sets, [own, dual]);
                }
                SetGlobal::Indicators { set, flags, start } => {
                    let (node, sort) = (self.symbolic("indicators", 0, [set], false), self.sort([set]));
                    self.array(node, 1, *start, flags, [sort, None]);
                }
                SetGlobal::WeightedSum { elements, weights, set, total } => {
                    let (node, sort) = (self.symbolic("weighted sum", 0, [set], false), self.sort([set]));
                    self.numbers(node, Argument(1), [total]);
                    for (&element, &weight) in elements.iter().zip(&**weights) {
                        self.symbols(node, Weight(weight), [Term::Int(element)], sort);
                    }
                }
                SetGlobal::Union { sets, result } => self.family("union", result, sets),
                SetGlobal::Intersection { sets, result } => self.family("intersection", result, sets),
                SetGlobal::Partition { sets, whole } => self.family("partition", whole, sets),
                SetGlobal::Open(open) => self.open(open),
                _ => self.freeze(constraint, number),
            },
            Constraint::Annotated(_, constraint) | Constraint::Diagram(_, constraint) => self.draw(constraint, number),
            Constraint::IntGlobal(global) => {
                if !self.draw_int_global(global) {
                    self.freeze(constraint, number);
                }
            }
            Constraint::Formula(formula) => self.formula(formula),
            Constraint::ElementOrder { .. } | Constraint::Lexleader(_) => self.freeze(constraint, number),
        }
    }

    /// Scopes with the same limits may be swapped, and an integer moves with its index.
    fn open(&mut self, open: &Open) {
        let node = self.node("open", [open.is_partition.into(), open.limits.is_some().into()]);
        let sorts @ [indices, values] = [self.sort(&*open.scopes), self.sort(&*open.ints)];
        self.array(node, 0, open.start, &open.ints, sorts);
        for (index, scope) in open.scopes.iter().enumerate() {
            let slot = self.node("scope", [0; 2]);
            self.connect(node, Argument(1), slot);
            self.symbols(slot, Argument(0), [scope], indices);
            for &(value, low, high) in open.limits_of(index).unwrap_or_default() {
                self.counted(slot, value, &Count::Within(low, high), values);
            }
        }
    }

    /// It treats all elements of its universe alike. Each table is drawn as the constant set of its rows.
    fn formula(&mut self, formula: &Formula) {
        let (node, sort) = (self.node("formula", [formula.hidden.into(), 0]), self.sort(&*formula.sets));
        let rows = |table: &TruthTable| {
            Term::Set(Arc::new((0..=u8::MAX).filter(|&row| table.holds(row)).map(i64::from).collect()))
        };
        self.numbers(node, Flag, [&formula.flag]);
        self.numbers(node, Argument(0), [rows(&formula.universal)]);
        self.numbers(node, Argument(1), formula.existentials.iter().map(rows));
        self.symbols(node, Argument(2), [Term::Set(formula.universe.clone())], sort);
        formula.sets.iter().zip(3..).for_each(|(set, position)| self.symbols(node, Argument(position), [set], sort));
    }

    fn predicate(&mut self, predicate: &Predicate) -> Vertex {
        let is_symmetric = |comparison: &Comparison| matches!(comparison, Comparison::Eq | Comparison::Ne);
        match predicate {
            Predicate::Compare(left, comparison, right) if is_symmetric(comparison) => {
                self.unordered("compare", [*comparison as i64, 0], [left, right])
            }
            Predicate::Compare(left, comparison, right) => {
                self.numeric("compare", *comparison as i64, [left, right], false)
            }
            Predicate::BoolCompare(left, comparison, right) => {
                self.numeric("compare", *comparison as i64, [left, right], is_symmetric(comparison))
            }
            Predicate::SetCompare(left, relation, right) => match relation {
                SetRelation::Eq | SetRelation::Ne | SetRelation::Subset => {
                    self.symbolic("set compare", *relation as i64, [left, right], *relation != SetRelation::Subset)
                }
                _ => self.numeric("set compare", *relation as i64, [left, right], false),
            },
            Predicate::Linear { weights, terms, comparison, total: Int::Const(0) }
                if is_symmetric(comparison) && matches!(weights[..], [1, -1] | [-1, 1]) =>
            {
                self.unordered("compare", [*comparison as i64, 0], &**terms)
            }
            Predicate::Linear { weights, terms, comparison, total } => self.linear(weights, terms, *comparison, total),
            Predicate::BoolLinear { weights, terms, comparison, total } => {
                self.linear(weights, terms, *comparison, total)
            }
            Predicate::Clause { positive, negative } => {
                let node = self.unordered("clause", [0; 2], &**positive);
                self.numbers(node, Argument(1), &**negative);
                node
            }
            Predicate::All(terms) => self.unordered("all", [0; 2], &**terms),
            Predicate::Odd(terms) => self.unordered("odd", [0; 2], &**terms),
            Predicate::Member(element, set) => self.symbolic("member", 0, [Term::from(element), set.into()], false),
        }
    }

    /// A constraint on the very values of `terms`. The first two may be swapped if it `commutes`.
    pub fn numeric<T: Into<Term>, const N: usize>(
        &mut self,
        kind: &'static str,
        variant: i64,
        terms: [T; N],
        commutes: bool,
    ) -> Vertex {
        let node = self.node(kind, [variant, 0]);
        for (position, term) in terms.into_iter().enumerate() {
            self.numbers(node, Argument(if commutes && position == 1 { 0 } else { position }), [term]);
        }
        node
    }

    /// The same for a constraint that only tells values apart.
    pub fn symbolic<T: Into<Term> + Clone, const N: usize>(
        &mut self,
        kind: &'static str,
        variant: i64,
        terms: [T; N],
        commutes: bool,
    ) -> Vertex {
        let (node, sort) = (self.node(kind, [variant, 0]), self.sort(terms.clone()));
        for (position, term) in terms.into_iter().enumerate() {
            self.symbols(node, Argument(if commutes && position == 1 { 0 } else { position }), [term], sort);
        }
        node
    }

    /// A constraint that treats all its terms alike, and only tells values apart.
    pub fn unordered<T: Into<Term>>(
        &mut self,
        kind: &'static str,
        parameters: [i64; 2],
        terms: impl IntoIterator<Item = T> + Clone,
    ) -> Vertex {
        let (node, sort) = (self.node(kind, parameters), self.sort(terms.clone()));
        self.symbols(node, Argument(0), terms, sort);
        node
    }

    /// A constraint between one set and others that it treats alike.
    fn family(&mut self, kind: &'static str, set: &Set, others: &[Set]) {
        let (node, sort) = (self.node(kind, [0; 2]), self.sort(others.iter().chain([set])));
        self.symbols(node, Argument(0), [set], sort);
        self.symbols(node, Argument(1), others, sort);
    }

    fn linear<'t, T>(&mut self, weights: &[i64], terms: &'t [T], comparison: Comparison, total: &Int) -> Vertex
    where
        &'t T: Into<Term>,
    {
        let node = self.numeric("linear", comparison as i64, [total], false);
        weights.iter().zip(terms).for_each(|(&weight, term)| self.numbers(node, Weight(weight), [term]));
        node
    }

    fn element<'t, T>(&mut self, index: &Int, items: &'t [T], result: &'t T)
    where
        &'t T: Into<Term>,
    {
        let node = self.node("element", [0; 2]);
        let sorts = [self.sort([index]), self.sort(items.iter().chain([result]))];
        self.symbols(node, Argument(0), [index], sorts[0]);
        self.symbols(node, Argument(1), [result], sorts[1]);
        self.array(node, 2, 1, items, sorts);
    }

    /// An argument whose items move when their indices do. `sorts` are those of indices and items.
    pub fn array<'t, T>(&mut self, node: Vertex, argument: usize, start: i64, items: &'t [T], sorts: [Option<Sort>; 2])
    where
        &'t T: Into<Term>,
    {
        for (index, item) in (start..=i64::MAX).zip(items) {
            let slot = self.node("slot", [0; 2]);
            self.connect(node, Argument(argument), slot);
            self.symbols(slot, Argument(0), [Term::Int(index)], sorts[0]);
            self.symbols(slot, Argument(1), [item], sorts[1]);
        }
    }

    /// Keeps all variables of a constraint, and their values, in place.
    fn freeze(&mut self, constraint: &Constraint, number: usize) {
        let (node, mut position) = (self.node("frozen", [number as i64, 0]), 0);
        constraint.for_each_variable(|variable| {
            position += 1;
            self.numbers(node, Argument(position), [Term::Variable(variable)]);
        });
    }
}
