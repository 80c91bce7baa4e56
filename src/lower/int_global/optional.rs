//! `span` and `alternative`, and the machines that presolve finds.

use crate::engine::{Conflict, IntView, Lit, Outcome};
use crate::lower::sum::Sum;
use crate::lower::{Guard, Lowering};
use crate::model::{Comparison, OptionalTask};
use crate::propagators::scheduling::{Attained, EdgeFinding, Task};

/// The length of a task if `with_length`, plus its start if `with_start`.
#[derive(Clone, Copy)]
struct Measure {
    with_start: bool,
    with_length: bool,
}

const START: Measure = Measure { with_start: true, with_length: false };
const LENGTH: Measure = Measure { with_start: false, with_length: true };
const END: Measure = Measure { with_start: true, with_length: true };

impl Measure {
    fn terms(self, task: &Task) -> impl Iterator<Item = IntView> {
        self.with_start.then_some(task.start).into_iter().chain(self.with_length.then_some(task.length))
    }

    /// By how much that of `a` exceeds that of `b`.
    fn excess(self, a: &Task, b: &Task) -> Sum {
        Sum::of(self.terms(a).map(|view| (1, view)).chain(self.terms(b).map(|view| (-1, view))))
    }
}

impl Lowering<'_> {
    /// Its usage says whether it is present, as does the literal.
    fn optional_task(&mut self, task: &OptionalTask) -> Result<(Lit, Task), Conflict> {
        let is_present = self.lit(task.is_present)?;
        Ok((is_present, self.task(task.extent, is_present.into())?))
    }

    pub(super) fn post_span(&mut self, whole: &OptionalTask, parts: &[OptionalTask], is_alternative: bool) -> Outcome {
        let whole @ (exists, own) = self.optional_task(whole)?;
        let parts = parts.iter().map(|part| self.optional_task(part)).collect::<Result<Vec<_>, _>>()?;
        let presences: Vec<Lit> = parts.iter().map(|part| part.0).collect();
        self.post_any(&presences, Guard { holds: exists, fails: !exists })?;
        self.equate(!exists, own.length, IntView::Const(0))?;
        if !is_alternative {
            // The bounds of the start and the end alone say little of the length between them.
            parts
                .iter()
                .try_for_each(|(is_present, part)| self.post_at_most_zero(*is_present, LENGTH.excess(part, &own)))?;
            self.post_extreme(whole, &parts, START, true)?;
            return self.post_extreme(whole, &parts, END, false);
        }
        self.post_at_most_one(presences)?;
        for (measure, is_least) in [(START, true), (START, false), (LENGTH, true), (LENGTH, false)] {
            self.post_extreme(whole, &parts, measure, is_least)?;
        }
        // The relaxation needs the length as one equation.
        let fixed = |(lit, task): &(Lit, Task)| {
            if let IntView::Const(length) = task.length { Some((length, (*lit).into())) } else { None }
        };
        let Some(terms) = parts.iter().map(fixed).collect::<Option<Vec<_>>>() else { return Ok(()) };
        self.post_comparison(Sum::of(terms.into_iter().chain([(-1, own.length)])), Comparison::Eq, Guard::HOLDS)
    }

    /// The distance from the first start of some `tasks` to their last end. Their lengths must not be negative, and
    /// they must be safe from overflow.
    pub(super) fn reach_of(&mut self, tasks: &[Task]) -> Result<IntView, Conflict> {
        let domains = self.domains();
        let low = tasks.iter().map(|task| task.start.lb(domains)).min().unwrap_or(0);
        let high = tasks.iter().map(|task| task.start.ub(domains) + task.length.ub(domains)).max().unwrap_or(0);
        let (start, length) = (domains.new_int(low, high).into(), domains.new_int(0, high - low).into());
        let whole = (Lit::TRUE, Task { start, length, usage: IntView::Const(1) });
        let parts: Vec<(Lit, Task)> = tasks.iter().map(|&task| (Lit::TRUE, task)).collect();
        self.post_extreme(whole, &parts, START, true)?;
        self.post_extreme(whole, &parts, END, false).map(|()| length)
    }

    /// The `measure` of `whole` is the least, or else the greatest, of those of the parts that are present.
    fn post_extreme(
        &mut self,
        (exists, whole): (Lit, Task),
        parts: &[(Lit, Task)],
        measure: Measure,
        is_least: bool,
    ) -> Outcome {
        let beyond = |part: &Task| if is_least { measure.excess(&whole, part) } else { measure.excess(part, &whole) };
        parts.iter().try_for_each(|(is_present, part)| self.post_at_most_zero(*is_present, beyond(part)))?;
        if self.are_tasks_overflow_safe(&parts.iter().map(|part| part.1).chain([whole]).collect::<Vec<_>>()) {
            let mut view = |task: &Task| self.measured(measure, task).map(|view| view.with_sign(is_least));
            let items = parts.iter().map(|(lit, part)| Ok((*lit, view(part)?))).collect::<Result<_, _>>()?;
            let result = view(&whole)?;
            self.engine.post(Attained { condition: exists, result, items });
            return Ok(());
        }
        let mut ways = vec![!exists];
        for (is_present, part) in parts {
            let attains = self.domains().new_lit();
            self.post_at_most_zero(attains, beyond(part).negated())?;
            self.clause([!attains, *is_present])?;
            ways.push(attains);
        }
        self.engine.add_clause(ways)
    }

    fn measured(&mut self, measure: Measure, task: &Task) -> Result<IntView, Conflict> {
        match measure.terms(task).collect::<Vec<_>>()[..] {
            [view] => Ok(view),
            [IntView::Affine { var, scale, offset }, IntView::Const(length)] => {
                Ok(IntView::Affine { var, scale, offset: offset + length })
            }
            _ => {
                let domains = self.domains();
                let end = domains.new_int(
                    task.start.lb(domains) + task.length.lb(domains),
                    task.start.ub(domains) + task.length.ub(domains),
                );
                let sum = Sum::of([(1, task.start), (1, task.length), (-1, end.into())]);
                self.post_comparison(sum, Comparison::Eq, Guard::HOLDS).map(|()| end.into())
            }
        }
    }

    pub(super) fn post_implied_machine(&mut self, tasks: &[OptionalTask]) -> Outcome {
        let tasks = tasks.iter().map(|task| Ok(self.optional_task(task)?.1)).collect::<Result<Vec<_>, _>>()?;
        if self.are_tasks_overflow_safe(&tasks) && tasks.iter().all(|task| task.length.lb(&self.engine.domains) >= 0) {
            let cost = tasks.len().pow(2);
            self.strengthen(EdgeFinding::new(tasks), cost, None);
        }
        Ok(())
    }
}
