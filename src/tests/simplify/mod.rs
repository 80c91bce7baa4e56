//! The general presolve, against the evaluator: each pass alone, and all together.

mod examples;
mod models;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use self::models::flattened_model;
use super::random_models::{check_options, configurations, seeds, small_model};
use super::{context_with_passes, parse, run_with};
use crate::context::{Context, Tuning};
use crate::model::{Assignment, BoolId, Constraint, Extreme, HasTerms, IntDomain, IntId, Model, Variable};
use crate::presolve::{Dominance, Pass, Report, Request, Symmetry, presolve};
use crate::solver::Options;

const ALL_PASSES: u32 = (1 << Pass::ALL.len()) - 1;

fn scalars(model: &Model) -> impl Iterator<Item = Variable> {
    let ints = (0..model.ints.len() as u32).map(|id| Variable::Int(IntId(id)));
    ints.chain((0..model.bool_count).map(|id| Variable::Bool(BoolId(id))))
}

fn value_of(values: &Assignment, variable: Variable) -> i64 {
    match variable {
        Variable::Int(id) => values.ints[id.index()],
        Variable::Bool(id) => values.bools[id.index()].into(),
        Variable::Set(_) => panic!("these models have no sets"),
    }
}

/// By backtracking, with each constraint evaluated as soon as its variables have values.
fn all_solutions(model: &Model) -> Vec<Assignment> {
    fn extend(
        model: &Model,
        order: &[(Variable, Vec<&Constraint>)],
        values: &mut Assignment,
        all: &mut Vec<Assignment>,
    ) {
        let Some(((variable, checks), rest)) = order.split_first() else { return all.push(values.clone()) };
        let candidates = match *variable {
            Variable::Int(id) => match &model.ints[id.index()] {
                IntDomain::Finite(domain) => domain.iter().collect(),
                IntDomain::Unbounded => panic!("these models are bounded"),
            },
            _ => vec![0, 1],
        };
        for value in candidates {
            match *variable {
                Variable::Int(id) => values.ints[id.index()] = value,
                Variable::Bool(id) => values.bools[id.index()] = value == 1,
                Variable::Set(_) => {}
            }
            if checks.iter().all(|check| values.satisfies(check)) {
                extend(model, rest, values, all);
            }
        }
    }

    let mut values = Assignment {
        ints: vec![0; model.ints.len()],
        bools: vec![false; model.bool_count as usize],
        ..Default::default()
    };
    let mut order: IndexMap<Variable, Vec<&Constraint>> = IndexMap::new();
    // The constraints that fix Booleans come last in the model, and should be tried first.
    let (fixings, others) = model.constraints.iter().partition::<Vec<_>, _>(|own| own.fixed_flags().is_some());
    for constraint in fixings.into_iter().chain(others) {
        let mut last = None;
        constraint.for_each_variable(|variable| {
            last = last.max(Some(order.entry(variable).index()));
            order.entry(variable).or_default();
        });
        match last {
            Some(last) => order[last].push(constraint),
            None if values.satisfies(constraint) => {}
            None => return Vec::new(),
        }
    }
    scalars(model).for_each(|variable| _ = order.entry(variable).or_default());
    let mut all = Vec::new();
    extend(model, &Vec::from_iter(order), &mut values, &mut all);
    all
}

/// All of `solutions` if there is no objective.
fn optima<'a>(model: &Model, solutions: &'a [Assignment]) -> Vec<&'a Assignment> {
    let cost = |values: &Assignment| {
        model
            .objective
            .map(|goal| i128::from(values.int(goal.value)) * if goal.direction == Extreme::Min { 1 } else { -1 })
    };
    let least = solutions.iter().map(cost).min();
    solutions.iter().filter(|values| Some(cost(values)) == least).collect()
}

/// Checks the promises of presolve on a model whose solutions are `truth`, and returns what the passes did.
fn check(model: &Model, truth: &[Assignment], request: Request, context: &Context) -> Report {
    let presolved = presolve(model, request, context);
    let describe = || format!("{request:?}\n{:?}\n{model:?}\nbecame {:?}", context.tuning.simplify, presolved.model);
    let solutions = all_solutions(&presolved.model);
    let mut restored = solutions.clone();
    for values in &mut restored {
        presolved.eliminated.restore(values);
        assert_eq!(model.check(values), Ok(()), "{values:?} {}", describe());
    }
    if request.enumerates {
        assert_eq!(restored.len(), truth.len(), "{}", describe());
        assert!(FxHashSet::from_iter(&restored) == FxHashSet::from_iter(truth), "{}", describe());
    }
    let eliminated: FxHashSet<Variable> = presolved.eliminated.variables().collect();
    let kept: Vec<Variable> = scalars(model).filter(|variable| !eliminated.contains(variable)).collect();
    let project = |values: &Assignment| Vec::from_iter(kept.iter().map(|&variable| value_of(values, variable)));
    assert!(solutions.iter().map(project).eq(restored.iter().map(project)), "{}", describe());
    let projections: FxHashSet<Vec<i64>> = solutions.iter().map(project).collect();
    assert!(optima(model, truth).into_iter().all(|values| projections.contains(&project(values))), "{}", describe());
    model.objective.visit_variables(&mut |variable| assert!(kept.contains(&variable), "{}", describe()));
    if !request.is_free {
        model.plan.visit_variables(&mut |variable| assert!(kept.contains(&variable), "{}", describe()));
    }
    presolved.report
}

/// Returns, by whether it enumerates, on how many of the models each pass did something.
fn check_random_models(count: u64, context: impl Fn(u64) -> Context) -> [Report; 2] {
    let mut firings = [Report::default(); 2];
    for seed in seeds(count) {
        let (model, context) = (flattened_model(seed), context(seed));
        let truth = all_solutions(&model);
        for enumerates in [false, true] {
            let request = Request { symmetry: Symmetry::Off, is_free: seed % 2 == 0, enumerates };
            let report = check(&model, &truth, request, &context);
            for (pass, ..) in Pass::ALL {
                firings[usize::from(enumerates)].note(pass, report.count(pass).min(1));
            }
        }
    }
    firings
}

fn assert_fires(pass: Pass, [dropping, enumerating]: [Report; 2]) {
    assert!(dropping.count(pass) >= 5, "{pass:?} changed only {} models", dropping.count(pass));
    if pass.keeps_every_solution() {
        assert!(enumerating.count(pass) >= 5, "{pass:?} changed only {} enumerations", enumerating.count(pass));
    } else {
        assert_eq!(enumerating.count(pass), 0, "{pass:?} ran in an enumeration");
    }
}

#[test]
fn each_pass_alone_keeps_the_solutions_or_an_optimum() {
    for (pass, ..) in Pass::ALL {
        let context =
            context_with_passes(pass.bit() | if pass == Pass::Entailment { Pass::Propagation.bit() } else { 0 });
        assert_fires(pass, check_random_models(600, |_| context.clone()));
    }
}

#[test]
fn all_passes_together_keep_the_solutions_or_an_optimum() {
    assert_eq!(Tuning::default().simplify.passes, ALL_PASSES);
    let firings = check_random_models(6000, |seed| if seed % 3 == 0 { Context::default() } else { Context::small() });
    Pass::ALL.into_iter().for_each(|(pass, ..)| assert_fires(pass, firings));
}

#[test]
fn any_choice_of_passes_may_run_out_of_steps_anywhere() {
    let firings = check_random_models(4000, |seed| {
        let mut random = fastrand::Rng::with_seed(!seed);
        let mut tuning = Tuning::random(&mut random);
        tuning.simplify.passes = random.u32(..=ALL_PASSES);
        if random.bool() {
            (tuning.simplify.base_steps, tuning.simplify.steps_per_term) = (random.u64(..400), 0);
        }
        Context::with(tuning)
    });
    assert!(firings.iter().all(|report| report.total() > 1000));
}

#[test]
fn numbers_near_the_limit_of_presolve_do_not_overflow() {
    const CENTRES: [&[i64]; 4] = [&[0, 1 << 60], &[0, -(1 << 60)], &[0, 1 << 59, 1 << 30], &[0, i64::MAX, i64::MIN]];
    let mut changes = 0;
    for seed in seeds(4000) {
        let mut model = parse(&small_model(seed, CENTRES[seed as usize / 4 % 4]));
        model.constraints.retain(|constraint| !constraint.is_elementary_on_sets());
        (model.sets, model.outputs, model.plan) = Default::default();
        let request = Request { symmetry: Symmetry::Off, is_free: true, enumerates: seed % 8 == 1 };
        changes += check(&model, &all_solutions(&model), request, &Context::small()).total();
    }
    assert!(changes > 1000);
}

/// Symmetry breaking comes before these passes, and dominance nogoods are derived without them.
#[test]
fn whole_runs_agree_with_the_evaluator_beside_symmetry_and_dominance_breaking() {
    for seed in seeds(500) {
        let model = flattened_model(seed);
        let with_nogoods = configurations(seed).map(|options| Options { dominance: Dominance::UpTo(3), ..options });
        let options = with_nogoods.skip(seed as usize % 3).step_by(3);
        check_options(&format!("{model:?}"), &model, &all_solutions(&model), options, false);
    }
}

#[test]
fn an_annotated_search_meets_the_same_first_solution() {
    let mut compared = 0;
    for seed in seeds(1000) {
        let model = Model { objective: None, ..flattened_model(seed) };
        let first = |passes| {
            let (run, mut searched) =
                (run_with(&model, Options::default(), &context_with_passes(passes), 1), Vec::new());
            for values in &run.solutions {
                model.plan.visit_variables(&mut |variable| searched.push(value_of(values, variable)));
            }
            searched
        };
        let expected = first(0);
        compared += usize::from(!expected.is_empty());
        assert_eq!(first(ALL_PASSES), expected, "{model:?}");
    }
    assert!(compared > 200);
}

#[test]
fn no_pass_does_anything_once_the_run_is_stopped() {
    let (context, request) = (Context::small(), Request { symmetry: Symmetry::Off, is_free: true, enumerates: false });
    let changes =
        || (0..100).map(|seed| presolve(&flattened_model(seed), request, &context).report.total()).sum::<usize>();
    assert!(changes() > 100);
    context.stop.stop();
    assert_eq!(changes(), 0);
}
