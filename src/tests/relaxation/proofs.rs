//! Every row, cut, inference and explanation of a relaxation, against all solutions of a small model.

use fastrand::Rng;

use super::models::{KINDS, linear_model};
use crate::context::{Context, Tuning};
use crate::engine::{Atom, Domains, Engine, IntView, Outcome};
use crate::lower::{Lowered, lower_with};
use crate::model::SetDomain;
use crate::relaxation::{Relaxation, Rule, Verdict};
use crate::tests::parse;
use crate::tests::random_models::seeds;
use crate::tests::snapshot::{Snapshot, enumerate, set_literals};

/// What the checks have met, so that they cannot pass for lack of cases.
#[derive(Debug, Default)]
struct Coverage {
    cuts: [u32; 8],
    conflicts: u32,
    narrowings: u32,
    knapsacks: u32,
}

struct Trial<'a> {
    engine: Engine,
    relaxation: Relaxation,
    solutions: Vec<Snapshot>,
    coverage: &'a mut Coverage,
    text: &'a str,
}

fn value_of(view: IntView, solution: &Snapshot, domains: &Domains) -> i64 {
    match view {
        IntView::Affine { var, .. } => solution.value(var),
        _ => solution.satisfies(view.at_least(1), domains).into(),
    }
}

impl Trial<'_> {
    fn settle(&mut self) -> Outcome {
        loop {
            self.engine.propagate()?;
            let changes = self.engine.domains.changes_on_level();
            let has_narrowed = self.relaxation.propagate_cheaply(&mut self.engine);
            let verdict = has_narrowed.and_then(|has| {
                if has { Ok(Verdict::Unfinished) } else { self.relaxation.propagate(&mut self.engine) }
            });
            self.coverage.conflicts += u32::from(verdict.is_err());
            self.coverage.narrowings += u32::from(self.engine.domains.changes_on_level() > changes);
            self.check_rows();
            if verdict? == Verdict::Settled {
                return Ok(());
            }
        }
    }

    fn check_rows(&self) {
        let domains = &self.engine.domains;
        for (terms, limit) in self.relaxation.inspect().0.into_iter().take_while(|_| domains.level() == 0) {
            let total =
                |solution| terms.iter().map(|&(weight, view)| weight * value_of(view, solution, domains)).sum::<i64>();
            assert!(self.solutions.iter().all(|solution| total(solution) <= limit), "{terms:?} {limit}\n{}", self.text);
        }
    }

    /// Says whether the node is consistent.
    fn check_node(&mut self) -> bool {
        let has_failed = self.settle().is_err();
        let domains = &self.engine.domains;
        let inferences = if domains.level() > 0 {
            self.engine.inferences(has_failed)
        } else {
            assert!(!has_failed || self.solutions.is_empty(), "{}", self.text);
            let bounds = domains.int_vars().flat_map(|x| [domains.lb_atom(x), domains.ub_atom(x)]);
            bounds.chain(domains.true_lits().map(Atom::from)).map(|fact| (Vec::new(), fact)).collect()
        };
        for (premises, conclusion) in inferences {
            let is_refuted = self.solutions.iter().any(|solution| solution.refutes(&premises, conclusion, domains));
            assert!(!is_refuted, "{premises:?} do not imply {conclusion:?}\n{}", self.text);
        }
        !has_failed
    }

    /// Goes down from a bound on the cost, by the relaxation's own branches and by random ones.
    fn dive(&mut self, bound: Atom, random: &mut Rng) {
        let mut next = Some(bound);
        while let Some(atom) =
            next.filter(|&atom| !self.engine.domains.holds(atom) && !self.engine.domains.holds(!atom))
        {
            self.engine.decide(atom);
            if !self.check_node() {
                break;
            }
            let rule = [Rule::PseudoCost, Rule::Upwards, Rule::Guided, Rule::ReducedCost][random.usize(..4)];
            let own = self.relaxation.branch(&mut self.engine, rule, &|_, _| None).filter(|_| random.bool());
            let domains = &self.engine.domains;
            assert!(own.is_none_or(|atom| !domains.holds(atom) && !domains.holds(!atom)));
            let open: Vec<IntView> =
                self.relaxation.solution().map(|column| column.0).filter(|view| !view.is_fixed(domains)).collect();
            let split = random.choice(open).map(|view| view.at_most(random.i64(view.lb(domains)..view.ub(domains))));
            next = own.or(split).map(|atom| if random.bool() { atom } else { !atom });
        }
        self.engine.backtrack(0);
    }
}

fn check(text: &str, tuning: Tuning, seed: u64, coverage: &mut Coverage) {
    let Ok(Lowered { mut engine, plan, .. }) = lower_with(&parse(text), SetDomain::Auto, &Context::with(tuning)) else {
        return;
    };
    let (members, mut solutions, mut nodes) = (set_literals(&mut engine).0, Vec::new(), 20_000);
    enumerate(&mut engine, &members, &mut nodes, &mut |domains| solutions.push(Snapshot::of(domains)));
    let (cost, mut random) = (plan.cost.unwrap().var, Rng::with_seed(seed));
    let Ok(relaxation) = Relaxation::new(&mut engine, Some(cost), random.bool()) else {
        return assert!(solutions.is_empty(), "{text}");
    };
    let mut costs: Vec<i64> = solutions.iter().map(|solution| solution.value(cost)).collect();
    costs.sort_unstable();
    let mut trial = Trial { engine, relaxation, solutions, coverage, text };
    if trial.check_node() && !costs.is_empty() {
        for _ in 0..6 {
            let bound = costs[random.usize(..costs.len().min(30))].saturating_sub(random.i64(0..2));
            trial.dive(cost.at_most(bound.max(1 - i64::MAX)), &mut random);
        }
    }
    let (_, cuts, has_knapsack) = trial.relaxation.inspect();
    coverage.cuts.iter_mut().zip(cuts).for_each(|(total, count)| *total += count);
    coverage.knapsacks += u32::from(has_knapsack);
}

fn coverage_of(count: u64, scale: i64, adjust: impl Fn(&mut Tuning, u64)) -> Coverage {
    let mut coverage = Coverage::default();
    for seed in seeds(count * KINDS) {
        let mut tuning = Tuning::small();
        // Cuts of one family would hide those of another, and strong cuts would leave nothing to do below the root.
        tuning.cuts.max_cosine_percent = 100;
        tuning.cuts.rounds_at_root = [0, 1, 5][(seed / KINDS % 3) as usize];
        tuning.relaxation.redraft_percent = [20, 101, 101, 101, 101][(seed / KINDS % 5) as usize];
        tuning.relaxation.strengthening_work = [0, 100][usize::from(seed / KINDS % 7 > 1)];
        adjust(&mut tuning, seed);
        check(&linear_model(seed, scale), tuning, seed, &mut coverage);
    }
    coverage
}

#[test]
fn rows_cuts_and_explanations_hold_in_every_solution() {
    let coverage = coverage_of(60, 1, |_, _| {});
    assert!(coverage.cuts.iter().all(|&count| count > 0), "{coverage:?}");
    assert!(coverage.conflicts > 100 && coverage.narrowings > 100 && coverage.knapsacks > 3, "{coverage:?}");
}

#[test]
fn they_hold_when_the_multipliers_are_nonsense() {
    let coverage =
        coverage_of(20, 1, |tuning, seed| tuning.relaxation.noise_percent = [10, 40, 100][seed as usize % 3]);
    assert!(coverage.conflicts > 10 && coverage.narrowings > 10, "{coverage:?}");
}

#[test]
fn they_hold_with_numbers_up_to_the_ends_of_64_bits() {
    for scale in [1 << 20, 1 << 36, 1 << 43, 1 << 47, 1 << 56] {
        let coverage =
            coverage_of(6, scale, |tuning, seed| tuning.relaxation.noise_percent = [0, 0, 30][seed as usize % 3]);
        assert!(scale > 1 << 43 || coverage.narrowings > 0, "{scale}: {coverage:?}");
    }
}
