//! Runs a small model's propagators on every combination of sub-domains.
//!
//! At each one, no solution may be lost, no non-solution accepted, every reason must imply its
//! conclusion in all solutions, and the claimed consistency must be reached. The formula of a proof is tested on the way.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::proofs::check_encoding;
use super::random_models::{Forms, seeds};
use super::snapshot::{Snapshot, enumerate, set_literals};
use super::{brute_force, context_with_passes, parse};
use crate::context::Tuning;
use crate::engine::{Atom, Domains, Engine, IntVar, IntView, Lit, SetVar};
use crate::lower::{Lowered, VariableMap, lower_with};
use crate::model::{Assignment, Model, Predicate, Set, SetDeclaration, SetDomain, SetId, SetRelation};
use crate::presolve::{Presolved, Request, presolve};
use crate::sets::{Bits, RangeSet, Side, ones};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Consistency {
    /// Only that fixed variables are checked.
    Checking,
    /// On domains without holes, every bound, Boolean value and membership has a support.
    Bounds,
    /// Every value has a support.
    Domain,
    /// On every length-lex interval, both bounds have a support.
    LengthLex,
    /// As `Checking`, on every length-lex interval.
    CheckingIntervals,
    /// `Domain` and `LengthLex` at once.
    Complete,
    /// As `Domain`, and every set of a family has a support.
    Family,
    /// As `Domain`, and the first and last set of a family in the lex order have a support.
    Lex,
}

impl Consistency {
    fn covers_holes(self) -> bool {
        matches!(self, Self::Domain | Self::Complete | Self::Family | Self::Lex)
    }

    fn varies_intervals(self) -> bool {
        matches!(self, Self::LengthLex | Self::CheckingIntervals | Self::Complete)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub set_domain: SetDomain,
    /// Makes the sets share a universe of `0..width`, to reach the kernels for several words.
    pub width: i64,
    pub forms: Forms,
}

impl Default for Setting {
    fn default() -> Self {
        Self { set_domain: SetDomain::Auto, width: 0, forms: Forms::Usual }
    }
}

pub fn check(text: &str, consistency: Consistency) {
    check_with(text, consistency, Setting::default());
}

pub fn check_with(text: &str, consistency: Consistency, setting: Setting) {
    let model = parse(text);
    let expected: FxHashSet<Assignment> = brute_force(&model).into_iter().collect();
    let context = format!("{text}\nwith {setting:?}");
    check_encoding(text, &model, expected.iter(), seeds(60).end as usize);
    let Presolved { model: presolved, eliminated, .. } =
        presolve(&model, Request::EVERY_SOLUTION, &context_with_passes(0));
    for has_holes in [false, true].into_iter().take(if model.ints.is_empty() { 1 } else { 2 }) {
        let Ok(Lowered { mut engine, map, .. }) =
            lower_with(&widen(&presolved, setting.width), setting.set_domain, &setting.forms.context(Tuning::small()))
        else {
            return assert!(expected.is_empty(), "fails at the root: {context}");
        };
        if has_holes {
            engine.domains.int_vars().for_each(|x| engine.domains.encode(x));
        }
        let (members, blocks) = set_literals(&mut engine);
        let mut solutions = Vec::new();
        let mut found = FxHashSet::default();
        enumerate(&mut engine, &members, &mut u64::MAX.clone(), &mut |domains| {
            let mut values = Assignment::default();
            map.read(domains, &mut values);
            values.sets.truncate(model.sets.len());
            eliminated.restore(&mut values);
            found.insert(values);
            solutions.push(Snapshot::of(domains));
        });
        assert_eq!(found, expected, "{context}");

        let is_claimed = has_holes == consistency.covers_holes() || model.ints.is_empty();
        let consistency = if is_claimed { consistency } else { Consistency::Checking };
        let mut steps = steps(&engine.domains, &map, &members, has_holes, consistency);
        if consistency == Consistency::Checking {
            steps.insert(0, blocks.into_iter().flat_map(either).collect());
        }
        let (solutions, seen) = (&solutions[..], FxHashSet::default());
        let mut explorer = Explorer { engine, map, members, solutions, consistency, seen, context: &context };
        explorer.explore(&steps, &solutions.iter().collect::<Vec<_>>());
    }
}

fn widen(model: &Model, width: i64) -> Model {
    let mut model = model.clone();
    if width > 0 {
        let sets: Vec<Set> = (0..model.sets.len() as u32).map(|id| Set::Var(SetId(id))).collect();
        let padding =
            model.new_set(SetDeclaration { universe: Arc::new(RangeSet::interval(0, width - 1)), domain: None });
        for set in sets.into_iter().chain([Set::Const(Arc::default())]) {
            model.require(Predicate::SetCompare(padding.clone(), SetRelation::Subset, set));
        }
    }
    model
}

#[derive(Clone, Copy)]
enum Narrowing {
    Atom(Atom),
    LengthLex(SetVar, Side, Bits<1>),
}

fn either(lit: Lit) -> Vec<Narrowing> {
    vec![Narrowing::Atom(lit.into()), Narrowing::Atom((!lit).into())]
}

/// Lists of alternatives. Taking at most one from each, in every way, gives every sub-domain.
fn steps(
    domains: &Domains,
    map: &VariableMap,
    members: &[Vec<Lit>],
    has_holes: bool,
    consistency: Consistency,
) -> Vec<Vec<Narrowing>> {
    let mut steps = Vec::new();
    for &(set, _) in &map.sets {
        let on_interval = consistency.varies_intervals() && domains.has_interval(set);
        if on_interval {
            let bounds = (0..1 << domains.members(set).len()).map(|word| Bits([word]));
            steps.extend(
                Side::BOTH.map(|side| bounds.clone().map(|bound| Narrowing::LengthLex(set, side, bound)).collect()),
            );
        }
        if !on_interval || consistency != Consistency::LengthLex {
            steps.extend(members[set.index()].iter().copied().filter(|&lit| !domains.is_assigned(lit)).map(either));
        }
    }
    for &view in &map.ints {
        match view {
            IntView::Const(_) => {}
            IntView::Bool { lit, .. } => steps.push(either(lit)),
            IntView::Affine { var, .. } if has_holes => {
                steps.extend(domains.equalities(var).iter().map(|entry| vec![Narrowing::Atom((!entry.1).into())]));
            }
            IntView::Affine { var, .. } => {
                let bounds =
                    |x: IntVar| domains.values(x).iter().map(|value| Narrowing::Atom(x.at_least(value))).collect();
                steps.extend([bounds(var), bounds(-var)]);
            }
        }
    }
    steps.extend(map.bools.iter().map(|&lit| either(lit)));
    steps
}

struct Explorer<'a> {
    engine: Engine,
    map: VariableMap,
    members: Vec<Vec<Lit>>,
    solutions: &'a [Snapshot],
    consistency: Consistency,
    /// The inferences that have been checked.
    seen: FxHashSet<(Vec<Atom>, Atom)>,
    context: &'a str,
}

impl Explorer<'_> {
    /// `alive` are the solutions within the decisions so far.
    fn explore(&mut self, steps: &[Vec<Narrowing>], alive: &[&Snapshot]) {
        self.check_consistency(alive);
        self.check_choices(alive);
        let level = self.engine.domains.level();
        // Both orders of any two steps are not needed: a sub-domain is a set of narrowings.
        for (index, &narrowing) in steps.iter().enumerate().flat_map(|(i, step)| step.iter().map(move |n| (i, n))) {
            let Some(alive) = self.narrow(narrowing, alive) else { continue };
            let has_failed = self.engine.propagate().is_err();
            self.check_reasons(has_failed);
            if has_failed {
                assert!(alive.is_empty(), "fails despite a solution: {}", self.context);
            } else {
                self.explore(&steps[index + 1..], &alive);
            }
            self.engine.backtrack(level);
        }
    }

    /// Checks the pruning that waits until search chooses a variable, on a level of its own.
    fn check_choices(&mut self, alive: &[&Snapshot]) {
        for x in self.engine.domains.int_vars().filter(|_| self.engine.awaits_choices()).collect::<Vec<_>>() {
            let level = self.engine.domains.level();
            self.engine.open_level();
            let has_failed = self.engine.announce(self.engine.domains.lb_atom(x)).is_err();
            self.check_reasons(has_failed);
            assert!(!has_failed || alive.is_empty(), "fails despite a solution: {}", self.context);
            self.engine.backtrack(level);
        }
    }

    /// Decides `narrowing`, unless that would change nothing or empty a domain.
    fn narrow<'s>(&mut self, narrowing: Narrowing, alive: &[&'s Snapshot]) -> Option<Vec<&'s Snapshot>> {
        let (domains, mut alive) = (&self.engine.domains, alive.to_vec());
        match narrowing {
            Narrowing::Atom(atom) if domains.holds(atom) || domains.holds(!atom) => return None,
            Narrowing::Atom(atom) => {
                alive.retain(|solution| solution.satisfies(atom, domains));
                self.engine.decide(atom);
            }
            Narrowing::LengthLex(set, side, bound) => {
                let interval = domains.interval(set);
                if !interval.contains(bound) || bound == interval.bound(side) {
                    return None;
                }
                alive.retain(|solution| solution.respects(set, side, &bound.iter().collect::<Vec<_>>()));
                self.engine.decide_length_lex(set, side, bound);
            }
        }
        Some(alive)
    }

    /// With the decisions holding in `alive`, this also shows that none of those is lost.
    fn check_reasons(&mut self, has_failed: bool) {
        let domains = &self.engine.domains;
        for (premises, conclusion) in self.engine.inferences(has_failed) {
            let is_reusable =
                !premises.iter().chain([&conclusion]).any(|atom| matches!(atom, Atom::LengthLex(_) | Atom::Refined(_)));
            if is_reusable && !self.seen.insert((premises.clone(), conclusion)) {
                continue;
            }
            let is_refuted = self.solutions.iter().any(|solution| solution.refutes(&premises, conclusion, domains));
            assert!(!is_refuted, "{premises:?} do not imply {conclusion:?}: {}", self.context);
        }
    }

    /// The sets of the family of `set` that must have a support, as masks.
    fn claimed_of_family(&self, set: SetVar) -> Vec<u64> {
        let masks = || self.engine.domains.family(set).map(|family| family.masks()).unwrap_or_default();
        match self.consistency {
            Consistency::Family => masks(),
            Consistency::Lex => masks().into_iter().min().into_iter().chain(masks().into_iter().max()).collect(),
            _ => Vec::new(),
        }
    }

    fn check_consistency(&self, alive: &[&Snapshot]) {
        let domains = &self.engine.domains;
        let require = |what: &str, test: &dyn Fn(&Snapshot) -> bool| {
            let state: Vec<_> = domains.true_lits().collect();
            assert!(alive.iter().any(|&s| test(s)), "{what} has no support under {state:?}: {}", self.context);
        };
        let require_lit = |lit: Lit| {
            for lit in [lit, !lit].into_iter().filter(|&lit| !domains.is_false(lit)) {
                require(&format!("{lit:?}"), &|solution| solution.lits.contains(&lit));
            }
        };
        if matches!(self.consistency, Consistency::LengthLex | Consistency::Complete) {
            for (&(set, _), side) in self.map.sets.iter().flat_map(|set| Side::BOTH.map(|side| (set, side))) {
                if domains.has_interval(set) {
                    let bound: Vec<usize> = domains.interval::<1>(set).bound(side).iter().collect();
                    require(&format!("{side:?} bound {bound:?}"), &|solution| solution.sets[set.index()] == bound);
                }
            }
        }
        if self.consistency == Consistency::Bounds || self.consistency.covers_holes() {
            for &(set, _) in &self.map.sets {
                self.members[set.index()].iter().copied().filter(|&lit| !domains.is_false(lit)).for_each(require_lit);
                for mask in self.claimed_of_family(set) {
                    let elements = Vec::from_iter(ones(mask));
                    require(&format!("{set:?} = {elements:?}"), &|solution| solution.sets[set.index()] == elements);
                }
            }
            self.map.bools.iter().copied().for_each(require_lit);
            for &view in &self.map.ints {
                match view {
                    IntView::Const(_) => require_lit(Lit::TRUE),
                    IntView::Bool { lit, .. } => require_lit(lit),
                    IntView::Affine { var, .. } => {
                        let is_claimed = |&value: &i64| {
                            self.consistency.covers_holes() || value == domains.lb(var) || value == domains.ub(var)
                        };
                        for value in domains.values(var).iter().filter(is_claimed) {
                            require(&format!("{var:?} = {value}"), &|solution| solution.value(var) == value);
                        }
                    }
                }
            }
        }
    }
}
