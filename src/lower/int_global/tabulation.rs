//! The `domain` annotation on arithmetic: a table of the constraint's solutions, if they are few enough.
//!
//! The constraint is already posted in its usual form. `post_domain_consistency` adds the table later, when the domains
//! are narrower.

use crate::engine::{IntView, Lit, Outcome};
use crate::lower::literals::{ValueLits, lit_of};
use crate::lower::{Guard, Lowering};
use crate::model::{Constraint, Int, IntId, Predicate, Variable};
use crate::sets::Sorting;

/// Visits each way to take a value from every list.
fn for_each_combination(lists: &[ValueLits], prefix: &mut Vec<i64>, visit: &mut impl FnMut(&[i64])) {
    let Some(list) = lists.get(prefix.len()) else { return visit(prefix) };
    for &(value, _) in list {
        prefix.push(value);
        for_each_combination(lists, prefix, visit);
        prefix.pop();
    }
}

impl Lowering<'_> {
    /// Adds domain consistency to a constraint on integers that has been posted.
    pub fn post_domain_consistency(&mut self, constraint: &Constraint) -> Outcome {
        if let Constraint::IntElement { index, items, result } = constraint {
            return self.post_element_supports(*index, items, *result);
        }
        let mut ids = Vec::new();
        constraint
            .for_each_variable(|variable| ids.extend(if let Variable::Int(id) = variable { Some(id) } else { None }));
        ids.order_by_key(|id| id.index());
        ids.dedup();
        if ids.len() > self.tuning.max_tabulated_arity {
            return Ok(());
        }
        let mut scope = ids.into_iter().map(|id| Ok((id, self.view(Int::Var(id))?))).collect::<Result<Vec<_>, _>>()?;
        let domains = &self.engine.domains;
        scope.order_by_key(|entry| entry.1.size(domains));
        let (ids, views): (Vec<IntId>, Vec<IntView>) = scope.into_iter().unzip();
        // An equation is solved for its largest variable.
        let equation = Equation::of(constraint, &ids);
        let tried = views.len() - usize::from(equation.is_some());
        let count = views[..tried].iter().fold(1, |count: u64, view| count.saturating_mul(view.size(domains)));
        if views.is_empty() || count > self.tuning.max_tabulated_tuples.min(self.global_budget) {
            return Ok(());
        }
        let Some(lists) = self.try_value_lits(&views) else { return Ok(()) };
        let mut cells = Vec::new();
        self.global_budget = self.global_budget.saturating_sub(count);
        let at = &mut self.trial;
        at.ints.resize(self.model.ints.len(), 0);
        for_each_combination(&lists[..tried], &mut Vec::new(), &mut |values| match &equation {
            Some(equation) => {
                if let Some(last) = equation.solve(values).filter(|&last| lit_of(&lists[tried], last) != Lit::FALSE) {
                    cells.extend(values.iter().chain([&last]));
                }
            }
            None => {
                ids.iter().zip(values).for_each(|(id, &value)| at.ints[id.index()] = value);
                cells.extend(values.iter().filter(|_| at.satisfies(constraint)));
            }
        });
        self.post_table(&views, &cells.into())
    }

    /// A literal for each choice and value says that the result gets that value from there.
    fn post_element_supports(&mut self, index: Int, items: &[Int], result: Int) -> Outcome {
        let (selectors, items): (Vec<Lit>, Vec<Int>) = self.choices(index, items)?.into_iter().unzip();
        let views = self.views(&[&items[..], &[result]].concat())?;
        let domains = &self.engine.domains;
        let count = views.iter().fold(0, |count: u64, view| count.saturating_add(view.size(domains)));
        if count > self.tuning.max_tabulated_tuples.min(self.global_budget) {
            return Ok(());
        }
        let Some(lists) = self.try_value_lits(&views) else { return Ok(()) };
        self.global_budget = self.global_budget.saturating_sub(count);
        let (results, mut supports) = (&lists[items.len()], Vec::new());
        for (&selector, values) in selectors.iter().zip(&lists) {
            let mut ways = vec![!selector];
            for &(value, has_value) in values {
                let (way, is_result) = (self.domains().new_lit(), lit_of(results, value));
                self.post_any(&[!selector, !has_value], Guard { holds: !way, fails: way })?;
                self.clause([!way, is_result])?;
                ways.push(way);
                supports.push((value, way));
            }
            self.engine.add_clause(ways)?;
        }
        self.post_supports(results, supports)
    }
}

/// The weighted sum of some variables equals `total`. The last weight is not zero.
struct Equation {
    weights: Vec<i128>,
    total: i128,
}

impl Equation {
    /// Only if `constraint` is linear, with weights so small that no sum can overflow.
    fn of(constraint: &Constraint, ids: &[IntId]) -> Option<Self> {
        let Constraint::Test(Predicate::Linear { weights, terms, total, .. }, _) = constraint else { return None };
        let mut equation = Self { weights: vec![0; ids.len()], total: 0 };
        for (&weight, term) in weights.iter().zip(&**terms).chain([(&-1, total)]) {
            let weight = i128::from(i32::try_from(weight).ok()?);
            match term {
                Int::Const(value) => equation.total -= weight * i128::from(*value),
                Int::Var(id) => equation.weights[ids.iter().position(|other| other == id)?] += weight,
            }
        }
        (*equation.weights.last()? != 0).then_some(equation)
    }

    fn solve(&self, values: &[i64]) -> Option<i64> {
        let rest =
            self.total - self.weights.iter().zip(values).map(|(weight, &v)| weight * i128::from(v)).sum::<i128>();
        let weight = self.weights[values.len()];
        i64::try_from(rest / weight).ok().filter(|_| rest % weight == 0)
    }
}
