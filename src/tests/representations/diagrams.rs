//! Decision diagrams prune exactly what they claim, and no more than that when they are weakened.

use std::rc::Rc;

use fastrand::Rng;

use super::{builtins, check_under, consistency_annotation, model_of, small_model_of};
use crate::engine::{Lazy, SetWord};
use crate::lower::{Lowered, lower};
use crate::model::{Assignment, Model, SetConsistency, SetDomain};
use crate::sets::{Diagram, RangeSet, Side, ones};
use crate::solver::Options;
use crate::tests::exhaustive::Consistency;
use crate::tests::random_models::seeds;
use crate::tests::{brute_force, parse, run, run_to_end};

#[test]
fn builtins_on_families_are_domain_consistent() {
    builtins().iter().for_each(|call| check_under(&small_model_of(call, ""), Consistency::Family, SetDomain::Bdd));
}

#[test]
fn builtins_on_lex_intervals_support_both_ends() {
    builtins().iter().for_each(|call| check_under(&small_model_of(call, ""), Consistency::Lex, SetDomain::Lex));
}

#[test]
fn a_diagram_alone_prunes_and_explains_other_variables() {
    for call in builtins() {
        for set_domain in [SetDomain::Bounds, SetDomain::Ranges] {
            check_under(&small_model_of(&call, &consistency_annotation("bounds")), Consistency::Domain, set_domain);
        }
        check_under(&small_model_of(&call, &consistency_annotation("card")), Consistency::Domain, SetDomain::Auto);
        check_under(&small_model_of(&call, &consistency_annotation("lex")), Consistency::Lex, SetDomain::Auto);
    }
}

/// The smallest domain of that strength around `family`, among the sets of `levels` elements.
fn hull(family: &[u64], levels: usize, strength: SetConsistency) -> Vec<u64> {
    let is_between = |key: fn(u64) -> u64, mask| {
        family.iter().any(|&own| key(own) <= key(mask)) && family.iter().any(|&own| key(own) >= key(mask))
    };
    let (required, possible) = family.iter().fold((u64::MAX, 0), |(all, any), mask| (all & mask, any | mask));
    let is_inside = |&mask: &u64| match strength {
        _ if required & !mask != 0 || mask & !possible != 0 => false,
        SetConsistency::Bounds => true,
        SetConsistency::Card => is_between(|mask| mask.count_ones().into(), mask),
        SetConsistency::Lex => is_between(|mask| mask, mask),
        SetConsistency::Domain => family.contains(&mask),
    };
    (0..1 << levels).filter(is_inside).collect()
}

/// The fixpoint of reading hulls, projecting `solutions` within them, and keeping the hulls of that.
fn hull_fixpoint(solutions: &[Vec<u64>], mut families: Vec<Vec<u64>>, strength: SetConsistency) -> Vec<Vec<u64>> {
    loop {
        let read: Vec<Vec<u64>> = families.iter().map(|family| hull(family, ELEMENTS, strength)).collect();
        let is_alive = |solution: &&Vec<u64>| solution.iter().zip(&read).all(|(mask, hull)| hull.contains(mask));
        let before = families.clone();
        for (index, family) in families.iter_mut().enumerate() {
            let supported: Vec<u64> = solutions.iter().filter(is_alive).map(|solution| solution[index]).collect();
            let kept = hull(&supported, ELEMENTS, strength);
            family.retain(|mask| kept.contains(mask));
        }
        if families == before {
            return families;
        }
    }
}

const ELEMENTS: usize = 4;

/// The sets of each solution, whose elements must lie in `1..=64`.
fn masks_of(solutions: &[Assignment]) -> Vec<Vec<u64>> {
    let mask = |set: &RangeSet| set.iter().map(|element| 1 << (element - 1)).sum();
    solutions.iter().map(|values| values.sets.iter().map(mask).collect()).collect()
}

/// The model's sets start from `families`. `None` if propagation fails.
fn propagate_from(model: &Model, families: &[Vec<u64>]) -> Option<Lowered> {
    let mut lowered = lower(model, SetDomain::Bdd).ok()?;
    let domains = &mut lowered.engine.domains;
    for (&(set, _), masks) in lowered.map.sets.iter().zip(families) {
        let Some(known) = domains.family(set).map(|family| family.masks()) else { continue };
        let part = Vec::from_iter(masks.iter().copied().filter(|mask| known.contains(mask)));
        domains.refine(set, Rc::new(Diagram::of_masks(ELEMENTS, &part)), Lazy(0)).ok()?;
    }
    lowered.engine.propagate().ok().map(|()| lowered)
}

fn families_of(Lowered { engine, map, .. }: &Lowered) -> Vec<Vec<u64>> {
    map.sets.iter().filter_map(|&(set, _)| engine.domains.family(set)).map(|family| family.masks()).collect()
}

fn random_families(count: usize, random: &mut Rng) -> Vec<Vec<u64>> {
    (0..count).map(|_| (0..random.usize(1..=7)).map(|_| random.u64(..1 << ELEMENTS)).collect()).collect()
}

#[test]
fn each_strength_leaves_the_hull_of_the_exact_projection() {
    let mut distinctions = [0; 3];
    for call in builtins() {
        let text = |annotation: &str| model_of(&call, ["1..4"; 3], annotation);
        let plain = parse(&text(""));
        let solutions = masks_of(&brute_force(&plain));
        let models =
            SetConsistency::NAMES.map(|(name, strength)| (parse(&text(&consistency_annotation(name))), strength));
        for seed in seeds(12) {
            let mut families = random_families(plain.sets.len(), &mut Rng::with_seed(seed));
            families.iter_mut().for_each(|family| *family = hull(family, ELEMENTS, SetConsistency::Domain));
            let compare = |model: &Model, strength| {
                let expected = Some(hull_fixpoint(&solutions, families.clone(), strength));
                let expected = expected.filter(|families| families.iter().all(|family| !family.is_empty()));
                let found = propagate_from(model, &families).as_ref().map(families_of);
                assert_eq!(found, expected, "{call} at {strength:?} from {families:?}");
                found
            };
            let exact = compare(&plain, SetConsistency::Domain);
            let results = models.each_ref().map(|(model, strength)| compare(model, *strength));
            let pairs = [(&results[0], &results[1]), (&results[0], &results[2]), (&results[1], &exact)];
            distinctions.iter_mut().zip(pairs).for_each(|(count, (weak, strong))| *count += u32::from(weak != strong));
        }
    }
    assert!(distinctions.iter().all(|&count| count >= 5), "the strengths hardly differ: {distinctions:?}");
}

#[test]
fn elements_sizes_and_intervals_are_the_hull_of_a_family() {
    let model = parse(
        r#"var set of 1..4: s; var set of 1..4: t :: set_domain("hybrid"); var 0..4: x;
        constraint set_card(s, x); constraint lenlex_length_lex_le(s, t);"#,
    );
    for seed in seeds(200) {
        let families = random_families(1, &mut Rng::with_seed(seed));
        let Lowered { engine, map, .. } = propagate_from(&model, &families).unwrap();
        let (domains, family, [s, t]) = (&engine.domains, &families[0], [0, 1].map(|index| map.sets[index].0));
        let bounds = family.iter().fold((u64::MAX, 0), |(all, any), mask| (all & mask, any | mask));
        assert_eq!((domains.word(s, 0).required, SetWord::possible(domains.word(s, 0))), bounds);

        let mut sorted = family.clone();
        sorted.sort_by_key(|&mask| (mask.count_ones(), Vec::from_iter(ones(mask))));
        let ends = [sorted[0], sorted[sorted.len() - 1]];
        assert_eq!([map.ints[0].lb(domains), map.ints[0].ub(domains)], ends.map(|mask| i64::from(mask.count_ones())));
        assert_eq!(Side::BOTH.map(|side| domains.interval::<1>(s).bound(side).0[0]), ends);
        assert_eq!(domains.interval::<1>(t).lower.0[0], ends[0]);
    }
}

#[test]
fn views_explain_themselves() {
    for partner in ["bounds", "card", "length-lex", "hybrid", "lex", "ranges"] {
        let text = format!(
            r#"var set of 1..3: s; var set of 1..3: t :: set_domain("{partner}"); var {{0, 2, 3}}: x;
            constraint set_card(s, x); constraint lenlex_length_lex_lt(t, s); constraint lenlex_set_system([s, t], 0, 1);"#
        );
        check_under(&text, Consistency::Checking, SetDomain::Bdd);
    }
}

#[test]
fn constraints_on_the_same_sets_are_conjoined() {
    // Each constraint alone supports every set.
    let pair = "var set of 1..3: s; var set of 1..3: t;";
    let opposed = parse(&format!("{pair} constraint set_eq(s, t); constraint set_ne(t, s);"));
    assert!(lower(&opposed, SetDomain::Bounds).is_ok() && lower(&opposed, SetDomain::Bdd).is_err());
    let both = format!("{pair} constraint set_subset(s, t); constraint set_lt(t, s);");
    check_under(&both, Consistency::Family, SetDomain::Bdd);

    let bounds = consistency_annotation("bounds");
    let sized = format!("{pair} constraint set_lt(s, t) {bounds}; constraint set_card(s, 2) {bounds};");
    check_under(&sized, Consistency::Domain, SetDomain::Bounds);
}

#[test]
fn a_cycle_of_orders_does_not_keep_search_from_starting() {
    let model = parse(
        "var set of 1..40: s; var set of 1..40: t; var set of 1..40: u; constraint set_subset(2..20, s);
        constraint set_lt(s, t); constraint set_lt(t, u); constraint set_lt(u, s);
        var bool: a; var bool: b; constraint bool_clause([a, b], []); constraint bool_clause([a], [b]);
        constraint bool_clause([b], [a]); constraint bool_clause([], [a, b]);
        solve :: bool_search([a, b], input_order, indomain_min) satisfy;",
    );
    for set_domain in [SetDomain::Bdd, SetDomain::Lex] {
        let result = run(&model, Options { set_domain, ..Default::default() }, 1);
        assert!(result.is_complete && result.solutions.is_empty());
    }
}

#[test]
fn a_diagram_over_the_budget_falls_back_on_bounds() {
    for annotation in [String::new(), consistency_annotation("domain")] {
        let model = |n: usize| {
            parse(&format!(
                "var set of 1..{n}: s :: output_var; var set of 1..{n}: t :: output_var;
                constraint lenlex_length_lex_lt(s, t) {annotation};
                constraint set_subset(4..{n}, s); constraint set_subset(4..{n}, t);"
            ))
        };
        for (n, is_exact) in [(6, true), (300, false), (5000, false)] {
            // Only the order's own diagram knows that `s` is not the last of all sets.
            let Lowered { engine, map, .. } = lower(&model(n), SetDomain::Bdd).unwrap();
            let family = engine.domains.family(map.sets[0].0);
            assert_eq!(family.is_some_and(|family| !family.contains(|_| true)), is_exact, "{n}");
            let options = Options { set_domain: SetDomain::Bdd, ..Default::default() };
            assert_eq!(run_to_end(&model(n), options).solutions.len(), 8 * 7 / 2, "{n}");
        }
    }
}

#[test]
fn a_projection_over_the_budget_still_checks_its_constraint() {
    let sets: String = ["s", "t", "u"].map(|set| format!("var set of 1..90: {set} :: output_var;")).concat();
    let model = |size: usize| {
        parse(&format!(
            "{sets} constraint set_card(s, 30); constraint set_card(t, 30); constraint set_card(u, {size});
            constraint set_union(s, t, u) {}; constraint set_subset(1..28, s); constraint set_subset(1..26, t);",
            consistency_annotation("domain")
        ))
    };
    let options = Options { set_domain: SetDomain::Bdd, ..Default::default() };
    assert_eq!([33, 35].map(|size| run(&model(size), options, 1).solutions.len()), [1, 0]);
}
