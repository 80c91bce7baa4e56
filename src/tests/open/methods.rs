//! What each method prunes: on all small domains, in the paper's examples, and on wide universes.

use super::boxes::subsets;
use super::{Root, listed};
use crate::engine::SetWord;
use crate::sets::Side;
use crate::solver::Options;
use crate::tests::exhaustive::{Consistency, check};
use crate::tests::{parse, run_to_end};

const INTERVAL_METHODS: [&str; 3] = ["partition", "relaxed", "cost"];

/// Integers `x0`, `x1` and so on with these domains, as the array `x`.
fn integers(domains: &[&str]) -> String {
    let declarations: String = domains.iter().zip(0..).map(|(domain, i)| format!("var {domain}: x{i}; ")).collect();
    let names = listed((0..domains.len()).map(|i| format!("x{i}")));
    format!("{declarations} array [1..{}] of var int: x = [{names}];", domains.len())
}

/// The sets `scopes` over the indices of `x`, and `lenlex_open_` followed by `call`.
fn model(domains: &[&str], scopes: &[&str], call: &str, method: &str) -> String {
    let sets: String = scopes.iter().map(|name| format!("var set of 1..{}: {name}; ", domains.len())).collect();
    format!("{} {sets} constraint lenlex_open_{call} :: open_method(\"{method}\");", integers(domains))
}

const ONE_SCOPE: [(&[&str], &str); 5] = [
    (&["1..3", "1..2", "2..3"], "all_different(s, x, 1)"),
    (&["1..2", "1..1", "1..2", "2..3"], "all_different(s, x, 1)"),
    (&["1..3", "1..2", "{1, 4}"], "global_cardinality(s, x, 1, [1, 2], [1, 0], [1, 1])"),
    (&["1..2", "1..2", "2..3", "1..1"], "global_cardinality(s, x, 1, [2, 1], [1, 1], [2, 1])"),
    (&["1..2", "2..3", "3..3", "1..2"], "global_cardinality(s, x, 1, [1, 2, 3], [0, 2, 0], [0, 3, 1])"),
];

const TWO_SCOPES: [(&[&str], &str); 2] = [
    (&["1..2", "1..2", "1..1"], "all_different_partition([s, t], x, 1)"),
    (&["1..2", "2..3", "1..2"], "global_cardinality_partition([s, t], x, 1, [1, 2], [1, 0, 0, 0], [1, 1, 1, 2])"),
];

#[test]
fn the_flow_is_domain_consistent() {
    for (domains, call) in ONE_SCOPE {
        check(&model(domains, &["s"], call, "flow"), Consistency::Domain);
    }
    for (domains, call) in TWO_SCOPES {
        check(&model(domains, &["s", "t"], call, "flow"), Consistency::Domain);
    }
    let call = "all_different_partition([s, t, {2}], x, 1)";
    check(&model(&["1..3", "1..2", "1..2", "1..2", "2..2"], &["s", "t"], call, "flow"), Consistency::Domain);
    let call = "all_different_partition([s, t, u], x, 1)";
    check(&model(&["1..2", "1..1", "1..1", "1..2"], &["s", "t", "u"], call, "flow"), Consistency::Domain);
}

#[test]
fn the_flow_is_consistent_with_the_sizes() {
    // Two values leave no room for a hole.
    for (domains, call) in ONE_SCOPE.into_iter().filter(|case| case.0.len() == 4) {
        check(&(model(domains, &["s"], call, "flow") + "var 0..4: k; constraint set_card(s, k);"), Consistency::Bounds);
    }
    let sizes = "var 0..4: k; var 0..4: l; constraint set_card(s, k); constraint set_card(t, l);";
    for call in [
        "all_different_partition([s, t], x, 1)",
        "global_cardinality_partition([s, t], x, 1, [1, 2], [1, 0, 0, 0], [2, 1, 1, 2])",
    ] {
        check(&(model(&["1..2", "1..2", "2..3", "1..1"], &["s", "t"], call, "flow") + sizes), Consistency::Bounds);
    }
}

#[test]
fn the_partition_method_is_exact() {
    for (domains, call) in ONE_SCOPE {
        check(&model(domains, &["s"], call, "partition"), Consistency::Complete);
    }
    for (domains, call) in TWO_SCOPES {
        check(&model(domains, &["s", "t"], call, "partition"), Consistency::Complete);
    }
}

#[test]
fn the_other_methods_are_sound_and_explained() {
    for method in ["auto", "relaxed", "cost"] {
        for (domains, call) in ONE_SCOPE {
            check(&model(domains, &["s"], call, method), Consistency::CheckingIntervals);
        }
        for (domains, call) in TWO_SCOPES {
            check(&model(domains, &["s", "t"], call, method), Consistency::CheckingIntervals);
        }
    }
}

#[test]
fn the_cost_method_is_exact_under_one_bound() {
    let mut stronger = 0;
    for (domains, call) in ONE_SCOPE {
        for bound in subsets(domains.len()).into_iter().map(|set| listed(set.iter().map(|element| element + 1))) {
            for order in [format!("{{{bound}}}, s"), format!("s, {{{bound}}}")] {
                let [flow, exact, cost] = ["flow", "partition", "cost"].map(|method| {
                    let text =
                        format!("{} constraint lenlex_length_lex_le({order});", model(domains, &["s"], call, method));
                    let root = Root::unless_failed(&text)?;
                    let elements = [SetWord::possible, SetWord::undecided].map(|select| root.elements(0, select));
                    Some((elements, (0..domains.len()).map(|int| root.range(int)).collect::<Vec<_>>()))
                });
                assert_eq!(cost, exact, "{call} on {domains:?} with {order}");
                stronger += usize::from(cost != flow);
            }
        }
    }
    assert!(stronger > 0, "the costs were never put to the test");
}

#[test]
fn repeated_variables_and_foreign_elements_are_handled() {
    let declarations = "var 1..2: x; var 0..2: k; var set of {-1, 0, 1, 5}: s; var set of 0..1: t;";
    for method in ["flow", "partition", "relaxed", "cost"] {
        for call in [
            "all_different(s, [x, k, x], -1)",
            "global_cardinality(s, [k, x, k], -1, [2, 1, 2], [0, 1, 1], [1, 2, 5])",
            "all_different_partition([s, t], [x, k, 1], -1)",
            "all_different_partition([t, s, t], [x, k], 0)",
            "global_cardinality_partition([{0}, t], [x, k], 0, [1], [1, -4], [1, 0])",
        ] {
            let constraints = format!("constraint set_card(s, k); constraint lenlex_open_{call}");
            check(&format!("{declarations} {constraints} :: open_method(\"{method}\");"), Consistency::Checking);
        }
    }
}

/// Two variables have only a value that can be used once.
fn figure_1(method: &str) -> String {
    let call = "global_cardinality(s, x, 1, [1, 2, 3], [0, 0, 0], [1, 2, 2])";
    model(&["1..1", "1..1", "2..3", "2..3", "2..3"], &["s"], call, method)
}

#[test]
fn figure_1_loses_an_index_and_starts_at_1_3_4() {
    let root = Root::of(&(figure_1("flow") + "constraint set_in(1, s);"));
    assert_eq!(root.elements(0, SetWord::possible), [1, 3, 4, 5]);
    for method in INTERVAL_METHODS {
        let root = Root::of(&(figure_1(method) + "var 3..5: k; constraint set_card(s, k);"));
        assert_eq!(root.bound::<1>(0, Side::Lower), [1, 3, 4], "{method}");
        assert_eq!(root.bound::<1>(0, Side::Upper), [2, 3, 4, 5], "{method}");
    }
}

#[test]
fn figure_2_moves_each_lower_bound_to_a_matching() {
    let cases: [(&str, &[i64]); 3] = [("1..3", &[1, 2, 4]), ("{1, 3, 4}", &[1, 4, 5]), ("{1, 3, 4, 5}", &[2, 3, 4, 5])];
    for (bound, expected) in cases {
        let matching = model(&["1..1", "2..2", "1..1", "3..3", "4..4"], &["s"], "all_different(s, x, 1)", "partition");
        let root = Root::of(&format!("{matching} constraint lenlex_length_lex_le({bound}, s);"));
        assert_eq!(root.bound::<1>(0, Side::Lower), expected);
    }
}

/// `all_different` on a scope of three of `n` indices, between two sets. Each integer is its own
/// index, but for the first, which is `a`, and those `at`, which are `b`, `c` and so on.
fn wide(n: usize, at: &[usize], declarations: &str, [lower, upper]: [[usize; 3]; 2], method: &str) -> String {
    let item = |i: usize| match [1].iter().chain(at).position(|&place| place == i) {
        Some(place) => char::from(b'a' + place as u8).to_string(),
        None => i.to_string(),
    };
    format!(
        "{declarations} var set of 1..{n}: s :: output_var; constraint set_card(s, 3);
        constraint lenlex_length_lex_le({{{}}}, s); constraint lenlex_length_lex_le(s, {{{}}});
        constraint lenlex_open_all_different(s, [{}], 1) :: open_method(\"{method}\");",
        listed(lower),
        listed(upper),
        listed((1..=n).map(item))
    )
}

#[test]
fn intervals_prune_on_universes_of_several_words() {
    // The scope starts with 1, and goes on with `near` or the index after it. Both of those have the value 0.
    for (n, near) in [(100, 64), (200, 128), (300, 256)] {
        let declarations = "var {0, 1}: a :: output_var; var 0..0: b; var 0..0: c;";
        let text = |method| wide(n, &[near, near + 1], declarations, [[1, near, near + 1], [1, near + 1, n]], method);
        assert_eq!(Root::of(&text("flow")).range(0), [0, 1]);
        for method in INTERVAL_METHODS {
            let root = Root::of(&text(method));
            assert_eq!(root.range(0), [1, 1], "{method} on {n}");
            let lower = match n {
                100 => root.bound::<2>(0, Side::Lower),
                200 => root.bound::<4>(0, Side::Lower),
                _ => root.bound::<16>(0, Side::Lower),
            };
            assert_eq!(lower, [1, near as i64, near as i64 + 2], "{method} on {n}");
        }
    }
}

#[test]
fn all_methods_count_alike_across_a_word_boundary() {
    let declarations = "var 63..66: a :: output_var; var 63..64: b :: output_var; var {63, 66}: c :: output_var;";
    let value =
        |index, [a, b, c]: [usize; 3]| [(1, a), (64, b), (65, c)].iter().find(|e| e.0 == index).map_or(index, |e| e.1);
    let (n, bounds) = (68, [[1, 62, 65], [1, 65, 67]]);
    let scopes =
        (2..=n).flat_map(|i| (i + 1..=n).map(move |j| [1, i, j])).filter(|s| (bounds[0]..=bounds[1]).contains(s));
    let values = || (63..=66).flat_map(|a| [[a, 63, 63], [a, 63, 66], [a, 64, 63], [a, 64, 66]]);
    let tuples = scopes.flat_map(|scope| values().map(move |values| scope.map(|index| value(index, values))));
    let expected = tuples.filter(|[x, y, z]| x != y && y != z && x != z).count();
    assert!(expected > 100);
    for method in ["flow", "partition", "relaxed", "cost"] {
        let model = parse(&wide(n, &[64, 65], declarations, bounds, method));
        assert_eq!(run_to_end(&model, Options::default()).solutions.len(), expected, "{method}");
    }
}

#[test]
fn a_universe_too_wide_for_intervals_keeps_the_flow() {
    let text =
        wide(1100, &[1099], "var {2, 3}: a :: output_var; var 2..2: b;", [[1, 1098, 1099], [1, 1099, 1100]], "cost");
    assert_eq!(run_to_end(&parse(&text), Options::default()).solutions.len(), 4);
}

#[test]
fn a_network_of_millions_of_edges_gives_way_to_disequalities() {
    let names: Vec<String> = (0..300).map(|scope| format!("s{scope}")).collect();
    let scopes: Vec<&str> = names.iter().map(String::as_str).collect();
    let call = format!("all_different_partition([{}], x, 1)", listed(&scopes));
    let root = Root::of(&model(&["1..4000"; 2], &scopes, &call, "auto"));
    assert!(root.0.engine.domains.plain_lits().count() < 20_000);
}

#[test]
fn integers_may_have_too_many_values_to_list() {
    let declarations = "var 0..10000: x :: output_var; var 0..10000: y :: output_var; var set of 1..2: s :: output_var;
        var set of 1..2: t; constraint int_mod(x, 5000, 0); constraint int_mod(y, 5000, 0);";
    for (call, count) in [
        ("all_different(s, [x, y], 1)", 3 * 9 + 6),
        ("all_different_partition([s, t], [x, y], 1)", 2 * 9 + 2 * 6),
        ("global_cardinality(s, [x, y], 1, [5000, 7], [1, 0], [1, 1])", 2 * 3 + 4),
    ] {
        let model = parse(&format!("{declarations} constraint lenlex_open_{call};"));
        assert_eq!(run_to_end(&model, Options::default()).solutions.len(), count, "{call}");
    }
}
