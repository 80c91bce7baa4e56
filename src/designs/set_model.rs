//! Writes a [`Design`] as the set model that a specialist would write, so that counting, length-lex domains, symmetry
//! breaking and the set search all apply to it.

use std::sync::Arc;

use super::design::{Axis, Design, Matrix, Span};
use super::subsets::for_each_subset;
use crate::model::{
    Assignment, Bool, Comparison, Constraint, Control, Count, Int, IntDomain, Model, Output, Predicate, Set,
    SetDeclaration, SetRelation, Shape, Terms,
};
use crate::sets::{RangeSet, binomial};

/// The sets that stand for a design in some model. A set holds the number of each line across it, counting from 1.
pub struct DesignSets {
    pub axis: Axis,
    pub sets: Arc<[Set]>,
    universe: usize,
}

struct Writer<'m> {
    design: &'m Design,
    model: &'m mut Model,
    axis: Axis,
    sets: Arc<[Set]>,
    /// By set and element, as far as they were needed.
    members: Vec<Vec<Option<Int>>>,
}

impl Design {
    /// A model of the design alone. It must have been tightened.
    pub fn set_model(&self) -> (Model, DesignSets) {
        let mut model = Model::default();
        let sets = self.add_to(&mut model);
        (model, sets)
    }

    /// Adds sets that are shown, and constraints that say all that the design does.
    pub fn add_to(&self, model: &mut Model) -> DesignSets {
        let axis = self.axis_of_sets();
        let universe = self.count(axis.other());
        let elements = |line: usize, test: fn(Option<bool>) -> bool| {
            Arc::new(
                (0..universe)
                    .filter(|&across| test(self.known_at(axis, line, across)))
                    .map(|across| across as i64 + 1)
                    .collect::<RangeSet>(),
            )
        };
        let mut sets = Vec::new();
        for line in 0..self.count(axis) {
            let (required, possible) =
                (elements(line, |own| own == Some(true)), elements(line, |own| own != Some(false)));
            if required == possible {
                sets.push(Set::Const(required));
                continue;
            }
            let set = model.new_set(SetDeclaration { universe: possible, domain: None });
            required.iter().for_each(|element| model.require(Predicate::Member(Int::Const(element), set.clone())));
            sets.push(set);
        }
        let sets: Arc<[Set]> = sets.into();
        let line = if axis == Axis::Blocks { "block" } else { "point" };
        model.outputs.push(Output {
            name: format!("the recognised design, in which each {line} is a set").into(),
            shape: Shape::List,
            terms: Terms::Sets(sets.clone()),
            floats: None,
        });
        let members = vec![vec![None; universe]; sets.len()];
        let mut writer = Writer { design: self, model, axis, sets: sets.clone(), members };
        writer.write_sizes();
        writer.write_rounds();
        writer.write_rule();
        DesignSets { axis, sets, universe }
    }

    /// How many tests of whether a block holds a subset the set model has. They can dwarf the rest of it.
    pub fn subset_test_count(&self) -> i64 {
        self.limit_on_subsets().map_or(0, |_| self.subset_count().saturating_mul(self.count(Axis::Blocks) as i64))
    }

    fn axis_of_sets(&self) -> Axis {
        // Overlaps of sets propagate better than sums over pairs do.
        let is_by_overlaps = self.strength == 2 && self.times.high > 1 && self.blocks.rounds.is_empty();
        if is_by_overlaps { Axis::Points } else { self.natural_axis() }
    }

    /// What the set model must still say of each subset, after it has limited the overlaps of its sets.
    fn limit_on_subsets(&self) -> Option<Span> {
        let mut times = self.times;
        if self.axis_of_sets() == Axis::Points {
            return None;
        } else if times.high == 1 {
            let meetings: i64 = self.blocks.sizes.iter().map(|size| binomial(size.low, self.strength as i64)).sum();
            times = if meetings >= self.subset_count() { Span::ANY } else { Span { high: Span::ANY.high, ..times } };
        }
        (times.low != 0 || times.high < self.size(Axis::Points).high).then_some(times)
    }
}

impl DesignSets {
    pub fn matrix(&self, values: &Assignment) -> Matrix {
        let (blocks, points) = self.axis.place(self.sets.len(), self.universe);
        let mut matrix = vec![vec![false; points]; blocks];
        for (line, set) in self.sets.iter().enumerate() {
            for element in values.set(set).iter() {
                let (block, point) = self.axis.place(line, element as usize - 1);
                matrix[block][point] = true;
            }
        }
        matrix
    }

    /// The test that an entry is true.
    pub fn entry(&self, block: usize, point: usize) -> Predicate {
        let (line, across) = self.axis.place(block, point);
        Predicate::Member(Int::Const(across as i64 + 1), self.sets[line].clone())
    }

    pub fn value(&self, line: usize, matrix: &Matrix) -> RangeSet {
        let holds = |&across: &usize| {
            let (block, point) = self.axis.place(line, across);
            matrix[block][point]
        };
        (0..self.universe).filter(holds).map(|across| across as i64 + 1).collect()
    }
}

impl Writer<'_> {
    fn count_term(&mut self, span: Span) -> Int {
        span.exact().map_or_else(|| self.model.new_int(IntDomain::interval(span.low, span.high)), Int::Const)
    }

    fn zero_one(&mut self, test: Predicate) -> Int {
        let (flag, value) = (self.model.new_bool(), self.model.new_int(IntDomain::interval(0, 1)));
        self.model.constraints.extend([Constraint::Test(test, Control::Iff(flag)), Constraint::BoolToInt(flag, value)]);
        value
    }

    fn member(&mut self, line: usize, across: usize) -> Int {
        let known = self.design.known_at(self.axis, line, across).map(|truth| Int::Const(truth.into()));
        known.or(self.members[line][across]).unwrap_or_else(|| {
            let value = self.zero_one(Predicate::Member(Int::Const(across as i64 + 1), self.sets[line].clone()));
            *self.members[line][across].insert(value)
        })
    }

    /// For terms that are 0 or 1.
    fn limit_sum(&mut self, mut terms: Vec<Int>, span: Span) {
        let span = span.shifted(-(terms.iter().filter(|&&term| term == Int::Const(1)).count() as i64));
        terms.retain(|term| term.variable().is_some());
        let (count, terms): (usize, Arc<[Int]>) = (terms.len(), terms.into());
        let mut require = |sign: i64, comparison, total: i64| {
            let (weights, terms, total) = (vec![sign; count].into(), terms.clone(), Int::Const(sign * total));
            self.model.require(Predicate::Linear { weights, terms, comparison, total });
        };
        if let Some(total) = span.exact() {
            return require(1, Comparison::Eq, total);
        }
        if span.low > 0 {
            require(-1, Comparison::Le, span.low);
        }
        if span.high < count as i64 {
            require(1, Comparison::Le, span.high);
        }
    }

    /// Whether the sets are all of one size, and limited by a system. Presolve then counts their degrees by itself.
    fn is_even_packing(&self) -> bool {
        self.design.size(self.axis).exact().is_some() && self.design.times.high == 1
    }

    fn write_sizes(&mut self) {
        let (design, axis) = (self.design, self.axis);
        for (line, &span) in design[axis].sizes.iter().enumerate() {
            let size = self.count_term(span);
            self.model.constraints.push(Constraint::Cardinality { set: self.sets[line].clone(), size });
        }
        // Degrees that the other constraints imply are left out where stating them would only slow search down.
        let mut bare = design.clone();
        bare[axis.other()].sizes.fill(Span::ANY);
        bare.times = if design.times.high == 1 { Span::new(0, 1) } else { Span::ANY };
        let is_in_rounds = design[axis].rounds.iter().map(|round| round.lines.len()).sum::<usize>() == self.sets.len();
        let may_omit = (is_in_rounds || self.is_even_packing()) && bare.tighten();
        for (across, &span) in design[axis.other()].sizes.iter().enumerate() {
            if !(may_omit && bare[axis.other()].sizes[across] == span) {
                let terms = (0..self.sets.len()).map(|line| self.member(line, across)).collect();
                self.limit_sum(terms, span);
            }
        }
    }

    fn write_rounds(&mut self) {
        let (design, axis) = (self.design, self.axis);
        for round in &design[axis].rounds {
            let sets: Arc<[Set]> = round.lines.iter().map(|&line| self.sets[line].clone()).collect();
            self.write_system(&sets, Span::new(0, 0));
            let universe = design.count(axis.other()) as i64;
            if round.is_partition && Span::sum(round.lines.iter().map(|&line| design[axis].sizes[line])).low < universe
            {
                let set = Set::Const(Arc::new(RangeSet::interval(1, universe)));
                self.model.constraints.push(Constraint::SubsetOfUnion { set, sets });
            }
        }
        for round in &design[axis.other()].rounds {
            for line in 0..self.sets.len() {
                let terms = round.lines.iter().map(|&across| self.member(line, across)).collect();
                self.limit_sum(terms, Span::new(round.is_partition.into(), 1));
            }
        }
    }

    fn write_system(&mut self, sets: &Arc<[Set]>, Span { low, high }: Span) {
        self.model.constraints.extend(match &**sets {
            [] | [_] => None,
            [left, right] => {
                Some(Constraint::Overlap { left: left.clone(), right: right.clone(), size: Count::Within(low, high) })
            }
            _ => Some(Constraint::SetSystem { sets: sets.clone(), least: low, most: high, is_ordered: false }),
        });
    }

    fn write_rule(&mut self) {
        let (design, sets) = (self.design, self.sets.clone());
        if self.axis == Axis::Points {
            self.write_system(&sets, design.times);
        } else if design.times.high == 1 {
            self.write_system(&sets, Span::new(0, design.strength as i64 - 1));
        }
        let Some(times) = design.limit_on_subsets() else { return };
        let has_ceiling = times.high < design.size(Axis::Points).high;
        for_each_subset(design.count(Axis::Points), design.strength, &mut |points| {
            let subset = Set::Const(Arc::new(points.iter().map(|&point| point as i64 + 1).collect()));
            let tests = sets.iter().map(|set| Predicate::SetCompare(subset.clone(), SetRelation::Subset, set.clone()));
            if times.low == 1 && !has_ceiling {
                let flags: Arc<[Bool]> = sets.iter().map(|_| self.model.new_bool()).collect();
                self.model
                    .constraints
                    .extend(tests.zip(&*flags).map(|(test, &flag)| Constraint::Test(test, Control::Iff(flag))));
                self.model.require(Predicate::Clause { positive: flags, negative: Arc::default() });
            } else {
                let terms = tests.map(|test| self.zero_one(test)).collect();
                self.limit_sum(terms, times);
            }
            Some(())
        });
    }
}
