//! `cumulative`, `disjunctive` and `diffn`. Tasks that cannot overlap get literals for their order,
//! which nogoods and free search use far better than times.
//!
//! `post_int_global` sends them here, with the strength that the model asks for.

use crate::engine::{Conflict, Domains, IntView, Lit, Outcome};
use crate::lower::Lowering;
use crate::lower::sum::Sum;
use crate::model::{Comparison, Extent, Int, Strength};
use crate::propagators::scheduling::{EdgeFinding, Task, TimeTable, TimeTableEdgeFinding};
use crate::sets::Sorting;

const UNIT: IntView = IntView::Const(1);

/// How far `first` runs past the start of `second`.
fn overrun(first: &Task, second: &Task) -> Sum {
    Sum::of([(1, first.start), (1, first.length), (-1, second.start)])
}

/// A task that takes either no time or a fixed time is an optional one of fixed length.
fn as_optional(task: Task) -> Task {
    match (task.length, task.usage) {
        (IntView::Bool { lit, low: 0, high }, IntView::Const(usage @ 1..)) => {
            Task { length: IntView::Const(high), usage: IntView::Bool { lit, low: 0, high: usage }, ..task }
        }
        _ => task,
    }
}

/// The least usage of a task that uses anything.
fn least_need(task: &Task, domains: &Domains) -> i64 {
    match task.usage {
        IntView::Bool { low: ..=0, high, .. } => high,
        usage => usage.lb(domains).max(1),
    }
}

impl Lowering<'_> {
    pub(super) fn task(&mut self, extent: Extent, usage: IntView) -> Result<Task, Conflict> {
        Ok(Task { start: self.view(extent.start)?, length: self.view(extent.length)?, usage })
    }

    pub(super) fn are_tasks_overflow_safe(&self, tasks: &[Task]) -> bool {
        tasks.iter().all(|task| self.are_overflow_safe(&[task.start, task.length, task.usage]))
    }

    /// Whether the time-table can take them, which allows far wider starts than the other propagators do.
    fn fit_time_table(&self, tasks: &[Task]) -> bool {
        let domains = &self.engine.domains;
        let fits = |start: IntView| match start {
            IntView::Affine { var, scale: 1, offset: 0 } => [var, -var]
                .into_iter()
                .all(|side| domains.finite_ub(side).is_none_or(|ub| ub.abs() <= i128::from(Task::MAX_START))),
            _ => start.is_overflow_safe(domains),
        };
        tasks.iter().all(|task| fits(task.start) && self.are_overflow_safe(&[task.length, task.usage]))
    }

    fn forbid_negative(&mut self, view: IntView) -> Outcome {
        self.post_at_most_zero(Lit::TRUE, Sum::of([(-1, view)]))
    }

    pub(super) fn post_cumulative(
        &mut self,
        items: &[(Extent, Int)],
        capacity: Int,
        strength: Option<Strength>,
    ) -> Outcome {
        let (capacity, mut tasks) = (self.view(capacity)?, Vec::new());
        for &(extent, usage) in items {
            let task = self.view(usage).and_then(|usage| self.task(extent, usage))?;
            [task.length, task.usage, capacity].into_iter().try_for_each(|view| self.forbid_negative(view))?;
            let takes_time = task.length.at_least_lit(self.domains(), 1);
            self.post_at_most_zero(takes_time, Sum::difference(task.usage, capacity))?;
            if task.length.ub(self.domains()) > 0 && task.usage.ub(self.domains()) > 0 {
                tasks.push(as_optional(task));
            }
        }
        if !self.fit_time_table(&tasks) || !self.are_overflow_safe(&[capacity]) {
            return self.post_loads_at_starts(&tasks, capacity);
        }
        let domains = &self.engine.domains;
        if tasks.iter().map(|task| task.usage.ub(domains)).sum::<i64>() <= capacity.lb(domains) {
            return Ok(());
        }
        // The greediest tasks, as far as no two of them fit side by side.
        tasks.order_by_key(|task| -least_need(task, domains));
        let clashes =
            |pair: &&[Task]| least_need(&pair[0], domains) + least_need(&pair[1], domains) > capacity.ub(domains);
        let exclusive = &tasks[..tasks.len().min(1) + tasks.windows(2).take_while(clashes).count()];
        let optional = exclusive.iter().filter(|task| task.usage.lb(domains) == 0 || task.length.lb(domains) == 0);
        if (2..=self.tuning.max_ordered_tasks).contains(&exclusive.len())
            && optional.count() <= self.tuning.max_ordered_optional_tasks
        {
            self.post_one_at_a_time(exclusive, false, strength)?;
            if exclusive.len() == tasks.len() {
                return Ok(());
            }
        }
        let time_table = TimeTable::new(self.domains(), tasks.clone(), capacity);
        self.engine.post(time_table);
        if self.are_tasks_overflow_safe(&tasks) {
            self.strengthen_by_energy(tasks, capacity, strength);
        }
        Ok(())
    }

    fn strengthen_by_energy(&mut self, tasks: Vec<Task>, capacity: IntView, strength: Option<Strength>) {
        let domains = &self.engine.domains;
        let reach = |task: &Task| task.start.ub(domains).max(-task.start.lb(domains)) + task.length.ub(domains);
        let horizon = 2 * tasks.iter().map(reach).max().unwrap_or(0);
        let height = capacity.ub(domains) + tasks.iter().map(|task| task.usage.ub(domains)).sum::<i64>();
        if horizon.checked_mul(height).is_some_and(|energy| energy < 1 << 60) {
            let cost = tasks.len().pow(2);
            self.strengthen(TimeTableEdgeFinding::new(tasks, capacity), cost, strength);
        }
    }

    /// For numbers too large for the propagators: the load is greatest when some task starts.
    fn post_loads_at_starts(&mut self, tasks: &[Task], capacity: IntView) -> Outcome {
        for task in tasks {
            let mut excess = Sum::of([(-1, capacity)]);
            for other in tasks {
                let is_later = self.reify(Sum::difference(task.start, other.start), Comparison::Lt)?;
                let is_over = self.reify(overrun(other, task), Comparison::Le)?;
                let (is_idle, load) = (self.any(&[is_later, is_over])?, self.new_no_larger_than(other.usage)?);
                self.post_times((!is_idle).into(), other.usage, load)?;
                excess.add(1, load);
            }
            self.post_at_most_zero(Lit::TRUE, excess)?;
        }
        Ok(())
    }

    pub(super) fn post_disjunctive(
        &mut self,
        extents: &[Extent],
        is_strict: bool,
        strength: Option<Strength>,
    ) -> Outcome {
        let tasks = extents.iter().map(|&extent| self.task(extent, UNIT)).collect::<Result<Vec<_>, _>>()?;
        tasks.iter().try_for_each(|task| self.forbid_negative(task.length))?;
        let tasks: Vec<Task> = tasks.into_iter().map(|task| if is_strict { task } else { as_optional(task) }).collect();
        self.post_one_at_a_time(&tasks, is_strict, strength)
    }

    fn post_one_at_a_time(&mut self, tasks: &[Task], is_strict: bool, strength: Option<Strength>) -> Outcome {
        let mut unit_usage = |task: &Task| match task.usage.at_least_lit(self.domains(), 1) {
            Lit::TRUE => UNIT,
            is_present => is_present.into(),
        };
        let tasks: Vec<Task> = tasks.iter().map(|task| Task { usage: unit_usage(task), ..*task }).collect();
        let is_overflow_safe = self.are_tasks_overflow_safe(&tasks);
        let has_strict_points = is_strict && tasks.iter().any(|task| task.length.lb(&self.engine.domains) == 0);
        if tasks.len() > self.tuning.max_ordered_tasks && self.fit_time_table(&tasks) && !has_strict_points {
            let time_table = TimeTable::new(self.domains(), tasks.clone(), UNIT);
            self.engine.post(time_table);
        } else {
            for (index, later) in tasks.iter().enumerate() {
                tasks[..index].iter().try_for_each(|earlier| self.post_order(earlier, later, is_strict))?;
            }
        }
        if is_overflow_safe && tasks.len() > 2 {
            let cost = tasks.len().pow(2);
            self.strengthen(EdgeFinding::new(tasks), cost, strength);
        }
        Ok(())
    }

    fn post_order(&mut self, a: &Task, b: &Task, is_strict: bool) -> Outcome {
        let domains = &self.engine.domains;
        if a.usage != UNIT || b.usage != UNIT {
            return self.post_optional_order(a, b);
        } else if !is_strict && (a.length.lb(domains) == 0 || b.length.lb(domains) == 0) {
            let ways = self.ways_apart(a, b, is_strict)?;
            return self.engine.add_clause(ways);
        }
        let is_a_first = self.half_reify(overrun(a, b))?;
        self.post_at_most_zero(!is_a_first, overrun(b, a))
    }

    /// Tasks have an order only if both are present, so that search never branches on one that means nothing.
    fn post_optional_order(&mut self, a: &Task, b: &Task) -> Outcome {
        let presences = [a, b].map(|task| task.usage.at_least_lit(self.domains(), 1));
        let idle = [a, b].map(|task| !task.length.at_least_lit(self.domains(), 1));
        let orders = [(); 2].map(|()| self.domains().new_lit());
        for (order, overrun) in orders.into_iter().zip([overrun(a, b), overrun(b, a)]) {
            self.post_at_most_zero(order, overrun)?;
            presences.into_iter().try_for_each(|is_present| self.clause([!order, is_present]))?;
        }
        self.clause([!orders[0], !orders[1]])?;
        self.engine.add_clause([orders, idle, presences.map(|lit| !lit)].concat())
    }

    /// Literals of which any one keeps two extents apart.
    fn ways_apart(&mut self, a: &Task, b: &Task, is_strict: bool) -> Result<Vec<Lit>, Conflict> {
        let mut ways = vec![self.half_reify(overrun(a, b))?, self.half_reify(overrun(b, a))?];
        let domains = &self.engine.domains;
        if a.length.lb(domains) > 0 && b.length.lb(domains) > 0 {
            self.clause([!ways[0], !ways[1]])?;
        } else if !is_strict {
            ways.extend([a, b].map(|task| task.length.equal_lit(self.domains(), 0)));
        }
        Ok(ways)
    }

    pub(super) fn post_diffn(
        &mut self,
        rectangles: &[[Extent; 2]],
        is_strict: bool,
        strength: Option<Strength>,
    ) -> Outcome {
        // On each axis a rectangle is a task, whose usage is its length on the other.
        let mut axes = [Vec::new(), Vec::new()];
        for rectangle in rectangles {
            for (axis, tasks) in axes.iter_mut().enumerate() {
                tasks.push(self.view(rectangle[1 - axis].length).and_then(|usage| self.task(rectangle[axis], usage))?);
            }
        }
        for later in 0..rectangles.len() {
            for earlier in 0..later {
                let [across, up] =
                    axes.each_ref().map(|tasks| self.ways_apart(&tasks[earlier], &tasks[later], is_strict));
                self.engine.add_clause([across?, up?].concat())?;
            }
        }
        let domains = &self.engine.domains;
        let are_sizes_natural = axes.iter().flatten().all(|task| task.length.lb(domains) >= 0);
        if rectangles.len() > 2 && are_sizes_natural && axes.iter().all(|tasks| self.are_tasks_overflow_safe(tasks)) {
            for (tasks, crosswise) in [(&axes[0], &axes[1]), (&axes[1], &axes[0])] {
                // The room across shrinks as search goes on, as when the height of a strip is minimised.
                let capacity = self.reach_of(crosswise)?;
                let capacity = match self.are_overflow_safe(&[capacity]) {
                    true => capacity,
                    false => IntView::Const(capacity.ub(&self.engine.domains)),
                };
                let time_table = TimeTable::new(self.domains(), tasks.clone(), capacity);
                self.strengthen(time_table, tasks.len(), strength);
                self.strengthen_by_energy(tasks.clone(), capacity, strength);
            }
        }
        Ok(())
    }
}
