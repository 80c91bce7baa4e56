//! The scheduling of workers, the pool, subsolvers and the stop token.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Mutex;

use super::optimisation::weighted_model;
use super::random_models::{configurations, seeds};
use super::{parse, run_to_end};
use crate::context::Context;
use crate::model::{Assignment, Extreme, Model};
use crate::search::Counters;
use crate::solver::{
    Ending, Observer, Options, Pool, Portfolio, Status, Subsolver, Turn, Worker, portfolio_for, solve,
};

/// Runs a closure in each turn.
struct Scripted<F>(f64, F);

fn scripted<'a, F: FnMut(&mut Turn<'_, 'a>) -> Status<'a>>(share: f64, script: F) -> Scripted<F> {
    Scripted(share, script)
}

impl<'a, F: FnMut(&mut Turn<'_, 'a>) -> Status<'a>> Worker<'a> for Scripted<F> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        self.1(turn)
    }

    fn share(&self, _: &Pool) -> f64 {
        self.0
    }
}

#[derive(Default)]
struct Log {
    solutions: Mutex<Vec<Assignment>>,
    endings: Mutex<Vec<Ending>>,
    counters: Mutex<Vec<Counters>>,
    /// The context to stop, and after how many reports of progress.
    stop: Option<(Context, usize)>,
}

impl Observer for Log {
    fn progress(&self, _: usize, counters: Counters) {
        let mut all = self.counters.lock().unwrap();
        all.push(counters);
        self.stop.iter().filter(|stop| all.len() >= stop.1).for_each(|stop| stop.0.stop.stop());
    }

    fn solution(&self, _: usize, _: Counters, values: &Assignment) -> ControlFlow<()> {
        self.solutions.lock().unwrap().push(values.clone());
        ControlFlow::Continue(())
    }

    fn end(&self, ending: Ending) {
        self.endings.lock().unwrap().push(ending);
    }
}

fn maximise_x() -> Model {
    parse("var 0..9: x; constraint int_le(x, 7); solve maximize x;")
}

fn x_is(value: i64) -> Assignment {
    Assignment { ints: vec![value], ..Assignment::default() }
}

/// Gives one turn to `script`, and then lets the usual workers finish.
fn after_a_specialist(model: &Model, script: impl Fn(&Turn)) -> Log {
    let (context, log) = (Context::small(), Log::default());
    let mut portfolio = portfolio_for(model, Options::default(), &context);
    let specialist = scripted(4.0, |turn| {
        script(turn);
        Status::Retired
    });
    portfolio.add(specialist, 1);
    portfolio.run_to_end(&Pool::new(model, &context, &log));
    log
}

/// By sign, so that less is better.
fn signed(model: &Model, objective: i64) -> i64 {
    if model.objective.unwrap().direction == Extreme::Min { objective } else { -objective }
}

fn objective_of(model: &Model, values: &Assignment) -> i64 {
    values.int(model.objective.unwrap().value)
}

/// Random optimisation problems, each with its optimum if it has one.
fn solved_models(count: u64) -> impl Iterator<Item = (u64, Model, Option<i64>)> {
    seeds(count).map(|seed| {
        let model = parse(&weighted_model(seed));
        let all = run_to_end(&Model { objective: None, ..model.clone() }, Options::default()).solutions;
        let optimum = all.iter().map(|values| objective_of(&model, values)).min_by_key(|&value| signed(&model, value));
        (seed, model, optimum)
    })
}

#[test]
fn work_follows_the_shares_after_head_starts_and_start_costs() {
    let (model, context, log, turns) = (maximise_x(), Context::default(), Log::default(), RefCell::new(Vec::new()));
    let mut portfolio = Portfolio::new(&context);
    for (name, share, credit) in [('a', 1.0, 0), ('b', 4.0, 0), ('c', 0.5, 300), ('d', 1.0, -1_000_000)] {
        let turns = &turns;
        let worker = scripted(share, move |turn| {
            turn.spend(99);
            turns.borrow_mut().push(name);
            Status::Paused
        });
        portfolio.add(worker, credit);
    }
    let pool = Pool::new(&model, &context, &log);
    assert_eq!((0..10).map(|_| portfolio.run(&pool, 11_000)).sum::<u64>(), 110_000);
    let turns = turns.borrow();
    assert_eq!(turns[..4], ['c', 'c', 'c', 'b']);
    assert_eq!(['a', 'b', 'c', 'd'].map(|name| turns.iter().filter(|&&turn| turn == name).count()), [200, 797, 103, 0]);
}

#[test]
fn a_bound_that_the_best_solution_meets_ends_the_run_before_any_tree_search() {
    let log = after_a_specialist(&maximise_x(), |turn| {
        assert!(turn.offer_bound(8).is_continue() && turn.offer_bound(7).is_continue());
        assert!([5, 4, 5].into_iter().all(|value| turn.offer_solution(&x_is(value), "a script").is_continue()));
        assert!(turn.offer_solution(&x_is(7), "a script").is_break());
    });
    assert_eq!(*log.solutions.lock().unwrap(), [x_is(5), x_is(7)]);
    assert_eq!(*log.endings.lock().unwrap(), [Ending::Exhausted]);
    assert_eq!(*log.counters.lock().unwrap(), [Counters { objective_bound: Some(7), ..Counters::default() }]);
}

#[test]
fn a_false_solution_or_a_false_bound_is_a_fault() {
    let scripts: [fn(&Turn); 2] = [
        |turn| _ = turn.offer_solution(&x_is(8), "a script"),
        |turn| _ = (turn.offer_solution(&x_is(7), "a script"), turn.offer_bound(6)),
    ];
    for script in scripts {
        assert!(matches!(after_a_specialist(&maximise_x(), script).endings.lock().unwrap()[..], [Ending::Failed(_)]));
    }
}

#[test]
fn tree_search_keeps_the_optimum_under_the_bounds_of_others() {
    for (seed, model, optimum) in solved_models(100) {
        let Some(optimum) = optimum else { continue };
        let log = after_a_specialist(&model, |turn| _ = turn.offer_bound(optimum - signed(&model, seed as i64 % 3)));
        assert_eq!(log.solutions.lock().unwrap().last().map(|values| objective_of(&model, values)), Some(optimum));
        assert_eq!(*log.endings.lock().unwrap(), [Ending::Exhausted]);
    }
}

#[test]
fn a_subsolver_in_small_steps_finds_what_one_run_finds() {
    for (seed, model, optimum) in solved_models(60) {
        for options in configurations(seed) {
            let (mut subsolver, mut solutions) = (Subsolver::new(model.clone(), options, &Context::small()), vec![]);
            while !subsolver.is_over() {
                assert!(subsolver.run(10) > 0);
                solutions.extend(subsolver.take_solutions());
                let bound = subsolver.bound().zip(optimum);
                assert!(bound.is_none_or(|(bound, optimum)| signed(&model, bound) <= signed(&model, optimum)));
            }
            assert_eq!((subsolver.ending(), subsolver.bound()), (Some(Ending::Exhausted), optimum));
            assert_eq!(solutions, run_to_end(subsolver.model(), options).solutions);
        }
    }
}

#[test]
fn a_subsolver_seeks_only_solutions_that_beat_its_cutoff() {
    for (cutoff, solutions) in [(6, vec![x_is(7)]), (7, vec![]), (9, vec![])] {
        let mut subsolver = Subsolver::new(maximise_x(), Options::default(), &Context::small());
        subsolver.cut_off(cutoff);
        subsolver.offer_bound(8);
        subsolver.run(u64::MAX);
        assert_eq!((subsolver.take_solutions(), subsolver.ending()), (solutions, Some(Ending::Exhausted)));
        assert_eq!((subsolver.bound(), subsolver.counters().objective_bound), (Some(cutoff.max(7)), None));
    }
}

#[test]
fn a_stop_at_any_point_concludes_nothing_false() {
    let mut stopped = 0;
    for (seed, model, optimum) in solved_models(60) {
        for (reports, options) in configurations(seed).enumerate() {
            let context = Context::small();
            if reports == 0 {
                context.stop.stop();
            }
            let log = Log { stop: Some((context.clone(), reports)), ..Log::default() };
            solve(&model, Options { threads: 1 + seed as usize % 3, ..options }, &context, &log);
            let best = log.solutions.lock().unwrap().last().map(|values| objective_of(&model, values));
            let endings = log.endings.lock().unwrap();
            assert!(
                *endings == [Ending::Stopped] || (*endings == [Ending::Exhausted] && reports > 0 && best == optimum)
            );
            stopped += usize::from(*endings == [Ending::Stopped]);
            for bound in log.counters.lock().unwrap().iter().filter_map(|counters| counters.objective_bound) {
                assert!(optimum.is_none_or(|optimum| signed(&model, bound) <= signed(&model, optimum)));
            }
        }
    }
    assert!(stopped > 120, "only {stopped} runs were stopped");
}
