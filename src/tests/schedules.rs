//! Precedences, the energy of resources, and the searches that suit a schedule.

use fastrand::Rng;

use super::exhaustive::Consistency::{Bounds, Checking};
use super::exhaustive::check;
use super::random_models::{check_against, seeds};
use super::{brute_force, parse};
use crate::context::{Context, Tuning};
use crate::lower::{Lowered, lower_with};
use crate::model::{Assignment, SetDomain};
use crate::search::{Limit, Progress, Search, SearchOptions};

/// Five tasks on a machine and a resource, some in a fixed or a chosen order, with a makespan or a sum to minimise.
pub fn schedule(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let [lengths, usages] = [(); 2].map(|()| [(); 5].map(|()| random.u8(1..=2)));
    let mut text: String = (0..5).map(|task| format!("var 0..4: s{task} :: output_var;\n")).collect();
    text += "var bool: early :: output_var; var 0..7: cost :: output_var;\n";
    text +=
        &format!("constraint lenlex_cumulative([s0,s1,s2,s3,s4], {lengths:?}, {usages:?}, {});\n", random.u8(3..=4));
    text += &format!("constraint lenlex_disjunctive([s0,s1,s2], {:?}, true);\n", &lengths[..3]);
    for _ in 0..random.usize(..4) {
        let [a, b] = [random.usize(..5), random.usize(3..5)];
        let (suffix, flag) = [("", ""), ("_reif", ", early"), ("_imp", ", early")][random.usize(..3)];
        text += &format!("constraint int_lin_le{suffix}([1,-1], [s{},s{b}], -{}{flag});\n", a % b, lengths[a % b]);
    }
    if random.bool() {
        text.extend((0..5).map(|task| format!("constraint int_lin_le([1,-1], [s{task},cost], -{});\n", lengths[task])));
    } else {
        text += "constraint int_lin_eq([1,1,1,-1], [s0,s2,s4,cost], 0);\n";
    }
    text + "solve minimize cost;"
}

#[test]
fn random_schedules_keep_their_optimum() {
    for seed in seeds(25) {
        let text = schedule(seed);
        let model = parse(&text);
        check_against(&text, &model, &brute_force(&model), seed, false);
    }
}

#[test]
fn precedences_that_share_a_time_are_bounds_consistent() {
    let variables = "var 0..3: x; var 1..3: y; var -1..2: z; var bool: a; var bool: b;";
    let first = "constraint int_lin_le_imp([1, -1], [x, y], -1, a);";
    check(&format!("{variables} {first} constraint int_lin_le_imp([1, -1], [x, z], 0, b);"), Bounds);
    check(&format!("{variables} {first} constraint int_lin_le_reif([1, 1, -1], [x, z, y], 0, b);"), Checking);
}

#[test]
fn a_task_that_may_start_before_a_window_counts_in_it() {
    // The others fill all but one unit from 2 to 6, and the first task has at least two there.
    let text = |first: &str| {
        format!(
            "var {first}: a; var 2..5: b; var 2..5: c; var 2..5: d; var 2..4: e;
             constraint lenlex_cumulative([a, b, c, d, e], [4, 1, 1, 1, 2], [1, 1, 2, 2, 1], 2) :: bounds;"
        )
    };
    let is_refuted = |max_shifted_tasks| {
        let mut tuning = Tuning::default();
        (tuning.propagators.max_shifted_tasks, tuning.lowering.max_ordered_tasks) = (max_shifted_tasks, 0);
        lower_with(&parse(&text("0..4")), SetDomain::Auto, &Context::with(tuning)).is_err()
    };
    assert!(is_refuted(5) && !is_refuted(0));
    check(&text("{-1, 0, 5}"), Checking);
}

#[test]
fn a_walk_from_a_poor_schedule_reaches_the_best_one() {
    let mut improved = 0;
    for seed in seeds(25) {
        let model = parse(&schedule(seed));
        let cost = |values: &Assignment| values.int(model.objective.unwrap().value);
        let all = brute_force(&model);
        let Some((worst, least)) = all.iter().max_by_key(|own| cost(own)).zip(all.iter().map(cost).min()) else {
            continue;
        };
        let Lowered { engine, map, plan } = lower_with(&model, SetDomain::Auto, &Context::small()).unwrap();
        let mut search = Search::new(engine, plan, SearchOptions { is_free: true, seed, ..Default::default() });
        assert!(search.wander());
        let start = search.foreign_incumbent(cost(worst), &|| map.preferences(search.domains(), worst)).unwrap();
        search.adopt_incumbent(&start);
        let mut best = worst.clone();
        while cost(&best) > least {
            assert_eq!(search.run(Limit { failures: u64::MAX, nodes: 100_000 }), Progress::Solution, "seed {seed}");
            let before = cost(&best);
            map.read(search.domains(), &mut best);
            assert!(cost(&best) < before && model.check(&best).is_ok(), "seed {seed}");
            improved += 1;
        }
    }
    assert!(improved > 15);
}
