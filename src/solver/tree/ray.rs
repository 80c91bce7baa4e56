//! Shows that an objective is unbounded, by a path of ever better solutions.
//!
//! The path starts at a solution and moves only integers that were declared without bounds: after `k` steps
//! each is `value + k * velocity + k² * acceleration`. A small linear model says which velocities keep every
//! constraint as it is at the solution. A constraint that it does not know holds its variables still, so a
//! path that is found is a proof, though one may be missed. Accelerations serve products of moving factors.

use crate::context::{Context, PortfolioTuning};
use crate::lower::{Lowered, lower_with};
use crate::model::{
    Arithmetic, Assignment, Comparison, Constraint, Control, Extent, Extreme, Int, IntDomain, IntGlobal, Lexleader,
    Model, Objective, Predicate, SetDomain, Variable,
};
use crate::search::{Limit, Progress, Search, SearchOptions};
use crate::sets::Sorting;

/// The evaluator must accept the path at one of these steps. A disequality may fail at a few.
const CHECKED_STEPS: [i64; 4] = [1009, 7, 2, 1];
const STILL: Int = Int::Const(0);

/// Whether solutions that lie beyond `solution` improve on it without end.
pub fn leads_to_infinity(model: &Model, solution: &Assignment, context: &Context) -> bool {
    let Some(objective) = model.objective else { return false };
    let mut motion = Motion::new(model, solution);
    model.constraints.iter().for_each(|constraint| motion.preserve(constraint));
    motion.improve(objective);
    let Ok(Lowered { engine, map, plan }) = lower_with(&motion.rules, SetDomain::Auto, context) else {
        return false;
    };
    let (mut search, mut found) = (Search::new(engine, plan, SearchOptions::default()), Assignment::default());
    if search.run(Limit { failures: context.tuning.portfolio.ray_failures, nodes: u64::MAX }) != Progress::Solution {
        return false;
    }
    map.read(search.domains(), &mut found);
    CHECKED_STEPS.into_iter().filter_map(|steps| motion.after(steps, &found)).any(|point| model.check(&point).is_ok())
}

struct Motion<'a> {
    solution: &'a Assignment,
    /// What the velocities and accelerations must satisfy.
    rules: Model,
    /// By integer: its velocity and its acceleration, which are terms of `rules`.
    rates: Vec<[Int; 2]>,
}

impl<'a> Motion<'a> {
    fn new(model: &Model, solution: &'a Assignment) -> Self {
        let mut rules = Model::default();
        let rates = |domain: &IntDomain| match domain {
            IntDomain::Unbounded => [(); 2].map(|()| rules.new_int(IntDomain::Unbounded)),
            IntDomain::Finite(_) => [STILL; 2],
        };
        let rates = model.ints.iter().map(rates).collect();
        Self { solution, rules, rates }
    }

    fn rates(&self, term: Int) -> [Int; 2] {
        if let Int::Var(id) = term { self.rates[id.index()] } else { [STILL; 2] }
    }

    fn can_move(&self, term: Int) -> bool {
        self.rates(term)[0] != STILL
    }

    /// The point after so many `steps`, if it fits in 64 bits.
    fn after(&self, steps: i64, found: &Assignment) -> Option<Assignment> {
        let moved = |(&value, &[velocity, acceleration]): (&i64, &[Int; 2])| {
            let speed = found.int(acceleration).checked_mul(steps)?.checked_add(found.int(velocity))?;
            speed.checked_mul(steps)?.checked_add(value)
        };
        let ints = self.solution.ints.iter().zip(&self.rates).map(moved).collect::<Option<_>>()?;
        Some(Assignment { ints, ..self.solution.clone() })
    }

    fn require(&mut self, terms: &[(i64, Int)], comparison: Comparison, total: Int) {
        let (weights, terms): (Vec<i64>, Vec<Int>) = terms.iter().copied().unzip();
        self.rules.require(Predicate::Linear { weights: weights.into(), terms: terms.into(), comparison, total });
    }

    /// The weighted sum of `terms` changes as `total` does, or grows no faster.
    fn compare(&mut self, terms: &[(i64, Int)], comparison: Comparison, total: Int) {
        for order in 0..2 {
            let rates: Vec<_> = terms.iter().map(|&(weight, term)| (weight, self.rates(term)[order])).collect();
            self.require(&rates, comparison, self.rates(total)[order]);
        }
    }

    fn keep_below(&mut self, low: Int, high: Int) {
        self.compare(&[(1, low)], Comparison::Le, high);
    }

    fn keep_level(&mut self, a: Int, b: Int) {
        self.compare(&[(1, a)], Comparison::Eq, b);
    }

    /// Keeps `term` on its side of zero, and returns that side as a sign.
    fn keep_sign(&mut self, term: Int) -> i64 {
        let sign = if self.solution.int(term) < 0 { -1 } else { 1 };
        self.compare(&[(-sign, term)], Comparison::Le, STILL);
        sign
    }

    fn improve(&mut self, Objective { direction, value }: Objective) {
        let sign = if direction == Extreme::Min { 1 } else { -1 };
        self.compare(&[(sign, value)], Comparison::Le, STILL);
        self.require(&self.rates(value).map(|rate| (sign, rate)), Comparison::Lt, STILL);
    }

    fn preserve(&mut self, constraint: &Constraint) {
        let mut movable = Vec::new();
        constraint.for_each_variable(|variable| match variable {
            Variable::Int(id) if self.can_move(Int::Var(id)) => movable.push(Int::Var(id)),
            _ => {}
        });
        if !movable.is_empty() && self.follow(constraint).is_none() {
            movable.into_iter().for_each(|term| self.keep_level(term, STILL));
        }
    }

    /// `None` if it cannot say how the variables of `constraint` may move.
    fn follow(&mut self, constraint: &Constraint) -> Option<()> {
        let at = self.solution;
        match *constraint {
            Constraint::Annotated(_, ref constraint) => return self.follow(constraint),
            Constraint::Test(_, Control::If(flag)) if !at.bool(flag) => {}
            Constraint::Test(_, Control::OnlyIf(flag)) if at.bool(flag) => {}
            Constraint::Test(ref predicate, _) => return self.keep_truth(predicate),
            Constraint::Arithmetic { operator, left, right, result } => {
                return self.follow_function(operator, [left, right, result]);
            }
            Constraint::Abs { value, result } => {
                let sign = self.keep_sign(value);
                self.compare(&[(sign, value)], Comparison::Eq, result);
            }
            Constraint::Extremum { extreme, ref items, result } => {
                self.keep_level(
                    *items
                        .iter()
                        .rev()
                        .filter(|&&item| at.int(item) == at.int(result))
                        .max_by_key(|&&item| self.can_move(item))?,
                    result,
                );
                for &item in items.iter() {
                    if extreme == Extreme::Max { self.keep_below(item, result) } else { self.keep_below(result, item) }
                }
            }
            Constraint::IntElement { index, ref items, result } => {
                self.keep_level(index, STILL);
                self.keep_level(items[at.int(index) as usize - 1], result);
            }
            Constraint::IntGlobal(ref global) => return self.follow_global(global),
            Constraint::Lexleader(ref order) => {
                let Lexleader::Order { left, right, .. } = &**order else { return None };
                let tied = left.iter().zip(&**right).take_while(|(a, b)| at.int(**a) == at.int(**b)).count();
                (0..tied).for_each(|index| self.keep_level(left[index], right[index]));
                left.get(tied).zip(right.get(tied)).into_iter().for_each(|(&low, &high)| self.keep_below(low, high));
            }
            _ => return None,
        }
        Some(())
    }

    fn keep_truth(&mut self, predicate: &Predicate) -> Option<()> {
        let (mut terms, comparison, total): (Vec<(i64, Int)>, _, _) = match predicate {
            Predicate::Compare(left, comparison, right) => (vec![(1, *left)], comparison, right),
            Predicate::Linear { weights, terms, comparison, total } => {
                (weights.iter().copied().zip(terms.iter().copied()).collect(), comparison, total)
            }
            Predicate::BoolLinear { comparison, total, .. } => (Vec::new(), comparison, total),
            _ => return None,
        };
        terms.push((-1, *total));
        match (comparison, self.solution.satisfies(&Constraint::Test(predicate.clone(), Control::Holds))) {
            (Comparison::Eq, true) | (Comparison::Ne, false) => self.compare(&terms, Comparison::Eq, STILL),
            // Sides that differ at the start meet at two steps at most.
            (Comparison::Eq | Comparison::Ne, _) => {}
            (Comparison::Le | Comparison::Lt, true) => self.compare(&terms, Comparison::Le, STILL),
            (Comparison::Le | Comparison::Lt, false) => {
                let negated = terms.iter().map(|&(weight, term)| Some((weight.checked_neg()?, term)));
                self.compare(&negated.collect::<Option<Vec<_>>>()?, Comparison::Le, STILL);
            }
        }
        Some(())
    }

    fn follow_function(&mut self, operator: Arithmetic, [left, right, result]: [Int; 3]) -> Option<()> {
        let [left_value, right_value] = [left, right].map(|term| self.solution.int(term));
        match operator {
            Arithmetic::Times if self.can_move(left) && self.can_move(right) => {
                let [[a, a_curve], [b, b_curve], [velocity, acceleration]] =
                    [left, right, result].map(|term| self.rates(term));
                [a_curve, b_curve].into_iter().for_each(|curve| self.require(&[], Comparison::Eq, curve));
                self.require(&[(right_value, a), (left_value, b)], Comparison::Eq, velocity);
                self.rules.constraints.push(Constraint::Arithmetic {
                    operator,
                    left: a,
                    right: b,
                    result: acceleration,
                });
                return Some(());
            }
            Arithmetic::Times => {
                self.compare(&[(right_value, left), (left_value, right)], Comparison::Eq, result);
                return Some(());
            }
            Arithmetic::Pow if right_value == 2 => self.follow_function(Arithmetic::Times, [left, left, result])?,
            Arithmetic::Pow => return None,
            Arithmetic::Div => {
                self.keep_sign(left);
                self.compare(&[(right_value, result)], Comparison::Eq, left);
            }
            Arithmetic::Mod => {
                self.keep_sign(left);
                self.keep_level(result, STILL);
                for rate in self.rates(left) {
                    let multiple = self.rules.new_int(IntDomain::Unbounded);
                    self.require(&[(right_value, multiple)], Comparison::Eq, rate);
                }
            }
        }
        self.keep_level(right, STILL);
        Some(())
    }

    fn follow_global(&mut self, global: &IntGlobal) -> Option<()> {
        match global {
            IntGlobal::AllDifferent { except, .. } if except.is_empty() => Some(()),
            IntGlobal::Disjunctive { tasks, .. } => self.keep_apart(tasks.clone()),
            IntGlobal::Diffn { rectangles, .. } => (0..2)
                .try_for_each(|axis| self.keep_apart(rectangles.iter().map(|rectangle| rectangle[axis]).collect())),
            IntGlobal::Cumulative { tasks, capacity } => {
                tasks.iter().for_each(|task| self.keep_level(task.1, STILL));
                self.keep_below(STILL, *capacity);
                self.keep_apart(tasks.iter().map(|task| task.0).collect())
            }
            _ => None,
        }
    }

    /// The extents keep their lengths, and the gaps between their starts do not shrink.
    fn keep_apart(&mut self, mut extents: Vec<Extent>) -> Option<()> {
        let at = self.solution;
        extents.order_by_key(|extent| (at.int(extent.start), at.int(extent.length)));
        extents.iter().for_each(|extent| self.keep_level(extent.length, STILL));
        extents.windows(2).for_each(|pair| self.keep_below(pair[0].start, pair[1].start));
        extents.iter().all(|extent| at.int(extent.length) >= 0).then_some(())
    }
}

/// When to look for a path: ever less often, and whenever the objective has grown by much.
#[derive(Default)]
pub struct RaySchedule {
    solutions: u64,
    magnitude: u64,
}

impl RaySchedule {
    pub fn is_due(&mut self, objective: i64, tuning: &PortfolioTuning) -> bool {
        self.solutions += 1;
        let is_due = self.solutions <= tuning.first_ray_solutions
            || self.solutions.is_power_of_two()
            || objective.unsigned_abs() / tuning.ray_growth_factor > self.magnitude;
        if is_due {
            self.magnitude = objective.unsigned_abs();
        }
        is_due
    }
}
