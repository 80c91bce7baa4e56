//! Random formulas against their syntax trees, which the solver never sees.

use fastrand::Rng;

use super::{check_under, consistency_annotation};
use crate::model::{Assignment, Constraint, Model, SetDomain};
use crate::presolve::Symmetry;
use crate::search::{Learning, SearchOptions};
use crate::sets::RangeSet;
use crate::solver::Options;
use crate::tests::exhaustive::Consistency;
use crate::tests::random_models::{check_against, seeds};
use crate::tests::{brute_force, parse, run, run_to_end, subsets};

/// From the loosest to the tightest.
const OPERATORS: [&str; 5] = ["<->", "->", "|", "^", "&"];

enum Body {
    Member(usize),
    Not(Box<Body>),
    Binary(usize, Box<[Body; 2]>),
}

impl Body {
    fn random(columns: usize, depth: u32, random: &mut Rng) -> Self {
        match random.u8(..6) {
            _ if depth == 0 => Self::Member(random.usize(..columns)),
            0 => Self::Member(random.usize(..columns)),
            1 => Self::Not(Box::new(Self::random(columns, depth - 1, random))),
            _ => Self::Binary(random.usize(..5), Box::new([(); 2].map(|()| Self::random(columns, depth - 1, random)))),
        }
    }

    fn holds(&self, sets: &[RangeSet], element: i64) -> bool {
        match self {
            Self::Member(column) => sets[*column].contains(element),
            Self::Not(body) => !body.holds(sets, element),
            Self::Binary(operator, sides) => {
                let [a, b] = sides.each_ref().map(|side| side.holds(sets, element));
                [a == b, !a || b, a || b, a != b, a && b][*operator]
            }
        }
    }

    /// With parentheses only around an operator that is looser than `loosest`.
    fn text(&self, loosest: usize) -> String {
        match self {
            Self::Member(column) => letter(*column),
            Self::Not(body) => format!("!{}", body.text(OPERATORS.len())),
            Self::Binary(operator, _) if *operator < loosest => format!("({})", self.text(0)),
            Self::Binary(operator, sides) => {
                format!("{} {} {}", sides[0].text(operator + 1), OPERATORS[*operator], sides[1].text(*operator))
            }
        }
    }
}

fn letter(column: usize) -> String {
    char::from(b'a' + column as u8).into()
}

pub struct Sentence {
    visible: usize,
    hidden: usize,
    /// Each with whether it is universal.
    parts: Vec<(bool, Body)>,
}

impl Sentence {
    pub fn random(visible: usize, random: &mut Rng) -> Self {
        let hidden = random.usize(..4).saturating_sub(1);
        let parts = (0..random.usize(1..=4)).map(|_| (random.u8(..3) == 0, Body::random(visible + hidden, 3, random)));
        Self { visible, hidden, parts: parts.collect() }
    }

    fn holds(&self, sets: &[RangeSet], universe: &RangeSet) -> bool {
        if sets.len() < self.visible + self.hidden {
            return subsets(universe).into_iter().any(|hidden| self.holds(&[sets, &[hidden]].concat(), universe));
        }
        self.parts.iter().all(|(is_universal, body)| {
            let mut truths = universe.iter().map(|element| body.holds(sets, element));
            if *is_universal { truths.all(|truth| truth) } else { truths.any(|truth| truth) }
        })
    }

    /// `flag` is empty unless it is reified.
    pub fn constraint(&self, universe: &str, sets: &str, flag: &str) -> String {
        let hidden = Vec::from_iter((self.visible..self.visible + self.hidden).map(letter)).join(", ");
        let prefix = if hidden.is_empty() { hidden } else { format!("some {hidden}: ") };
        let part = |(is_universal, body): &(bool, Body)| {
            format!("{}({})", if *is_universal { "forall" } else { "exists" }, body.text(0))
        };
        let parts = Vec::from_iter(self.parts.iter().map(part)).join(" & ");
        let (suffix, comma) = if flag.is_empty() { ("", "") } else { ("_reif", ", ") };
        format!("constraint lenlex_set_formula{suffix}(\"{prefix}{parts}\", {universe}, [{sets}]{comma}{flag});")
    }
}

const SETS: &str = "var set of 1..3: s :: output_var; var set of 2..4: t :: output_var; var bool: r :: output_var;";

fn annotated(constraint: &str, strength: &str) -> String {
    format!("{} {};", constraint.trim_end_matches(';'), consistency_annotation(strength))
}

#[test]
fn both_back_ends_agree_with_the_syntax_tree() {
    let (mut selective, mut with_rivals) = (0, 0);
    let everything = brute_force(&parse(SETS));
    for seed in seeds(150) {
        let mut random = Rng::with_seed(seed);
        let sentence = Sentence::random(3, &mut random);
        let (third, (low, high)) = (random.usize(..3), [(1, 3), (2, 3), (2, 5), (1, 0)][random.usize(..7) % 4]);
        let is_reified = seed % 3 == 0 && sentence.hidden == 0 || seed % 3 == 1 && sentence.parts.len() == 1;
        let holds = |values: &&Assignment| {
            let third = [values.sets[0].clone(), RangeSet::interval(3, 5), RangeSet::default()][third].clone();
            let sets = [&values.sets[..], &[third]].concat();
            sentence.holds(&sets, &RangeSet::interval(low, high)) == (!is_reified || values.bools[0])
        };
        let truth: Vec<Assignment> = everything.iter().filter(holds).cloned().collect();
        selective += u32::from((1..everything.len()).contains(&truth.len()));

        let (sets, flag) = (format!("s, t, {}", ["s", "3..5", "{}"][third]), if is_reified { "r" } else { "" });
        let constraint = sentence.constraint(&format!("{low}..{high}"), &sets, flag);
        for constraint in [annotated(&constraint, ["bounds", "card", "lex", "domain"][seed as usize % 4]), constraint] {
            let text = format!("{SETS} {constraint}");
            let model = parse(&text);
            assert_eq!(brute_force(&model), truth, "{text}");
            check_against(&text, &model, &truth, seed, false);
            with_rivals += u32::from(has_rival_witnesses(&model));
        }
    }
    assert!(selective > 50 && with_rivals > 10, "{selective} formulas are selective, and {with_rivals} need variables");
}

fn has_rival_witnesses(model: &Model) -> bool {
    matches!(&model.constraints[0], Constraint::Formula(formula) if formula.has_rival_witnesses())
}

#[test]
fn generated_propagators_reach_their_consistency() {
    let variables = "var set of 1..2: s; var set of 1..3: t;";
    for seed in seeds(40) {
        let mut sentence = Sentence::random(2, &mut Rng::with_seed(seed));
        let whole = sentence.constraint("1..3", "s, t", "");
        check_under(&format!("{variables} {whole}"), Consistency::Family, SetDomain::Bdd);
        check_under(&format!("{variables} {}", annotated(&whole, "bounds")), Consistency::Bounds, SetDomain::Auto);
        check_under(&format!("{variables} {whole}"), Consistency::Checking, SetDomain::Auto);

        // Projectors take the quantifiers one by one.
        sentence.parts.truncate(1);
        let flag = if seed % 2 == 0 { "r" } else { "" };
        let single = format!("{variables} var bool: r; {}", sentence.constraint("1..3", "s, t", flag));
        check_under(&single, Consistency::Bounds, SetDomain::Auto);
        check_under(&single, Consistency::Bounds, SetDomain::Ranges);
    }
}

#[test]
fn a_formula_works_on_a_billion_elements() {
    let model = parse(
        r#"var set of 1..1000000000: s :: output_var; var set of 1..1000000000: t :: output_var;
        constraint lenlex_set_formula("forall(a ^ b)", 1..1000000000, [s, t]);
        constraint lenlex_set_formula("some c: forall(c -> a) & exists(c & b) & exists(!c & a & b)", 1..1000000000, [s, 7..8]);
        constraint set_card(s, 2);"#,
    );
    // Only a nogood about the elements 7 and 8 spares search the other pairs.
    let search = SearchOptions { learning: Learning::On, ..Default::default() };
    let found = run_to_end(&model, Options { search, ..Default::default() });
    let s = RangeSet::interval(7, 8);
    let t = RangeSet::interval(1, 1_000_000_000).difference(&s);
    assert_eq!(Vec::from_iter(found.solutions.into_iter().map(|values| values.sets)), [[s, t]]);
}

#[test]
fn symmetry_looks_into_formulas() {
    let classes = |constraints: &[(&str, &str)]| {
        let call = |(text, universe): &(&str, &str)| format!("constraint lenlex_set_formula(\"{text}\", {universe});");
        let calls: String = constraints.iter().map(call).collect();
        let model = parse(&format!("var set of 1..2: s :: output_var; var set of 1..2: t :: output_var; {calls}"));
        run(&model, Options { symmetry: Symmetry::Unique, ..Default::default() }, usize::MAX).solutions.len()
    };
    // Each element is in neither set, in `t` or in both. The elements are alike, and the sets are not.
    assert_eq!(classes(&[("forall(a -> b)", "1..2, [s, t]")]), 6);
    assert_eq!(classes(&[("forall(a -> b)", "1..1, [s, t]")]), 12);
    // Only the sizes tell classes apart, and equal formulas let the sets be swapped.
    assert_eq!(classes(&[("exists(a)", "1..2, [s]"), ("exists(a)", "1..2, [t]")]), 3);
    assert_eq!(classes(&[("exists(a)", "1..2, [s]"), ("exists(!a)", "1..2, [t]")]), 4);
}
