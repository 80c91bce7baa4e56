//! Enumerations that list the candidates for a row, or check several solutions together, against plain means.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::{declare, list, runs};
use crate::model::{Assignment, Checker, Constraint, Lexleader, Model};
use crate::presolve::Request;
use crate::tests::{Assignments, parse, presolve, unpresolved_solutions};

/// Sets of one or two sizes, which overlap within limits.
fn family(random: &mut fastrand::Rng) -> String {
    let (count, top) = (random.usize(3..6), random.i64(4..7));
    let (size, slack) = (random.i64(2..top), random.i64(0..2));
    let mut text = declare(count, &format!("set of 1..{top}"));
    (0..count).for_each(|i| _ = write!(text, "var {}..{size}: n{i};", size - slack));
    (0..count).for_each(|i| _ = write!(text, "constraint set_card(x{i}, n{i});"));
    let least = random.i64(0..size);
    text + &format!(
        "constraint lenlex_set_system(x, {least}, {}); constraint lenlex_lexleader_sets(x, 1..{top});
        solve :: set_search(x, input_order, indomain_min, complete) satisfy;",
        least + random.i64(0..2)
    )
}

/// A matrix in which most pairs of rows compare in some way at a given number of places.
fn code(random: &mut fastrand::Rng) -> String {
    let (top, height, width) = (random.usize(2..4), random.usize(3..5), random.usize(3..5));
    let (test, relation) = (["ne", "le", "eq"][random.usize(..3)], ["eq", "le"][random.usize(..2)]);
    let (distance, sign) = (random.i64(1..width as i64), [1, -1][random.usize(..2)]);
    let (mut text, mut constraints) = (declare(height * width, &format!("1..{top}")), String::new());
    for (a, b) in (0..height).flat_map(|b| (0..b).map(move |a| (a, b))).filter(|_| random.u8(..10) > 0) {
        for j in 0..width {
            let (flag, upper, lower) = (format!("{a}_{b}_{j}"), a * width + j, b * width + j);
            _ = write!(text, "var bool: b{flag}; var 0..1: i{flag};");
            _ = write!(constraints, "constraint int_{test}_reif(x{upper}, x{lower}, b{flag});");
            _ = write!(constraints, "constraint bool2int(b{flag}, i{flag});");
        }
        let (weights, flags) = (list(vec![sign; width]), list((0..width).map(|j| format!("i{a}_{b}_{j}"))));
        _ = write!(constraints, "constraint int_lin_{relation}({weights}, {flags}, {});", sign * distance);
    }
    let cycle = list((1..=top).map(|value| value % top + 1));
    let kinds =
        [("", String::new()), ("_values", format!(", 1..{top}")), ("_column_values", format!(", {top}, 1, {cycle}"))];
    let (ending, extra) = &kinds[random.usize(..3)];
    format!(
        "{text} {constraints} constraint lenlex_lexleader_matrix{ending}(x, {width}, 0, {}{extra});
        solve :: int_search(x, input_order, indomain_min, complete) satisfy;",
        height - random.usize(..2)
    )
}

fn has_row_sums(model: &Model) -> bool {
    let presolved = presolve(model, Request::EVERY_SOLUTION);
    presolved.model.constraints.iter().any(|constraint| match constraint {
        Constraint::Lexleader(leader) => match &**leader {
            Lexleader::Matrix(matrix) => matrix.sums.is_some(),
            Lexleader::Sets { sums, .. } => sums.is_some(),
            _ => false,
        },
        _ => false,
    })
}

#[test]
fn listing_the_candidates_for_each_row_loses_no_class() {
    let (mut random, mut listed) = (fastrand::Rng::with_seed(8), 0);
    for text in [family, code].repeat(60).into_iter().map(|model| model(&mut random)) {
        let model = parse(&text);
        let expected: FxHashSet<Assignment> = unpresolved_solutions(&model).into_iter().collect();
        listed += usize::from(has_row_sums(&model) && !expected.is_empty());
        for run in runs(&model) {
            assert_eq!(run.solutions.len(), expected.len(), "{text}");
            assert!(run.solutions.iter().all(|values| expected.contains(values)), "{text}");
        }
    }
    assert!(listed > 40, "only {listed} models had both sums and solutions");
}

#[test]
fn a_check_of_what_has_changed_agrees_with_a_whole_one() {
    let (mut random, mut verdicts) = (fastrand::Rng::with_seed(9), [0, 0]);
    for count in [6, 9, 11].repeat(4) {
        let generators = list(super::orbits::random_generators(count, &mut random).concat());
        let model = parse(&format!(
            "{} var bool: b; var set of 1..2: s; constraint lenlex_lexleader_group(x, 0, {generators});
            constraint int_le_reif(x1, x2, b); constraint set_in_reif(1, s, b);",
            declare(count, "0..1")
        ));
        let all = Assignments::of(&model);
        let mut all: Vec<Assignment> = (0..all.count).map(|number| all.get(number)).collect();
        all.sort_by(|a, b| a.ints.cmp(&b.ints));
        let mut checker = Checker::new(&model);
        for mut values in all {
            if random.u8(..) == 0 {
                values.ints[0] = -1;
            }
            // A violation makes it start afresh, so most are left out.
            let is_valid = model.check(&values).is_ok();
            if is_valid || random.u8(..16) == 0 {
                assert_eq!(checker.check(&values).is_ok(), is_valid, "{values:?} under {generators}");
                verdicts[usize::from(is_valid)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
}
