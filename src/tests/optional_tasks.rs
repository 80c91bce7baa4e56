//! Optional tasks: their constraints on all small domains, and the spellings in which presolve finds them.

use fastrand::Rng;

use super::exhaustive::Consistency::Checking;
use super::exhaustive::check;
use super::random_models::{check_against, seeds};
use super::{brute_force, context_with_passes, parse, unpresolved_solutions};
use crate::lower::lower_with;
use crate::model::{Constraint, Int, IntGlobal, IntId, Model, SetDomain};
use crate::presolve::{Request, presolve};

#[test]
fn the_evaluator_gives_spans_their_meaning() {
    let cases = [
        ("span([1, 1, 3, 0], [5, 1, 3, 9], [true, true, true, false])", true),
        ("span([1, 1, 3], [6, 1, 3], [true, true, true])", false),
        ("span([0, 1, 3], [6, 1, 3], [true, true, true])", false),
        ("span([7, 1], [0, 1], [false, false])", true),
        ("span([7, 1], [1, 1], [false, false])", false),
        ("span([1, 1], [0, 0], [true, false])", false),
        ("alternative([2, 0, 2], [3, 1, 3], [true, false, true])", true),
        ("alternative([2, 2, 2], [3, 3, 3], [true, true, true])", false),
    ];
    for (call, holds) in cases {
        let text = format!("constraint lenlex_{call};");
        assert_eq!(brute_force(&parse(&text)).len(), usize::from(holds), "{text}");
        check(&text, Checking);
    }
}

#[test]
fn spans_are_sound_on_all_sub_domains() {
    let declarations = "var 0..2: s; var 0..2: t; var 0..3: d; var bool: p; var bool: q;";
    for name in ["span", "alternative"] {
        let calls = [
            "[s, t, 1], [d, 2, 1], [true, p, q]",
            "[1, s, t], [d, d, 1], [p, p, q]",
            "[s, s, t], [2, d, 2], [p, true, q]",
        ];
        calls
            .into_iter()
            .for_each(|call| check(&format!("{declarations} constraint lenlex_{name}({call});"), Checking));
        let huge = "var {0, 4611686018427387904}: s; var {0, 4611686018427387904}: t; var bool: p; var bool: q;";
        let text = format!("{huge} constraint lenlex_{name}([s, t, 0], [1, 1, 1], [true, p, q]);");
        check_against(&text, &parse(&text), &brute_force(&parse(&text)), 0, false);
    }
}

#[test]
fn a_machine_of_optional_tasks_is_sound_on_all_sub_domains() {
    let calls = [
        "cumulative([s, t, u], [2, 1, 2], [p, q, 1], 1)",
        "cumulative([s, t, u], [1, 2, 1], [1, 1, p], 1)",
        "cumulative([s, t, u], [p, 2, 1], [2, q, 2], 2)",
        "disjunctive([s, t, u], [p, q, 2], false)",
    ];
    let flags =
        "var bool: a; var bool: b; var 0..1: p; var 0..1: q; constraint bool2int(a, p); constraint bool2int(b, q);";
    for call in calls {
        check(&format!("var 0..2: s; var 0..2: t; var 0..2: u; {flags} constraint lenlex_{call};"), Checking);
    }
}

#[test]
fn a_task_for_which_there_is_no_room_becomes_absent() {
    let text = "var 0..4: s; var 0..4: t; var 0..4: u; var 0..4: v; var 0..1: p;
        constraint lenlex_cumulative([s, t, u, v], [2, 2, 2, 2], [1, 1, 1, p], 1);";
    let lowered = lower_with(&parse(text), SetDomain::Auto, &Default::default()).unwrap();
    assert_eq!(lowered.map.ints[4].ub(&lowered.engine.domains), 0);
}

/// Tasks with the starts `s0` and so on, each on one of two machines. The starts are the first integers.
fn shop(seed: u64, spelling: u64) -> String {
    let (mut random, count) = (Rng::with_seed(seed), 4);
    let lengths: Vec<i64> = (0..count).map(|_| random.i64(1..=2)).collect();
    let mut text: String = (0..count).map(|i| format!("var 0..{}: s{i} :: output_var;", random.i64(1..=2))).collect();
    for i in 0..count {
        text += &format!("var 1..2: m{i} :: output_var; var bool: p{i}; constraint int_eq_reif(m{i}, 1, p{i});");
    }
    if spelling == 0 {
        for i in 0..count {
            text += &format!(
                "var 0..2: o{i}; var bool: e{i}; var bool: z{i}; var 0..1: u{i}; constraint int_eq_reif(o{i}, s{i}, e{i});
                 constraint int_eq_reif(o{i}, 0, z{i}); constraint bool_clause([e{i}], [p{i}]);
                 constraint bool_clause([z{i}, p{i}], []); constraint bool2int(p{i}, u{i});"
            );
        }
        return text + &format!("constraint lenlex_cumulative([o0, o1, o2, o3], {lengths:?}, [u0, u1, u2, u3], 1);");
    }
    for (i, j) in (0..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
        for (a, b) in [(i, j), (j, i)] {
            text += &format!(
                "var bool: b{a}{b}; constraint int_lin_le_reif([1, -1], [s{a}, s{b}], {}, b{a}{b});",
                -lengths[a]
            );
        }
        text += &match spelling {
            1 => format!("constraint bool_clause([b{i}{j}, b{j}{i}], [p{j}, p{i}]);"),
            _ => format!(
                "var bool: d{i}{j}; constraint int_ne_reif(m{i}, m{j}, d{i}{j});
                 constraint bool_clause([d{i}{j}, b{i}{j}, b{j}{i}], []);"
            ),
        };
    }
    text
}

fn globals(model: &Model) -> Vec<IntGlobal> {
    let presolved = presolve(model, Request::EVERY_SOLUTION, &context_with_passes(0));
    let global = |constraint: &Constraint| {
        if let Constraint::IntGlobal(own) = constraint { Some((**own).clone()) } else { None }
    };
    presolved.model.constraints.iter().filter_map(global).collect()
}

#[test]
fn presolve_finds_the_tasks_in_each_spelling() {
    let [IntGlobal::Cumulative { tasks, .. }] = &globals(&parse(&shop(0, 0)))[..] else {
        panic!("the resource is gone")
    };
    assert!(tasks.iter().zip(0..).all(|(task, id)| task.0.start == Int::Var(IntId(id))));
    for (spelling, machine_count) in [(1, 1), (2, 2)] {
        let is_whole = |global: &&IntGlobal| matches!(global, IntGlobal::ImpliedMachine { tasks } if tasks.len() == 4);
        assert_eq!(globals(&parse(&shop(0, spelling))).iter().filter(is_whole).count(), machine_count);
    }
}

#[test]
fn each_spelling_keeps_its_solutions() {
    for seed in seeds(45) {
        let goal = if seed % 2 == 0 { "solve satisfy;" } else { "solve maximize s0;" };
        let text = shop(seed, seed % 3);
        check_against(&text, &parse(&format!("{text} {goal}")), &unpresolved_solutions(&parse(&text)), seed, false);
    }
}
