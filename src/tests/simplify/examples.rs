//! What each pass makes of a small model. The random models show that a pass is right, and these that it is strong.

use super::ALL_PASSES;
use crate::model::{Constraint, Control, IntDomain, IntGlobal, Model, Predicate};
use crate::presolve::{Pass, Request, Symmetry, presolve};
use crate::tests::{context_with_passes, parse};

const DECLARATIONS: &str = "var 0..9: x :: output_var; var 0..9: y :: output_var; var 0..9: z :: output_var;
    var bool: p :: output_var; var bool: q :: output_var; var bool: r :: output_var;";

/// Without the constraints that fix Booleans.
fn simplified(text: &str, passes: u32, enumerates: bool) -> Model {
    let model = parse(&format!("{DECLARATIONS} {text}"));
    let request = Request { symmetry: Symmetry::Off, is_free: true, enumerates };
    let mut model = presolve(&model, request, &context_with_passes(passes)).model.into_owned();
    model.constraints.retain(|constraint| constraint.fixed_flags().is_none());
    model
}

/// With all passes that keep every solution, `text` must leave just the constraints `expected`.
fn assert_becomes(text: &str, expected: &str) {
    let describe = |model: Model| format!("{:?}", model.constraints);
    assert_eq!(describe(simplified(text, ALL_PASSES, true)), describe(parse(&format!("{DECLARATIONS} {expected}"))));
}

#[test]
fn bounds_and_fixed_values_pass_through_reifications_and_functions() {
    let text = "var 0..99: m; var bool: b; constraint int_le(x, 3); constraint int_le(y, 2);
        constraint int_max(x, y, m); constraint int_le_reif(m, 3, b); constraint int_eq_reif(z, 7, b);";
    let model = simplified(text, ALL_PASSES, true);
    assert_eq!(model.ints[..3], [(0, 3), (0, 2), (7, 7)].map(|(low, high)| IntDomain::interval(low, high)));
    assert!(model.constraints.is_empty(), "{:?}", model.constraints);
}

#[test]
fn hidden_copies_negations_and_affine_images_disappear() {
    assert_becomes(
        "var 0..9: u; var 1..19: v; var bool: n; constraint int_eq(u, x); constraint int_lin_eq([2, -1], [u, v], -1);
         constraint int_lin_le([1, 1], [v, y], 20); constraint bool_not(p, n); constraint bool_clause([n, q], []);",
        "constraint int_lin_le([2, 1], [x, y], 19); constraint bool_clause([q], [p]);",
    );
}

#[test]
fn a_sum_of_flags_becomes_the_clause_that_it_is() {
    assert_becomes(
        "var 0..1: i; var 0..1: j; constraint bool2int(p, i); constraint bool2int(q, j);
         constraint int_lin_le([3, -5], [i, j], 1);",
        "constraint bool_clause([q], [p]);",
    );
}

#[test]
fn weights_are_merged_divided_and_tightened() {
    assert_becomes("constraint int_lin_le([1, 4, 1], [x, y, x], 45);", "constraint int_lin_le([1, 2], [x, y], 22);");
    assert_becomes(
        "constraint int_le(z, 1); constraint int_lin_le([1, -1, 1000], [x, y, z], 1000);",
        "constraint int_lin_le([1, -1, 9], [x, y, z], 9);",
    );
}

#[test]
fn common_subexpressions_are_found_under_other_spellings_and_in_turn() {
    assert_becomes(
        "var bool: a; var bool: b; constraint int_lt_reif(x, y, a); constraint int_lin_le_reif([-2, 2], [y, x], -1, b);
         constraint bool_and(a, r, p); constraint bool_and(r, b, q); constraint bool_xor(p, q);",
        "constraint bool_not(true, true);",
    );
}

#[test]
fn parallel_rows_leave_an_equation_and_decide_a_reification() {
    assert_becomes(
        "constraint int_lin_le([1, 2], [x, y], 13); constraint int_lin_le([-2, -4], [x, y], -26);
         constraint int_lin_le([1, 2], [x, y], 15); constraint int_lin_eq_reif([1, 2], [x, y], 12, p);",
        "constraint int_lin_eq([1, 2], [x, y], 13);",
    );
}

#[test]
fn opposite_orders_exclude_each_other() {
    let orders = "constraint int_lt_reif(x, y, p); constraint int_lt_reif(y, x, q);";
    assert_becomes(orders, &format!("{orders} constraint bool_clause([], [p, q]);"));
}

#[test]
fn a_dominated_row_goes() {
    let stronger = "constraint int_lin_le([2, 3, 1], [x, y, z], 30);";
    assert_becomes(&format!("{stronger} constraint int_lin_le([1, 3, 1], [x, y, z], 31);"), stronger);
}

#[test]
fn probing_finds_a_bound_that_holds_either_way() {
    let text = "constraint int_le_imp(x, 3, p); constraint int_le_imp(x, 5, q); constraint bool_clause([p, q], []);";
    assert_eq!(simplified(text, ALL_PASSES, true).ints[0], IntDomain::interval(0, 5));
    assert_eq!(simplified(text, ALL_PASSES ^ Pass::Probing.bit(), true).ints[0], IntDomain::interval(0, 9));
}

#[test]
fn dual_fixing_follows_the_objective_and_spares_a_warm_start() {
    let text = "var -99..99: cost; constraint int_lin_eq([1, -1, 1, -1], [x, y, z, cost], 0); constraint int_ne(z, 4);";
    let model = simplified(&format!("{text} solve :: warm_start([z], [5]) minimize cost;"), ALL_PASSES, false);
    assert_eq!(model.ints[..2], [IntDomain::interval(0, 0), IntDomain::interval(9, 9)]);
    assert!(model.ints[2].contains(0) && model.ints[2].contains(5));
}

#[test]
fn a_nested_disjunction_becomes_one_clause() {
    let text = "var bool: b; constraint array_bool_or([p, q], b); constraint bool_clause([b], [r]);";
    let model = simplified(text, ALL_PASSES ^ Pass::DualFixing.bit(), false);
    let [Constraint::Test(Predicate::Clause { positive, negative }, Control::Holds)] = &model.constraints[..] else {
        panic!("{:?}", model.constraints);
    };
    assert_eq!((positive.len(), negative.len()), (2, 1));
}

#[test]
fn a_clique_on_affine_images_is_still_recognised() {
    let declare = |i| format!("var 1..9: q{i} :: output_var; var 1..20: d{i};");
    let link = |i| format!("constraint int_lin_eq([1, -1], [d{i}, q{i}], {i});");
    let differ = |i| (0..i).map(move |j| format!("constraint int_ne(d{i}, d{j});"));
    let text: String = (0..5).map(declare).chain((0..5).map(link)).chain((0..5).flat_map(differ)).collect();
    let is_clique = |constraint: &Constraint| matches!(constraint, Constraint::IntGlobal(own) if matches!(&**own, IntGlobal::AllDifferent { items, .. } if items.len() == 5));
    assert!(simplified(&text, ALL_PASSES, true).constraints.iter().any(is_clique));
}
