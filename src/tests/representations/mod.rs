//! Families, wide sets and formulas: each alone, and mixed with the other representations.

mod diagrams;
mod formulas;
mod mixed;
mod wide;

use super::exhaustive::{Consistency, Setting, check_with};
use crate::model::SetDomain;

/// Each set builtin, with the variables that it needs: `s`, `t` and `u` are sets, `x` an integer and `r` a Boolean.
fn builtins() -> Vec<String> {
    let predicates =
        ["set_eq", "set_ne", "set_subset", "set_le", "set_lt", "lenlex_length_lex_le", "lenlex_length_lex_lt"];
    let mut calls = Vec::new();
    for (name, arguments) in predicates.map(|name| (name, "s, t")).into_iter().chain([("set_in", "x, s")]) {
        calls.push(format!("{name}({arguments})"));
        calls.extend(["reif", "imp"].map(|suffix| format!("{name}_{suffix}({arguments}, r)")));
    }
    calls.extend(["set_union", "set_intersect", "set_diff", "set_symdiff"].map(|name| format!("{name}(s, t, u)")));
    calls.extend(["set_card", "set_min", "set_max"].map(|name| format!("{name}(s, x)")));
    let others = [
        "array_var_set_element(x, [s, {1, 2}, t], u)",
        "array_set_element(x, [{1}, 2..3, {1, 3}, 1..9], s)",
        "lenlex_set_system([s, t], 1, 1)",
        "set_union(s, {2, 7}, {1, 2, 7})",
        "set_symdiff(s, t, s)",
        "set_lt({1, 3}, s)",
        "set_le_reif(s, 2..9, r)",
        "set_in_reif(2, s, r)",
    ];
    calls.extend(others.map(String::from));
    calls
}

/// A model of one constraint, whose sets have the given universes.
fn model_of(call: &str, universes: [&str; 3], annotation: &str) -> String {
    let words: Vec<&str> = call.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let types =
        universes.map(|universe| format!("set of {universe}")).into_iter().chain(["0..3".into(), "bool".into()]);
    let used = types.zip(["s", "t", "u", "x", "r"]).filter(|(_, name)| words.contains(name));
    let declarations: String = used.map(|(kind, name)| format!("var {kind}: {name} :: output_var;\n")).collect();
    format!("{declarations}constraint {call} {annotation};")
}

/// Universes that are small enough to go through all sub-domains.
fn small_model_of(call: &str, annotation: &str) -> String {
    let has_three = call.ends_with("u)");
    model_of(call, if has_three { ["1..2", "2..3", "1..2"] } else { ["1..3", "2..3", ""] }, annotation)
}

fn check_under(text: &str, consistency: Consistency, set_domain: SetDomain) {
    check_with(text, consistency, Setting { set_domain, width: 0, ..Setting::default() });
}

fn consistency_annotation(name: &str) -> String {
    format!(":: set_consistency(\"{name}\")")
}
