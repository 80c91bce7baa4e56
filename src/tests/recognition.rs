//! Presolve finds set systems however they are spelled, and never changes the solutions.

mod spelling;

use std::collections::HashSet;

use fastrand::Rng;

use self::spelling::{Spelling, Writer};
use super::random_models::{configurations, seeds};
use super::{parse, run, run_to_end, unpresolved_solutions};
use crate::model::{Constraint, Model, Predicate, Set};
use crate::presolve::Request;
use crate::solver::Options;
use crate::tests::presolve;

/// The number of members, the limits and the order of each system over the model's own sets.
fn systems(text: &str) -> Vec<(usize, i64, i64, bool)> {
    let model = parse(text);
    let is_own = |set: &Set| !matches!(set, Set::Var(id) if id.index() >= model.sets.len());
    let describe = |constraint: &Constraint| match constraint {
        Constraint::SetSystem { sets, least, most, is_ordered } if sets.iter().all(is_own) => {
            Some((sets.len(), *least, *most, *is_ordered))
        }
        _ => None,
    };
    let mut systems: Vec<_> =
        presolve(&model, Request::EVERY_SOLUTION).model.constraints.iter().filter_map(describe).collect();
    systems.sort_unstable();
    systems
}

fn count(text: &str, is_counted: impl Fn(&Constraint) -> bool) -> usize {
    presolve(&parse(text), Request::EVERY_SOLUTION)
        .model
        .constraints
        .iter()
        .filter(|constraint| is_counted(constraint))
        .count()
}

/// Anything that a system should have replaced.
fn is_leftover(constraint: &Constraint) -> bool {
    match constraint {
        Constraint::Test(predicate, _) => {
            matches!(predicate, Predicate::Member(..) | Predicate::Linear { .. } | Predicate::Clause { .. })
        }
        Constraint::Overlap { .. } | Constraint::SetOperation { .. } | Constraint::BoolToInt(..) => true,
        _ => false,
    }
}

/// Returns the number of solutions.
fn check_solutions(text: &str, seed: u64) -> usize {
    let model = parse(text);
    let expected: HashSet<_> = unpresolved_solutions(&model).into_iter().collect();
    let options = configurations(seed).nth(seed as usize / 5 % 6).unwrap();
    let found = run_to_end(&model, options).solutions;
    assert_eq!(found.len(), expected.len(), "seed {seed}\n{text}");
    assert!(found.into_iter().collect::<HashSet<_>>() == expected, "seed {seed}\n{text}");
    expected.len()
}

/// `m` ascending sets of size `c` out of `n` elements.
fn design(m: usize, n: i64, c: i64, least: i64, most: i64) -> String {
    let mut writer = Writer::new(n);
    let sets: Vec<_> = (0..m).map(|_| writer.sized_set(c)).collect();
    writer.system(&sets, least, most, Spelling::Card);
    writer.chain(&sets, "set_lt");
    writer.finish()
}

/// The first week is constant.
fn golfers(groups: i64, size: i64, weeks: usize) -> String {
    let mut writer = Writer::new(groups * size);
    let first = (0..groups).map(|i| writer.constant((i * size + 1..=(i + 1) * size).collect())).collect();
    let mut schedule: Vec<Vec<_>> = vec![first];
    for _ in 1..weeks {
        let week: Vec<_> = (0..groups).map(|_| writer.sized_set(size)).collect();
        writer.system(&week, 0, 0, Spelling::Card);
        writer.chain(&week, "set_lt");
        for (earlier, group) in schedule.iter().flatten().flat_map(|&a| week.iter().map(move |&b| (a, b))) {
            writer.system(&[earlier, group], 0, 1, Spelling::Card);
        }
        schedule.push(week);
    }
    writer.chain(&schedule.iter().map(|week| week[0]).collect::<Vec<_>>(), "set_lt");
    writer.finish()
}

#[test]
fn every_spelling_becomes_one_system_and_nothing_else() {
    for spelling in Spelling::ALL {
        for (most, has_constant) in [(0, false), (1, false), (1, true), (2, false), (2, true)] {
            let mut writer = Writer::new(7);
            let mut sets = Vec::from_iter(has_constant.then(|| writer.constant((1..=most + 1).collect())));
            sets.extend((sets.len()..4).map(|_| writer.sized_set(most + 1)));
            writer.system(&sets, 0, most, spelling);
            writer.chain(&sets, "set_lt");
            let text = writer.finish();
            assert_eq!(systems(&text), [(4, 0, most, true)], "{spelling:?}\n{text}");
            assert_eq!(count(&text, is_leftover), 0, "{spelling:?}\n{text}");
        }
    }
}

#[test]
fn sums_give_sizes_and_lower_limits() {
    for (spelling, most) in [(Spelling::Card, 1), (Spelling::SharedSum, 1), (Spelling::SharedProduct, 9)] {
        let mut writer = Writer::new(7);
        let sets = [(); 4].map(|()| writer.set());
        sets.iter().for_each(|&set| writer.size_by_sum(set, 3, 3));
        writer.system(&sets, 1, most, spelling);
        writer.chain(&sets, "set_ge");
        let text = writer.finish();
        assert_eq!(systems(&text), [(4, 1, if most == 1 { 1 } else { i64::MAX }, true)], "{spelling:?}");
        assert_eq!(count(&text, is_leftover), 0, "{spelling:?}");
    }
}

#[test]
fn a_non_empty_intersection_is_an_overlap() {
    let text = "var set of 1..3: a :: output_var; var set of 1..3: b :: output_var; var set of 1..3: both;
        constraint set_intersect(a, b, both); constraint set_ne(both, {});";
    assert_eq!(count(text, |constraint| matches!(constraint, Constraint::SetOperation { .. })), 0);
    assert_eq!(check_solutions(text, 0), 4 * 4 * 4 - 3 * 3 * 3);
}

#[test]
fn golfers_are_weeks_within_one_system() {
    let text = golfers(4, 3, 3);
    assert_eq!(systems(&text), [(3, 0, 1, true), (4, 0, 0, true), (4, 0, 0, true), (12, 0, 1, false)]);
    assert_eq!(count(&text, |constraint| matches!(constraint, Constraint::Overlap { .. })), 0);
}

#[test]
fn given_systems_merge_and_grow() {
    let mut writer = Writer::new(9);
    let sets = [(); 6].map(|()| writer.sized_set(3));
    writer.system(&sets[..3], 0, 0, Spelling::Library);
    writer.system(&sets[..5], 0, 1, Spelling::Library);
    writer.system(&sets[1..], 0, 1, Spelling::Library);
    writer.system(&[sets[0], sets[5]], 0, 1, Spelling::Card);
    assert_eq!(systems(&writer.finish()), [(3, 0, 0, false), (6, 0, 1, false)]);
}

#[test]
fn the_list_order_counts_only_between_equal_sizes() {
    for (relation, is_ordered) in [("set_lt", false), ("lenlex_length_lex_lt", true)] {
        let mut writer = Writer::new(6);
        let sets = [2, 2, 3].map(|size| writer.sized_set(size));
        writer.system(&sets, 0, 1, Spelling::Card);
        writer.chain(&sets, relation);
        assert_eq!(systems(&writer.finish()), [(3, 0, 1, is_ordered)]);
    }
}

#[test]
fn counting_refutes_without_search() {
    let designs = [(19, 9, 4, 0, 2), (18, 11, 3, 0, 1), (14, 21, 6, 0, 1), (22, 22, 7, 2, 2), (8, 13, 3, 1, 1)];
    let texts = designs.map(|(m, n, c, least, most)| design(m, n, c, least, most));
    for text in texts.into_iter().chain([golfers(5, 5, 7)]) {
        let model = parse(&text);
        assert_eq!(presolve(&model, Request::EVERY_SOLUTION).model.constraints.len(), 1);
        assert!(run(&model, Options::default(), 1).is_complete);
    }
}

#[test]
fn tight_counts_give_a_dual_system() {
    let dual_limits = |model: &Model| {
        presolve(model, Request::EVERY_SOLUTION).model.constraints.iter().find_map(|constraint| match constraint {
            Constraint::SetSystem { sets, least, most, .. } => {
                matches!(sets[0], Set::Var(id) if id.index() >= model.sets.len()).then_some((sets.len(), *least, *most))
            }
            _ => None,
        })
    };
    assert_eq!(dual_limits(&parse(&design(12, 9, 3, 0, 1))), Some((9, 1, 1)));
    assert_eq!(dual_limits(&parse(&design(14, 8, 4, 0, 2))), Some((8, 3, 3)));
    assert_eq!(dual_limits(&parse(&golfers(3, 3, 4))), Some((9, 1, 1)));
}

/// The numbers of labelled designs, which are n! over the order of the one design's group.
#[test]
fn tight_designs_are_each_found_once() {
    for ((m, n, c, least, most), expected) in
        [((7, 7, 3, 0, 1), 30), ((7, 7, 4, 2, 2), 30), ((14, 8, 4, 0, 2), 30), ((12, 9, 3, 0, 1), 840)]
    {
        let model = parse(&design(m, n, c, least, most));
        assert_eq!(run_to_end(&model, Options::default()).solutions.len(), expected);
    }
    assert!(check_solutions(&golfers(3, 3, 4), 0) > 0);
    assert!(check_solutions(&golfers(3, 2, 4), 0) > 0);
}

#[test]
fn counting_keeps_the_solutions_of_all_small_designs() {
    let mut outcomes = [0; 2];
    for (n, c) in (3..=6).flat_map(|n| (1..n).map(move |c| (n, c))) {
        for (least, most) in (0..c).flat_map(|most| (0..=most).map(move |least| (least, most))) {
            // With nothing but distinctness to obey, there are too many families to list.
            let largest = if (n, c, most) == (6, 3, 2) || (n, c) == (6, 2) || (n, most) == (6, 3) { 4 } else { 11 };
            for m in 3..=largest {
                let solutions = check_solutions(&design(m, n, c, least, most), outcomes[0] + outcomes[1]);
                outcomes[usize::from(solutions > 0)] += 1;
                if solutions == 0 {
                    break;
                }
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
}

/// Up to two systems on few sets, each often a step away from being one.
pub fn near_miss(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (n, m) = [(3, 4), (4, 3), (4, 4), (4, 6), (5, 3), (5, 4)][random.usize(..6)];
    let (mut writer, size) = (Writer::new(n), random.i64(1..n).max(random.i64(1..=2)));
    let mut sets: Vec<_> = (0..m).map(|_| writer.random_set(&mut random, size)).collect();
    writer.faults = Some((random.fork(), [u32::MAX, 40, 8][random.usize(..3)]));
    for round in 0..random.usize(1..=2) {
        let most = (size - random.i64(1..=2) + i64::from(m > 4 && round > 0)).max(0);
        let least = if random.u8(..3) == 0 { random.i64(0..=most) } else { 0 };
        let spelling = Spelling::ALL[random.usize(..Spelling::ALL.len())];
        writer.system(&sets[round..], least, most, spelling);
    }
    if random.u8(..4) == 0 {
        let degree = m * size / n;
        writer.degrees(&sets, degree - random.i64(0..=1), degree + random.i64(0..=1));
    }
    if random.u8(..4) == 0 {
        random.shuffle(&mut sets);
    }
    if m > 4 || random.u8(..4) > 0 {
        writer.chain(&sets, ["set_lt", "set_le", "set_gt", "lenlex_length_lex_le"][random.usize(..4)]);
    }
    writer.finish()
}

#[test]
fn near_misses_keep_their_solutions() {
    let (mut solvable, mut recognised) = (0, 0);
    for seed in seeds(1500) {
        let text = near_miss(seed);
        let is_solvable = check_solutions(&text, seed) > 0;
        solvable += usize::from(is_solvable);
        recognised += usize::from(is_solvable && !systems(&text).is_empty());
    }
    assert!(recognised > 200 && solvable > recognised + 50, "{recognised} of {solvable}");
}

#[test]
fn equalities_that_fix_sets_keep_the_solutions() {
    let declarations = "var set of 1..3: a :: output_var; var set of 1..3: b :: output_var;";
    for (constraints, expected) in [
        ("constraint set_eq(a, {1, 3}); constraint set_subset(b, a);", 4),
        ("constraint set_eq({2}, a); constraint set_eq(b, {3}); constraint set_lt(a, b);", 1),
        ("constraint set_eq(a, {2}); constraint set_eq(b, {3}); constraint set_lt(b, a);", 0),
        ("constraint set_eq(a, {2}); constraint set_eq(a, {3});", 0),
        ("constraint set_eq(a, {3, 4});", 0),
    ] {
        assert_eq!(
            check_solutions(&format!("{declarations} {constraints} solve satisfy;"), 0),
            expected,
            "{constraints}"
        );
    }
}
