//! Random floats that are functions of a few integers, so that trying all of those gives the truth.
//!
//! Each model is solved as it is, which mostly scales it, and with a free float added, which makes it a continuum.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::model::{Assignment, FloatValues};
use crate::presolve::{Embedding, Symmetry};
use crate::questions::Question;
use crate::search::SearchOptions;
use crate::solver::{Ending, Options};
use crate::tests::flags::random_options;
use crate::tests::parse_instance;
use crate::tests::questions::ask;
use crate::tests::random_models::{random_context, seeds};

/// By assignment of the three integers: a value, which is not finite where the assignment is no solution.
type Column = Vec<f64>;

fn assignments() -> impl Iterator<Item = [i64; 3]> {
    (0..48).map(|number| [number % 3 + 1, number / 3 % 4 - 1, number / 12])
}

/// The model without its solve item, the values of its last float, and which assignments are solutions.
fn random_model(seed: u64) -> (String, Column, Vec<bool>) {
    let mut random = Rng::with_seed(seed);
    let mut text = String::from("var 1..3: i0 :: output_var; var -1..2: i1 :: output_var; var 0..3: i2 :: output_var;");
    let mut columns: Vec<Column> = (0..3).map(|place| assignments().map(|ints| ints[place] as f64).collect()).collect();
    (0..3).for_each(|place| text += &format!("var float: f{place}; constraint int2float(i{place}, f{place});"));
    let constants =
        [0.1, 0.2, -0.3, 0.5, 2.5, -1.0, 1.0 / 3.0, 2.0, if seed.is_multiple_of(4) { 2f64.sqrt() } else { 0.7 }];
    for next in 3..7 {
        let ([a, b], [p, q]) =
            ([(); 2].map(|()| random.usize(..next)), [(); 2].map(|()| random.choice(constants).unwrap()));
        let pick = |row: usize, items: [f64; 3]| items[row % 3];
        let (call, value): (String, &dyn Fn(usize, f64, f64) -> f64) = match random.u32(..12) {
            0 => (format!("float_times(f{a}, f{b}"), &|_, x, y| x * y),
            1 => (format!("float_max(f{a}, f{b}"), &|_, x, y| x.max(y)),
            2 => (format!("float_min(f{a}, {p:?}"), &|_, x, _| x.min(p)),
            3 => (format!("float_abs(f{a}"), &|_, x, _| x.abs()),
            4 => (format!("float_div(f{a}, f{b}"), &|_, x, y| x / y),
            5 => (format!("float_sqrt(f{a}"), &|_, x, _| x.sqrt()),
            6 => (format!("array_var_float_element(i0, [f{a}, {p:?}, f{b}]"), &|row, x, y| pick(row, [x, p, y])),
            7 => (format!("array_float_element(i0, [{p:?}, {q:?}, 0.25]"), &|row, _, _| pick(row, [p, q, 0.25])),
            _ => (String::new(), &|_, x, y| p * x + q * y - 0.1),
        };
        text += &format!("var float: f{next};");
        text += &match call.as_str() {
            "" => format!("constraint float_lin_eq([{p:?}, {q:?}, -1.0], [f{a}, f{b}, f{next}], 0.1);"),
            _ => format!("constraint {call}, f{next});"),
        };
        let settled = |value: f64| if value.abs() < 1e-12 { 0.0 } else { value };
        columns.push((0..48).map(|row| settled(value(row, columns[a][row], columns[b][row]))).collect());
    }
    let mut is_solution: Vec<bool> = (0..48).map(|row| columns.iter().all(|column| column[row].is_finite())).collect();
    // The limits are values that occur, so that there are ties.
    let mut clause = vec![false; 48];
    for flag in 0..2 {
        let (place, relation) = (random.usize(3..7), random.usize(..4));
        let limit = Some(columns[place][random.usize(..48)]).filter(|limit| limit.is_finite()).unwrap_or(0.5);
        let name = ["le", "lt", "eq", "ne"][relation];
        text += &format!("var bool: b{flag}; constraint float_{name}_reif(f{place}, {limit:?}, b{flag});");
        for (holds, value) in clause.iter_mut().zip(&columns[place]) {
            let excess = if (value - limit).abs() < 1e-10 { 0.0 } else { value - limit };
            *holds |= [excess <= 0.0, excess < 0.0, excess == 0.0, excess != 0.0][relation] == (flag == 0);
        }
    }
    is_solution.iter_mut().zip(clause).for_each(|(own, holds)| *own &= holds);
    (text + "constraint bool_clause([b0], [b1]);", columns.remove(6), is_solution)
}

#[test]
fn scaled_and_continuous_floats_give_the_true_solutions_and_optima() {
    let mut scaled = 0;
    for (seed, extra) in seeds(400).flat_map(|seed| ["", "var 0.0..1.0: free;"].map(|extra| (seed, extra))) {
        let (items, objective, is_solution) = random_model(seed);
        let text = format!("{items} {extra} solve {};", ["satisfy", "minimize f6", "maximize f6"][seed as usize % 3]);
        let (instance, context) = (parse_instance(&text), random_context(seed));
        // One solution of each class would leave some out.
        let options = Options { symmetry: Symmetry::Auto, ..random_options(&mut Rng::with_seed(seed)) };
        scaled += usize::from(!Embedding::new(&instance.model, &instance.floats, &context).is_continuous());
        let options = Options { search: SearchOptions { enumerates: true, ..options.search }, ..options };
        let answer = ask(&instance, Question::Solve, options, &context);
        assert_eq!(answer.ending, Some(Ending::Exhausted), "seed {seed}: {text}");
        let truth = || assignments().zip(&objective).zip(&is_solution).filter(|own| *own.1).map(|own| own.0);
        if seed % 3 == 0 {
            let found: BTreeSet<&[i64]> = answer.solutions.iter().map(|values| &values.ints[..3]).collect();
            assert!(found.into_iter().eq(&BTreeSet::from_iter(truth().map(|own| own.0))), "seed {seed}: {text}");
        } else {
            let best = truth().map(|own| *own.1).reduce(if seed % 3 == 1 { f64::min } else { f64::max });
            let found = answer.solutions.last().map(|values| values.floats[6]);
            let is_close = |(a, b): (f64, f64)| (a - b).abs() <= 1e-6 * a.abs().max(1.0);
            assert!(
                best.is_some() == found.is_some() && best.zip(found).is_none_or(is_close),
                "seed {seed}: {best:?}, {found:?}: {text}"
            );
        }
    }
    assert!(scaled > 150, "{scaled}");
}

#[test]
fn the_evaluator_allows_the_tolerance_except_in_strict_comparisons() {
    let cases = [
        ("float_le(x, 1.0)", 1.0 + 9e-7, true),
        ("float_le(x, 1.0)", 1.0 + 2e-6, false),
        ("float_eq(x, 1000.0)", 1000.0009, true),
        ("float_lt(x, 1.0)", 1.0, false),
        ("float_le_reif(x, 1.0, false)", 1.0, false),
        ("float_ne(x, 1.0)", 1.0, false),
        ("float_sqrt(x, 0.0)", -1e-9, false),
        ("float_div(x, x, 1.0)", 0.0, false),
        ("float_le(0.0, x)", f64::INFINITY, false),
        ("float_le(0.0, x)", f64::NAN, false),
    ];
    for (call, x, holds) in cases {
        let values = Assignment { floats: FloatValues(vec![x]), ..Assignment::default() };
        let instance = parse_instance(&format!("var float: x; constraint {call};"));
        assert_eq!(instance.floats.violation(&values).is_none(), holds, "{call} at {x}");
    }
}
