//! Sets that are kept as ranges: forced on small universes, and by default on huge ones.

use super::mixed::SET_BUILTINS;
use super::{builtins, check_under, model_of, small_model_of};
use crate::engine::Span;
use crate::lower::lower;
use crate::model::{Assignment, SetDomain};
use crate::search::{Learning, SearchOptions};
use crate::sets::RangeSet;
use crate::solver::Options;
use crate::tests::exhaustive::Consistency;
use crate::tests::generator::Generator;
use crate::tests::random_models::seeds;
use crate::tests::{parse, run, run_to_end};

#[test]
fn builtins_on_ranges_prune_and_explain() {
    for call in builtins() {
        let text = small_model_of(&call, "");
        let is_partial =
            ["_le", "_lt", "element", "system", "set_min", "set_max"].iter().any(|part| call.contains(part));
        if !is_partial {
            check_under(&text, Consistency::Bounds, SetDomain::Ranges);
        }
        check_under(&text, Consistency::Checking, SetDomain::Ranges);
        // The partners are bit vectors.
        check_under(&text.replace(": s ", r#": s :: set_domain("ranges") "#), Consistency::Checking, SetDomain::Card);
    }
}

#[test]
fn sizes_take_part_in_the_reasons_of_ranges() {
    for call in
        ["set_lt(s, t)", "set_le_reif(t, s, r)", "set_ne(s, t)", "set_in(x, s)", "lenlex_set_system([s, t], 1, 1)"]
    {
        for size in ["1..1", "2..2", "1..3"] {
            let text = model_of(call, ["1..4", "2..3", ""], "");
            check_under(
                &format!("var {size}: k; {text} constraint set_card(s, k);"),
                Consistency::Checking,
                SetDomain::Ranges,
            );
        }
    }
}

#[test]
fn search_from_an_end_meets_solutions_in_the_order_of_bit_vectors() {
    let mut compared = 0;
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, &[0, 4]);
        generator.declare([1, 1, 2], 6, 1.0);
        (0..seed % 3).for_each(|_| generator.constrain_with(SET_BUILTINS, false));
        let choice = ["indomain_min", "indomain_max", "outdomain_min", "outdomain_max"][seed as usize / 3 % 4];
        let mut model = parse(&format!(
            "{} constraint set_card(s0, {}); solve :: set_search([s0, s1], input_order, {choice}) satisfy;",
            generator.text,
            if seed % 5 == 0 { "i0".into() } else { (seed % 3 + 1).to_string() }
        ));
        model.sets.iter_mut().for_each(|set| set.domain = None);
        let learning = if seed % 2 == 0 { Learning::Off } else { Learning::On };
        let [bits, ranges] = [SetDomain::Bounds, SetDomain::Ranges].map(|set_domain| {
            let search = SearchOptions { learning, ..Default::default() };
            let solutions = run(&model, Options { set_domain, search, ..Default::default() }, 300).solutions;
            Vec::from_iter(solutions.into_iter().map(|values| values.sets))
        });
        assert_eq!(bits, ranges, "seed {seed}");
        compared += bits.len();
    }
    assert!(compared > 3000, "only {compared} solutions");
}

#[test]
fn the_store_follows_the_universe_and_its_use() {
    let is_wide = |universe: &str, constraints: &str| {
        let lowered = lower(&parse(&format!("var set of {universe}: s; {constraints}")), SetDomain::Auto).unwrap();
        lowered.engine.domains.is_wide(lowered.map.sets[0].0)
    };
    assert!(!is_wide("1..65536", "") && is_wide("1..65537", "") && is_wide("1..2147483648", ""));
    assert!(!is_wide("1..70000", "constraint lenlex_all_different_set([s, {}]);"));
    let memberships: String = (0..5000).map(|i| format!("constraint set_in({}, s);", 2 * i + 1)).collect();
    assert!(!is_wide("1..70000", &memberships) && is_wide("1..1000000", &memberships));
}

const BILLION: &str = "1..1000000000";
/// Bisection takes about 30 steps for each end of a range.
const MAX_NODES: u64 = 2000;

/// The first or best solution, which must take few nodes however it is searched.
fn solve(text: &str) -> Option<Assignment> {
    let model = parse(text);
    let results = [(Learning::Auto, false), (Learning::Off, false), (Learning::On, true)].map(|(learning, is_free)| {
        let options =
            Options { search: SearchOptions { learning, is_free, ..Default::default() }, ..Default::default() };
        let mut result = if model.objective.is_some() { run_to_end(&model, options) } else { run(&model, options, 1) };
        assert!(result.counters.nodes <= MAX_NODES, "{} nodes with {options:?}: {text}", result.counters.nodes);
        result.solutions.pop()
    });
    assert!(results.iter().all(|result| result.is_some() == results[0].is_some()), "{text}");
    results.into_iter().next().flatten()
}

#[test]
fn every_builtin_and_search_works_on_a_billion_elements() {
    let choices =
        ["indomain_min", "indomain_max", "outdomain_min", "outdomain_max", "indomain_median", "indomain_random"];
    for call in builtins().iter().filter(|call| !call.contains('{')) {
        let text = model_of(call, [BILLION; 3], "").replace("0..3: x", "500000000..600000000: x");
        let sets = if text.contains(": t ") { "s, t" } else { "s" };
        for choice in choices {
            for size in
                ["", "constraint set_card(s, 3);"].iter().filter(|size| size.is_empty() || !call.contains("card"))
            {
                let text = format!("{text} {size} solve :: set_search([{sets}], input_order, {choice}) satisfy;");
                assert!(solve(&text).is_some(), "{text}");
            }
        }
    }
}

#[test]
fn small_sets_in_a_huge_universe_get_exact_answers() {
    let pair = format!("var set of {BILLION}: s :: output_var; var set of {BILLION}: t :: output_var;");
    let nested = format!("{pair} constraint set_card(s, 2); constraint set_card(t, 4); constraint set_subset(s, t);");
    let first = solve(&format!(
        "{nested} constraint set_in(777777777, s); solve :: set_search([s, t], input_order, indomain_min) satisfy;"
    ));
    let expected: [RangeSet; 2] = [&[1, 777777777][..], &[1, 2, 3, 777777777]].map(|set| set.iter().copied().collect());
    assert_eq!(first.unwrap().sets, expected);

    let best = solve(&format!("var {BILLION}: x; {nested} constraint set_min(t, x); solve maximize x;"));
    assert_eq!(best.unwrap().ints, [999_999_997]);
    assert!(solve(&format!("{nested} constraint set_subset(t, s);")).is_none());
    assert!(solve(&format!("{nested} constraint set_subset(5..9, t);")).is_none());
}

#[test]
fn the_members_of_a_set_are_related_to_each_other() {
    let members = |ranges: &[&str], constraints: &str| {
        let member = |(range, name)| format!("var {range}: {name}; constraint set_in({name}, s);");
        let members: String = ranges.iter().zip(["x", "y", "z"]).map(member).collect();
        format!("var set of {BILLION}: s :: output_var; {members} {constraints}")
    };
    let apart = ["100000000..199999999", "200000000..299999999", "300000000..399999999"];
    let sized =
        |size| format!("constraint set_card(s, {size}); solve :: set_search([s], input_order, indomain_min) satisfy;");
    assert!(solve(&members(&apart, &sized(2))).is_none());
    let expected: RangeSet = [1, 100_000_000, 200_000_000, 300_000_000].into_iter().collect();
    assert_eq!(solve(&members(&apart, &sized(4))).unwrap().sets, [expected]);

    let ends = "constraint set_min(s, x); constraint set_max(s, y);";
    assert!(solve(&members(&[BILLION; 3], &format!("{ends} constraint int_lt(z, x);"))).is_none());
    let spread = "var 0..999999999: d; constraint int_lin_eq([1, -1, -1], [y, x, d], 0); constraint set_card(s, 5); solve minimize d;";
    assert_eq!(solve(&members(&[BILLION; 2], &format!("{ends} {spread}"))).unwrap().ints[2], 4);

    let small = "var set of 1..4: s; var 1..2: x; var 2..4: y; var 1..3: k; var bool: r; constraint set_card(s, k);";
    for calls in ["set_in(x, s); constraint set_in_reif(y, s, r)", "set_min(s, x); constraint set_max(s, y)"] {
        check_under(&format!("{small} constraint {calls};"), Consistency::Checking, SetDomain::Ranges);
    }
}

#[test]
fn a_warm_start_gives_a_wide_set_its_ranges() {
    let text = format!("var set of {BILLION}: s :: output_var; solve :: warm_start([s], [7..900000000]) satisfy;");
    assert_eq!(solve(&text).unwrap().sets, [RangeSet::interval(7, 900_000_000)]);
}

#[test]
fn elements_may_lie_at_the_ends_of_64_bits() {
    for (low, high) in [(i64::MIN + 1, i64::MIN + 3), (i64::MAX - 2, i64::MAX)] {
        let universe = format!("{low}..{high}");
        for call in builtins().iter().filter(|call| !call.contains("(x") && !call.contains("card")) {
            let model = parse(&model_of(call, [&universe; 3], "").replace("0..3: x", &format!("{universe}: x")));
            let [bits, ranges] = [SetDomain::Bounds, SetDomain::Ranges]
                .map(|set_domain| run_to_end(&model, Options { set_domain, ..Default::default() }).solutions.len());
            assert_eq!(bits, ranges, "{call} on {universe}");
        }
    }
}

#[test]
fn a_fact_keeps_its_literal_when_the_clauses_are_forgotten() {
    let mut lowered = lower(&parse(&format!("var set of {BILLION}: s;")), SetDomain::Auto).unwrap();
    let (engine, set) = (&mut lowered.engine, lowered.map.sets[0].0);
    let lit = engine.domains.span_lit(set, Span::new((5, 9), true));
    engine.add_fact(lit.into());
    engine.forget_learned_clauses();
    engine.propagate().unwrap();
    assert_eq!(engine.domains.ranges(set).required, RangeSet::interval(5, 9));
}
