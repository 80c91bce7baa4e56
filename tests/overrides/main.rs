//! Every file of `mzn-lib/` that replaces a standard one must mean what that does, and declare what that does.

mod case;
#[allow(dead_code, reason = "each test file uses a part of it")]
#[path = "../common/mod.rs"]
mod common;
mod contexts;
mod floats;
mod graphs;
mod includes;
mod integers;
mod sets;

use std::collections::BTreeSet;
use std::fs;

use common::declarations::Library;
use common::{LIBRARY, MiniZinc, solutions};

/// The names of the files in `mzn-lib/` that are not Lenlex's own.
fn overrides() -> BTreeSet<String> {
    let names = fs::read_dir(LIBRARY).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| !name.starts_with("lenlex") && name.ends_with(".mzn") && name != "chuffed.mzn").collect()
}

#[test]
fn every_override_has_a_case() {
    let library = Library::standard().with(LIBRARY);
    // No case names these two: each case on sets runs with the first, and the second declares only an annotation.
    let mut covered = BTreeSet::from(["nosets.mzn", "redefinitions.mzn"].map(String::from));
    for case in integers::CASES.iter().chain(sets::CASES).chain(graphs::CASES).chain(floats::CASES) {
        let included = format!("{}.mzn", case.include);
        for stem in case.overrides {
            let name = format!("{stem}.mzn");
            assert!(overrides().contains(&name), "{name} is no override");
            // Some versions of MiniZinc make no use of some files.
            let leads_there = |start: &str| library.reached(&[start]).contains(&*name);
            assert!(leads_there(&included) || !leads_there("globals.mzn"), "{included} does not lead to {name}");
            covered.extend([name, format!("{stem}_reif.mzn")]);
        }
    }
    let forgotten: Vec<_> = overrides().difference(&covered).cloned().collect();
    assert!(forgotten.is_empty(), "add a case for each of {forgotten:?}");
}

#[test]
fn overrides_on_integers_keep_the_standard_meaning() {
    contexts::check(integers::CASES, false);
}

#[test]
fn overrides_on_sets_keep_the_standard_meaning() {
    contexts::check(sets::CASES, true);
}

#[test]
fn overrides_on_graphs_and_optional_tasks_keep_the_standard_meaning() {
    contexts::check(graphs::CASES, false);
}

#[test]
fn overrides_on_floats_keep_the_standard_meaning() {
    contexts::check(floats::CASES, false);
}

/// These answers owe nothing to the standard library.
#[test]
fn small_models_have_their_known_solutions() {
    let minizinc = MiniZinc::with_lenlex();
    let cases: [(&str, &[&str]); 5] = [
        (
            r#"include "circuit.mzn"; array [1..3] of var 1..3: x; constraint circuit(x) /\ all_different(x);"#,
            &["[2, 3, 1]", "[3, 1, 2]"],
        ),
        (
            r#"include "regular.mzn"; array [1..2] of var 0..2: x;
            constraint x[1] = 0 /\ not regular(x, 1, 2, [| 1, 0 |], 1, {1});"#,
            &["[0, 0]", "[0, 1]", "[0, 2]"],
        ),
        (
            r#"include "all_different.mzn"; include "nosets.mzn"; array [1..2] of var set of 1..1: s;
            constraint all_different(s); array [1..2] of var int: x = [card(t) | t in s];"#,
            &["[0, 1]", "[1, 0]"],
        ),
        // The portable form of this constraint is weaker, so it is no reference.
        (
            r#"include "lenlex.mzn"; include "nosets.mzn"; array [1..2] of var set of 1..1: s;
            constraint lexleader_sets(s); array [1..2] of var int: x = [card(t) | t in s];"#,
            &["[0, 0]", "[0, 1]", "[1, 1]"],
        ),
        (
            r#"include "nosets.mzn"; var set of {0, 2}: s; array [int] of var bool: b = set2bools(s);
            constraint b[2] /\ set2bools_bit(s, 2) /\ reverse_map_ab2si(b) = s /\ set2bools({4, 6})[6];
            array [int] of var int: x = setarray2bools([s, {7}]) ++ set2bools(s, 2..3);"#,
            &["[0, 0, 1, 1, 1, 0]", "[1, 0, 1, 1, 1, 0]"],
        ),
    ];
    for (model, expected) in cases {
        let output = minizinc.run(&format!("{model} output [show(x)];"), &["-a", "--non-unique"]);
        let mut found = solutions(&output);
        found.sort_unstable();
        assert_eq!(found, expected, "{model}");
    }
}
