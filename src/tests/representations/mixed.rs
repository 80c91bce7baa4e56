//! Whole runs on random models in which each set has its own representation, and each constraint its own strength.

use super::consistency_annotation;
use super::formulas::Sentence;
use crate::model::{SetConsistency, SetDomain};
use crate::tests::generator::Generator;
use crate::tests::random_models::{check_against, check_against_plain_search, seeds};
use crate::tests::{brute_force, parse};

pub const SET_BUILTINS: &str = "set_in:is? set_eq:ss? set_ne:ss? set_subset:ss? set_le:ss? set_lt:ss? set_card:si \
    set_min:si set_max:si set_union:sss set_intersect:sss set_diff:sss set_symdiff:sss array_var_set_element:iSs \
    lenlex_length_lex_le:ss? lenlex_length_lex_lt:ss? lenlex_set_system:Scc";
const OTHERS: &str = "int_lin_le:CIc? bool_clause:BB? lenlex_all_different_set:S lenlex_subset_of_union:sS";

/// Gives each set without a domain one of `domains`, and some constraints a strength.
fn annotate(generator: &mut Generator, domains: &[&str]) {
    let Generator { text, random, .. } = generator;
    let annotated = |item: &str| match item.trim() {
        "" => String::new(),
        item if item.starts_with("var set") && !item.contains("set_domain") => {
            format!("{item} :: set_domain(\"{}\");\n", domains[random.usize(..domains.len())])
        }
        item if item.starts_with("constraint") && random.u8(..4) == 0 => {
            format!("{item} {};\n", consistency_annotation(SetConsistency::NAMES[random.usize(..4)].0))
        }
        item => format!("{item};\n"),
    };
    *text = text.split(';').map(annotated).collect();
}

fn domains(seed: u64) -> Vec<&'static str> {
    match seed % 3 {
        0 => vec!["ranges"],
        1 => vec!["bdd", "lex", "ranges"],
        _ => SetDomain::NAMES.map(|entry| entry.0).into(),
    }
}

#[test]
fn small_models_agree_with_brute_force() {
    for seed in seeds(500) {
        let mut generator = Generator::new(seed, &[1]);
        generator.declare([1, 1, 3], 3, 0.8);
        (0..=seed % 2).for_each(|_| generator.constrain_with(SET_BUILTINS, false));
        match seed % 5 {
            0 => generator.constrain_with(OTHERS, false),
            1 => generator.text += &Sentence::random(3, &mut generator.random).constraint("-1..3", "s0, s1, s2", ""),
            _ => {}
        }
        annotate(&mut generator, &domains(seed));
        generator.solve(seed.is_multiple_of(4));
        let model = parse(&generator.text);
        check_against(&generator.text, &model, &brute_force(&model), seed, false);
    }
}

#[test]
fn learning_keeps_the_solutions_of_larger_models() {
    let failures = seeds(90).map(|seed| {
        let mut generator = Generator::new(seed, &[0]);
        generator.declare([2, 4, 4], 5, if seed % 4 == 0 { 1.0 } else { 0.5 });
        (0..9).for_each(|_| generator.constrain_with(SET_BUILTINS, true));
        annotate(&mut generator, &domains(seed));
        generator.solve(seed % 4 == 0);
        check_against_plain_search(&generator.text, seed)
    });
    assert!(failures.sum::<u64>() > 300, "the models are too easy to test learning");
}

#[test]
fn learning_keeps_the_solutions_of_set_systems() {
    let failures = seeds(18).map(|seed| {
        let mut generator = Generator::new(seed, &[3]);
        generator.declare_set_system(3 + seed as usize % 2, 5);
        annotate(&mut generator, &domains(seed));
        generator.solve(false);
        check_against_plain_search(&generator.text, seed)
    });
    assert!(failures.sum::<u64>() > 300, "the models are too easy to test learning");
}
