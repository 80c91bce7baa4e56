//! Proves that some lower bounds will keep rising, from one lap of their rise.
//!
//! Each rising bound is given a *step*. An inference is *repeatable* if raising its sources by their
//! steps raises its conclusion by at least its own. If repeatable inferences raise each of some bounds
//! by its step, and have no other rising source, then the same inferences do so again, lap after lap.
//! That ends in a failure, or where the least of several sources comes to be one that stands still.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Inequalities, Inequality};
use crate::engine::{Atom, Because, Domains, IntVar, Outcome};

/// With weights, steps and limits below these, and bounds near 64 bits, no sum overflows.
const MAX_FACTOR: i128 = 1 << 32;
const MAX_LIMIT: u128 = 1 << 120;
const FAR: i128 = 1 << 65;

pub struct Cycle {
    premises: Vec<Atom>,
    /// The bounds after the last lap that is sure to repeat. `None` if there is no last one.
    end: Option<Vec<(IntVar, i128)>>,
}

impl Cycle {
    pub fn skip_to_end(self, domains: &mut Domains) -> Outcome {
        let Some(end) = self.end else { return domains.fail(&self.premises[..]) };
        let reason = self.premises[..].record(domains);
        end.into_iter().try_for_each(|(x, bound)| domains.set_wide_lb(x, bound, reason))
    }
}

/// `gains` are the rising bounds, each with how far it rose over one span of time.
pub fn find(domains: &Domains, gains: &[(IntVar, u64)], inequalities: &Inequalities) -> Option<Cycle> {
    let mut users: FxHashMap<IntVar, Vec<usize>> = gains.iter().map(|gain| (gain.0, Vec::new())).collect();
    let (mut usable, mut has_slopes) = (Vec::new(), false);
    for (index, (inequality, _)) in inequalities.iter().enumerate().filter(|entry| is_small(&entry.1.0)) {
        let rising: Vec<IntVar> = sources(inequality).filter(|x| users.contains_key(x)).collect();
        rising.iter().for_each(|&x| users.entry(x).or_default().push(index));
        usable.extend((!rising.is_empty()).then_some(index));
        has_slopes |= matches!(inequality, Inequality::Sum { terms, .. }
            if rising.len() > 2 || terms.iter().any(|term| term.0 > 1 && rising.contains(&term.1)));
    }
    let slowest = i128::from(gains.iter().map(|gain| gain.1).min()?);
    let prover = Prover { domains, inequalities, usable, users };
    // Nearly all cycles are of differences, which 0 stands for here: all their bounds rise alike.
    (0..=if has_slopes { domains.context.tuning.engine.max_slowest_step } else { 0 })
        .take_while(|_| !domains.is_stopped())
        .find_map(|unit| {
            let step = |gain: u64| ((i128::from(gain) * i128::from(unit) + slowest / 2) / slowest).clamp(1, MAX_FACTOR);
            prover.try_steps(gains.iter().map(|&(x, gain)| (x, step(gain))).collect(), unit.max(1) as usize)
        })
}

/// Moves each term that is too heavy and stands still into the limit, at its lower bound. So a big-M hides no cycle.
pub fn fold_heavy_terms(domains: &Domains, gains: &[(IntVar, u64)], inequalities: &mut Inequalities) {
    let rising: FxHashSet<IntVar> = gains.iter().map(|gain| gain.0).collect();
    for (inequality, conditions) in inequalities {
        let Inequality::Sum { terms, limit } = inequality else { continue };
        terms.retain(|&(weight, x)| {
            let is_foldable = weight > MAX_FACTOR && !rising.contains(&x);
            let least = domains.finite_lb(x).filter(|_| is_foldable).and_then(|bound| weight.checked_mul(bound));
            let Some(rest) = least.and_then(|least| limit.checked_sub(least)) else { return true };
            *limit = rest;
            conditions.push(domains.lb_atom(x));
            false
        });
    }
}

fn is_small(inequality: &Inequality) -> bool {
    let Inequality::Sum { terms, limit } = inequality else { return true };
    limit.unsigned_abs() <= MAX_LIMIT && terms.iter().all(|term| term.0 <= MAX_FACTOR)
}

/// The variables whose lower bounds it reads.
fn sources(inequality: &Inequality) -> impl Iterator<Item = IntVar> {
    let (terms, plain): (&[_], &[_]) = match inequality {
        Inequality::Sum { terms, .. } => (terms, &[]),
        Inequality::Least { sources, .. } => (&[], sources),
    };
    terms.iter().map(|term| term.1).chain(plain.iter().copied())
}

struct Prover<'a> {
    domains: &'a Domains,
    inequalities: &'a Inequalities,
    /// The indices of those with a rising source, and the same by that source.
    usable: Vec<usize>,
    users: FxHashMap<IntVar, Vec<usize>>,
}

/// A rising bound during a lap.
struct RisingBound {
    step: i128,
    bound: i128,
    /// The inequalities that have raised it.
    causes: Vec<usize>,
    /// Whether they would repeat backwards too, so that it does not matter where the lap began.
    is_exact: bool,
}

type Lap = FxHashMap<IntVar, RisingBound>;

impl Prover<'_> {
    fn try_steps(&self, mut steps: Vec<(IntVar, i128)>, effort: usize) -> Option<Cycle> {
        for _ in 0..self.domains.context.tuning.engine.lap_attempts {
            let lap = self.run_lap(&steps, effort);
            let has_finished = |x: IntVar| lap[&x].bound >= i128::from(self.domains.lb(x)) + lap[&x].step;
            steps.retain(|step| has_finished(step.0));
            // The bounds that merely follow a cycle would only lengthen its reason.
            let followed = self.ancestors(&lap, steps.first()?.0);
            let members = self.ancestors(&lap, *followed.last()?);
            if members.iter().all(|&x| has_finished(x)) {
                return self.conclude(&lap, &members);
            }
        }
        None
    }

    fn run_lap(&self, steps: &[(IntVar, i128)], effort: usize) -> Lap {
        let rising =
            |x, step| RisingBound { step, bound: self.domains.lb(x).into(), causes: Vec::new(), is_exact: true };
        let mut lap: Lap = steps.iter().map(|&(x, step)| (x, rising(x, step))).collect();
        let (mut queue, mut is_queued) = (VecDeque::from(self.usable.clone()), vec![true; self.inequalities.len()]);
        let mut conclusions = Vec::new();
        for _ in 0..self.domains.context.tuning.engine.lap_evaluations * effort * self.usable.len() {
            let Some(index) = queue.pop_front().filter(|_| !self.domains.is_stopped()) else { break };
            is_queued[index] = false;
            self.infer(&self.inequalities[index].0, &lap, &mut conclusions);
            for (x, bound, is_exact) in conclusions.drain(..) {
                let Some(rising) = lap.get_mut(&x).filter(|rising| rising.bound < bound.min(FAR)) else { continue };
                (rising.bound, rising.is_exact) = (bound.min(FAR), rising.is_exact && is_exact);
                rising.causes.extend((!rising.causes.contains(&index)).then_some(index));
                queue.extend(self.users[&x].iter().filter(|&&user| !std::mem::replace(&mut is_queued[user], true)));
            }
        }
        lap
    }

    /// Adds the repeatable conclusions of `inequality`, each with whether it is exact.
    fn infer(&self, inequality: &Inequality, lap: &Lap, conclusions: &mut Vec<(IntVar, i128, bool)>) -> Option<()> {
        let bound = |x| lap.get(&x).map(|rising| rising.bound).or_else(|| self.domains.finite_lb(x));
        let step = |x| lap.get(&x).map_or(0, |rising| rising.step);
        match inequality {
            Inequality::Sum { terms, limit } => {
                let unbounded = terms.iter().filter(|term| bound(term.1).is_none()).count();
                let least: i128 = terms.iter().map(|&(weight, x)| weight * bound(x).unwrap_or(0)).sum();
                let pace: i128 = terms.iter().map(|&(weight, x)| weight * step(x)).sum();
                for &(weight, x) in terms.iter().filter(|term| unbounded == usize::from(bound(term.1).is_none())) {
                    let lead = pace - weight * (step(x) + step(-x));
                    let room = limit - least + weight * bound(x).unwrap_or(0);
                    conclusions.extend((lead >= 0).then(|| (-x, -room.div_euclid(weight), lead == 0)));
                }
            }
            Inequality::Least { target, sources } => {
                let least = sources.iter().map(|&x| bound(x)).min()??;
                if sources.iter().all(|&x| step(x) == 0 || step(x) >= step(*target)) {
                    conclusions.push((*target, least, sources.iter().all(|&x| step(x) == step(*target))));
                }
            }
        }
        Some(())
    }

    /// The bounds that `cause` read to raise `target`.
    fn inputs(&self, cause: usize, target: IntVar) -> impl Iterator<Item = IntVar> {
        let inequality = &self.inequalities[cause].0;
        // A term that occurs twice is its own source.
        let own = matches!(inequality, Inequality::Sum { .. }).then(|| sources(inequality).position(|x| x == -target));
        sources(inequality).enumerate().filter(move |source| Some(source.0) != own.flatten()).map(|source| source.1)
    }

    /// `start`, and the rising bounds that it rests on, nearest first.
    fn ancestors(&self, lap: &Lap, start: IntVar) -> Vec<IntVar> {
        let mut found: indexmap::IndexSet<IntVar, rustc_hash::FxBuildHasher> = [start].into_iter().collect();
        let mut next = 0;
        while let Some(&x) = found.get_index(next) {
            next += 1;
            found
                .extend(lap[&x].causes.iter().flat_map(|&cause| self.inputs(cause, x)).filter(|x| lap.contains_key(x)));
        }
        found.into_iter().collect()
    }

    fn conclude(&self, lap: &Lap, members: &[IntVar]) -> Option<Cycle> {
        let (mut premises, mut laps) = (Vec::new(), None::<i128>);
        for &x in members {
            for &cause in &lap[&x].causes {
                let (inequality, conditions) = &self.inequalities[cause];
                premises.extend_from_slice(conditions);
                for still in self.inputs(cause, x).filter(|source| !lap.contains_key(source)) {
                    premises.push(self.domains.lb_atom(still));
                    if let Inequality::Least { .. } = inequality {
                        let below = (i128::from(self.domains.lb(still)) - lap[&x].bound) / lap[&x].step;
                        laps = Some(laps.map_or(below, |laps| laps.min(below)));
                    }
                }
            }
        }
        if !members.iter().all(|x| lap[x].is_exact) {
            premises.extend(members.iter().map(|&x| self.domains.lb_atom(x)));
        }
        let end = |laps: i128| members.iter().map(move |&x| (x, i128::from(self.domains.lb(x)) + laps * lap[&x].step));
        laps.is_none_or(|laps| laps > 0).then(|| Cycle { premises, end: laps.map(|laps| end(laps).collect()) })
    }
}
