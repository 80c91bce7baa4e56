//! Rectangles that clauses keep apart, gathered into `diffn`, against plain search on the model as it is written.

use std::fmt::Write;

use fastrand::Rng;

use super::random_models::{check_against, seeds};
use super::{parse, presolve, unpresolved_solutions};
use crate::model::{Constraint, IntGlobal};
use crate::presolve::Request;

/// Four rectangles, one of varying width. Some pairs lack a way to be apart, need a further gap, or may overlap.
fn packing_model(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let (mut text, mut constraints) = ("var 1..2: w :: output_var;".to_string(), String::new());
    let sizes = [(); 4].map(|()| [random.u8(1..3), random.u8(1..3)]);
    (0..4).for_each(|own| _ = write!(text, "var 0..2: p{own}0 :: output_var; var 0..1: p{own}1 :: output_var;"));
    for (a, b) in (0..4).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let mut flags = Vec::new();
        for (from, to, axis) in [(a, b, 0), (b, a, 0), (a, b, 1), (b, a, 1)] {
            let (flag, places) = (format!("b{from}{to}{axis}"), format!("p{from}{axis}, p{to}{axis}"));
            let sum = match (from, axis, random.u8(..30)) {
                (.., 0) => continue,
                (0, 0, 2..) => format!("[1, 1, -1], [w, {places}], 0"),
                (.., chance) => format!("[1, -1], [{places}], -{}", sizes[from][axis] + u8::from(chance == 1)),
            };
            _ = write!(text, "var bool: {flag};");
            let control = if random.u8(..20) == 0 { "imp" } else { "reif" };
            _ = write!(constraints, "constraint int_lin_le_{control}({sum}, {flag});");
            flags.push(flag);
        }
        random.shuffle(&mut flags);
        if random.u8(..20) > 0 {
            _ = write!(constraints, "constraint bool_clause([{}], []);", flags.join(", "));
        }
    }
    text + &constraints + ["solve satisfy;", "solve minimize p30;"][random.usize(..2)]
}

#[test]
fn a_packing_keeps_the_solutions_of_the_clauses() {
    let mut gathered = 0;
    for seed in seeds(60) {
        let text = packing_model(seed);
        let model = parse(&text);
        check_against(&text, &model, &unpresolved_solutions(&model), seed, false);
        let is_packing = |constraint: &Constraint| matches!(constraint, Constraint::IntGlobal(global) if matches!(**global, IntGlobal::Diffn { .. }));
        gathered += usize::from(presolve(&model, Request::EVERY_SOLUTION).model.constraints.iter().any(is_packing));
    }
    assert!(gathered >= 30, "only {gathered} packings were found");
}
