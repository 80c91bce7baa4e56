//! The formula of a proof against the evaluator, and whole proofs against VeriPB.

use std::process::Command;

use fastrand::Rng;

use super::designs::respelt_design;
use super::flags::random_options;
use super::int_globals::model_of_any_globals;
use super::matrices::matrix_model;
use super::optimisation::weighted_model;
use super::random_models::{larger_model, seeds, set_system, small_model};
use super::recognition::near_miss;
use super::schedules::schedule;
use super::set_globals::model_of_set_globals;
use super::{Assignments, brute_force, parse, run_with};
use crate::context::{Context, StopToken};
use crate::model::{Assignment, Model};
use crate::proof::{Certifier, Encoding, Files, Refusal};
use crate::solver::Options;

/// Compares the formula with the evaluator on up to about `limit` assignments, spread evenly, and as many `solutions`.
pub fn check_encoding<'a>(text: &str, model: &Model, solutions: impl Iterator<Item = &'a Assignment>, limit: usize) {
    let encoding = match Encoding::of(model, &StopToken::default()) {
        Err((_, Refusal::Overflow | Refusal::Universe)) => return,
        encoding => encoding.unwrap_or_else(|refusal| panic!("{refusal:?}\n{text}")),
    };
    let all = Assignments::of(model);
    // An even step would never change the first variable, if that had two values.
    let samples = (0..all.count).step_by((all.count / limit) | 1).map(|number| all.get(number));
    for values in samples.chain(solutions.take(limit).cloned()) {
        assert_eq!(encoding.admits(&encoding.values(&values)), model.check(&values).is_ok(), "{text}\n{values:?}");
    }
}

#[test]
fn the_formula_has_the_solutions_of_the_model() {
    for seed in seeds(300) {
        for text in [
            small_model(seed, &[1]),
            small_model(seed, &[-900, 700]),
            model_of_any_globals(seed),
            model_of_set_globals(seed),
        ] {
            let model = parse(&text);
            check_encoding(&text, &model, brute_force(&model).iter(), 100);
        }
    }
}

#[test]
fn integers_in_binary_keep_their_meaning() {
    let values: Vec<String> = (-300..330).filter(|value| value % 50 != 7).map(|value| value.to_string()).collect();
    let calls = [
        "int_div(x, y, z)",
        "int_mod(x, y, z)",
        "int_div(z, x, y)",
        "int_times(y, z, x)",
        "int_abs(x, z)",
        "int_max(x, y, z)",
        "array_var_int_element(y, [x, 0, 9], z)",
        "set_in(x, {-300, 6, 7, 8, 329})",
        "lenlex_all_different([x, y, z], {})",
    ];
    for call in calls {
        let text = format!("var {{{}}}: x; var -3..3: y; var -2..2: z; constraint {call};", values.join(","));
        let model = parse(&text);
        check_encoding(&text, &model, brute_force(&model).iter(), 500);
    }
}

/// What VeriPB says of the proof for a model. `None` if the model is refused for its numbers.
fn verified(text: &str, context: &Context) -> Option<String> {
    let (model, folder) = (parse(text), tempfile::tempdir().unwrap());
    Encoding::of(&model, &context.stop).ok()?;
    // Without symmetry breaking, or on the slowest domains, some of the designs would take hours.
    let Options { symmetry, set_domain, .. } = Options::default();
    let options = Options { symmetry, set_domain, ..random_options(&mut Rng::with_seed(text.len() as u64)) };
    let run = run_with(&model, options, &Context::small(), if model.objective.is_some() { usize::MAX } else { 1 });
    let certifier = Certifier::new(&model, Files::clear(&folder.path().join("p")).unwrap(), context).unwrap();
    let written = match run.solutions.last() {
        Some(solution) if model.objective.is_none() => certifier.certify_solution(solution),
        best => certifier.certify_exhaustion(best),
    };
    written.unwrap_or_else(|error| panic!("{error}\n{text}"));
    let check = Command::new("veripb").args(["p.opb", "p.pbp"]).current_dir(&folder).output();
    let check = check.expect("this test needs `veripb`, which `.ci/test` installs");
    let [said, errors] = [check.stdout, check.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(check.status.success(), "{said}\n{errors}\n{text}");
    Some(said.split_once("s VERIFIED ").unwrap().1.trim().into())
}

#[test]
fn veripb_accepts_the_proofs_of_random_models() {
    let sorts = [
        |seed| small_model(seed, &[1]),
        model_of_any_globals,
        model_of_set_globals,
        larger_model,
        set_system,
        weighted_model,
        near_miss,
        respelt_design,
        schedule,
        matrix_model,
    ];
    let proofs = seeds(32)
        .flat_map(|seed| {
            sorts.map(|sort| verified(&sort(seed), &if seed % 4 == 0 { Context::default() } else { Context::small() }))
        })
        .flatten();
    let proofs: Vec<String> = proofs.collect();
    for claim in ["UNSATISFIABLE", "BOUNDS", "SATISFIABLE"] {
        assert!(proofs.iter().filter(|said| said.starts_with(claim)).count() > 30, "too few proofs of {claim}");
    }
}

#[test]
fn digits_spell_only_values_of_the_domain() {
    let wide: Vec<String> = (0..600).filter(|&value| value != 300).map(|value| value.to_string()).collect();
    for (domain, gap) in [("{0, 2, 5}".into(), 3), ("0..600".into(), 601), (format!("{{{}}}", wide.join(",")), 300)] {
        let text = format!("var {domain}: x; var 0..0: y; constraint int_lin_eq([1, 1], [x, y], {gap});");
        assert_eq!(verified(&text, &Context::small()).unwrap(), "UNSATISFIABLE");
    }
}

#[test]
fn a_wrong_verdict_gets_no_proof() {
    let (model, folder) =
        (parse("var 1..5: x; constraint int_ne(x, 1); solve minimize x;"), tempfile::tempdir().unwrap());
    let context = Context::small();
    let certifier = Certifier::new(&model, Files::clear(&folder.path().join("p")).unwrap(), &context).unwrap();
    let [no_solution, not_the_best] = [0, 2].map(|number| Assignments::of(&model).get(number));
    for best in [None, Some(&no_solution), Some(&not_the_best)] {
        assert!(certifier.certify_exhaustion(best).unwrap_err().to_string().contains("disagree"));
    }
    assert!(!folder.path().join("p.pbp").exists());
}
