//! The global constraints on graphs, on all small domains and in whole runs.

use fastrand::Rng;

use super::exhaustive::Consistency::{Checking, Domain};
use super::exhaustive::check;
use super::random_models::{check_against, seeds};
use super::{brute_force, parse};
use crate::lower::lower;
use crate::model::SetDomain;

/// The edges are 1-2, 2-3, 3-1 and 3-4. `T` and `F` stand for the Booleans.
#[test]
fn the_evaluator_gives_each_its_meaning() {
    let cases = [
        ("connected", "[T,T,T,F], [T,T,T,F], [], F", true),
        ("connected", "[T,T,F,T], [T,F,F,F], [], F", false),
        ("connected", "[F,F,F,F], [F,F,F,F], [], F", false),
        ("connected", "[T,F,F,F], [T,F,F,F], [], F", false),
        ("connected", "[T,T,T,F], [T,T,F,F], [2], F", true),
        ("connected", "[T,T,T,F], [T,T,F,F], [2], T", false),
        ("connected", "[T,T,T,F], [T,T,F,F], [4], F", false),
        ("tree", "[T,T,T,T], [F,T,T,T], [2], T", true),
        ("tree", "[T,T,T,F], [T,T,T,F], [], F", false),
        ("path", "[T,T,T,T], [T,T,F,T], [1, 4], T", true),
        ("path", "[T,T,T,T], [T,T,F,T], [4, 1], F", true),
        ("path", "[T,T,T,T], [T,T,F,T], [1, 3], F", false),
        ("path", "[T,T,T,T], [F,T,T,T], [2, 4], F", false),
        ("path", "[F,T,F,F], [F,F,F,F], [2, 2], T", true),
        ("dag", "[F,T,T,T], [T,T,F,T]", true),
        ("dag", "[T,F,T,T], [T,F,F,F]", false),
        ("dag", "[T,T,T,T], [T,T,T,F]", false),
        ("flow_cost", "[2,0,0,-2], [1,1,5,2], [2,2,0,2], 9", true),
        ("flow_cost", "[2,0,0,-2], [1,1,5,2], [2,2,0,2], 7", false),
        ("flow_cost", "[2,0,0,-2], [1,1,5,2], [2,2,1,2], 99", false),
    ];
    for (name, arguments, holds) in cases {
        let arguments = arguments.replace('T', "true").replace('F', "false");
        let text = format!("constraint lenlex_{name}([1, 2, 3, 3], [2, 3, 1, 4], {arguments});");
        assert_eq!(brute_force(&parse(&text)).len(), usize::from(holds), "{text}");
        check(&text, Checking);
    }
}

#[test]
fn reachability_and_acyclicity_are_domain_consistent() {
    let flags: String = ('a'..='h').map(|name| format!("var bool: {name};")).collect();
    let calls = [
        "connected([1, 1, 2, 3, 3], [2, 3, 3, 2, 4], [true, a, b, c], [d, e, f, g, h], [1], true)",
        "connected([1, 1, 2, 3, 2], [2, 3, 3, 4, 4], [true, a, b, c], [d, e, f, g, h], [], false)",
        "dag([1, 2, 3, 3, 4, 2], [2, 3, 1, 4, 1, 1], [true, true, a, b], [c, d, e, f, g, h])",
    ];
    calls.into_iter().for_each(|call| check(&format!("{flags} constraint lenlex_{call};"), Domain));
}

#[test]
fn a_cheapest_flow_refutes_what_the_equations_miss() {
    let flows: String = ('a'..='d').map(|name| format!("var 0..4: {name};")).collect();
    let call = "lenlex_flow_cost([1, 1, 2, 3], [2, 3, 4, 4], [4, 0, 0, -4], [1, 1, 1, 1], [a, b, c, d], 7)";
    let is_refuted = |suffix| lower(&parse(&format!("{flows} constraint {call}{suffix};")), SetDomain::Auto).is_err();
    assert!(is_refuted("") && !is_refuted(" :: value_propagation"));
}

/// A call with loops, parallel edges, constants and repeated variables, on at most `room` variables.
fn random_model(seed: u64, room: usize) -> String {
    let (mut random, mut text, mut count) = (Rng::with_seed(seed), String::new(), 0);
    let (node_count, edge_count) = (random.usize(1..=room / 2 + 1), random.usize(..=room));
    let (kind, is_directed) = (seed % 5, random.bool());
    let mut terms = |length: usize, domain: &str, constant: &dyn Fn(&mut Rng) -> String| {
        let first = count;
        let term = |_| match random.u32(..8) {
            0 if count > first => format!("v{}", random.usize(first..count)),
            2.. if count < room && !domain.is_empty() => {
                text += &format!("var {domain}: v{count} :: output_var;");
                count += 1;
                format!("v{}", count - 1)
            }
            _ => constant(&mut random),
        };
        (0..length).map(term).collect::<Vec<_>>().join(", ")
    };
    let node = |random: &mut Rng| random.usize(1..=node_count).to_string();
    let ends = format!("[{}], [{}]", terms(edge_count, "", &node), terms(edge_count, "", &node));
    let call = if kind == 4 {
        let number = |low: i64, high: i64| move |random: &mut Rng| random.i64(low..=high).to_string();
        let (cost, weights) = (terms(1, "-1..2", &number(0, 6)), terms(edge_count, "", &number(-2, 3)));
        let balances = ["1", "-1"].iter().cycle().take(node_count / 2 * 2).chain(&["0"]).take(node_count);
        let (balances, flows) =
            (balances.copied().collect::<Vec<_>>().join(", "), terms(edge_count, "0..2", &number(0, 1)));
        format!("flow_cost({ends}, [{balances}], [{weights}], [{flows}], {cost})")
    } else {
        let (name, terminal_count) = [("connected", 1), ("tree", 1), ("path", 2), ("dag", 0)][kind as usize];
        let is_rootless = terminal_count == 1 && !is_directed && !seed.is_multiple_of(3);
        let terminals = terms(
            if is_rootless { 0 } else { terminal_count },
            if seed.is_multiple_of(2) { "1..3" } else { "" },
            &node,
        );
        let edges = terms(edge_count, "bool", &|random| (random.u32(..4) == 0).to_string());
        let nodes = terms(node_count, "bool", &|_| "true".into());
        let rest = if kind == 3 { String::new() } else { format!(", [{terminals}], {is_directed}") };
        format!("{name}({ends}, [{nodes}], [{edges}]{rest})")
    };
    format!("{text} constraint lenlex_{call};")
}

#[test]
fn random_calls_are_sound_on_all_sub_domains() {
    seeds(600).for_each(|seed| check(&random_model(seed, if seed % 5 == 4 { 4 } else { 6 }), Checking));
}

#[test]
fn whole_runs_find_the_solutions_and_the_optima() {
    for seed in seeds(250) {
        let mut text = random_model(seed, if seed % 5 == 4 { 7 } else { 11 });
        let flags: Vec<&str> =
            text.split(';').filter_map(|item| item.strip_prefix("var bool: ")?.split(' ').next()).collect();
        if seed % 4 > 0 {
            let weights: Vec<i64> =
                (0..flags.len() as i64).map(|place| (seed as i64 / 20 * place + 1) % 5 - 1).collect();
            let sum = format!("constraint bool_lin_eq({weights:?}, [{}], cost);", flags.join(", "));
            text = format!("var -3..12: cost; {text} {sum} solve minimize cost;");
        }
        let model = parse(&text);
        check_against(&text, &model, &brute_force(&model), seed, false);
    }
}
