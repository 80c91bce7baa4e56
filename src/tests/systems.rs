//! The propagators for set systems, and the thesis's examples of them.

use super::exhaustive::{Consistency, Setting, check_with};
use super::parse;
use super::random_models::{check_against, in_turn, seeds};
use crate::lower::{Lowered, lower};
use crate::model::{Constraint, Model, SetDomain};
use crate::sets::Bits;

/// Variables `s0`, `s1`, ... over `universe`, of the sizes given. `-` leaves a size open.
fn sets(universe: &str, sizes: &str) -> String {
    let declare = |(i, size): (usize, &str)| {
        let sized = if size == "-" { String::new() } else { format!("constraint set_card(s{i}, {size});") };
        format!("var set of {universe}: s{i} :: output_var; {sized}")
    };
    sizes.split(' ').enumerate().map(declare).collect()
}

fn system(members: &str, least: u32, most: u32) -> String {
    format!("constraint lenlex_set_system([{members}], {least}, {most});")
}

fn check(text: &str, consistency: Consistency, domains: &[SetDomain], widths: &[i64]) {
    for (&set_domain, &width) in domains.iter().flat_map(|domain| widths.iter().map(move |width| (domain, width))) {
        check_with(text, consistency, Setting { set_domain, width, ..Setting::default() });
    }
}

#[test]
fn disjointness_is_consistent_on_subset_bounds() {
    check(
        &(sets("{0, 63, 64}", "- - -") + &system("s0, s1, s2", 0, 0)),
        Consistency::Domain,
        &[SetDomain::Auto],
        &[0, 128, 300],
    );
    for sizes in ["1 1 2", "1 - 2", "2 2 1"] {
        check(
            &(sets("{0, 63, 64, 100}", sizes) + &system("s0, s1, s2", 0, 0)),
            Consistency::Checking,
            &[SetDomain::Auto],
            &[0, 200],
        );
    }
}

#[test]
fn pairwise_limits_hold_and_are_explained() {
    let settings = [(SetDomain::Hybrid, 0), (SetDomain::Auto, 0), (SetDomain::LengthLex, 0), (SetDomain::Auto, 300)];
    for (turn, (least, most)) in [(0, 1), (1, 1), (1, 2), (2, 9)].into_iter().enumerate() {
        let text = sets("{0, 63, 64}", "- - -") + &system("s0, s1, s2", least, most);
        check(&text, Consistency::Checking, &[SetDomain::Bounds], &[0]);
        for (sizes, settings) in [("2 2 2", &settings[..]), ("3 2 -", in_turn(turn, &settings))] {
            let text = sets("{0, 63, 64, 100}", sizes) + &system("s0, s1, s2", least, most);
            for &(set_domain, width) in settings {
                check(&text, Consistency::Checking, &[set_domain], &[width]);
            }
        }
    }
}

#[test]
fn repeated_and_constant_members_keep_their_meaning() {
    for members in ["s0, s1, s0", "s0, {1, 9}, {2, 9}, s1", "{1}, {1, 2}, {3}", "s0", ""] {
        check(&(sets("1..3", "- 2") + &system(members, 0, 1)), Consistency::Checking, &[SetDomain::Auto], &[0]);
    }
}

#[test]
fn the_nested_search_is_consistent_against_fixed_neighbours() {
    for (neighbours, least, most) in [
        ("{1, 2, 3}, {1, 4, 5}, {2, 4, 6}", 0, 1),
        ("{1, 2, 3}, {1, 4, 5}", 1, 1),
        ("{1, 2, 3, 4}, {3, 4, 5, 6}, {1, 2, 5, 6}", 0, 2),
        ("{1, 2, 3, 4}, {3, 4, 5, 6}, {2, 3, 5, 7}", 2, 4),
    ] {
        let text = sets("1..7", "3") + &system(&format!("{neighbours}, s0"), least, most);
        check(&text, Consistency::Domain, &[SetDomain::Card, SetDomain::Hybrid], &[0]);
        check(&text, Consistency::LengthLex, &[SetDomain::LengthLex, SetDomain::Hybrid], &[0]);
    }
}

#[test]
fn the_checker_and_rule_1_are_sound() {
    let week = system("s0, s1, s2", 0, 0) + &system("{1, 2, 3}, {3, 4}, {4, 5}, s0, s1, s2", 0, 1);
    check(&(sets("1..5", "2 2 1") + &week), Consistency::Checking, &[SetDomain::Card], &[0]);
    let chain = "constraint set_lt(s0, s1); constraint set_lt(s1, s2);";
    for (universe, sizes, most) in [("1..5", "1 1 1", 0), ("1..6", "2 2 2", 0), ("1..5", "2 2 2", 1)] {
        let text = sets(universe, sizes) + &system("s0, s1, s2", 0, most) + chain;
        check(&text, Consistency::Checking, &[SetDomain::Auto, SetDomain::Hybrid], &[0]);
    }
}

fn ordered(mut model: Model) -> Model {
    for constraint in &mut model.constraints {
        if let Constraint::SetSystem { is_ordered, .. } = constraint {
            *is_ordered = true;
        }
    }
    model
}

#[test]
fn example_34_limits_the_second_least_element() {
    let text = sets("1..9", "3 3 3") + &system("s0, s1, s2", 0, 0) + "constraint set_subset({1, 7}, s0);";
    let Lowered { engine, map, .. } = lower(&ordered(parse(&text)), SetDomain::Hybrid).unwrap();
    let upper: Bits<1> = engine.domains.interval(map.sets[1].0).upper;
    assert_eq!(upper.first().map(|index| index + 1), Some(3));
}

#[test]
fn example_45_prunes_an_element_that_no_pair_would() {
    let text = sets("1..5", "3") + &system("{2, 3}, {2, 4}, {2, 5}, s0", 0, 1);
    let Lowered { engine, map, .. } = lower(&parse(&text), SetDomain::Card).unwrap();
    assert!(engine.domains.lattice::<1>(map.sets[0].0).possible.iter().eq([0, 2, 3, 4]));
}

#[test]
fn the_checker_refutes_a_week_that_each_group_allows() {
    // 1, 2, 3 and 4 have all met, so three disjoint pairs cannot place them.
    let text = sets("1..6", "2 2 2") + &system("s0, s1, s2", 0, 0) + &system("{1, 2, 3, 4}, s0, s1, s2", 0, 1);
    assert!(lower(&parse(&text), SetDomain::Card).is_err());
}

#[test]
fn schedules_have_the_solutions_of_their_pairs() {
    for seed in seeds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (n, weeks, most) = (random.usize(6..=7), random.usize(2..=3), random.u32(1..=1 + u32::from(seed % 4 == 0)));
        let names = |range: std::ops::Range<usize>| range.map(|i| format!("s{i}")).collect::<Vec<_>>().join(",");
        let mut text = sets(&format!("1..{n}"), &vec!["2"; 3 * weeks].join(" "))
            + "constraint set_eq(s0, 1..2); constraint set_eq(s1, 3..4);";
        for first in (0..3 * weeks).step_by(3) {
            text += &system(&names(first..first + 3), 0, 0);
            text += &format!(
                "constraint set_lt(s{first}, s{}); constraint set_lt(s{}, s{});",
                first + 1,
                first + 1,
                first + 2
            );
            text +=
                &format!("constraint set_in({}, s{}); constraint set_in(1, s{first});", random.usize(3..=n), first + 2);
        }
        text += &system(&names(0..3 * weeks), 0, most);
        let model = parse(&text);
        let mut pairs = Model { constraints: Vec::new(), ..model.clone() };
        for constraint in &model.constraints {
            let Constraint::SetSystem { sets, least, most, .. } = constraint else {
                pairs.constraints.push(constraint.clone());
                continue;
            };
            for (i, j) in (0..sets.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
                let size = crate::model::Count::Within(*least, *most);
                pairs.constraints.push(Constraint::Overlap { left: sets[i].clone(), right: sets[j].clone(), size });
            }
        }
        check_against(&text, &model, &super::unpresolved_solutions(&pairs), seed, false);
    }
}

#[test]
fn elements_are_ordered_by_the_first_set_that_separates_them() {
    let order =
        |members: &str, chain: &str| format!("constraint lenlex_value_precede_chain_set([{chain}], [{members}]);");
    for chain in ["63, 64", "64, 63"] {
        let text = sets("63..64", "- - - -") + &order("s0, s1, s2, s3", chain);
        check(&text, Consistency::Domain, &[SetDomain::Auto], &[0, 200]);
    }
    for (members, chain) in [("s0, s1", "0, 1, 64, 65"), ("s0, {1, 7}, s1, s0", "65, 0, 1, 7, 9"), ("", "0, 0, 1")] {
        let text = sets("{0, 1, 64, 65}", "- -") + &order(members, chain);
        check(&text, Consistency::Checking, &[SetDomain::Auto], &[0, 66]);
    }
}
