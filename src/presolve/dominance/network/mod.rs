//! A model as a network of functions of its decisions, with goals on some of them.

mod form;
mod functions;

use std::ops::Range;
use std::rc::Rc;

pub use self::form::Form;
use super::change::Span;
use crate::model::{BoolId, IntId, SetId};
use crate::sets::RangeSet;

/// Each comes after all that it depends on.
pub type NodeId = usize;
/// One value of one decision.
pub type Literal = u16;

/// No term is larger, so differences and their sums cannot overflow.
const MAX_MAGNITUDE: i64 = 1 << 56;
/// What a node adds to [`Network::size`].
const NODE_SIZE: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Int(IntId),
    Bool(BoolId),
    Membership(SetId, i64),
}

/// A place in the tie-break order.
#[derive(Clone, Copy)]
pub struct Rank {
    pub place: usize,
    pub descends: bool,
}

/// Something that a mutation may change, and a nogood may mention.
pub struct Decision {
    pub subject: Subject,
    /// Ascending, and at least two.
    pub values: Rc<[i64]>,
    pub first_literal: Literal,
    pub is_frozen: bool,
    pub rank: Option<Rank>,
}

/// A function of one decision, by the index of its value.
#[derive(Clone)]
pub struct Table {
    pub decision: usize,
    pub entries: Rc<[i64]>,
    pub range: Span,
}

pub enum Function {
    /// A variable that no mutation changes and no nogood mentions.
    Outside,
    Sum(Form),
    Maximum(Vec<NodeId>),
    Product(Vec<NodeId>),
    /// The index counts from 0, as in the next.
    Element {
        index: NodeId,
        items: Vec<NodeId>,
    },
    Lookup {
        index: NodeId,
        entries: Rc<[i64]>,
        slope: i64,
    },
    /// 1 on `inside` and 0 on `outside`.
    Indicator {
        argument: NodeId,
        inside: RangeSet,
        outside: RangeSet,
        slope: i64,
    },
    Parity(NodeId),
    /// Changes unless a circuit with these successors surely stays one.
    Circuit(Vec<NodeId>),
}

/// What a mutation must do to a sum.
pub enum Goal {
    /// Keep it within its range, which is narrower than that of its terms.
    Bounded,
    /// Keep it among its values, which have holes.
    Among,
    Unchanged,
    /// Not raise it.
    Objective,
}

pub struct Node {
    pub function: Function,
    /// Those that it may have in a solution.
    pub values: RangeSet,
    pub range: Span,
    pub goal: Option<Goal>,
    pub rank: Option<Rank>,
}

#[derive(Default)]
pub struct Network {
    pub decisions: Vec<Decision>,
    /// By literal.
    pub owners: Vec<usize>,
    pub nodes: Vec<Node>,
    /// The memory taken, and so the time, in words.
    pub size: usize,
    /// A term with more values than this is taken to have all values in its range.
    max_listed: u128,
}

impl Decision {
    pub fn literals(&self) -> Range<Literal> {
        self.first_literal..self.first_literal + self.values.len() as Literal
    }
}

impl Table {
    fn new(decision: usize, entries: Rc<[i64]>) -> Self {
        let range = entries.iter().map(|&entry| Span::point(entry)).reduce(Span::hull).unwrap_or_default();
        Self { decision, entries, range }
    }

    /// If all of many entries but one are equal, the index of that one. A step between two others
    /// tells next to nothing of the table, and passes it by.
    pub fn exception(&self) -> Option<usize> {
        let &[a, b, c, _, ..] = &self.entries[..] else { return None };
        let usual = if a == b { a } else { c };
        let mut exceptions = (0..self.entries.len()).filter(|&index| self.entries[index] != usual);
        exceptions.next().filter(|_| exceptions.next().is_none())
    }
}

impl Function {
    pub fn arguments(&self) -> Vec<NodeId> {
        match self {
            Self::Outside => Vec::new(),
            Self::Sum(form) => form.nodes.iter().map(|term| term.0).collect(),
            Self::Maximum(items) | Self::Product(items) | Self::Circuit(items) => items.clone(),
            Self::Element { index, items } => [&[*index], &items[..]].concat(),
            Self::Lookup { index: argument, .. } | Self::Indicator { argument, .. } | Self::Parity(argument) => {
                vec![*argument]
            }
        }
    }
}

impl Node {
    pub fn sum(&self) -> Option<&Form> {
        if let Function::Sum(form) = &self.function { Some(form) } else { None }
    }

    /// Whether it is a sum of tables alone, whose difference is always known exactly.
    pub fn is_separable(&self) -> bool {
        self.sum().is_some_and(|form| form.nodes.is_empty())
    }
}

/// `None` if there are no `values`, or they are too large to compute with.
fn range_of(values: &RangeSet) -> Option<Span> {
    let (low, high) = values.min().zip(values.max())?;
    (-MAX_MAGNITUDE <= low && high <= MAX_MAGNITUDE).then_some(Span { low, high })
}

impl Network {
    pub fn new(max_listed: u128) -> Self {
        Self { max_listed, ..Self::default() }
    }

    pub fn decision_of(&self, literal: Literal) -> &Decision {
        &self.decisions[self.owners[usize::from(literal)]]
    }

    /// `None` if the literals have run out.
    pub fn decision(&mut self, subject: Subject, values: &RangeSet) -> Option<Form> {
        range_of(values)?;
        let values: Rc<[i64]> = values.iter().collect();
        Literal::try_from(self.owners.len() + values.len()).ok()?;
        let (index, first_literal) = (self.decisions.len(), self.owners.len() as Literal);
        self.owners.extend(values.iter().map(|_| index));
        self.decisions.push(Decision { subject, values: values.clone(), first_literal, is_frozen: false, rank: None });
        self.table(index, values)
    }

    pub fn outside(&mut self, values: &RangeSet) -> Option<Form> {
        self.apply(Function::Outside, values.clone())
    }

    fn apply(&mut self, function: Function, values: RangeSet) -> Option<Form> {
        let range = range_of(&values)?;
        Some(Form::of_node(self.push(function, values, range), range))
    }

    fn push(&mut self, function: Function, values: RangeSet, range: Span) -> NodeId {
        self.size += NODE_SIZE;
        self.nodes.push(Node { function, values, range, goal: None, rank: None });
        self.nodes.len() - 1
    }

    /// A new node for `form`, which can carry a goal or a rank.
    pub fn sum_node(&mut self, form: &Form, goal: Option<Goal>) -> NodeId {
        self.size += form.len();
        let id = self.push(Function::Sum(form.clone()), self.values(form), form.range);
        self.nodes[id].goal = goal;
        id
    }

    fn node(&mut self, form: &Form) -> NodeId {
        form.as_node().unwrap_or_else(|| self.sum_node(form, None))
    }

    /// Requires `form` to be among `allowed`, and returns it with that narrower range.
    pub fn restrict(&mut self, form: &Form, allowed: &RangeSet) -> Option<Form> {
        let possible = self.values(form);
        if possible.is_subset(allowed) {
            return Some(form.clone());
        }
        let values = possible.intersection(allowed);
        let range = range_of(&values)?;
        let has_holes = !possible.intersection(&RangeSet::interval(range.low, range.high)).is_subset(allowed);
        let id = self.sum_node(form, Some(if has_holes { Goal::Among } else { Goal::Bounded }));
        (self.nodes[id].values, self.nodes[id].range) = (values, range);
        Some(if form.as_table().is_some() { form.clone() } else { Form::of_node(id, range) })
    }

    /// `form`, which is among `values` whatever the decisions are.
    pub fn assume(&mut self, form: &Form, values: &RangeSet) -> Option<Form> {
        self.apply(Function::Sum(form.clone()), self.values(form).intersection(values))
    }

    pub fn freeze(&mut self, form: &Form) {
        match (form.as_identity(), form.as_node()) {
            (Some((decision, _)), _) => self.decisions[decision].is_frozen = true,
            (_, Some(id)) if matches!(self.nodes[id].function, Function::Outside) => {}
            _ if form.value().is_some() => {}
            _ => _ = self.sum_node(form, Some(Goal::Unchanged)),
        }
    }
}
