//! The length-lex propagators on all small intervals, and the thesis's examples that need a solver.

use super::exhaustive::{Consistency, Setting, check_with};
use super::propagators::counted;
use super::{parse, run};
use crate::lower::lower;
use crate::model::SetDomain;
use crate::presolve::{Request, presolve};
use crate::sets::{Bits, Interval};
use crate::solver::Options;

fn check_intervals(text: &str) {
    for set_domain in [SetDomain::LengthLex, SetDomain::Hybrid] {
        check_with(text, Consistency::LengthLex, Setting { set_domain, width: 0 });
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
    let nodes = |set_domain, annotation| {
        let model = parse(&at_most_one_from(&["1..3", "4..6"], annotation));
        let run = run(&model, Options { set_domain, ..Options::default() }, 1);
        assert!(run.is_complete && run.solutions.is_empty());
        run.counters.nodes
    };
    for set_domain in [SetDomain::Auto, SetDomain::LengthLex, SetDomain::Hybrid] {
        assert_eq!(nodes(set_domain, ""), 0, "{set_domain:?}");
    }
    assert!(nodes(SetDomain::Bounds, "") > 0 && nodes(SetDomain::Card, "") > 0);
    assert_eq!(nodes(SetDomain::Bounds, r#":: set_domain("length-lex")"#), 0);
    assert!(nodes(SetDomain::Hybrid, r#":: set_domain("card")"#) > 0);
}

#[test]
fn example_14_first_moves_the_lower_bound() {
    let model = parse(&at_most_one_from(&["1..3"], ""));
    let lowered = lower(&presolve(&model, Request::EVERY_SOLUTION).model, SetDomain::LengthLex).unwrap();
    let interval = lowered.engine.domains.interval::<1>(lowered.map.sets[0].0);
    assert_eq!(interval, Interval { lower: Bits::from_iter([0, 3, 4]), upper: Bits::from_iter([3, 4, 5]) });
}
