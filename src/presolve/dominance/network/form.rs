//! Weighted sums, the currency in which a network is built.

use std::rc::Rc;

use super::{MAX_MAGNITUDE, Network, NodeId, Table};
use crate::presolve::dominance::change::Span;
use crate::sets::{RangeSet, Sorting};

/// A constant, a table for each of some decisions, and weighted nodes. Both lists ascend.
#[derive(Clone, Default)]
pub struct Form {
    pub constant: i64,
    pub tables: Rc<[Table]>,
    pub nodes: Rc<[(NodeId, i64)]>,
    pub range: Span,
    /// No partial sum is larger.
    magnitude: i64,
}

impl Form {
    pub fn constant(value: i64) -> Option<Self> {
        let magnitude = value.checked_abs().filter(|&magnitude| magnitude <= MAX_MAGNITUDE)?;
        Some(Self { constant: value, range: Span::point(value), magnitude, ..Self::default() })
    }

    pub(super) fn of_node(id: NodeId, range: Span) -> Self {
        Self { nodes: [(id, 1)].into(), range, magnitude: range.magnitude().max(1), ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.tables.len() + self.nodes.len()
    }

    pub fn value(&self) -> Option<i64> {
        (self.len() == 0).then_some(self.constant)
    }

    pub(super) fn as_node(&self) -> Option<NodeId> {
        if let (0, [], &[(id, 1)]) = (self.constant, &self.tables[..], &self.nodes[..]) { Some(id) } else { None }
    }

    /// Its only term, less the constant.
    pub fn as_table(&self) -> Option<&Table> {
        self.tables.first().filter(|_| self.len() == 1)
    }

    /// The decision that it tells apart all values of, and whether it descends as they ascend.
    pub fn as_identity(&self) -> Option<(usize, bool)> {
        let Table { decision, entries, .. } = self.as_table()?;
        let descends = entries[0] > entries[1];
        entries.is_sorted_by(|a, b| a != b && (a > b) == descends).then_some((*decision, descends))
    }
}

impl Network {
    pub(super) fn table(&mut self, decision: usize, entries: Rc<[i64]>) -> Option<Form> {
        self.size += entries.len();
        let table = Table::new(decision, entries);
        let range = table.range;
        let magnitude = Form::constant(range.low)?.magnitude.max(Form::constant(range.high)?.magnitude);
        match range.value() {
            Some(value) => Form::constant(value),
            None => Some(Form { tables: [table].into(), range, magnitude, ..Form::default() }),
        }
    }

    /// `None` if it could overflow.
    pub fn sum<'f>(&mut self, terms: impl IntoIterator<Item = (i64, &'f Form)>) -> Option<Form> {
        let (mut constant, mut magnitude, mut tables, mut nodes) = (0, 0_i64, Vec::new(), Vec::new());
        for (weight, form) in terms.into_iter().filter(|term| term.0 != 0) {
            magnitude = magnitude.checked_add(weight.checked_abs()?.checked_mul(form.magnitude)?)?;
            (magnitude <= MAX_MAGNITUDE).then_some(())?;
            constant += weight * form.constant;
            tables.extend(form.tables.iter().map(|table| (table, weight)));
            nodes.extend(form.nodes.iter().map(|&(id, inner)| (id, weight * inner)));
        }
        self.size += tables.iter().map(|term| term.0.entries.len()).sum::<usize>() + nodes.len();
        tables.order_by_key(|term| term.0.decision);
        nodes.sort_unstable();
        let merge = |group: &[(&Table, i64)]| match group {
            [(table, 1)] => (*table).clone(),
            _ => {
                let entry = |index: usize| group.iter().map(|(table, weight)| weight * table.entries[index]).sum();
                Table::new(group[0].0.decision, (0..group[0].0.entries.len()).map(entry).collect())
            }
        };
        let tables = tables.chunk_by(|a, b| a.0.decision == b.0.decision).map(merge);
        let tables: Rc<[Table]> =
            tables.filter(|table| table.range.value().inspect(|value| constant += value).is_none()).collect();
        let nodes = nodes.chunk_by(|a, b| a.0 == b.0).map(|group| (group[0].0, group.iter().map(|term| term.1).sum()));
        let nodes: Rc<[(NodeId, i64)]> = nodes.filter(|term| term.1 != 0).collect();
        let ranges = nodes.iter().map(|&(id, weight)| self.nodes[id].range.scaled(weight));
        let range = ranges.chain(tables.iter().map(|table| table.range)).fold(Span::point(constant), |a, b| a + b);
        Some(Form { constant, tables, nodes, range, magnitude })
    }

    pub fn total(&mut self, terms: &[Form]) -> Option<Form> {
        self.sum(terms.iter().map(|term| (1, term)))
    }

    pub fn difference(&mut self, left: &Form, right: &Form) -> Option<Form> {
        self.sum([(1, left), (-1, right)])
    }

    /// `scale * form + offset`.
    pub fn affine(&mut self, scale: i64, form: &Form, offset: i64) -> Option<Form> {
        self.sum([(scale, form), (1, &Form::constant(offset)?)])
    }

    /// At least those that `form` has in any solution.
    pub fn values(&self, form: &Form) -> RangeSet {
        match (&form.tables[..], &form.nodes[..]) {
            ([table], []) => table.entries.iter().map(|entry| form.constant + entry).collect(),
            ([], &[(id, weight)]) if self.nodes[id].values.len() <= self.max_listed => {
                self.nodes[id].values.iter().map(|value| form.constant + weight * value).collect()
            }
            ([], &[(id, 1)]) if form.constant == 0 => self.nodes[id].values.clone(),
            _ => RangeSet::interval(form.range.low, form.range.high),
        }
    }

    /// `function` of `arguments` as a table, if they all depend on the same decision and no other.
    pub(super) fn pointwise(&mut self, arguments: &[Form], function: impl Fn(&[i64]) -> i64) -> Option<Form> {
        let mut values: Vec<i64> = arguments.iter().map(|form| form.constant).collect();
        let mut varying = arguments.iter().filter(|form| form.len() > 0);
        let Some(first) = varying.next() else { return Form::constant(function(&values)) };
        let &Table { decision, ref entries, .. } = first.as_table()?;
        varying.all(|form| form.as_table().is_some_and(|table| table.decision == decision)).then_some(())?;
        let entry = |index: usize| {
            for (value, form) in values.iter_mut().zip(arguments) {
                *value = form.constant + form.as_table().map_or(0, |table| table.entries[index]);
            }
            function(&values)
        };
        self.table(decision, (0..entries.len()).map(entry).collect())
    }
}
