//! Tests that span the layers. Their oracle is the evaluator in `model`, applied to every assignment.

mod cover;
mod dominance;
mod exhaustive;
mod generator;
mod int_globals;
mod length_lex;
mod lexleader;
mod open;
mod optimisation;
mod propagators;
mod random_models;
mod ranges;
mod recognition;
mod representations;
mod search;
mod set_globals;
mod symmetry;
mod systems;

use crate::lower::{Lowered, lower};
use crate::model::{Assignment, IntDomain, Model, SetDomain};
use crate::search::{Counters, Learning, Search, SearchOptions};
use crate::sets::RangeSet;
use crate::solver::{Options, Solver, Step};

/// Reads FlatZinc, and adds a solve item if it has none.
fn parse(text: &str) -> Model {
    let ending = if text.contains("solve ") { "" } else { "solve satisfy;" };
    crate::flatzinc::parse("test", format!("{text}\n{ending}").as_bytes())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn subsets(universe: &RangeSet) -> Vec<RangeSet> {
    let pick =
        |mask: u32| universe.iter().zip(0..).filter(|(_, bit)| mask >> bit & 1 == 1).map(|entry| entry.0).collect();
    (0..1 << universe.len()).map(pick).collect()
}

fn brute_force(model: &Model) -> Vec<Assignment> {
    let ints = model.ints.iter().map(|domain| match domain {
        IntDomain::Finite(values) => values.iter().collect(),
        IntDomain::Unbounded => panic!("brute force needs finite domains"),
    });
    let ints: Vec<Vec<i64>> = ints.collect();
    let sets: Vec<Vec<RangeSet>> = model.sets.iter().map(|set| subsets(&set.universe)).collect();
    let count = ints.iter().map(Vec::len).chain(sets.iter().map(Vec::len)).product::<usize>() << model.bool_count;
    let assignment = |mut number: usize| {
        let mut digit = |base: usize| (number % base, number /= base).0;
        Assignment {
            ints: ints.iter().map(|values| values[digit(values.len())]).collect(),
            bools: (0..model.bool_count).map(|_| digit(2) == 1).collect(),
            sets: sets.iter().map(|values| values[digit(values.len())].clone()).collect(),
        }
    };
    (0..count).map(assignment).filter(|values| model.check(values).is_ok()).collect()
}

struct Run {
    solutions: Vec<Assignment>,
    is_complete: bool,
    counters: Counters,
}

/// Takes up to `limit` solutions.
fn run(model: &Model, options: Options, limit: usize) -> Run {
    let search = SearchOptions { enumerates: limit > 1, ..options.search };
    let mut solver = Solver::new(model, Options { search, ..options });
    let (mut solutions, mut is_complete) = (Vec::new(), false);
    while solutions.len() < limit {
        match solver.step(|_| {}).unwrap_or_else(|violation| panic!("a solution violates {violation} with {options:?}"))
        {
            Step::Solution(values) => solutions.push(values.clone()),
            Step::OutOfRange => break,
            Step::Exhausted => {
                is_complete = true;
                break;
            }
        }
    }
    Run { solutions, is_complete, counters: solver.counters() }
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
    while search.next_solution(|_| {}) {
        let mut values = Assignment::default();
        map.read(search.domains(), &mut values);
        solutions.push(values);
    }
    solutions
}
