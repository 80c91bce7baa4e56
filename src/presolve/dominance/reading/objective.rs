//! The objective, which may be tied to the rest by inequalities alone.

use super::Reader;
use super::predicates::Inequality;
use crate::model::{Comparison, Constraint, Control, Extreme, Variable};
use crate::presolve::dominance::network::{Form, Goal};

impl Reader<'_> {
    /// What turns the objective into a cost.
    fn sign(&self) -> i64 {
        if self.model.objective.is_some_and(|objective| objective.direction == Extreme::Max) { -1 } else { 1 }
    }

    /// The constraint as one that says only how low the cost can go.
    fn link(&self, index: usize, objective: Variable) -> Option<Inequality> {
        let Constraint::Test(predicate, Control::Holds) = self.model.constraints[index].unannotated() else {
            return None;
        };
        let link = Inequality::of(predicate).filter(|link| link.comparison == Comparison::Le)?;
        let weights = link.terms.iter().filter(|term| term.1 == objective).map(|term| term.0);
        weights.eq([-self.sign()]).then_some(link)
    }

    /// The constraints on the objective, if they are all links. In an optimum it is then as good as
    /// they and its domain allow, and so a function of the other variables.
    pub(super) fn objective_links(&self) -> Vec<usize> {
        let objective = self.model.objective.and_then(|objective| objective.value.variable());
        let Some(objective) = objective.filter(|&objective| self.domain(objective).ranges().len() == 1) else {
            return Vec::new();
        };
        let links = self.indexed.occurrences(objective);
        links.map(|index| self.link(index, objective).map(|_| index)).collect::<Option<_>>().unwrap_or_default()
    }

    pub(super) fn set_objective(&mut self, links: &[usize]) -> Option<()> {
        let variable = self.model.objective?.value.variable()?;
        let cost = if links.is_empty() {
            let value = self.objective.take().or_else(|| self.variable(variable))?;
            self.network.affine(self.sign(), &value, 0)?
        } else {
            self.least_cost(variable, links)?
        };
        self.network.sum_node(&cost, Some(Goal::Objective));
        Some(())
    }

    fn least_cost(&mut self, objective: Variable, links: &[usize]) -> Option<Form> {
        let floor =
            |index: &usize| self.link(*index, objective).and_then(|link| self.sum_without(&link, Some(objective)));
        let mut floors: Vec<Form> = links.iter().map(floor).collect::<Option<_>>()?;
        let domain = self.domain(objective);
        let [a, b] = [domain.min()?, domain.max()?].map(|end| end.saturating_mul(self.sign()));
        if floors.iter().all(|floor| floor.range.low < a.min(b)) {
            floors.push(Form::constant(a.min(b))?);
        }
        self.network.maximum(&floors)
    }
}
