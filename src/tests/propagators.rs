//! Each propagator and clause encoding, on all small domains, at the consistency that it claims.

use super::exhaustive::Consistency::{self, Bounds, Checking, Domain};
use super::exhaustive::{Setting, check, check_with};
use super::random_models::in_turn;
use crate::model::SetDomain;

const BOOLS: &str = "var bool: a; var bool: b; var bool: c; var bool: d;";

fn ints(domains: &[&str]) -> String {
    domains.iter().zip(["x", "y", "z", "w"]).map(|(domain, name)| format!("var {domain}: {name};")).collect()
}

fn sets(universes: &[&str]) -> String {
    universes.iter().zip(["s", "t", "u"]).map(|(universe, name)| format!("var set of {universe}: {name};")).collect()
}

/// The plain, reified and half-reified forms of a predicate.
fn forms(variables: &str, name: &str, arguments: &str) -> [String; 3] {
    let reified = |suffix| format!("{variables} var bool: r; constraint {name}_{suffix}({arguments}, r);");
    [format!("{variables} constraint {name}({arguments});"), reified("reif"), reified("imp")]
}

fn check_forms(variables: &str, name: &str, arguments: &str, consistencies: [Consistency; 3]) {
    forms(variables, name, arguments)
        .iter()
        .zip(consistencies)
        .for_each(|(text, consistency)| check(text, consistency));
}

fn check_one(variables: &str, constraint: &str, consistency: Consistency) {
    check(&format!("{variables} constraint {constraint};"), consistency);
}

/// On every kernel width. The sets' elements should come from 0, 63, 64 and 100.
/// Each reaches another copy of the kernels.
const WIDTHS: [i64; 4] = [0, 128, 200, 300];

fn check_widths(text: &str, consistency: Consistency, set_domain: SetDomain) {
    for width in WIDTHS {
        check_with(text, consistency, Setting { set_domain, width, ..Setting::default() });
    }
}

#[test]
fn boolean_predicates() {
    for name in ["bool_eq", "bool_ne", "bool_le", "bool_lt", "bool_and", "bool_or", "bool_xor"] {
        check_forms(BOOLS, name, "a, b", [Domain; 3]);
        check_forms(BOOLS, name, "a, a", [Domain; 3]);
        check_forms(BOOLS, name, "true, a", [Domain; 3]);
    }
    for name in ["array_bool_and", "array_bool_or", "array_bool_xor"] {
        for items in ["[]", "[a]", "[a, b, c, d]", "[a, true, b]"] {
            check_forms(BOOLS, name, items, [Domain; 3]);
        }
    }
    check_forms(BOOLS, "bool_clause", "[a, b], [c, d]", [Domain; 3]);
}

#[test]
fn linear_inequalities() {
    let variables = ints(&["-2..1", "0..3", "1..3"]);
    for arguments in
        ["[2, -3, 1], [x, y, z], -2", "[1, 1], [x, y], 1", "[4, 6, -2], [x, y, x], 7", "[3], [x], -1", "[], [], -1"]
    {
        check_forms(&variables, "int_lin_le", arguments, [Bounds; 3]);
    }
    check_forms(BOOLS, "bool_lin_le", "[3, -2, 2, 1], [a, b, c, d], 2", [Domain; 3]);
    check_forms(BOOLS, "bool_lin_le", "[2, 2, 3], [a, b, c], 5", [Domain; 3]);
    check_forms(
        &ints(&["0..3", "{2, 5}", "0..1", "-1..1"]),
        "int_lin_le",
        "[2, -1, 3, 1], [x, y, z, w], 1",
        [Bounds; 3],
    );
}

#[test]
fn linear_equations() {
    let variables = ints(&["-2..1", "0..3", "1..3"]);
    check_forms(&variables, "int_lin_eq", "[1, 1, -1], [x, y, z], 0", [Bounds, Checking, Bounds]);
    check_forms(&variables, "int_lin_eq", "[2, -3, 1], [x, y, z], -2", [Checking; 3]);
    check_forms(&variables, "int_lin_eq", "[2, 4], [x, y], 3", [Bounds; 3]);
    check_forms(&variables, "int_lin_eq", "[-2, 1], [x, y], 1", [Domain, Checking, Checking]);
    check_forms(&variables, "int_lin_ne", "[2, -3, 1], [x, y, z], -2", [Domain, Checking, Domain]);
    check_forms(&format!("{BOOLS} var 0..4: x;"), "bool_lin_eq", "[1, 1, 1], [a, b, c], x", [Bounds, Checking, Bounds]);
}

#[test]
fn sums_beyond_64_bits() {
    let variables =
        ints(&["9223372036854775804..9223372036854775807", "-9223372036854775807..-9223372036854775805", "0..2"]);
    check_forms(&variables, "int_lin_le", "[3, 3, 2], [x, y, z], -2", [Bounds; 3]);
    check_forms(&variables, "int_lin_le", "[9223372036854775807, 9223372036854775807, 1], [x, y, z], 1", [Bounds; 3]);
    check_forms(&variables, "int_lin_eq", "[1, 1, 1], [x, y, z], 0", [Bounds, Checking, Bounds]);
}

#[test]
fn comparisons() {
    let variables = ints(&["0..4", "{1, 2, 4, 5}"]);
    check_forms(&variables, "int_eq", "x, y", [Domain, Checking, Checking]);
    check_forms(&variables, "int_ne", "x, y", [Domain, Checking, Domain]);
    check_forms(&variables, "int_lin_ne", "[1, 1], [x, y], 4", [Domain, Checking, Domain]);
    check_one(&format!("{variables} var bool: r; constraint int_eq_reif(x, y, r);"), "bool_clause([r], [])", Domain);
    check_forms(&ints(&["0..3", "1..4"]), "int_eq", "x, y", [Bounds; 3]);
    for name in ["int_le", "int_lt", "int_eq", "int_ne"] {
        for arguments in ["x, 2", "3, y", "x, x"] {
            check_forms(&variables, name, arguments, [Domain; 3]);
        }
    }
    check_forms(&variables, "int_lt", "x, y", [Domain; 3]);
}

#[test]
fn extrema() {
    let variables = ints(&["0..2", "-1..2", "1..3", "-1..3"]);
    check_one(&variables, "array_int_maximum(w, [x, y, z])", Bounds);
    check_one(&variables, "array_int_minimum(w, [x, y, z])", Bounds);
    check_one(&variables, "int_max(x, 1, w)", Bounds);
    check_one(&variables, "int_min(x, y, x)", Checking);
    check_one(&ints(&["-3..2", "-1..3"]), "int_abs(x, y)", Bounds);
}

#[test]
fn products() {
    check_one(&ints(&["-2..2", "-2..1", "-3..2"]), "int_times(x, y, z)", Checking);
    check_one(&ints(&["0..3", "-3..-1", "-6..0"]), "int_times(x, y, z)", Checking);
    check_one(&ints(&["0..1", "-2..2", "-1..2"]), "int_times(x, y, z)", Bounds);
    check_one(&ints(&["0..1", "0..1", "-1..2"]), "int_times(x, y, z)", Domain);
    check_one(&ints(&["-3..2", "0..6"]), "int_times(x, x, y)", Checking);
    check_one(&ints(&["-2..2", "-2..2"]), "int_times(x, y, x)", Checking);
}

#[test]
fn quotients_and_remainders() {
    for name in ["int_div", "int_mod"] {
        check_one(&ints(&["-3..2", "-2..2", "-2..1"]), &format!("{name}(x, y, z)"), Checking);
        check_one(&ints(&["-3..3", "-3..2"]), &format!("{name}(-5, x, y)"), Checking);
    }
    check_one(&ints(&["-4..3", "-2..2"]), "int_div(x, -2, y)", Checking);
    check_one(&ints(&["-4..3", "-2..2"]), "int_mod(x, 3, y)", Domain);
}

#[test]
fn powers() {
    check_one(&ints(&["-2..2", "-1..2", "{-2, -1, 0, 1, 4}"]), "int_pow(x, y, z)", Checking);
    check_one(&ints(&["1..3", "0..3", "{1, 2, 8, 9, 10}"]), "int_pow(x, y, z)", Checking);
    check_one(&ints(&["-3..2", "{-27, -9, -1, 0, 8}"]), "int_pow(x, 3, y)", Checking);
    check_one(&ints(&["-3..3", "-1..1"]), "int_pow(-1, x, y)", Checking);
}

#[test]
fn elements() {
    check_one(&ints(&["0..5", "1..5"]), "array_int_element(x, [4, 2, 4, 9], y)", Domain);
    check_one(&ints(&["1..3", "0..2", "1..3", "0..3"]), "array_var_int_element(x, [y, 2, z], w)", Checking);
    check_one(&ints(&["1..3", "0..3"]), "array_var_int_element(x, [y, x, 1], y)", Checking);
    check_one(&format!("{BOOLS} var 0..4: x;"), "array_var_bool_element(x, [a, b, c], d)", Domain);
    check_one("var bool: a; var 1..4: x;", "array_bool_element(x, [true, false, false, true], a)", Domain);
    let variables = format!("var 0..3: x; {}", sets(&["{0, 64}", "{63, 64}", "{0, 63, 64}"]));
    check_widths(
        &format!("{variables} constraint array_var_set_element(x, [s, t, {{0}}], u);"),
        Domain,
        SetDomain::Auto,
    );
    check_widths(&format!("{variables} constraint array_var_set_element(x, [s, t, s], u);"), Checking, SetDomain::Card);
    check_one("var 1..3: x; var set of 1..3: s;", "array_set_element(x, [{1}, 2..3, 1..1000000000], s)", Domain);
}

#[test]
fn membership() {
    check_forms("var 0..5: x;", "set_in", "x, {1, 3, 4, 9}", [Domain; 3]);
    check_forms("var 0..5: x;", "set_in", "x, 2..3", [Bounds; 3]);
    check_forms("var 0..3: x; var set of {1, 3, 4}: s;", "set_in", "x, s", [Domain, Domain, Checking]);
    check_forms("var 1..3: x; var set of 1..3: s;", "set_in", "x, s", [Domain, Domain, Checking]);
    for name in ["set_min", "set_max"] {
        check_one("var 0..4: x; var set of {-1, 1, 2, 4}: s;", &format!("{name}(s, x)"), Domain);
    }
}

#[test]
fn cardinality() {
    check_widths("var set of {0, 63, 64, 100}: s; var -1..5: x; constraint set_card(s, x);", Bounds, SetDomain::Auto);
    check_one("var set of 1..0: s; var 0..2: x;", "set_card(s, x)", Domain);
}

#[test]
fn set_operations() {
    let variables = sets(&["{0, 64}", "{0, 63, 64}", "{63, 64}"]);
    for name in ["set_union", "set_intersect", "set_diff", "set_symdiff"] {
        check_widths(&format!("{variables} constraint {name}(s, t, u);"), Domain, SetDomain::Bounds);
        check_widths(&format!("{variables} constraint {name}(t, s, u);"), Domain, SetDomain::Card);
        check_one(&variables, &format!("{name}(s, 60..1000000000, u)"), Domain);
        check_one(&variables, &format!("{name}(s, t, s)"), Checking);
    }
}

#[test]
fn set_inclusion_and_equality() {
    let variables = sets(&["{0, 63, 64}", "{63, 64, 100}"]);
    for name in ["set_subset", "set_eq", "set_ne"] {
        for text in forms(&variables, name, "s, t") {
            check_widths(&text, Domain, SetDomain::Bounds);
            check_widths(&text, Domain, SetDomain::Card);
        }
        check_forms(&variables, name, "s, 63..1000000000", [Domain; 3]);
        check_forms(&variables, name, "{63}, t", [Domain; 3]);
    }
}

#[test]
fn set_order() {
    let variables = sets(&["{0, 63, 64, 100}", "{0, 63, 100}"]);
    for name in ["set_le", "set_lt"] {
        for text in forms(&variables, name, "s, t").iter().chain(&forms(&variables, name, "t, s")) {
            check_widths(text, Checking, SetDomain::Bounds);
        }
        for arguments in ["s, {0, 5, 64}", "63..1000000000, s", "s, {}", "{63, 100}, s"] {
            check_forms(&variables, name, arguments, [Checking; 3]);
        }
        let same_size = format!("{variables} constraint set_card(s, 2); constraint set_card(t, 2);");
        let any_size = format!("{variables} var 0..4: x; constraint set_card(s, x); constraint set_card(t, x);");
        for text in forms(&same_size, name, "s, t").iter().chain(&forms(&any_size, name, "t, s")) {
            check_widths(text, Checking, SetDomain::Card);
            check_widths(text, Checking, SetDomain::Hybrid);
        }
    }
}

/// A counted operation, in the form that MiniZinc gives it.
pub fn counted(universe: &str, operation: &str, count: &str, sizes: &[&str]) -> String {
    let mut text = format!("{} var {count}: k;", sets(&[universe; 3]));
    for (set, size) in ["s", "t"].iter().zip(sizes) {
        text += &format!("var {size}: size_{set}; constraint set_card({set}, size_{set});");
    }
    text + &format!("constraint {operation}(s, t, u); constraint set_card(u, k);")
}

#[test]
fn counted_intersections_on_subset_bounds() {
    for count in ["0..0", "0..1", "1..1", "2..3", "{0, 2, 3}"] {
        let consistency = if count.starts_with('{') { Checking } else { Bounds };
        check_widths(&counted("{0, 63, 64}", "set_intersect", count, &[]), consistency, SetDomain::Bounds);
    }
}

#[test]
fn counted_operations_with_sizes() {
    let setting = |width| Setting { set_domain: SetDomain::Card, width, ..Setting::default() };
    for (i, count) in ["0..0", "0..1", "1..1", "2..3"].into_iter().enumerate() {
        for (j, sizes) in [["2..2", "2..2"], ["1..1", "3..3"], ["3..3", "2..2"]].into_iter().enumerate() {
            for &width in in_turn(i + j, &WIDTHS) {
                check_with(&counted("{0, 63, 64, 100}", "set_intersect", count, &sizes), Bounds, setting(width));
            }
            for operation in ["set_union", "set_diff", "set_symdiff"] {
                check_with(&counted("1..4", operation, count, &sizes), Bounds, setting(0));
            }
        }
    }
    for count in ["1..1", "{0, 1, 3}"] {
        for set_domain in [SetDomain::Card, SetDomain::LengthLex, SetDomain::Hybrid] {
            check_widths(&counted("{0, 63, 64}", "set_intersect", count, &["1..3", "0..2"]), Checking, set_domain);
        }
    }
}
