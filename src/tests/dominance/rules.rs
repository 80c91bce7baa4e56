//! Each rule on random models that need it.

use super::templates::{Counts, random_model};
use super::{assert_finds_optimum, cost, nogoods, solutions, survives};
use crate::model::Assignment;
use crate::tests::generator::Generator;
use crate::tests::random_models::{configurations, seeds};
use crate::tests::{brute_force, parse};

const DOMAINS: &[&str] = &["0..1", "0..1", "1..3", "0..2", "-1..1", "{0,1,3}", "1..4"];

const LINEARS: &[&str] = &[
    "int_lin_le([$w,$w,$w,$w], [$x,$x,$x,$x], $c)",
    "int_lin_le([-$n,-$n,-$n], [$x,$x,$x], -$c)",
    "int_lin_eq([$w,$w,$w,-1], [$x,$x,$x,$I], $n)",
    "int_lin_eq([2,2,2,2], [$x,$x,$x,$x], 8)",
    "int_lin_ne([$w,$w], [$i,$i], $c)",
    "int_le($x, $x)",
    "int_ne($x, $x)",
];

const LOGIC: &[&str] = &[
    "bool_clause([$b,$b], [$b])",
    "bool_clause([], [$b,$b])",
    "bool_clause_reif([$b,$b], [$b], $B)",
    "array_bool_and([$b,$b], $B)",
    "array_bool_or([$b,$b,$b], $B)",
    "bool_xor($p, $p, $B)",
    "array_bool_xor([$b,$b,$b])",
    "array_bool_xor_reif([$b,$b,$b], $B)",
    "bool_lin_le([$w,$w,$w], [$b,$b,$b], $n)",
    "bool_lt_reif($b, $b, $B)",
    "int_eq_reif($i, $c, $B)",
    "int_le_reif($i, $i, $B)",
    "int_lin_ne_reif([$w,$w], [$i,$i], $c, $B)",
    "int_lin_le_imp([$w,$w], [$i,$i], $c, $b)",
    "set_in_reif($i, {0,2,3}, $B)",
    "array_var_bool_element($x, [$b,$b,$b], $B)",
    "array_var_bool_element($x, [$p,$p,$p], true)",
];

const COUNTS: &[&str] = &[
    "lenlex_all_different([$x,$x,$x], {})",
    "lenlex_all_different([$x,$x,$x,$x], {0})",
    "lenlex_all_different([$i,$i], {})",
    "lenlex_count([$x,$x,$x], $c, $I)",
    "lenlex_count([$x,$x,$x], $x, $I)",
    "lenlex_among([$i,$i,$i], {1,3}, $I)",
    "lenlex_nvalue([$x,$x,$x], $I)",
    "lenlex_global_cardinality([$x,$x,$x,$x], [1,2], [$I,$I])",
    "lenlex_global_cardinality_low_up([$x,$x,$x,$x], [0,1], [0,1], [$c,$c])",
    "lenlex_bin_packing_load([$I,$I,$I], 0, [$x,$x,$x], [$n,$n,$n])",
    "lenlex_bin_packing_capa([4,3,4], 1, [$x,$x,$x], [$n,$n,$n])",
    "lenlex_table([$x,$x], [0,0,1,$n,$n,1,$n,$n,$n,$n,$n,$n])",
];

const FUNCTIONS: &[&str] = &[
    "int_max($i, $i, $I)",
    "int_min($i, $i, $I)",
    "array_int_maximum($I, [$i,$i,$i])",
    "array_int_minimum($I, [$x,$x,$x])",
    "int_times($i, $i, $I)",
    "int_abs($i, $I)",
    "int_div($i, $x, $I)",
    "int_mod($i, $c, $I)",
    "int_pow($x, $x, $I)",
    "int_lin_eq([$w,$w,-1], [$i,$i,$I], 0)",
    "array_int_element($i, [$w,$w,$w,$w], $I)",
    "array_int_element($i, [0,1,3,7], $I)",
    "array_var_int_element($i, [$i,$i,$i], $I)",
    "array_var_int_element($x, [$x,$x,$x], 1)",
    "int_lin_le([$w,$w,$w], [$i,$i,$i], $c)",
];

const SETS: &[&str] = &[
    "set_union($s, $s, $S)",
    "set_intersect($s, $s, $S)",
    "set_diff($s, $s, $S)",
    "set_symdiff($s, $s, $S)",
    "set_card($s, $I)",
    "set_card($u, $c)",
    "set_subset($s, $s)",
    "set_ne($u, $u)",
    "set_eq_reif($s, $s, $B)",
    "set_in($x, $s)",
    "set_in_reif($c, $s, $B)",
    "set_le($u, $u)",
    "lenlex_set_system([$u,$u], 0, 1)",
    "lenlex_set_system([$u,$s], 0, 0)",
    "lenlex_subset_of_union({1,2}, [$u,$u])",
    "lenlex_array_union([$s,$s,$s], $S)",
    "lenlex_array_intersect([$s,$s], $S)",
    "lenlex_partition_set([$u,$u], $S)",
    "lenlex_int_set_channel([$x,$x], 1, [$S,$S], 1)",
    "lenlex_link_set_to_booleans($S, [$b,$b], 1)",
];

/// No test is known for these.
const OPAQUE: &[&str] = &[
    "lenlex_disjunctive([$i,$i], [1,2], true)",
    "lenlex_lex_lesseq_int([$i,$i], [$i,$i])",
    "lenlex_seq_precede_chain([$x,$x])",
];

/// In how many decisions two solutions differ. A membership counts as one.
fn distance(a: &Assignment, b: &Assignment, [ints, bools, sets]: Counts) -> usize {
    let memberships = (0..sets).flat_map(|i| (1..=3).filter(move |&e| a.sets[i].contains(e) != b.sets[i].contains(e)));
    (0..ints).filter(|&i| a.ints[i] != b.ints[i]).count()
        + (0..bools).filter(|&i| a.bools[i] != b.bools[i]).count()
        + memberships.count()
}

/// An optimum survives, and each solution that does not has a neighbour that is no worse. Many models
/// must lose solutions to nogoods of each of `lengths`, or the test would say little.
fn check(counts: Counts, domains: &[&str], templates: &[&str], lengths: &[usize]) {
    let (seeds, mut gains) = (seeds(150), [0; 5]);
    for seed in seeds.clone() {
        let text = random_model(seed, counts, domains, templates);
        let model = parse(&text);
        let mut truth = solutions(&model);
        truth.sort_by_key(|values| cost(&model, values));
        let mut left: Vec<&Assignment> = truth.iter().collect();
        for (length, options) in (1..=4).zip(configurations(seed).skip(seed as usize % 3)) {
            let nogoods = nogoods(&model, length);
            let context = format!("seed {seed}, length {length}: {nogoods:?}\n{text}");
            let lost: Vec<&Assignment> = left.extract_if(.., |values| !survives(values, &nogoods)).collect();
            for values in &lost {
                let mut no_worse = truth.iter().take_while(|other| cost(&model, other) <= cost(&model, values));
                let is_neighbour = |other| (1..=length).contains(&distance(values, other, counts));
                assert!(no_worse.any(is_neighbour), "nothing dominates {values:?}: {context}");
            }
            let least = |values: Option<&Assignment>| values.map(|values| cost(&model, values));
            assert_eq!(least(left.first().copied()), least(truth.first()), "{context}");
            assert_finds_optimum(&model, &truth, length, options, &context);
            gains[length] += u64::from(!lost.is_empty());
        }
    }
    assert!(lengths.iter().all(|&length| gains[length] * 50 > seeds.end), "too few nogoods by length: {gains:?}");
}

#[test]
fn linears_and_domains() {
    check([5, 0, 0], DOMAINS, LINEARS, &[1, 2, 3]);
}

#[test]
fn clauses_and_reification() {
    check([2, 4, 0], DOMAINS, LOGIC, &[1, 2, 3]);
}

#[test]
fn counts_and_tables() {
    check([4, 0, 0], &["0..2", "1..3", "0..3"], COUNTS, &[1, 2, 3]);
}

#[test]
fn circuits() {
    let templates = ["lenlex_circuit([i0,i1,i2,i3,i4], 1); array_int_element($x, [$w,$w,$w,$w,$w], $I)"];
    check([5, 0, 0], &["1..5", "1..4", "2..5", "{1,2,4,5}"], &templates, &[3]);
}

#[test]
fn nested_functions() {
    check([4, 0, 0], DOMAINS, FUNCTIONS, &[1, 2, 3]);
}

#[test]
fn cuts() {
    let templates = ["int_ne_reif($x, $x, $B); int_ne_reif($x, $x, $B); int_eq_reif($x, $x, $B)"];
    check([7, 0, 0], &["0..1"], &templates, &[1, 2, 3, 4]);
}

#[test]
fn set_memberships() {
    check([2, 1, 2], &["1..2"], SETS, &[1, 2]);
}

#[test]
fn all_rules_together_with_constraints_that_have_none() {
    check([4, 3, 0], &["0..1", "1..2", "0..2"], &[LINEARS, LOGIC, COUNTS, FUNCTIONS, OPAQUE, OPAQUE].concat(), &[1, 2]);
}

/// Variables repeat, definitions form cycles, and values reach the ends of 64 bits.
#[test]
fn any_builtins_keep_the_optimum() {
    for seed in seeds(3000) {
        let centres: &[i64] = if seed % 8 == 0 { &[0, 1 << 55, -(1 << 31), 1 << 62] } else { &[1] };
        let mut generator = Generator::new(seed, centres);
        generator.declare([3, 2, 1], 3, 0.6);
        (0..=seed % 3).for_each(|_| generator.constrain(false));
        generator.solve(true);
        let model = parse(&generator.text);
        let options = configurations(seed).nth(seed as usize % 5).unwrap();
        assert_finds_optimum(&model, &brute_force(&model), 2 + seed as usize % 3, options, &generator.text);
    }
}
