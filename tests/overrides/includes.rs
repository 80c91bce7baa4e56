//! What a model gets from including one file, with Lenlex's library and with the standard one.

use std::collections::BTreeSet;

use crate::common::declarations::{Declaration, Library};
use crate::common::{LIBRARY, MiniZinc};
use crate::overrides;

/// The parts of `nosets.mzn` that would have the compiler drop set variables, or half-reify.
fn steers_the_compiler(declaration: &Declaration) -> bool {
    declaration.name == "mzn_reverse_map_var" || declaration.name.ends_with("_imp")
}

/// A parameter that takes a variable takes a constant too, and one that takes any array takes a list.
fn serves_for(given: &Declaration, wanted: &Declaration) -> bool {
    let takes = |(given, wanted): (&String, &String)| {
        // Enums reach a solver's library as integers.
        let wanted = &wanted.replace("$$N", "int").replace("$$E", "int");
        let given = &given.replace("$$N", "int").replace("$$E", "int");
        given == wanted || given.strip_prefix("var") == Some(wanted) || given.replace("[$X]", "[int]") == *wanted
    };
    given.name == wanted.name
        && given.parameters.len() == wanted.parameters.len()
        && given.parameters.iter().zip(&wanted.parameters).all(takes)
}

#[test]
fn each_file_declares_all_that_the_standard_one_does() {
    let (standard, lenlex) = (Library::standard(), Library::standard().with(LIBRARY));
    assert!(standard.declared(&["circuit.mzn"]).iter().any(|declaration| declaration.name == "all_different"));
    let mut faults = Vec::new();
    for file in standard.names() {
        let (wanted, given) = (standard.declared(&[file]), lenlex.declared(&[file]));
        let missing = wanted
            .difference(&given)
            .filter(|missing| !given.iter().any(|declaration| serves_for(declaration, missing)))
            .filter(|missing| !(file == "nosets.mzn" && steers_the_compiler(missing)));
        faults
            .extend(missing.map(|missing| format!("{file} lacks {}({})", missing.name, missing.parameters.join(", "))));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// A model may define any name that the standard files leave free, and a second definition would be an error.
#[test]
fn no_file_takes_a_name_that_the_standard_one_leaves_free() {
    let (standard, lenlex) = (Library::standard(), Library::standard().with(LIBRARY));
    let mut faults = Vec::new();
    for file in standard.names() {
        let taken: BTreeSet<_> = standard.declared(&[file]).into_iter().map(|declaration| &declaration.name).collect();
        let extra =
            lenlex.declared(&[file]).into_iter().filter(|given| !taken.contains(&given.name) && !given.is_internal());
        faults.extend(extra.map(|extra| format!("{file} also declares {}", extra.name)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_override_compiles_alone() {
    let minizinc = MiniZinc::with_lenlex();
    for file in overrides() {
        minizinc.compile(&format!("include \"{file}\";"));
    }
}
