//! The length-lex propagators on all small intervals, and the thesis's examples that need a solver.

use super::exhaustive::{Consistency, Setting, check_with};
use super::propagators::counted;
use super::{parse, run};
use crate::lower::{Lowered, lower};
use crate::model::SetDomain;
use crate::presolve::Request;
use crate::sets::{Bits, Interval, Side};
use crate::solver::Options;
use crate::tests::presolve;

fn check_intervals(text: &str) {
    for set_domain in [SetDomain::LengthLex, SetDomain::Hybrid] {
        check_with(text, Consistency::LengthLex, Setting { set_domain, width: 0, ..Setting::default() });
    }
}

#[test]
fn binary_overlaps_are_bound_consistent() {
    for count in ["0..0", "0..1", "1..1", "2..4"] {
        check_intervals(&counted("1..3", "set_intersect", count, &[]));
        check_intervals(&counted("1..5", "set_intersect", count, &["2..2", "3..3"]));
    }
}

#[test]
fn unary_overlaps_are_bound_consistent() {
    for count in ["0..0", "0..1", "2..2", "2..5"] {
        check_intervals(&format!(
            "var set of 1..5: s; var set of 1..5: u; var {count}: k;
            constraint set_intersect(s, {{1, 3, 4}}, u); constraint set_card(u, k);"
        ));
    }
}

#[test]
fn order_is_bound_consistent() {
    for name in ["set_le", "set_lt"] {
        check_intervals(&format!(
            "var set of 1..5: s; var set of 1..5: t;
            constraint set_card(s, 2); constraint set_card(t, 2); constraint {name}(s, t);"
        ));
    }
}

/// Sets `s` and `t` whose sizes are variables.
fn sized_pair(universe: &str, sizes: [&str; 2]) -> String {
    let declare = |(name, sizes)| {
        format!("var set of {universe}: {name}; var {sizes}: size_{name}; constraint set_card({name}, size_{name});")
    };
    ["s", "t"].into_iter().zip(sizes).map(declare).collect()
}

const ORDERS: [&str; 2] = ["lenlex_length_lex_le", "lenlex_length_lex_lt"];

#[test]
fn order_between_open_sizes_is_bound_consistent() {
    for name in ORDERS {
        check_intervals(&format!("var set of 1..4: s; var set of 1..4: t; constraint {name}(s, t);"));
        check_intervals(&format!("var set of 1..4: s; constraint {name}({{2, 3}}, s);"));
    }
}

#[test]
fn order_on_sizes_is_sound_and_explained() {
    for name in ORDERS {
        for (sizes, width) in [(["0..3", "0..3"], 0), (["1..2", "0..2"], 300), (["2..2", "2..2"], 128)] {
            for constraint in [format!("{name}(s, t)"), format!("{name}_reif(s, t, r)")] {
                let text = sized_pair("{0, 63, 64}", sizes) + &format!("var bool: r; constraint {constraint};");
                check_with(
                    &text,
                    Consistency::Checking,
                    Setting { set_domain: SetDomain::Auto, width, ..Setting::default() },
                );
            }
        }
        for constant in ["{}", "{2, 4}", "{1, 4}", "{2, 3}", "{2, 9}", "{1, 3, 9}", "3..900000000000"] {
            for arguments in [format!("s, {constant}"), format!("{constant}, s")] {
                for (suffix, flag) in [("", ""), ("_reif", ", r")] {
                    let text = format!(
                        "var set of {{2, 4, 5}}: s; var bool: r; constraint {name}{suffix}({arguments}{flag});"
                    );
                    for set_domain in [SetDomain::Bounds, SetDomain::Hybrid] {
                        check_with(
                            &text,
                            Consistency::Checking,
                            Setting { set_domain, width: 0, ..Setting::default() },
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn a_lost_tie_makes_the_first_set_smaller() {
    let text = sized_pair("1..4", ["1..3", "0..3"])
        + "constraint set_subset(s, 2..4); constraint set_in(1, t); constraint lenlex_length_lex_le(s, t);";
    let Lowered { engine, map, .. } = lower(&parse(&text), SetDomain::Auto).unwrap();
    assert_eq!((map.ints[0].ub(&engine.domains), map.ints[1].lb(&engine.domains)), (2, 2));
}

#[test]
fn order_between_equal_sizes_is_one_propagator() {
    let counts = |constraint| {
        let engine = lower(&parse(&(sized_pair("1..5", ["2..2"; 2]) + constraint)), SetDomain::Auto).unwrap().engine;
        (engine.domains.boolean_count(), engine.propagator_count())
    };
    let (literals, propagators) = counts("");
    assert_eq!(counts("constraint lenlex_length_lex_lt(s, t);"), (literals, propagators + 1));
}

#[test]
fn ordered_overlaps_are_bound_consistent() {
    for (name, count) in ORDERS.into_iter().flat_map(|name| ["0..0", "0..1", "1..1", "2..4"].map(|count| (name, count)))
    {
        let order = format!("constraint {name}(s, t);");
        check_intervals(&(counted("1..3", "set_intersect", count, &[]) + &order));
        check_intervals(&(counted("1..5", "set_intersect", count, &["2..2", "2..2"]) + &order));
    }
}

#[test]
fn ordered_overlaps_are_sound_within_subset_bounds() {
    for (count, width) in [("0..0", 0), ("0..1", 128), ("1..1", 0), ("1..3", 0)] {
        let text =
            counted("{0, 1, 63, 64, 100}", "set_intersect", count, &["2..2", "2..2"]) + "constraint set_lt(s, t);";
        check_with(
            &text,
            Consistency::Checking,
            Setting { set_domain: SetDomain::Hybrid, width, ..Setting::default() },
        );
    }
}

/// The intervals of two 3-sets within `1..=n` at the root, in the thesis's notation.
fn intervals(n: usize, constraints: &str) -> [[Vec<usize>; 2]; 2] {
    let text = sized_pair(&format!("1..{n}"), ["3..3"; 2]) + constraints;
    let Lowered { engine, map, .. } = lower(&parse(&text), SetDomain::LengthLex).unwrap();
    let bound = |set, side| engine.domains.interval::<1>(set).bound(side).iter().map(|index| index + 1).collect();
    [0, 1].map(|index| Side::BOTH.map(|side| bound(map.sets[index].0, side)))
}

const DISJOINT: &str = "constraint lenlex_set_system([s, t], 0, 0);";
const ORDERED: &str = "constraint lenlex_length_lex_le(s, t);";

#[test]
fn examples_28_and_29_prune_only_in_combination() {
    for alone in [DISJOINT, ORDERED] {
        assert_eq!(intervals(7, alone), [[[1, 2, 3], [5, 6, 7]]; 2]);
    }
    let combined = [[[1, 2, 3], [2, 6, 7]], [[2, 3, 4], [5, 6, 7]]];
    assert_eq!(intervals(7, &format!("{DISJOINT}{ORDERED}")), combined);
    assert_eq!(intervals(7, &format!("{ORDERED}{DISJOINT}")), combined);
    assert_eq!(intervals(7, &format!("{ORDERED}{DISJOINT} constraint set_subset(t, 2..7);")), combined);
}

#[test]
fn example_30_takes_care_in_the_shared_slice() {
    let within = |set, lower, upper| {
        format!("constraint lenlex_length_lex_le({lower}, {set}); constraint lenlex_length_lex_le({set}, {upper});")
    };
    let pair =
        |s_lower| within("s", s_lower, "{4, 5, 9}") + &within("t", "{2, 3, 4}", "{4, 7, 9}") + ORDERED + DISJOINT;
    assert_eq!(intervals(9, &pair("{1, 6, 7}")), [[[1, 6, 7], [3, 8, 9]], [[2, 3, 4], [4, 7, 9]]]);
    // Example 32: with no slice below the shared one, `t` cannot start with 2.
    assert_eq!(intervals(9, &pair("{2, 3, 4}")), [[[2, 3, 5], [3, 8, 9]], [[3, 4, 5], [4, 7, 9]]]);
}

/// A 3-subset of 1..6 with at most one element from each of the given sets.
fn at_most_one_from(parts: &[&str], annotation: &str) -> String {
    let mut text = format!("var set of 1..6: x {annotation}; constraint set_card(x, 3);");
    for (i, part) in parts.iter().enumerate() {
        text += &format!("var set of 1..6: both{i}; var 0..1: k{i};");
        text += &format!("constraint set_intersect(x, {part}, both{i}); constraint set_card(both{i}, k{i});");
    }
    text
}

#[test]
fn example_14_fails_with_no_search() {
    let model = parse(&at_most_one_from(&["1..3", "4..6"], ""));
    for set_domain in [SetDomain::Auto, SetDomain::LengthLex, SetDomain::Hybrid] {
        let run = run(&model, Options { set_domain, ..Options::default() }, 1);
        assert!(run.is_complete && run.solutions.is_empty());
        assert_eq!(run.counters.nodes, 0, "{set_domain:?}");
    }
}

/// Presolve would make a system of the three sets, which any domain refutes.
#[test]
fn example_14_as_two_constraints_needs_an_interval() {
    let is_refuted = |set_domain, annotation| {
        let limits = ["1..3", "4..6"].map(|part| format!("constraint lenlex_set_system([x, {part}], 0, 1);"));
        lower(&parse(&(at_most_one_from(&[], annotation) + &limits.concat())), set_domain).is_err()
    };
    for set_domain in [SetDomain::Auto, SetDomain::LengthLex, SetDomain::Hybrid] {
        assert!(is_refuted(set_domain, ""), "{set_domain:?}");
    }
    assert!(!is_refuted(SetDomain::Bounds, "") && !is_refuted(SetDomain::Card, ""));
    assert!(is_refuted(SetDomain::Bounds, r#":: set_domain("length-lex")"#));
    assert!(!is_refuted(SetDomain::Hybrid, r#":: set_domain("card")"#));
}

#[test]
fn example_14_first_moves_the_lower_bound() {
    let model = parse(&at_most_one_from(&["1..3"], ""));
    let lowered = lower(&presolve(&model, Request::EVERY_SOLUTION).model, SetDomain::LengthLex).unwrap();
    let interval = lowered.engine.domains.interval::<1>(lowered.map.sets[0].0);
    assert_eq!(interval, Interval { lower: Bits::from_iter([0, 3, 4]), upper: Bits::from_iter([3, 4, 5]) });
}
