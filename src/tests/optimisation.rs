//! Dives, bounds and the passes that only a search for one solution or the best allows.

use fastrand::Rng;

use super::generator::Generator;
use super::random_models::{check_against, configurations, seeds};
use super::{brute_force, parse, run, run_to_end};
use crate::model::{Constraint, Control, Extreme, IntGlobal, Model, Predicate};
use crate::presolve::{Pass, Request, presolve};
use crate::search::SearchOptions;
use crate::solver::Options;

fn free() -> Options {
    Options { search: SearchOptions { is_free: true, ..Default::default() }, ..Default::default() }
}

/// Weighted sums within a sum, under random inequalities that pull the other way.
pub fn weighted_model(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mut text: String = (0..9).map(|i| format!("var 0..{}: x{i} :: output_var;\n", 1 + i / 6)).collect();
    text += "var -90..90: part; var -900..900: total; var -2000..2000: goal :: output_var;\n";
    for _ in 0..random.usize(4..12) {
        let terms = random.choose_multiple(0..9, 3).iter().map(|i| format!("x{i}")).collect::<Vec<_>>().join(",");
        let weights = [(); 3].map(|()| random.i8(-3..=1));
        text += &format!("constraint int_lin_le({weights:?}, [{terms}], {});\n", random.i8(-2..=0));
    }
    let mut weights = |count| (0..count).map(|_| random.i8(-1..=7).to_string()).collect::<Vec<_>>().join(",");
    text += &format!("constraint int_lin_eq([{},-1], [x0,x1,x2,x8,part], 2);\n", weights(4));
    text += &format!("constraint int_lin_eq([{},-1], [x2,x3,x4,x5,x6,x7,part,total], 0);\n", weights(7));
    let (scale, goal) = [(1, "minimize"), (2, "minimize"), (-2, "maximize"), (-1, "minimize")][seed as usize % 4];
    text += &format!("constraint int_lin_eq([{scale},-1], [total,goal], 5);\n");
    let all = "[x0,x1,x2,x3,x4,x5,x6,x7,x8]";
    let relaxation =
        if seed.is_multiple_of(3) { format!(":: relax_and_reconstruct({all}, 60)") } else { String::new() };
    text + &format!("solve :: int_search({all}, input_order, indomain_max) {relaxation} {goal} goal;")
}

#[test]
fn dives_keep_the_optimum_and_every_bound_is_true() {
    let mut improved_bounds = 0;
    // Presolve leaves few of these models with a bound that can still move.
    for seed in seeds(1000) {
        let text = weighted_model(seed);
        let model = parse(&text);
        let objective = model.objective.unwrap();
        let sign = if objective.direction == Extreme::Min { 1 } else { -1 };
        let all = run_to_end(&Model { objective: None, ..model.clone() }, Options::default()).solutions;
        check_against(&text, &model, &all, seed, false);
        let Some(optimum) = all.iter().map(|values| sign * values.int(objective.value)).min() else { continue };
        for options in configurations(seed) {
            let bounds = run_to_end(&model, options).bounds;
            assert!(!bounds.is_empty() && bounds.iter().all(|bound| sign * bound <= optimum), "{options:?}\n{text}");
            improved_bounds += usize::from(bounds.first() != bounds.last());
        }
    }
    assert!(improved_bounds > 100, "the models are too easy to test bounds");
}

#[test]
fn cores_prove_what_branch_and_bound_cannot() {
    // Each of 40 pairs needs one of its two. Only the sum of all says so, and the weights hide any symmetry.
    let mut text: String = (0..80).map(|i| format!("var 0..1: x{i} :: output_var;")).collect();
    text.extend((0..40).map(|i| format!("constraint int_lin_le([-1,-1], [x{},x{}], -1);", 2 * i, 2 * i + 1)));
    let (weights, terms): (String, String) = (0..80).map(|i| (format!("{},", 100 + i), format!("x{i},"))).unzip();
    let text =
        format!("var 0..20000: y; {text} constraint int_lin_eq([{weights}-1], [{terms}y], 0); solve minimize y;");
    let model = parse(&text);
    let all = run_to_end(&model, free());
    let best = all.solutions.last().map(|values| values.int(model.objective.unwrap().value));
    assert_eq!(best, Some((0..40).map(|i| 100 + 2 * i).sum()));
    assert!(all.is_complete && all.counters.failures < 10_000);
}

#[test]
fn leaps_cross_a_wide_range_in_few_solutions() {
    let model = parse("var 0..1000000000: x; solve :: int_search([x], input_order, indomain_min) maximize x;");
    let all = run(&model, free(), 200);
    assert!(all.is_complete && all.solutions.last().unwrap().ints == [1_000_000_000]);
}

#[test]
fn a_relaxation_improves_where_the_models_search_is_stuck() {
    // The first variable is the one to change, and depth-first search gets back to it last.
    let names: String = (0..30).map(|i| format!(",x{i}")).collect();
    let mut text: String = (0..30).map(|i| format!("var 0..1: x{i};")).collect();
    text += &format!(
        "var 0..1: first; var 0..2000: y; constraint int_lin_eq([-1,1000{}], [y,first{names}], 0);",
        ",1".repeat(30)
    );
    let solve = |annotation: &str| {
        let search = format!("int_search([first{names}], input_order, indomain_min)");
        let solutions =
            run_to_end(&parse(&format!("{text} solve :: {search} {annotation} maximize y;")), Options::default());
        solutions.solutions.iter().position(|values| values.ints[30] == 1).unwrap()
    };
    assert!(solve(":: relax_and_reconstruct([x29,x28,x27,x26,x25,x24,x23,x22,x21,x20], 100)") < solve(""));
}

fn presolved(text: &str) -> Vec<Constraint> {
    let context = super::context_with_passes(Pass::HalfReification.bit() | Pass::Subexpressions.bit());
    presolve(&parse(text), Request { enumerates: false, ..Request::EVERY_SOLUTION }, &context).model.constraints.clone()
}

#[test]
fn hidden_booleans_keep_only_the_direction_that_matters() {
    let text = "var 0..5: x; var 0..5: y; var bool: a; var bool: b; var bool: c; var bool: shown :: output_var;
        var 0..1: i; constraint int_le_reif(x, y, a); constraint int_eq_reif(x, y, b); constraint int_lt_reif(x, y, c);
        constraint int_ne_reif(x, 2, shown); constraint bool_clause([a, shown, c], []); constraint bool2int(b, i);
        constraint int_lin_le([1, 1], [i, x], 3); constraint bool_clause([shown], [c]);";
    let controls = presolved(text).into_iter().filter_map(|constraint| match constraint {
        Constraint::Test(Predicate::Compare(..), control) => Some(control),
        _ => None,
    });
    let controls: Vec<Control> = controls.collect();
    assert!(matches!(controls[..], [Control::If(_), Control::OnlyIf(_), Control::Iff(_), Control::Iff(_)]));
}

#[test]
fn half_reification_keeps_the_answers() {
    const MONOTONE: &str = "int_le:ii? int_eq:ii? int_lin_le:CIc? bool_clause:BB? array_bool_and:B? bool_lt:bb? \
        bool_lin_le:CBc? bool2int:bi";
    let weakened = seeds(1500).filter(|&seed| {
        let mut generator = Generator::new(seed, &[0]);
        generator.declare([3, 5, 0], 2, 0.1);
        (0..5).for_each(|_| generator.constrain_with(MONOTONE, false));
        generator.solve(seed.is_multiple_of(2));
        let model = parse(&generator.text);
        check_against(&generator.text, &model, &brute_force(&model), seed, false);
        presolved(&generator.text)
            .iter()
            .any(|constraint| matches!(constraint, Constraint::Test(_, Control::OnlyIf(_))))
    });
    assert!(weakened.count() > 10);
}

#[test]
fn pairs_become_cliques_and_repeats_go() {
    let text = "var 1..4: x; var 1..4: y; var 1..4: z; var bool: a; var bool: b; var bool: c;
        constraint int_ne(x, y); constraint int_lin_ne([1, -1], [z, y], 0); constraint int_ne(z, x); constraint int_ne(x, y);
        constraint bool_clause([], [a, b]); constraint bool_clause([c], [a]); constraint bool_clause([c], [b]);";
    let [Constraint::IntGlobal(global), Constraint::Test(Predicate::BoolLinear { terms, .. }, _)] =
        &presolved(text)[..]
    else {
        panic!("{:?}", presolved(text))
    };
    assert!(matches!(&**global, IntGlobal::AllDifferent { items, .. } if items.len() == 3) && terms.len() == 3);
}

#[test]
fn cliques_keep_the_solutions_of_random_graphs() {
    for seed in seeds(200) {
        let mut random = Rng::with_seed(seed);
        let mut text: String = (0..5)
            .map(|i| format!("var 1..{}: x{i} :: output_var; var bool: b{i} :: output_var;", 3 + i / 3))
            .collect();
        for _ in 0..10 {
            let [a, b, c, d] = [(); 4].map(|()| random.usize(..5));
            text += &format!("constraint int_ne(x{a}, x{});", if a == b { (b + 1) % 5 } else { b });
            text += &if c == 0 {
                format!("constraint bool_clause([b0], [b{d}]);")
            } else {
                format!("constraint bool_clause([], [b{c}, b{d}]);")
            };
        }
        let model = parse(&text);
        check_against(&text, &model, &brute_force(&model), seed, false);
    }
}
