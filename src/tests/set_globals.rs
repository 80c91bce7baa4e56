//! MiniZinc's global constraints on sets, on all small domains and in whole runs.

use super::exhaustive::Consistency::{self, Checking, Domain};
use super::exhaustive::{Setting, check_with};
use super::random_models::{check_against, seeds};
use super::{brute_force, parse, run_to_end};
use crate::engine::SetWord;
use crate::lower::{Lowered, lower};
use crate::model::{Assignment, SetDomain};
use crate::sets::{Bits, Side};
use crate::solver::Options;

/// Sets `s`, `t`, `u` and `v`, each written as its universe or as `universe # sizes`.
fn sets(declarations: &[&str]) -> String {
    let declare = |(declaration, name): (&&str, &str)| match declaration.split_once(" # ") {
        None => format!("var set of {declaration}: {name} :: output_var;"),
        Some((universe, sizes)) => format!(
            "var set of {universe}: {name} :: output_var; var {sizes}: size_{name}; \
             constraint set_card({name}, size_{name});"
        ),
    };
    declarations.iter().zip(["s", "t", "u", "v"]).map(declare).collect()
}

fn ints(domains: &[&str]) -> String {
    let declare = |(domain, name)| format!("var {domain}: {name} :: output_var;");
    domains.iter().zip(["x", "y", "z", "w"]).map(declare).collect()
}

fn model(variables: &str, call: &str) -> String {
    format!("{variables} constraint lenlex_{call};")
}

fn check(variables: &str, call: &str, consistency: Consistency) {
    check_with(&model(variables, call), consistency, Setting::default());
}

/// Soundness only, under the representations that add rules on sizes.
fn check_sized(variables: &str, call: &str) {
    check_with(
        &model(variables, call),
        Checking,
        Setting { set_domain: SetDomain::Card, width: 0, ..Setting::default() },
    );
}

fn is_refuted_at_root(variables: &str, call: &str) -> bool {
    lower(&parse(&model(variables, call)), SetDomain::Auto).is_err()
}

/// Calls that hold, then calls that do not. Every other test trusts the evaluator, so this pins it.
const MEANINGS: &[(&str, &[&str], &[&str])] = &[
    ("all_different_set", &["[]", "[{}, {1}, {1, 2}]"], &["[1..2, {3}, {1, 2}]"]),
    (
        "inverse_set",
        &["[{5, 6}, {6}], 0, [{0}, {0, 1}], 5", "[{}], 1, [], 1"],
        &["[{5}], 0, [{}], 5", "[{}], 0, [{0}], 5", "[{4}], 0, [{}], 5", "[{}], 0, [1..9000000000000], 5"],
    ),
    (
        "int_set_channel",
        &["[4, 3, 4], -1, [{0}, {-1, 1}], 3", "[], 1, [{}], 1"],
        &["[3], 1, [{}], 3", "[3], 1, [{1}, {1}], 3", "[2], 1, [{}], 3", "[3], 1, [{1, 2}], 3"],
    ),
    (
        "link_set_to_booleans",
        &["{0, 2}, [true, false, true], 0", "{}, [], 1"],
        &["{0}, [true, true], 0", "{0, 1}, [true, false], 0", "{0, 1}, [true], 0"],
    ),
    (
        "range",
        &["[7, 8, 7], 0, {0, 2}, {7}", "[7, 8, 7], 0, {0}, {7}", "[], 1, {}, {}"],
        &["[7, 8], 0, {0}, {7, 8}", "[7, 8], 0, {0, 1}, {7}", "[7], 0, {0, 1}, {7}", "[7], 0, {0}, 7..9000000000000"],
    ),
    (
        "roots",
        &["[7, 8, 7], 0, {0, 2}, {7, 9}", "[7], 0, {0}, 7..9000000000000"],
        &["[7, 8, 7], 0, {0}, {7}", "[7, 8], 0, {0, 1}, {7}", "[7], 0, {0, 1}, {7}"],
    ),
    ("sum_set", &["[4, 5, 4], [1, 10, 100], {4, 9}, 101", "[], [], {1}, 0"], &["[4, 4], [1, 100], {4}, 1"]),
    (
        "value_precede_chain_set",
        &["[2, 1], [{1, 2}, {}, {2}, {1}]", "[2, 1], [{1, 2}]", "[], [{1}]", "[1, 1], [{1}]"],
        &["[2, 1], [{1, 2}, {1}, {2}]", "[1, 2, 3], [{1}, {3}]"],
    ),
    ("seq_precede_chain_set", &["[{-4}, {1}, {}, {1, 2}, {3}]", "[]"], &["[{1, 2}]", "[{1}, {3}]", "[{0}, {2}]"]),
    ("array_union", &["[], {}", "[{1}, 1..9000000000000], 1..9000000000000"], &["[{1}], {}", "[{1}], {1, 2}"]),
    ("array_intersect", &["[1..3, 2..4], 2..3"], &["[], {}", "[1..3, 2..4], {2}", "[1..3, 2..4], 1..3"]),
    ("partition_set", &["[{1}, {}, {2, 3}], 1..3", "[], {}"], &["[{1}, {1, 2}], 1..2", "[{1}, {1}], 1..2"]),
];

#[test]
fn constants_have_the_documented_meaning() {
    for &(name, holding, failing) in MEANINGS {
        for (arguments, holds) in holding.iter().map(|a| (a, true)).chain(failing.iter().map(|a| (a, false))) {
            let call = format!("{name}({arguments})");
            assert_eq!(parse(&model("", &call)).check(&Assignment::default()).is_ok(), holds, "{call}");
            assert_eq!(is_refuted_at_root("", &call), !holds, "{call}");
        }
    }
}

#[test]
fn malformed_calls_are_refused() {
    for (call, complaint) in [
        ("sum_set([1, 2], [1], {}, 0)", "needs a weight for each element"),
        ("roots([1, 2], 9223372036854775807, {}, {})", "last index is out of range"),
    ] {
        let text = model("", call) + "solve satisfy;";
        let error = crate::flatzinc::parse("test", text.as_bytes(), &Default::default()).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
}

#[test]
fn globals_bound_sets_that_have_no_universe() {
    for (call, count) in [
        ("inverse_set([s], 3, [t], 7)", 2),
        ("int_set_channel([1, 2], 0, [s, t], 1)", 1),
        ("partition_set([s, t], 1..3)", 8),
        ("array_union([{1}, {5}], s); constraint lenlex_array_intersect([s, 2..9], t)", 1),
    ] {
        let model = parse(&model(&sets(&["int", "int"]), call));
        assert_eq!(run_to_end(&model, Options::default()).solutions.len(), count, "{call}");
    }
}

#[test]
fn all_different() {
    check(&sets(&["1..3", "1..3"]), "all_different_set([s, t])", Domain);
    check(&sets(&["1..3 # 2..2"]), "all_different_set([s, {1, 2}, {2, 3}])", Domain);
    for members in ["s, t, u", "s, {1, 9}, t, {2}, u", "s, t, s"] {
        check(&sets(&["1..2", "1..2", "2..3"]), &format!("all_different_set([{members}])"), Checking);
    }
    for width in [0, 200] {
        let text =
            model(&sets(&["{0, 63, 64} # 1..2", "{0, 63, 64} # 2..2", "{0, 64}"]), "all_different_set([s, t, u])");
        check_with(&text, Checking, Setting { set_domain: SetDomain::Auto, width, ..Setting::default() });
    }
}

#[test]
fn all_different_counts_the_sets_that_exist() {
    let variables = sets(&["1..3 # 2..2"; 4]);
    assert!(is_refuted_at_root(&variables, "all_different_set([s, t, u, v])"));
    assert!(!is_refuted_at_root(&variables, "all_different_set([s, t, u])"));
}

#[test]
fn inverse_set() {
    let variables = sets(&["4..6", "5..6", "{-1, 0}", "-1..1"]);
    check(&variables, "inverse_set([s, t], -1, [u, v], 5)", Domain);
    check(&variables, "inverse_set([s, {5}], -1, [u, v], 5)", Domain);
    check_sized(&variables, "inverse_set([s, t], -1, [u, v], 5)");
    check(&sets(&["1..3"; 3]), "inverse_set([s, t, u], 1, [s, t, u], 1)", Domain);
    check_sized(&sets(&["1..3"; 2]), "inverse_set([s, s, t], 1, [t, s], 2)");
}

#[test]
fn channels_add_up_the_sizes() {
    let variables = sets(&["1..2 # 1..1", "1..2 # 1..1", "1..2 # 0..1", "1..2 # 0..0"]);
    assert!(is_refuted_at_root(&variables, "inverse_set([s, t], 1, [u, v], 1)"));
    let variables = sets(&["1..4 # 1..1"; 3]) + &ints(&["1..3"; 4]);
    assert!(is_refuted_at_root(&variables, "int_set_channel([x, y, z, w], 1, [s, t, u], 1)"));
    assert!(is_refuted_at_root(&variables, "partition_set([s, t, u], 1..4)"));
    assert!(is_refuted_at_root(&variables, "array_union([s, t, u], 1..4)"));
    assert!(is_refuted_at_root(&sets(&["1..6 # 5..5"; 3]), "array_intersect([s, t, u], {1})"));
}

#[test]
fn int_set_channel() {
    let variables = sets(&["0..2", "0..1", "{1}"]) + &ints(&["2..6", "3..5"]);
    check(&variables, "int_set_channel([x, y], 0, [s, t, u], 3)", Domain);
    check(&variables, "int_set_channel([x, 4], 0, [s, t, {}], 3)", Domain);
    check_sized(&variables, "int_set_channel([x, y], 0, [s, t, u], 3)");
    check_sized(&variables, "int_set_channel([x, y, x], 0, [s, t, t], 3)");
}

#[test]
fn link_set_to_booleans() {
    let variables = sets(&["{-1, 0, 2, 5}"]) + "var bool: a; var bool: b; var bool: c;";
    for flags in ["a, b, c", "a, true, false, b", "a, a, b, c", ""] {
        check(&variables, &format!("link_set_to_booleans(s, [{flags}], -1)"), Domain);
    }
    check(&variables, "link_set_to_booleans({2}, [a, b], 1)", Domain);
}

#[test]
fn linked_booleans_are_the_memberships_themselves() {
    let variables = sets(&["1..2"]) + "var bool: a; var bool: b; constraint bool_clause([a, b], []);";
    let Lowered { engine, map, .. } =
        lower(&parse(&model(&variables, "link_set_to_booleans(s, [a, b], 1)")), SetDomain::Auto).unwrap();
    assert_eq!(map.bools, engine.domains.members(map.sets[0].0));
}

#[test]
fn roots() {
    let variables = sets(&["0..2", "2..3"]) + &ints(&["1..3", "2..4"]);
    check(&variables, "roots([x, y], 0, s, t)", Checking);
    check(&variables, "roots([x, 3, x], 0, s, s)", Checking);
    check(&variables, "roots([x, y], 0, s, {1, 3})", Domain);
    check(&variables, "roots([x, y], 1, {2}, t)", Checking);
}

#[test]
fn range() {
    check(&(sets(&["0..2", "1..3"]) + &ints(&["1..3", "2..4"])), "range([x, y], 0, s, t)", Domain);
    let variables = sets(&["1..3"]) + &ints(&["1..3", "1..3", "1..4"]);
    check(&variables, "range([x, y, z], 1, 1..3, s)", Domain);
    check(&variables, "range([x, y, z], 1, s, {1, 2})", Domain);
    check(&variables, "range([x, y, z], 1, s, s)", Checking);
    check(&ints(&["1..2", "1..3", "2..4", "1..4"]), "range([x, y, z, w], 1, 1..4, 1..4)", Domain);
    check_sized(&(sets(&["1..3", "1..3"]) + &ints(&["1..3"])), "range([x, 2, x], 1, s, t)");
}

#[test]
fn precedence() {
    let variables = sets(&["1..2", "1..2", "{2}", "1..2"]);
    for chain in ["1, 2", "2, 1", "1, 1", "1, 7", "7, 1", "1", ""] {
        check(&variables, &format!("value_precede_chain_set([{chain}], [s, t, u, v])"), Domain);
    }
    check(&variables, "value_precede_chain_set([1, 2], [s, {1, 2}, t, {2}])", Domain);
    check(&sets(&["1..3"; 3]), "value_precede_chain_set([3, 1, 2], [s, t, s, u])", Checking);
}

#[test]
fn sequential_precedence() {
    check(&sets(&["0..2", "1..2", "1..3", "1..4"]), "seq_precede_chain_set([s, t, u, v])", Domain);
    check(&sets(&["1..2", "{0, 2}", "{1, 3}"]), "seq_precede_chain_set([s, t, {2}, u])", Domain);
    check(&sets(&["1..3"; 2]), "seq_precede_chain_set([s, t, s, t])", Checking);
}

#[test]
fn unions_intersections_and_partitions() {
    let variables = sets(&["1..2", "1..3", "2..3", "{1, 2, 4}"]);
    for name in ["array_union", "array_intersect", "partition_set"] {
        for arguments in ["[s, t, u], v", "[s, {2, 9}, t], v", "[s, {2}, t], v", "[s, t, u], 2..3", "[s], v", "[], v"] {
            check(&variables, &format!("{name}({arguments})"), if name == "partition_set" { Checking } else { Domain });
            check_sized(&variables, &format!("{name}({arguments})"));
        }
        for arguments in ["[s, t, s], u", "[s, t], s", "[{1}, {1, 2}], s", "[s, 1..9000000000000], t"] {
            check(&variables, &format!("{name}({arguments})"), Checking);
            check_sized(&variables, &format!("{name}({arguments})"));
        }
    }
    check(&variables, "partition_set([s, t, u], 1..3)", Domain);
}

#[test]
fn weighted_sums_are_explained() {
    for weights in ["3, -2, 0, 1", "1, 2, 2, 4", "-3, -1, -2, -1"] {
        for declaration in ["1..4", "1..4 # 2..2", "1..4 # 1..3"] {
            let variables = sets(&[declaration]) + &ints(&["-5..5"]);
            check(&variables, &format!("sum_set([1, 2, 3, 4], [{weights}], s, x)"), Checking);
        }
    }
    let variables = sets(&["1..4 # 0..4"]);
    check(&variables, "sum_set([1, 9, 1, 3], [2, 5, -1, 2], s, 3)", Checking);
    check(&variables, "sum_set([1, 2, 3, 4], [2, -1, 0, 3], s, size_s)", Checking);
    let huge = "[9223372036854775807, 9223372036854775807, -9223372036854775807, 1]";
    check(&variables, &format!("sum_set([1, 2, 3, 1], {huge}, s, 1)"), Checking);
}

#[test]
fn weighted_sums_on_intervals_are_explained() {
    let text = model(
        &(sets(&["{0, 63, 64, 100} # 1..3"]) + &ints(&["1..4"])),
        "sum_set([0, 63, 64, 100], [3, -1, 4, 1], s, x)",
    );
    for width in [0, 128, 200, 300] {
        check_with(&text, Checking, Setting { set_domain: SetDomain::Hybrid, width, ..Setting::default() });
    }
}

/// An equation is NP-hard, so only one side of `total` is bounded.
#[test]
fn weighted_sums_reach_the_hull_of_an_inequality() {
    for seed in seeds(300) {
        let mut random = fastrand::Rng::with_seed(seed);
        let weights: Vec<i64> = (0..6).map(|_| random.i64(-4..=5)).collect();
        let (least, bound) = (random.u32(0..=4), random.i64(-6..=9));
        let totals = if random.bool() { format!("-24..{bound}") } else { format!("{bound}..30") };
        let variables = sets(&[&format!("0..5 # {least}..{}", random.u32(least..=6))]) + &ints(&[&totals]);
        let text = model(&variables, &format!("sum_set([0, 1, 2, 3, 4, 5], {weights:?}, s, x)"))
            + &format!("constraint set_in_reif({}, s, {});", random.u32(0..8), random.bool());
        let model = parse(&text);
        let mut solutions: Vec<Bits<1>> =
            brute_force(&model).iter().map(|values| values.sets[0].iter().map(|e| e as usize).collect()).collect();
        solutions.sort_by(|a, b| a.length_lex_cmp(*b));
        for domain in [SetDomain::Auto, SetDomain::Hybrid] {
            let lowered = lower(&model, domain);
            assert_eq!(lowered.is_ok(), !solutions.is_empty(), "{text}");
            let Ok(Lowered { engine, map, .. }) = lowered else { continue };
            let (domains, set) = (&engine.domains, map.sets[0].0);
            let undecided =
                |&element: &usize| solutions.iter().any(|s| s.contains(element) != solutions[0].contains(element));
            assert!(domains.elements(set, SetWord::undecided).eq((0..6).filter(undecided)), "{text}");
            let ends = [solutions[0], solutions[solutions.len() - 1]];
            assert_eq!([map.ints[0].lb(domains), map.ints[0].ub(domains)], ends.map(|end| end.len() as i64), "{text}");
            if domain == SetDomain::Hybrid {
                assert_eq!(Side::BOTH.map(|side| domains.interval(set).bound(side)), ends, "{text}");
            }
        }
    }
}

/// One global on the sets `s` to `u` and the integers `x` to `z`, with constants and repeats.
fn random_call(random: &mut fastrand::Rng) -> String {
    let mut list = |names: [&str; 7], length: usize| {
        let items: Vec<&str> = (0..length).map(|_| names[random.usize(..names.len())]).collect();
        items.join(", ")
    };
    const SETS: [&str; 7] = ["s", "t", "u", "s", "t", "u", "{1, 3}"];
    let (a, b, pair) = (list(SETS, 1), list(SETS, 1), list(SETS, 2));
    let ints = list(["x", "y", "z", "x", "y", "z", "2"], 3);
    let weights: Vec<i64> = (0..3).map(|_| random.i64(-2..=3)).collect();
    let start = random.i64(0..=1);
    match random.u32(..11) {
        0 => format!("all_different_set([s, t, u, {{{}}}])", random.i64(1..=4)),
        1 => format!("inverse_set([{pair}], 1, [{a}, {b}, u], {start})"),
        2 => format!("int_set_channel([{ints}], 1, [s, t, u], {start})"),
        3 => format!("range([{ints}], {start}, {a}, {b})"),
        4 => format!("roots([{ints}], {start}, {a}, {b})"),
        5 => format!("sum_set([1, 2, 3], {weights:?}, {a}, x)"),
        6 => format!("value_precede_chain_set([3, 1, 2], [{pair}, {a}])"),
        7 => format!("seq_precede_chain_set([{pair}, {a}])"),
        8 => format!("array_union([{pair}], {a})"),
        9 => format!("array_intersect([{pair}], {a})"),
        _ => format!("partition_set([{pair}], {a})"),
    }
}

pub fn model_of_set_globals(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut text = sets(&["1..3"; 3]) + &ints(&["1..3", "0..2", "{1, 3}"]);
    if random.bool() {
        text += &format!("constraint set_card(s, {}); constraint set_card(t, y);", random.u32(1..=2));
    }
    (0..2 + seed % 2).for_each(|_| text += &model("", &random_call(&mut random)));
    text
}

#[test]
fn random_combinations_agree_with_brute_force() {
    let mut satisfiable = 0;
    for seed in seeds(120) {
        let text = model_of_set_globals(seed);
        let model = parse(&text);
        let truth = brute_force(&model);
        satisfiable += usize::from(!truth.is_empty());
        check_against(&text, &model, &truth, seed, false);
    }
    assert!(satisfiable > 40, "too few of the models have solutions");
}

/// Deep enough for backjumps to cut the journals and to leave stale matchings.
#[test]
fn learning_keeps_the_solutions_of_larger_models() {
    for seed in seeds(12) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = sets(&["1..5 # 2..3"; 3]) + "var 0..9: total :: output_var;";
        for set in ["s", "t", "u"] {
            let weights: Vec<i64> = (0..5).map(|_| random.i64(-1..=3)).collect();
            text += &model("", &format!("sum_set([1, 2, 3, 4, 5], {weights:?}, {set}, total)"));
        }
        text = ints(&["1..3", "2..4", "3..5", "{1, 5}"]) + &text;
        text += &(model("", "all_different_set([s, t, u])") + &model("", "range([x, y, z, w], 1, s, t)"));
        let model = parse(&text);
        let truth = super::unpresolved_solutions(&model);
        assert!(truth.iter().all(|values| model.check(values).is_ok()));
        check_against(&text, &model, &truth, seed, false);
    }
}
