//! Constant matrices that variables index.

use fastrand::Rng;

use super::exhaustive::Consistency::Checking;
use super::exhaustive::check;
use super::parse;
use super::random_models::seeds;
use crate::context::{Context, Tuning};
use crate::lower::lower_with;
use crate::model::SetDomain;

/// One or two lookups, whose index may have holes, leave the array, or have another use.
pub fn matrix_model(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let places = ["1..6", "0..7", "{1, 2, 4, 6}"][random.usize(..3)];
    let mut text =
        format!("var 1..2: x :: output_var; var 0..2: y :: output_var; var {places}: i; var 0..2: r :: output_var;");
    let equations = [
        "[3, 1, -1], [x, y, i], 2",
        "[1, -2, -1], [i, y, x], 0",
        "[-3, 1, 2], [x, i, y], 1",
        "[3, 1, -2], [x, y, i], 0",
    ];
    let strength = ["", ":: domain"][random.usize(..2)];
    text += &format!("constraint int_lin_eq({}) {strength};", equations[random.usize(..4)]);
    for result in ["r", ["r", "y", "i", "1"][random.usize(..4)]].into_iter().take(random.usize(1..3)) {
        text += &format!("constraint array_int_element(i, {:?}, {result});", [(); 6].map(|()| random.u8(..3)));
    }
    text + ["", "solve maximize r;", "constraint int_ne(i, r);"][random.usize(..3)]
}

#[test]
fn a_table_has_the_solutions_of_the_lookup() {
    seeds(60).for_each(|seed| check(&matrix_model(seed).replace("maximize r", "satisfy"), Checking));
}

#[test]
fn the_index_of_a_table_gets_no_literals() {
    let items: Vec<u32> = (0..400).map(|place| place % 7).collect();
    let model = parse(&format!(
        "var 1..20: x; var 1..20: y; var 1..400: i; var 0..6: r;
         constraint int_lin_eq([20, 1, -1], [x, y, i], 20) :: domain; constraint array_int_element(i, {items:?}, r);"
    ));
    let literals = |min_total_matrix_cells| {
        let mut tuning = Tuning::default();
        tuning.lowering.min_total_matrix_cells = min_total_matrix_cells;
        lower_with(&model, SetDomain::Auto, &Context::with(tuning)).unwrap().engine.domains.boolean_count()
    };
    assert_eq!(literals(401), literals(400) + 400);
}
