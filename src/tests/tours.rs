//! Sums along a sequence, restated as circuits, against plain search on the model as it is written.

use std::fmt::Write;

use fastrand::Rng;

use super::random_models::{check_against, seeds};
use super::{parse, presolve, unpresolved_solutions};
use crate::model::{Constraint, IntGlobal, Model};
use crate::presolve::Request;

/// A cycle, a path or two paths through four places. Some models nearly state a tour, but do not.
fn sequence_model(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let places = [&[1, 2, 3, 4][..], &[2, 3, 4, 5], &[0, 1, 2, 3], &[1, 2, 4, 5], &[1, 2, 3, 4, 5]][random.usize(..5)];
    let (mut text, mut constraints) = (String::new(), String::new());
    for item in 0..4 {
        let values: Vec<String> = places.iter().filter(|_| random.u8(..12) > 0).map(i32::to_string).collect();
        _ = write!(text, "var {{{}}}: x{item} :: output_var;", values.join(", "));
    }
    match random.u8(..8) {
        0 => constraints += "constraint lenlex_all_different([x0, x1, x2], {});",
        1 | 2 => (0..4).flat_map(|b| (0..b).map(move |a| (a, b))).for_each(|(a, b)| {
            _ = write!(constraints, "constraint int_ne(x{a}, x{b});");
        }),
        3 | 4 => constraints += "constraint lenlex_all_different([x0, 3, x1, x2, x3], {});",
        _ => constraints += "constraint lenlex_all_different([x0, x1, x2, x3], {});",
    }
    let (mut matrix, shape) = ([(); 36].map(|()| random.i8(-2..9)), random.u8(..3));
    let mut legs = Vec::new();
    for from in (0..4).filter(|&from| shape == 0 || (from != 3 && (shape, from) != (2, 1))) {
        let (to, highest) = ((from + 1) % 4, [36, 36, 28][random.usize(..3)]);
        if random.u8(..20) == 0 {
            random.shuffle(&mut matrix);
        }
        _ = write!(text, "var 1..{highest}: i{from}; var -2..8: d{from};");
        _ = write!(constraints, "constraint int_lin_eq([1, 6, -1], [x{to}, x{from}, i{from}], -1);");
        _ = write!(constraints, "constraint array_int_element(i{from}, {matrix:?}, d{from});");
        legs.push(format!("d{from}"));
    }
    for end in [0, 1, 3].into_iter().filter(|_| random.bool()).collect::<Vec<_>>() {
        _ = write!(text, "var -2..8: e{end};");
        _ = write!(constraints, "constraint array_int_element(x{end}, {:?}, e{end});", &matrix[6 * end..][..5]);
        legs.push(format!("e{end}"));
    }
    let weights = format!("{}, ", [1, -1, 2][random.usize(..3)]).repeat(legs.len());
    _ = write!(text, "var -200..200: total :: output_var;");
    _ = write!(constraints, "constraint int_lin_eq([{weights}-1], [{}, total], 0);", legs.join(", "));
    if random.bool() {
        _ = write!(constraints, "constraint int_lin_le([{weights}], [{}], 20);", legs.join(", "));
    }
    text + &constraints + ["solve satisfy;", "solve minimize total;"][random.usize(..2)]
}

fn circuit_count(model: &Model) -> usize {
    let is_circuit = |constraint: &&Constraint| matches!(constraint, Constraint::IntGlobal(global) if matches!(**global, IntGlobal::Circuit { .. }));
    presolve(model, Request::EVERY_SOLUTION).model.constraints.iter().filter(is_circuit).count()
}

#[test]
fn a_circuit_keeps_the_solutions_of_the_sequence() {
    let mut restated = 0;
    for seed in seeds(120) {
        let text = sequence_model(seed);
        let model = parse(&text);
        check_against(&text, &model, &unpresolved_solutions(&model), seed, false);
        let circuits = circuit_count(&model);
        assert!(circuits <= 1, "two sums do not share their circuit in {text}");
        restated += circuits;
    }
    assert!(restated >= 25, "only {restated} sums were restated");
}
