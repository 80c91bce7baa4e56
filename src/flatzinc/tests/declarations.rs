//! Declarations give the right variables, domains and outputs.

use std::sync::Arc;

use super::{assert_same, read_items};
use crate::model::{Assignment, IntDomain};
use crate::sets::RangeSet;

#[test]
fn aliases_and_arrays_narrow_their_variables() {
    let model = read_items(
        "var 1..9: x; var int: y; var int: z; var 3..20: alias = x; array [1..3] of var 0..5: a = [alias,y,4];
         var set of 1..9: s; var set of 5..20: t = s; array [1..1] of var set of 0..7: b = [t];",
    );
    assert_eq!(model.ints, [IntDomain::interval(3, 5), IntDomain::interval(0, 5), IntDomain::Unbounded]);
    assert_eq!(model.sets.len(), 1);
    assert_eq!(*model.sets[0].universe, RangeSet::interval(5, 7));
    assert!(model.constraints.is_empty());
}

#[test]
fn a_domain_with_no_value_left_makes_a_false_constraint() {
    let cases = [
        "var 1..0: x;",
        "var {}: x;",
        "var 1..3: x = 4;",
        "1..3: x = 4;",
        "var 1..3: x; var 4..5: y = x;",
        "array [1..2] of var 1..3: a = [1,4];",
        "var set of 1..3: s = {4};",
    ];
    for items in cases {
        let model = read_items(items);
        assert!(!Assignment::default().satisfies(&model.constraints[0]), "{items}");
        assert!(!model.ints.contains(&IntDomain::interval(1, 0)), "{items}");
    }
    assert!(read_items("var set of 1..0: s;").constraints.is_empty());
}

#[test]
fn equal_domains_are_stored_once() {
    let model = read_items("var set of 1..3: s; var set of {3,1,2}: t;");
    assert!(Arc::ptr_eq(&model.sets[0].universe, &model.sets[1].universe));
}

#[test]
fn other_spellings_give_the_same_model() {
    let cases = [
        ("var 1..infinity: x;", "var int: x; constraint int_le(1,x);"),
        ("var -infinity..1: x;", "var int: x; constraint int_le(x,1);"),
        ("var 1..2 union {} union {4} union 6..6: x;", "var {1,2,4,6}: x;"),
        ("var -0x1F..0o17: x;", "var -31..15: x;"),
        ("int: n = 3; set of int: s = 1..2; constraint set_in(n,s);", "constraint set_in(3,1..2);"),
        (
            "array [1..2] of var 1..3: a; constraint int_ne(a[2],a[1]);",
            "var 1..3: x; var 1..3: y; constraint int_ne(y,x);",
        ),
        ("array [1..1] of var bool: a; array [1..1] of var set of 1..2: b;", "var bool: a; var set of 1..2: b;"),
        ("float: f = 1e3; set of float: g = 0.5..1.5E-1; array [1..2] of float: h = [f,-2.0];", ""),
        ("array [1..0] of var float: a = []; array [1..1] of set of float: b = [{1.0,2.0}];", ""),
        (
            "predicate p(array [int,1..2] of var set of int: a, 1..3: b, var 0.0..1.0: c, set of {1}: d); predicate q();",
            "",
        ),
        ("var/* a */1 .. 3 % b\r\n:__x\t;", "var 1..3: x;"),
    ];
    for (left, right) in cases {
        assert_same(&read_items(left), &read_items(right));
    }
    let widest = read_items("var -9223372036854775808..9223372036854775807: x;");
    assert_eq!(widest.ints, [IntDomain::interval(i64::MIN, i64::MAX)]);
}

#[test]
fn constraints_give_open_sets_a_universe() {
    let cases = [
        ("set_union(a,b,s)", (1, 6)),
        ("set_union(s,b,a)", (1, 4)),
        ("set_intersect(a,b,s)", (3, 4)),
        ("set_diff(a,b,s)", (1, 4)),
        ("set_diff(s,b,a)", (1, 6)),
        ("set_symdiff(a,s,b)", (1, 6)),
        ("array_var_set_element(1,[a,{5}],s)", (1, 5)),
        ("set_subset(s,a)", (1, 4)),
        ("set_superset(b,s)", (3, 6)),
        ("set_eq(a,s)", (1, 4)),
    ];
    for (call, (low, high)) in cases {
        let model =
            read_items(&format!("var set of int: s; var set of 1..4: a; var set of 3..6: b; constraint {call};"));
        assert_eq!(*model.sets[0].universe, RangeSet::interval(low, high), "{call}");
    }
}

#[test]
fn universes_travel_against_the_order_of_the_constraints() {
    let sets: String = (0..5000).map(|i| format!("var set of int: s{i};")).collect();
    let chain: String = (1..5000).map(|i| format!("constraint set_subset(s{},s{i});", i - 1)).collect();
    let model = read_items(&format!("{sets} {chain} constraint set_eq(s4999,1..3);"));
    assert!(model.sets.iter().all(|set| *set.universe == RangeSet::interval(1, 3)));
}
