//! The one list of the terms in each part of a model.
//!
//! [`HasTerms`] reads and rewrites the integer, Boolean and set terms of a constraint, a search plan or a whole model.
//! Both directions come from the same rows below. A row names every field, with no `..`, and must use each name that it
//! binds, so a new variant or field does not compile until it is listed here.

use std::any::Any;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    Bool, BoolId, Branching, Constraint, Continuum, Control, Count, Delegate, Extent, FloatConstraint, Floats,
    FlowCost, Formula, Hint, Int, IntGlobal, IntId, Lexleader, Matrix, Model, Objective, Open, OptionalTask, Output,
    Predicate, Relaxation, RestartHook, SearchPlan, Set, SetGlobal, SetId, Strategy, Subgraph, Terms, Variable,
};

pub trait HasTerms {
    /// Visits a variable once for each time that it occurs.
    fn visit_variables(&self, visit: &mut dyn FnMut(Variable));

    /// Replaces each variable that has an image. What is shared is copied only if it changes.
    fn substitute(&mut self, substitution: &mut Substitution);
}

/// The terms that are to take the places of some variables. `None` leaves a variable as it is.
pub trait Images {
    fn int(&self, _: IntId) -> Option<Int> {
        None
    }

    fn bool(&self, _: BoolId) -> Option<Bool> {
        None
    }

    fn set(&self, _: SetId) -> Option<Set> {
        None
    }
}

pub struct Substitution<'a> {
    images: &'a dyn Images,
    /// By address: each shared array that was met, kept alive, and its image. So shared arrays stay shared.
    arrays: FxHashMap<usize, Box<dyn Any>>,
}

impl<'a> Substitution<'a> {
    pub fn new(images: &'a dyn Images) -> Self {
        Self { images, arrays: FxHashMap::default() }
    }

    pub fn changes(&self, holder: &dyn HasTerms) -> bool {
        let mut changes = false;
        holder.visit_variables(&mut |variable| {
            changes |= match variable {
                Variable::Int(id) => self.images.int(id).is_some(),
                Variable::Bool(id) => self.images.bool(id).is_some(),
                Variable::Set(id) => self.images.set(id).is_some(),
            };
        });
        changes
    }
}

/// Implements [`HasTerms`] from rows of the form `pattern => [the fields that hold terms]`.
macro_rules! list_terms {
    ($($holder:ty { $($pattern:pat => [$($field:ident),*],)+ })+) => {$(
        #[deny(unused_variables)]
        impl HasTerms for $holder {
            fn visit_variables(&self, visit: &mut dyn FnMut(Variable)) {
                match self {
                    $($pattern => { $($field.visit_variables(visit);)* })+
                }
            }

            fn substitute(&mut self, substitution: &mut Substitution) {
                match self {
                    $($pattern => { $($field.substitute(substitution);)* })+
                }
            }
        }
    )+};
}

list_terms! {
    Constraint {
        Self::Test(predicate, control) => [predicate, control],
        Self::BoolToInt(flag, value) => [flag, value],
        Self::Arithmetic { operator: _, left, right, result } => [left, right, result],
        Self::Abs { value, result } => [value, result],
        Self::Extremum { extreme: _, items, result } => [items, result],
        Self::IntElement { index, items, result } => [items, index, result],
        Self::BoolElement { index, items, result } => [index, items, result],
        Self::SetElement { index, items, result } => [index, items, result],
        Self::SetOperation { operator: _, left, right, result } => [left, right, result],
        Self::Cardinality { set, size } => [set, size],
        Self::SetExtremum { extreme: _, set, result } => [set, result],
        Self::Overlap { left, right, size } => [left, right, size],
        Self::SetSystem { sets, least: _, most: _, is_ordered: _ } => [sets],
        Self::ElementOrder { sets, chain: _ } => [sets],
        Self::SubsetOfUnion { set, sets } => [set, sets],
        Self::SubsetOfOpenUnion { set, scope, sets, start: _ } => [set, scope, sets],
        Self::Lexleader(order) => [order],
        Self::SetGlobal(global) => [global],
        Self::IntGlobal(global) => [global],
        Self::Annotated(_, constraint) => [constraint],
        Self::Formula(formula) => [formula],
        Self::Diagram(_, constraint) => [constraint],
    }
    Predicate {
        Self::Compare(left, _, right) => [left, right],
        Self::BoolCompare(left, _, right) => [left, right],
        Self::SetCompare(left, _, right) => [left, right],
        Self::Linear { weights: _, terms, comparison: _, total } => [terms, total],
        Self::BoolLinear { weights: _, terms, comparison: _, total } => [terms, total],
        Self::Clause { positive, negative } => [positive, negative],
        Self::All(terms) | Self::Odd(terms) => [terms],
        Self::Member(element, set) => [element, set],
    }
    Control {
        Self::Holds => [],
        Self::Iff(flag) | Self::If(flag) | Self::OnlyIf(flag) => [flag],
    }
    Count {
        Self::Equals(term) => [term],
        Self::Within(_, _) => [],
    }
    IntGlobal {
        Self::AllDifferent { items, except: _ } => [items],
        Self::Inverse { items, start: _, duals, dual_start: _ } => [items, duals],
        Self::Cardinality { items, counts } => [items, counts],
        Self::Count { items, value, count } => [items, value, count],
        Self::Among { items, values: _, count } => [items, count],
        Self::NValue { items, count } => [items, count],
        Self::Table { items, rows: _ } => [items],
        Self::Regular { items, automaton: _ } => [items],
        Self::Mdd { items, edges: _ } => [items],
        Self::Circuit { successors, start: _, is_partial: _ } => [successors],
        Self::Cumulative { tasks, capacity } => [tasks, capacity],
        Self::Disjunctive { tasks, is_strict: _ } => [tasks],
        Self::Diffn { rectangles, is_strict: _ } => [rectangles],
        Self::BinPacking { loads, start: _, items } => [items, loads],
        Self::ArgExtremum { extreme: _, items, start: _, index } => [items, index],
        Self::Span { whole, parts, is_alternative: _ } => [whole, parts],
        Self::ImpliedMachine { tasks } => [tasks],
        Self::Subgraph(subgraph) => [subgraph],
        Self::FlowCost(flow) => [flow],
        Self::Continuum(continuum) => [continuum],
    }
    OptionalTask { Self { extent, is_present } => [extent, is_present], }
    Subgraph { Self { shape: _, is_directed: _, ends: _, nodes, edges, terminals } => [nodes, edges, terminals], }
    FlowCost { Self { ends: _, balances: _, weights: _, flows, cost } => [flows, cost], }
    Continuum { Self { floats, cost } => [floats, cost], }
    Floats { Self { domains: _, constraints, objective: _, branchings: _ } => [constraints], }
    FloatConstraint {
        Self::Linear { terms: _, comparison: _, total: _, control } => [control],
        Self::FromInt { int, result: _ } | Self::FromBits { bits: int, result: _ } => [int],
        Self::Apply { function: _, arguments: _, result: _ } => [],
        Self::Element { index, items: _, result: _ } => [index],
    }
    Extent { Self { start, length } => [start, length], }
    [Extent; 2] { [across, up] => [across, up], }
    (Extent, Int) { (task, usage) => [task, usage], }
    (i64, Count) { (_, count) => [count], }
    (Int, i64) { (bin, _) => [bin], }
    SetGlobal {
        Self::AllDifferent { sets } | Self::SequentialPrecedence { sets } => [sets],
        Self::Inverse { sets, start: _, duals, dual_start: _ } => [sets, duals],
        Self::IntChannel { ints, start: _, sets, set_start: _ } => [ints, sets],
        Self::Indicators { set, flags, start: _ } => [set, flags],
        Self::Range { ints, start: _, indices, values } => [ints, indices, values],
        Self::Roots { ints, start: _, indices, values } => [ints, indices, values],
        Self::WeightedSum { elements: _, weights: _, set, total } => [set, total],
        Self::Union { sets, result } | Self::Intersection { sets, result } => [sets, result],
        Self::Partition { sets, whole } => [sets, whole],
        Self::Open(open) => [open],
    }
    Open { Self { scopes, is_partition: _, ints, start: _, limits: _, method: _ } => [scopes, ints], }
    Lexleader {
        Self::Order { left, right, is_strict: _ } => [left, right],
        Self::BoolOrder { left, right, is_strict: _ } => [left, right],
        Self::Precedence { chain: _, items } => [items],
        Self::Sequence { items } => [items],
        Self::Permutations { items, permutations: _ } => [items],
        Self::Group { items, group: _ } => [items],
        Self::Matrix(matrix) => [matrix],
        Self::Sets { sets, elements: _, is_exact: _, sums: _ } => [sets],
    }
    Matrix { Self { entries, width: _, is_snake: _, row_limit: _, values: _, sums: _ } => [entries], }
    Formula { Self { sets, hidden: _, universe: _, universal: _, existentials: _, flag } => [sets, flag], }

    Model {
        Self { ints: _, bool_count: _, sets: _, constraints, objective, plan, outputs } =>
            [constraints, objective, plan, outputs],
    }
    Objective { Self { direction: _, value } => [value], }
    Output { Self { name: _, shape: _, terms, floats: _ } => [terms], }
    Terms {
        Self::Ints(terms) => [terms],
        Self::Bools(terms) => [terms],
        Self::Sets(terms) => [terms],
    }
    SearchPlan {
        Self { branchings, strategies, restart: _, warm_start, relaxation, degrees: _, hooks }
            => [branchings, strategies, warm_start, relaxation, hooks],
    }
    RestartHook {
        Self::Complete(term) | Self::Status(term) => [term],
        Self::Copy { source, target, is_of_solution: _ } => [source, target],
        Self::Uniform { low: _, high: _, target } => [target],
        Self::FloatCopy { source: _, first: _, bits } | Self::FloatUniform { low: _, high: _, bits } => [bits],
    }
    Delegate { Self { search: _, part: _, choice: _, term } => [term], }
    Branching { Self { terms, variable: _, value: _, delegates } => [terms, delegates], }
    Strategy {
        Self::Branchings(branchings) => [branchings],
        Self::LeastCovered { sets, size: _ } => [sets],
    }
    Relaxation { Self { terms, kept_percent: _ } => [terms], }
    (Hint, usize) { (hint, _) => [hint], }
    Hint {
        Self::Int(term, _) => [term],
        Self::Bool(term, _) => [term],
        Self::Set(term, _) => [term],
    }
}

/// Implements [`HasTerms`] for a term itself, given the method of [`Images`] for its type.
macro_rules! single_terms {
    ($($term:ident by $image:ident),+) => {$(
        impl HasTerms for $term {
            #[inline]
            fn visit_variables(&self, visit: &mut dyn FnMut(Variable)) {
                if let Self::Var(id) = self {
                    visit(Variable::$term(*id));
                }
            }

            fn substitute(&mut self, substitution: &mut Substitution) {
                if let Self::Var(id) = self
                    && let Some(image) = substitution.images.$image(*id)
                {
                    *self = image;
                }
            }
        }
    )+};
}

single_terms!(Int by int, Bool by bool, Set by set);

impl<T: HasTerms> HasTerms for Vec<T> {
    fn visit_variables(&self, visit: &mut dyn FnMut(Variable)) {
        self.iter().for_each(|item| item.visit_variables(visit));
    }

    fn substitute(&mut self, substitution: &mut Substitution) {
        self.iter_mut().for_each(|item| item.substitute(substitution));
    }
}

impl<T: HasTerms> HasTerms for Option<T> {
    fn visit_variables(&self, visit: &mut dyn FnMut(Variable)) {
        self.iter().for_each(|item| item.visit_variables(visit));
    }

    fn substitute(&mut self, substitution: &mut Substitution) {
        self.iter_mut().for_each(|item| item.substitute(substitution));
    }
}

impl<T: HasTerms + Clone> HasTerms for Arc<T> {
    fn visit_variables(&self, visit: &mut dyn FnMut(Variable)) {
        T::visit_variables(self, visit);
    }

    fn substitute(&mut self, substitution: &mut Substitution) {
        if substitution.changes(self) {
            Arc::make_mut(self).substitute(substitution);
        }
    }
}

impl<T: HasTerms + Clone + 'static> HasTerms for Arc<[T]> {
    fn visit_variables(&self, visit: &mut dyn FnMut(Variable)) {
        self.iter().for_each(|item| item.visit_variables(visit));
    }

    fn substitute(&mut self, substitution: &mut Substitution) {
        let address = self.as_ptr().addr();
        if let Some([_, image]) = substitution.arrays.get(&address).and_then(|pair| pair.downcast_ref::<[Self; 2]>()) {
            *self = image.clone();
        } else if substitution.changes(self) {
            let original = self.clone();
            Arc::make_mut(self).iter_mut().for_each(|item| item.substitute(substitution));
            substitution.arrays.insert(address, Box::new([original, self.clone()]));
        }
    }
}

impl Constraint {
    /// Visits a variable once for each time that it occurs.
    pub fn for_each_variable(&self, mut visit: impl FnMut(Variable)) {
        self.visit_variables(&mut visit);
    }
}

impl Terms {
    pub fn for_each_variable(&self, mut visit: impl FnMut(Variable)) {
        self.visit_variables(&mut visit);
    }
}

impl Model {
    /// Visits the variables of the objective, the search plan and the outputs.
    pub fn for_each_listed_variable(&self, mut visit: impl FnMut(Variable)) {
        let Self { ints: _, bool_count: _, sets: _, constraints: _, objective, plan, outputs } = self;
        [objective as &dyn HasTerms, plan, outputs].into_iter().for_each(|part| part.visit_variables(&mut visit));
    }

    /// Replaces each set variable that has an `image`, in constraints, annotations and output.
    pub fn replace_sets(&mut self, image: impl Fn(SetId) -> Option<Set>) {
        struct SetImages<F>(F);

        impl<F: Fn(SetId) -> Option<Set>> Images for SetImages<F> {
            fn set(&self, id: SetId) -> Option<Set> {
                self.0(id)
            }
        }

        self.substitute(&mut Substitution::new(&SetImages(image)));
    }
}
