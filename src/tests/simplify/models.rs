//! Seeded random models in the shape that MiniZinc gives them: a few decisions, many definitions, and some constraints.
//!
//! Most constraints hold for one planted assignment, so that most models have solutions. Expressions and sums are often
//! used again with small changes, which gives the passes something to find.

use std::sync::Arc;

use fastrand::Rng;

use crate::model::{
    Arithmetic, Assignment, Bool, Branching, Comparison, Constraint, Control, Extreme, Int, IntDomain, IntGlobal,
    Model, Objective, Output, Predicate, Set, Shape, Strength, Terms, ValueChoice, VariableChoice,
};
use crate::sets::RangeSet;

const COMPARISONS: [Comparison; 6] =
    [Comparison::Eq, Comparison::Ne, Comparison::Le, Comparison::Le, Comparison::Le, Comparison::Lt];

struct Builder {
    random: Rng,
    model: Model,
    planted: Assignment,
    ints: Vec<Int>,
    bools: Vec<Bool>,
    predicates: Vec<Predicate>,
    /// Out of 8: how many predicates are about Booleans.
    boolean_share: u8,
}

pub fn flattened_model(seed: u64) -> Model {
    let mut random = Rng::with_seed(seed);
    let (model, planted, ints, bools, predicates) = Default::default();
    let mut builder = Builder { boolean_share: random.u8(..=8), random, model, planted, ints, bools, predicates };
    for _ in 0..builder.random.usize(2..=3) {
        let values = builder.values(3);
        builder.new_int(values);
    }
    (0..builder.random.usize(1..=4)).for_each(|_| _ = builder.new_bool());
    let decisions = [Terms::Ints(builder.ints[..].into()), Terms::Bools(builder.bools[..].into())];
    for _ in 0..builder.random.usize(3..=14) {
        if builder.random.u8(..5) < 3 { builder.define() } else { builder.constrain() }
    }
    if builder.one_in(4) {
        builder.limit_similar_sums();
    }
    if builder.one_in(5) {
        builder.reify_one_sum_twice();
    }
    builder.finish(decisions)
}

impl Builder {
    fn one_in(&mut self, count: u8) -> bool {
        self.random.u8(..count) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.random.usize(..items.len())].clone()
    }

    fn values(&mut self, width: i64) -> RangeSet {
        let low = if self.one_in(3) { 0 } else { self.random.i64(-2..=2) };
        let mut values = RangeSet::interval(low, low + self.random.i64(1..=width));
        if self.one_in(4) {
            values.remove((low + 1, low + 1));
        }
        values
    }

    fn new_int(&mut self, values: RangeSet) -> Int {
        let value = self.pick(&Vec::from_iter(values.iter()));
        self.planted.ints.push(value);
        self.ints.push(self.model.new_int(IntDomain::Finite(values.into())));
        self.ints[self.ints.len() - 1]
    }

    fn new_bool(&mut self) -> Bool {
        self.planted.bools.push(self.random.bool());
        self.bools.push(self.model.new_bool());
        self.bools[self.bools.len() - 1]
    }

    fn int(&mut self) -> Int {
        if self.one_in(10) { Int::Const(self.random.i64(-2..=3)) } else { self.pick(&self.ints.clone()) }
    }

    fn bool(&mut self) -> Bool {
        if self.one_in(25) { Bool::Const(self.random.bool()) } else { self.pick(&self.bools.clone()) }
    }

    fn several<T>(&mut self, least: usize, most: usize, item: fn(&mut Self) -> T) -> Arc<[T]> {
        (0..self.random.usize(least..=most)).map(|_| item(self)).collect()
    }

    fn weights(&mut self, count: usize) -> Arc<[i64]> {
        (0..count).map(|_| self.pick(&[1, 1, 1, -1, -1, -1, 2, -2, 3, -4, 0])).collect()
    }

    fn predicate(&mut self) -> Predicate {
        let (comparison, constant) = (self.pick(&COMPARISONS), Int::Const(self.random.i64(-2..=4)));
        let total = if self.one_in(6) { self.int() } else { constant };
        let predicate = match (self.random.u8(..8) < self.boolean_share, self.random.u8(..10)) {
            (_, 7..) if !self.predicates.is_empty() => self.variation(comparison, constant),
            (true, 0) => Predicate::BoolCompare(self.bool(), comparison, self.bool()),
            (true, 1) => Predicate::All(self.several(1, 3, Self::bool)),
            (true, 2) => {
                let terms = self.several(1, 4, Self::bool);
                Predicate::BoolLinear { weights: self.weights(terms.len()), terms, comparison, total }
            }
            (true, 3) if self.one_in(3) => Predicate::Odd(self.several(1, 3, Self::bool)),
            (true, _) => {
                Predicate::Clause { positive: self.several(0, 2, Self::bool), negative: self.several(0, 2, Self::bool) }
            }
            (false, 0) => Predicate::Compare(self.int(), comparison, self.int()),
            (false, 1 | 2) => Predicate::Compare(self.int(), comparison, constant),
            (false, 3) => Predicate::Member(self.int(), Set::Const(self.values(3).into())),
            (false, _) => {
                let terms = self.several(1, 4, Self::int);
                Predicate::Linear { weights: self.weights(terms.len()), terms, comparison, total }
            }
        };
        self.predicates.push(predicate.clone());
        predicate
    }

    /// An earlier predicate, or a near relative of it.
    fn variation(&mut self, comparison: Comparison, total: Int) -> Predicate {
        match self.pick(&self.predicates.clone()) {
            Predicate::Linear { weights, terms, .. } if !self.one_in(4) => {
                let factor = self.pick(&[1, 1, -1, 2]);
                let mut weights: Vec<i64> = weights.iter().rev().map(|weight| weight * factor).collect();
                weights[0] += self.pick(&[0, 0, 1, -1]);
                let terms = terms.iter().rev().copied().collect();
                Predicate::Linear { weights: weights.into(), terms, comparison, total }
            }
            Predicate::Clause { positive, negative } if !self.one_in(4) => {
                let positive = positive.iter().copied().chain([self.bool()]).collect();
                Predicate::Clause { positive, negative }
            }
            Predicate::Compare(left, _, right) if !self.one_in(4) => Predicate::Compare(right, comparison, left),
            predicate => predicate,
        }
    }

    fn constrain(&mut self) {
        let control = match self.random.u8(..12) {
            0 => Control::If(self.bool()),
            1 => Control::OnlyIf(self.bool()),
            2 => Control::Iff(self.bool()),
            _ => Control::Holds,
        };
        let constraint = if self.one_in(15) {
            let items = self.several(2, 3, Self::int);
            Constraint::IntGlobal(Arc::new(IntGlobal::AllDifferent { items, except: Arc::default() }))
        } else if self.one_in(25) {
            Constraint::BoolToInt(self.bool(), self.int())
        } else {
            Constraint::Test(self.predicate(), control)
        };
        if self.planted.satisfies(&constraint) || self.one_in(30) {
            self.model.constraints.push(constraint);
        } else {
            self.constrain();
        }
    }

    /// Rows on all integers that differ in one weight, and that the planted values only just satisfy.
    fn limit_similar_sums(&mut self) {
        let terms: Arc<[Int]> = self.ints[..].into();
        let mut weights = self.weights(terms.len()).to_vec();
        for comparison in [self.pick(&[Comparison::Le, Comparison::Le, Comparison::Eq]), Comparison::Le] {
            weights[self.random.usize(..terms.len())] += self.random.i64(-1..=1);
            let sum: i64 = weights.iter().zip(&*terms).map(|(weight, &term)| weight * self.planted.int(term)).sum();
            let total = Int::Const(sum + if comparison == Comparison::Le { self.random.i64(0..=3) } else { 0 });
            self.model.require(Predicate::Linear {
                weights: weights[..].into(),
                terms: terms.clone(),
                comparison,
                total,
            });
        }
    }

    /// A parity constraint keeps both Booleans in use.
    fn reify_one_sum_twice(&mut self) {
        let (weights, terms): (Arc<[i64]>, Arc<[Int]>) = ([1, -1].into(), self.ints[..2].into());
        let (mut flags, difference) = (vec![self.bool()], self.planted.int(terms[0]) - self.planted.int(terms[1]));
        for _ in 0..2 {
            let (comparison, total, flag) =
                (self.pick(&COMPARISONS), difference + self.random.i64(-1..=1), self.new_bool());
            self.planted.bools[self.bools.len() - 1] = comparison.holds(difference, total);
            let (weights, terms, total) = (weights.clone(), terms.clone(), Int::Const(total));
            let predicate = Predicate::Linear { weights, terms, comparison, total };
            self.model.constraints.push(Constraint::Test(predicate, Control::Iff(flag)));
            flags.push(flag);
        }
        let is_odd = flags.iter().filter(|&&flag| self.planted.bool(flag)).count() % 2 == 1;
        flags.push(Bool::Const(!is_odd));
        self.model.require(Predicate::Odd(flags.into()));
    }

    fn define(&mut self) {
        if self.random.u8(..10) > self.boolean_share / 2 + 3 {
            return self.define_int();
        }
        let (predicate, other, index, items) =
            (self.predicate(), self.bool(), self.int(), self.several(1, 3, Self::bool));
        let result = self.new_bool();
        let constraint = match self.random.u8(..12) {
            0 | 1 => Constraint::Test(Predicate::BoolCompare(other, Comparison::Ne, result), Control::Holds),
            2 if (1..=items.len() as i64).contains(&self.planted.int(index)) => {
                Constraint::BoolElement { index, items, result }
            }
            _ => Constraint::Test(predicate, Control::Iff(result)),
        };
        let is_right = self.planted.satisfies(&constraint);
        self.planted.bools[self.bools.len() - 1] ^= !is_right;
        self.model.constraints.push(constraint);
    }

    fn define_int(&mut self) {
        let (left, right, flag, items) = (self.int(), self.int(), self.bool(), self.several(1, 3, Self::int));
        let (kind, weights, total) = (self.random.u8(..12), self.weights(items.len()), self.random.i64(-1..=2));
        let operator = self.pick(&[Arithmetic::Times, Arithmetic::Times, Arithmetic::Div, Arithmetic::Mod]);
        let (extreme, sign) = self.pick(&[(Extreme::Min, 1), (Extreme::Max, -1)]);
        let definition = |result: Int| match kind {
            0 => Constraint::Arithmetic { operator, left, right, result },
            1 => Constraint::Abs { value: left, result },
            2 => Constraint::Extremum { extreme, items: items.clone(), result },
            3 => Constraint::IntElement { index: left, items: items.clone(), result },
            4..8 => Constraint::BoolToInt(flag, result),
            _ => equation([&weights[..], &[sign]].concat(), [&items[..], &[result]].concat(), total),
        };
        let Some(value) = (-20..=20).find(|&value| self.planted.satisfies(&definition(Int::Const(value)))) else {
            return;
        };
        for _ in 0..1 + usize::from(self.one_in(5)) {
            let mut reach = || self.pick(&[0, 1, 2, 12, 12]);
            let mut values = RangeSet::interval(value - reach(), value + reach());
            if (4..8).contains(&kind) && !self.one_in(6) {
                values = RangeSet::interval(0, 1);
            } else if self.one_in(6) {
                values.remove((value + 1, value + 1));
            }
            let constraint = definition(self.new_int(values));
            self.planted.ints[self.ints.len() - 1] = value;
            let is_annotated = self.one_in(12);
            self.model.constraints.push(if is_annotated {
                constraint.with_strength(Strength::Domain)
            } else {
                constraint
            });
        }
    }

    fn finish(mut self, decisions: [Terms; 2]) -> Model {
        if self.random.bool() {
            let (mut value, terms) = (self.int(), self.several(1, 4, Self::int));
            if !self.one_in(4) {
                let (weights, reach) = (self.weights(terms.len()), self.pick(&[3, 30]));
                value = self.new_int(RangeSet::interval(-reach, reach));
                let definition = equation([&weights[..], &[-1]].concat(), [&terms[..], &[value]].concat(), 0);
                self.model.constraints.push(definition);
            }
            self.model.objective = Some(Objective { direction: self.pick(&[Extreme::Min, Extreme::Max]), value });
        }
        let others = [Terms::Ints([self.int()].into()), Terms::Bools([self.bool()].into())];
        for (terms, chance) in decisions.into_iter().zip([3; 2]).chain(others.into_iter().zip([1; 2])) {
            if self.random.u8(..4) >= chance {
                continue;
            }
            if self.one_in(3) {
                let (variable, value) = (VariableChoice::InputOrder, self.pick(&[ValueChoice::Min, ValueChoice::Max]));
                self.model.plan.branchings.push(Branching::new(terms.clone(), variable, value));
            }
            self.model.outputs.push(Output { name: "x".into(), shape: Shape::List, terms, floats: None });
        }
        self.model
    }
}

fn equation(weights: Vec<i64>, terms: Vec<Int>, total: i64) -> Constraint {
    let (weights, terms, total) = (weights.into(), terms.into(), Int::Const(total));
    Constraint::Test(Predicate::Linear { weights, terms, comparison: Comparison::Eq, total }, Control::Holds)
}
