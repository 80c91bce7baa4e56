//! Tests that span the layers. Their oracle is the evaluator in `model`, applied to every assignment.

mod census;
mod cover;
mod cycles;
mod designs;
mod dominance;
mod exhaustive;
mod flags;
mod floats;
mod generator;
mod graphs;
mod int_globals;
mod length_lex;
mod lexleader;
mod loads;
mod local;
mod matrices;
mod open;
mod optimisation;
mod optional_tasks;
mod parallel;
mod portfolio;
mod proofs;
mod propagators;
mod questions;
mod random_models;
mod ranges;
mod recognition;
mod rectangles;
mod relaxation;
mod representations;
mod resources;
mod schedules;
mod search;
mod set_globals;
mod simplify;
mod snapshot;
mod sparse;
mod stop_token;
mod symmetry;
mod systems;
mod tours;
mod transitivity;
mod unbounded;

use std::ops::ControlFlow;
use std::sync::Mutex;

use crate::context::{Context, Tuning};
use crate::lower::{Lowered, lower};
use crate::model::{Assignment, Instance, IntDomain, Model, SetDomain};
use crate::presolve::{Presolved, Request};
use crate::search::{Counters, Learning, Search, SearchOptions};
use crate::sets::RangeSet;
use crate::solver::{Ending, Observer, Options, Overview, solve};

/// Reads FlatZinc, and adds a solve item if it has none.
fn parse_instance(text: &str) -> Instance {
    let ending = if text.contains("solve ") { "" } else { "solve satisfy;" };
    crate::flatzinc::parse("test", format!("{text}\n{ending}").as_bytes(), &Default::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn parse(text: &str) -> Model {
    parse_instance(text).model
}

fn presolve(model: &Model, request: Request) -> Presolved<'_> {
    crate::presolve::presolve(model, request, &Context::small())
}

/// With only some `passes` of the general presolve, which would otherwise leave little of a small model to test.
fn context_with_passes(passes: u32) -> Context {
    let mut tuning = Tuning::small();
    tuning.simplify.passes = passes;
    tuning.incidence.families = 0;
    Context::with(tuning)
}

fn subsets(universe: &RangeSet) -> Vec<RangeSet> {
    let pick =
        |mask: u32| universe.iter().zip(0..).filter(|(_, bit)| mask >> bit & 1 == 1).map(|entry| entry.0).collect();
    (0..1 << universe.len()).map(pick).collect()
}

/// All the assignments of a model's variables, by number.
struct Assignments {
    ints: Vec<Vec<i64>>,
    bool_count: u32,
    sets: Vec<Vec<RangeSet>>,
    count: usize,
}

impl Assignments {
    fn of(model: &Model) -> Self {
        let ints = model.ints.iter().map(|domain| match domain {
            IntDomain::Finite(values) => values.iter().collect(),
            IntDomain::Unbounded => panic!("brute force needs finite domains"),
        });
        let ints: Vec<Vec<i64>> = ints.collect();
        let sets: Vec<Vec<RangeSet>> = model.sets.iter().map(|set| subsets(&set.universe)).collect();
        let count = ints.iter().map(Vec::len).chain(sets.iter().map(Vec::len)).product::<usize>() << model.bool_count;
        Self { ints, bool_count: model.bool_count, sets, count }
    }

    fn get(&self, mut number: usize) -> Assignment {
        let mut digit = |base: usize| (number % base, number /= base).0;
        Assignment {
            ints: self.ints.iter().map(|values| values[digit(values.len())]).collect(),
            bools: (0..self.bool_count).map(|_| digit(2) == 1).collect(),
            sets: self.sets.iter().map(|values| values[digit(values.len())].clone()).collect(),
            ..Assignment::default()
        }
    }
}

fn brute_force(model: &Model) -> Vec<Assignment> {
    let all = Assignments::of(model);
    (0..all.count).map(|number| all.get(number)).filter(|values| model.check(values).is_ok()).collect()
}

#[derive(Default)]
struct Run {
    solutions: Vec<Assignment>,
    is_complete: bool,
    is_unbounded: bool,
    /// Those of the first thread, and of each.
    counters: Counters,
    threads: std::collections::BTreeMap<usize, Counters>,
    /// Every bound on the objective that was reported.
    bounds: Vec<i64>,
    overview: Overview,
}

struct Recorder {
    run: Mutex<Run>,
    limit: usize,
}

impl Observer for Recorder {
    fn begin(&self, overview: Overview) {
        self.run.lock().unwrap().overview = overview;
    }

    fn progress(&self, thread: usize, counters: Counters) {
        let mut run = self.run.lock().unwrap();
        run.threads.insert(thread, counters);
        run.bounds.extend(counters.objective_bound);
        if thread == 0 {
            run.counters = counters;
        }
    }

    fn solution(&self, thread: usize, counters: Counters, values: &Assignment) -> ControlFlow<()> {
        self.progress(thread, counters);
        let mut run = self.run.lock().unwrap();
        assert!(!run.is_complete, "a solution came after the end");
        if run.solutions.len() < self.limit {
            run.solutions.push(values.clone());
        }
        if run.solutions.len() < self.limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn end(&self, ending: Ending) {
        assert!(!matches!(ending, Ending::Failed(_)), "{ending:?}");
        let mut run = self.run.lock().unwrap();
        (run.is_complete, run.is_unbounded) = (ending == Ending::Exhausted, ending == Ending::Unbounded);
    }
}

/// Takes up to `limit` solutions, whatever the options say that the user wants.
fn record_with(model: &Model, options: Options, context: &Context, limit: usize) -> Run {
    let recorder = Recorder { run: Mutex::default(), limit };
    solve(model, options, context, &recorder);
    recorder.run.into_inner().unwrap()
}

/// Asks for up to `limit` solutions.
fn run(model: &Model, options: Options, limit: usize) -> Run {
    run_with(model, options, &Context::small(), limit)
}

fn run_with(model: &Model, options: Options, context: &Context, limit: usize) -> Run {
    let search = SearchOptions { enumerates: limit > 1, ..options.search };
    record_with(model, Options { search, ..options }, context, limit)
}

fn run_to_end(model: &Model, options: Options) -> Run {
    run(model, options, usize::MAX)
}

/// By plain depth-first search on the constraints as they stand.
fn unpresolved_solutions(model: &Model) -> Vec<Assignment> {
    let Ok(Lowered { engine, map, plan }) = lower(model, SetDomain::Bounds) else { return Vec::new() };
    let mut search =
        Search::new(engine, plan, SearchOptions { learning: Learning::Off, enumerates: true, ..Default::default() });
    let mut solutions = Vec::new();
    while search.next_solution() {
        let mut values = Assignment::default();
        map.read(search.domains(), &mut values);
        solutions.push(values);
    }
    solutions
}
