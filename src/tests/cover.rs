//! The network design constraints on all small domains, and the thesis's examples of them.

use super::exhaustive::Consistency::{self, Bounds, Checking};
use super::exhaustive::{Setting, check_with};
use super::propagators::counted;
use super::random_models::{check_against, seeds};
use super::{parse, unpresolved_solutions};
use crate::lower::{Lowered, lower};
use crate::model::SetDomain;

fn check(text: &str, consistency: Consistency, set_domain: SetDomain, widths: &[i64]) {
    widths.iter().for_each(|&width| check_with(text, consistency, Setting { set_domain, width, ..Setting::default() }));
}

fn set(name: &str, universe: &str) -> String {
    format!("var set of {universe}: {name} :: output_var;")
}

/// A set that holds `required` and has a size within `sizes`.
fn sized(name: &str, required: &str, universe: &str, sizes: &str) -> String {
    set(name, universe)
        + &format!("var {sizes}: size_{name}; constraint set_card({name}, size_{name});")
        + &format!("constraint set_subset({required}, {name});")
}

fn open_union(covered: &str, scope: &str, sets: &str, start: i64) -> String {
    format!("constraint lenlex_subset_of_open_union({covered}, {scope}, [{sets}], {start});")
}

fn inverse(sets: &str, duals: &str) -> String {
    format!("constraint lenlex_inverse_set([{sets}], 1, [{duals}], 1);")
}

/// The required and possible elements of a set, and the least size.
type Domain = (Vec<i64>, Vec<i64>, i64);

/// The first set variable after propagation at the root, unless that fails. Its size is the first integer.
fn first_set(text: &str) -> Option<Domain> {
    let Lowered { engine, map, .. } = lower(&parse(text), SetDomain::Auto).ok()?;
    let (domains, (set, universe)) = (&engine.domains, &map.sets[0]);
    let required = domains.elements(*set, |word| word.required).map(|index| universe.list[index]).collect();
    let possible = domains.elements(*set, |word| word.possible()).map(|index| universe.list[index]).collect();
    Some((required, possible, map.ints[0].lb(domains)))
}

#[test]
fn meeting_is_consistent_under_open_sizes() {
    let meeting = |universe, sizes: &[&str]| counted(universe, "set_intersect", "1..9", sizes);
    check(&meeting("{0, 63, 64}", &[]), Bounds, SetDomain::Auto, &[0, 128, 200, 300, 1100]);
    check(&meeting("{0, 63, 64}", &["0..3", "1..2"]), Bounds, SetDomain::Auto, &[0, 128, 300]);
    check(&meeting("1..4", &["1..3", "2..3"]), Bounds, SetDomain::Auto, &[0]);
}

#[test]
fn examples_61_and_62_spend_the_last_place_on_a_meeting() {
    let meet = "constraint lenlex_set_system([x, y], 1, 9);";
    let text = sized("x", "{1}", "1..4", "2..2") + &sized("y", "{3, 5}", "3..6", "3..3") + meet;
    assert_eq!(first_set(&text), Some((vec![1], vec![1, 3, 4], 2)));
    let text = sized("y", "{3}", "2..4", "2..2") + &sized("x", "1..2", "1..2", "2..2") + meet;
    assert_eq!(first_set(&text), Some((vec![2, 3], vec![2, 3], 2)));
}

#[test]
fn a_system_that_must_meet_uses_the_sizes_of_the_moment() {
    let sets = ["x", "y", "z"].map(|name| sized(name, "{}", "1..3", "0..3")).concat();
    let text = sets + "constraint set_eq(z, 1..3); constraint lenlex_set_system([x, y, z], 1, 3);";
    check(&text, Bounds, SetDomain::Auto, &[0]);
}

#[test]
fn unions_are_consistent_on_subset_bounds() {
    let sets = set("x", "{0, 63, 64}") + &set("a", "{0, 64}") + &set("b", "{63, 64}") + &set("c", "{64, 100}");
    check(
        &format!("{sets} constraint lenlex_subset_of_union(x, [a, b, c]);"),
        Bounds,
        SetDomain::Auto,
        &[0, 128, 1100],
    );
    let sets = set("x", "{0, 64}") + &set("y", "-1..2") + &set("a", "{0, 64}") + &set("b", "{0, 64}");
    check(&(sets + &open_union("x", "y", "a, b, {64, 70}", -1)), Bounds, SetDomain::Auto, &[0]);
}

#[test]
fn repeated_and_constant_arguments_keep_their_meaning() {
    let sets = sized("x", "{}", "1..3", "0..2") + &set("y", "1..3");
    for arguments in ["x, []", "{}, []", "{1}, []", "x, [x]", "x, [y, y]", "1..4, [x, y, {4}]", "1..5, [x, y, {4}]"] {
        check(&format!("{sets} constraint lenlex_subset_of_union({arguments});"), Checking, SetDomain::Card, &[0]);
    }
    for (covered, scope, members) in [
        ("x", "y", ""),
        ("x", "x", "y, y, x"),
        ("1..3", "y", "x, y, x"),
        ("y", "{1, 3}", "x, {1}, {2}"),
        ("y", "{1, 4}", "x, {1}, {2}"),
        ("{2, 7, 8, 9}", "x", "7..8, 8..9, y"),
        ("7..9", "x", "7..7, 9..9, 7..8"),
        ("7..900000000000", "x", "1..1000, 900..900000000000, 1002..900000000000"),
    ] {
        check(&(sets.clone() + &open_union(covered, scope, members, 1)), Checking, SetDomain::Auto, &[0]);
    }
}

#[test]
fn counting_is_sound_and_explained() {
    let sets = sized("y", "{}", "1..3", "1..2") + &sized("a", "{}", "{0, 63, 64}", "1..2");
    let text =
        sets.clone() + &sized("b", "{}", "{0, 63, 100}", "2..2") + &open_union("{0, 63, 64}", "y", "a, b, {64}", 1);
    check(&text, Checking, SetDomain::Auto, &[0, 300]);
    check(
        &(sets + &set("x", "{0, 63, 64}") + &open_union("x", "y", "a, {0}, {63, 64}", 1)),
        Checking,
        SetDomain::Auto,
        &[0],
    );
}

#[test]
fn counting_with_a_channel_is_sound_and_explained() {
    let rings = sized("a", "{}", "1..3", "0..3") + &sized("b", "{}", "1..3", "1..2");
    let nodes = sized("u", "{}", "1..2", "0..2") + &set("v", "1..2") + &set("w", "1..2");
    for covered in ["2..3", "1..3"] {
        let text = format!("{rings}{nodes}{}{}", inverse("a, b", "u, v, w"), open_union(covered, "u", "a, b", 1));
        check(&text, Checking, SetDomain::Auto, &[0]);
    }
}

#[test]
fn a_fixed_scope_is_consistent_on_elements_and_sizes() {
    let pair = sized("a", "{}", "{0, 63, 64, 100}", "0..3") + &sized("b", "{}", "{0, 63, 64, 100}", "1..2");
    check(&(pair + &open_union("{0, 63, 64}", "1..2", "a, b", 1)), Bounds, SetDomain::Auto, &[0, 200]);
    let path =
        sized("a", "{}", "{1, 2, 5}", "1..2") + &sized("b", "{}", "2..4", "1..1") + &sized("c", "{}", "3..5", "1..2");
    check(&(path + &open_union("1..4", "1..3", "a, b, c", 1)), Bounds, SetDomain::Auto, &[0]);
}

#[test]
fn examples_63_to_65_count_places() {
    let propagate = |covered, scope_sizes, sizes: [&str; 3]| {
        let sets = ["a", "b", "c"].iter().zip(sizes).map(|(name, sizes)| sized(name, "{}", "1..8", sizes));
        let text = sized("y", "{}", "1..3", scope_sizes) + &sets.collect::<String>();
        first_set(&(text + &open_union(covered, "y", "a, b, c", 1)))
    };
    assert_eq!(propagate("2..6", "0..2", ["0..2"; 3]), None);
    assert_eq!(propagate("1..8", "2..3", ["0..3"; 3]), Some((vec![1, 2, 3], vec![1, 2, 3], 3)));
    assert_eq!(propagate("1..6", "2..2", ["0..3", "0..3", "0..2"]), Some((vec![1, 2], vec![1, 2], 2)));
    assert_eq!(propagate("1..5", "0..3", ["0..3"; 3]), Some((vec![], vec![1, 2, 3], 2)));
    assert_eq!(propagate("1..5", "0..2", ["0..3", "0..2", "0..2"]), Some((vec![1], vec![1, 2, 3], 2)));
}

#[test]
fn example_67_needs_the_channel() {
    let mut text =
        sized("y1", "{}", "1..3", "2..3") + &(2..=8).map(|u| set(&format!("y{u}"), "1..3")).collect::<String>();
    text += &(sized("a", "{}", "1..8", "0..3") + &sized("b", "{1, 8}", "1..8", "2..4"));
    text += &(sized("c", "{8}", "1..8", "1..4") + &open_union("2..6", "y1", "a, b, c", 1));
    let nodes = "y1, y2, y3, y4, y5, y6, y7, y8";
    let least_size = |channel: String| first_set(&(text.clone() + &channel)).unwrap().2;
    assert_eq!(least_size(String::new()), 2);
    assert_eq!(least_size(inverse("a, b, c", nodes)), 3);
    assert_eq!(least_size(inverse(nodes, "a, b, c")), 3);
}

#[test]
fn networks_have_the_solutions_that_subset_bounds_find() {
    for seed in seeds(30) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text: String =
            (1..=5).map(|u| sized(&format!("y{u}"), "{}", "1..3", &format!("0..{}", random.u32(1..=3)))).collect();
        text.extend(["a", "b", "c"].map(|name| sized(name, "{}", "1..5", &format!("0..{}", random.u32(2..=4)))));
        // A channel to the sets in another order reserves nothing.
        text += &inverse(if seed % 4 == 0 { "b, c, a" } else { "a, b, c" }, "y1, y2, y3, y4, y5");
        for u in 1..=5 {
            let others: Vec<String> = (1..=5).filter(|_| random.bool()).map(|v| v.to_string()).collect();
            text += &open_union(&format!("{{{}}}", others.join(",")), &format!("y{u}"), "a, b, c", 1);
        }
        text += "constraint lenlex_subset_of_union(y1, [y2, y3]); constraint lenlex_set_system([y4, y5], 1, 3);";
        let model = parse(&text);
        check_against(&text, &model, &unpresolved_solutions(&model), seed, false);
    }
}
