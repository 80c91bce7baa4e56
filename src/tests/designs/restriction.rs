//! Restricting a model to one of its symmetries, against brute force.

use fastrand::Rng;

use super::respelling::{Extras, respell};
use super::{random_extras, shown, tiny_problem, without_recognition};
use crate::context::Context;
use crate::groups::Sampler;
use crate::model::{IndexedModel, Model};
use crate::presolve::Restrictor;
use crate::presolve::incidence::literal_model;
use crate::tests::random_models::seeds;
use crate::tests::{Run, brute_force, parse};

/// A colouring of a cycle, with interchangeable values, and a sum with interchangeable terms.
const MODELS: [&str; 3] = [
    "var 1..3: a :: output_var; var 1..3: b :: output_var; var 1..3: c :: output_var; var 1..3: d :: output_var;
     constraint int_ne(a, b); constraint int_ne(b, c); constraint int_ne(c, d); constraint int_ne(d, a);",
    "var 0..3: a :: output_var; var 0..3: b :: output_var; var 0..3: c :: output_var; var 0..3: d :: output_var;
     constraint int_lin_eq([1, 1, 1, 1], [a, b, c, d], 6);",
    "var set of 1..4: a :: output_var; var set of 1..4: b :: output_var; var set of 1..4: c :: output_var;
     constraint set_card(a, 2); constraint set_card(b, 2); constraint set_card(c, 2);",
];

#[test]
fn a_restriction_has_exactly_the_fixed_solutions() {
    let (context, mut nonempty) = (Context::small(), 0);
    for model in MODELS.map(parse) {
        let (restrictor, all) = (Restrictor::of(&model, &context).unwrap(), brute_force(&model));
        let mut sampler = Sampler::new(&restrictor.generators, 1);
        for generator in seeds(30).filter_map(|tries| sampler.draw(tries as usize % 3)) {
            let solutions = all.iter().filter(|values| restrictor.is_fixed(&generator, values)).cloned().collect();
            let found = without_recognition(&restrictor.fixed_by(&generator), usize::MAX);
            assert_eq!(shown(&model, &found), shown(&model, &Run { solutions, ..Run::default() }));
            nonempty += u32::from(!found.solutions.is_empty());
        }
    }
    assert!(nonempty > 20, "{nonempty}");
}

#[test]
fn a_solution_without_the_orders_is_brought_into_order() {
    let context = Context::small();
    let ordered =
        parse(&format!("{} constraint int_le(a, b); constraint int_le(b, c); constraint int_le(c, d);", MODELS[1]));
    let restrictor = Restrictor::of(&ordered, &context).unwrap();
    for values in brute_force(&parse(MODELS[1])) {
        assert!(ordered.check(&restrictor.in_order(&values, &context).values).is_ok());
    }
}

#[test]
fn the_literal_model_has_the_same_solutions() {
    let mut written = 0;
    for seed in seeds(40) {
        let random = &mut Rng::with_seed(seed);
        let model: Model =
            parse(&respell(&tiny_problem(random), Extras { has_orders: false, ..random_extras(random) }, random));
        let Some((literals, flags)) = literal_model(&model, &Context::small()) else { continue };
        let (indexed, found) = (IndexedModel::of(&model), without_recognition(&literals, usize::MAX).solutions);
        assert_eq!(found.is_empty(), without_recognition(&model, 1).solutions.is_empty(), "seed {seed}");
        for values in found.iter().take(50) {
            let mut partial = flags.spell(&model, values);
            partial.follow(&model, indexed.definitions());
            assert!(!partial.is_complete(&model) || model.check(&partial.values).is_ok(), "seed {seed}");
            written += u32::from(partial.is_complete(&model));
        }
    }
    assert!(written > 100, "{written}");
}
