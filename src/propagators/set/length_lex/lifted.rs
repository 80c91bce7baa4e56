//! Any filter on boxes, lifted to length-lex intervals (Dooms et al., "Length-lex open constraints",
//! 2007, Algorithm 1 and section 7).
//!
//! The *full* form splits each of k intervals into boxes and filters every combination, in O(nᵏ)
//! calls. With an exact filter, each bound and each value that it leaves is part of a solution. The
//! *relaxed* form splits one interval at a time and takes one box around each other set, in O(kn)
//! calls. It blames its whole scope, and something else must check the constraint.

use std::ops::Range;

use super::SetBox;
use crate::engine::{Atom, Conflict, Domains, Lazy, Outcome, Past, Priority, Propagator, SetVar, Subscriptions};
use crate::propagators::run_limit::RunLimit;
use crate::sets::{PfInterval, Side};

/// A propagator that can be asked about a box for each of its sets, in place of their domains.
pub trait BoxFilter<const W: usize> {
    /// What it reads besides its sets.
    fn subscribe(&self, _on: &mut Subscriptions) {}

    /// Adds all that was known of that.
    fn blame(&self, _past: &Past, _premises: &mut Vec<Atom>) {}

    /// False only if `boxes` hold no solution.
    fn is_feasible(&mut self, domains: &Domains, boxes: &[SetBox<W>]) -> bool;

    fn forget_supports(&mut self);

    /// Notes the values that are left within the boxes that have just been found feasible.
    fn note_supports(&mut self, domains: &Domains);

    /// Removes the values that were never noted.
    fn prune(&self, domains: &mut Domains, sets: &[SetVar], because: Lazy) -> Outcome;
}

pub struct Lifted<const W: usize, F> {
    sets: Box<[SetVar]>,
    filter: F,
    max_combinations: usize,
    combinations: Combinations<W>,
    /// By set: the first and the last of its boxes that are in a feasible combination.
    ends: Vec<[usize; 2]>,
    pieces: Vec<PfInterval<W>>,
    run_limit: RunLimit,
    /// Pays for the combinations that are tried in search, so that the filter fades out where it finds nothing.
    /// A narrower interval earns nothing, since most lead to no further inference. `None` if all runs are free.
    credit: Option<i64>,
}

/// The ways to take one box for each set. The lists are by set.
struct Combinations<const W: usize> {
    tried: i64,
    boxes: Vec<Vec<SetBox<W>>>,
    places: Vec<usize>,
    current: Vec<SetBox<W>>,
}

impl<const W: usize> Combinations<W> {
    /// Whether `test` holds for the boxes, and their places, of some combination. A `pinned` set has
    /// only the box that comes with it.
    fn any(
        &mut self,
        pinned: Option<(usize, SetBox<W>)>,
        mut test: impl FnMut(&[SetBox<W>], &[usize]) -> bool,
    ) -> bool {
        self.places.fill(0);
        loop {
            self.current.clear();
            self.current.extend(self.boxes.iter().zip(&self.places).map(|(boxes, &place)| boxes[place]));
            if let Some((set, own)) = pinned {
                self.current[set] = own;
            }
            self.tried += 1;
            if test(&self.current, &self.places) {
                return true;
            }
            let can_advance =
                |&set: &usize| self.places[set] + 1 < self.boxes[set].len() && pinned.is_none_or(|pin| pin.0 != set);
            let Some(set) = (0..self.places.len()).find(can_advance) else { return false };
            self.places[..set].fill(0);
            self.places[set] += 1;
        }
    }
}

impl<const W: usize, F: BoxFilter<W>> Lifted<W, F> {
    /// Each of `sets` has an interval. A run takes the full form if that has at most
    /// `max_combinations`, and else the relaxed one.
    pub fn new(sets: &[SetVar], filter: F, max_combinations: usize) -> Self {
        let (count, (current, pieces, run_limit)) = (sets.len(), Default::default());
        let combinations = Combinations { tried: 0, boxes: vec![Vec::new(); count], places: vec![0; count], current };
        let ends = vec![[0; 2]; count];
        Self { sets: sets.into(), filter, max_combinations, combinations, ends, pieces, run_limit, credit: None }
    }

    /// In search it then has this much `credit`, and what it earns by failing and by removing values.
    pub fn on_credit(self, credit: i64) -> Self {
        Self { credit: Some(credit), ..self }
    }

    /// Adds to the credit, and says whether it can afford a run. Runs at the root are free.
    fn earn(&mut self, domains: &Domains, amount: i64) -> bool {
        let Some(credit) = self.credit.as_mut().filter(|_| domains.level() > 0) else { return true };
        *credit = (*credit + amount).min(domains.tuning().max_lifted_credit);
        *credit > 0
    }

    /// Says whether that removed any value.
    fn filter(&mut self, domains: &mut Domains) -> Result<bool, Conflict> {
        let all = 0..self.sets.len();
        let count = self.make_boxes(domains, &all);
        if count <= self.max_combinations.max(1) {
            return self.filter_boxes(domains, all, count);
        }
        let mut has_pruned = false;
        for own in all {
            if !domains.is_set_fixed(self.sets[own]) {
                let count = self.make_boxes(domains, &(own..own + 1));
                has_pruned |= self.filter_boxes(domains, own..own + 1, count)?;
            }
        }
        Ok(has_pruned)
    }

    /// Splits the intervals of the sets in `split`. Returns the number of combinations.
    fn make_boxes(&mut self, domains: &Domains, split: &Range<usize>) -> usize {
        for (index, (&set, boxes)) in self.sets.iter().zip(&mut self.combinations.boxes).enumerate() {
            if split.contains(&index) {
                domains.interval::<W>(set).split(&domains.lattice(set), &mut self.pieces);
                SetBox::partition(&self.pieces, boxes);
            } else {
                boxes.clear();
                boxes.push(SetBox::around(domains, set));
            }
        }
        self.combinations.boxes.iter().map(Vec::len).fold(1, usize::saturating_mul)
    }

    /// Filters the `count` combinations, and gives the sets in `split` supported bounds. Says whether
    /// it removed any value.
    fn filter_boxes(&mut self, domains: &mut Domains, split: Range<usize>, count: usize) -> Result<bool, Conflict> {
        let Self { sets, filter, combinations, ends, .. } = self;
        let mut is_feasible = false;
        filter.forget_supports();
        ends.fill([usize::MAX, 0]);
        if count > 0 {
            combinations.any(None, |boxes, places| {
                if filter.is_feasible(domains, boxes) {
                    is_feasible = true;
                    filter.note_supports(domains);
                    ends.iter_mut().zip(places).for_each(|(end, &place)| *end = [end[0].min(place), end[1].max(place)]);
                }
                domains.is_stopped()
            });
        }
        domains.poll_stop()?;
        if !is_feasible {
            return domains.fail(Lazy(0)).map(|()| true);
        }
        for (own, side) in split.flat_map(|own| Side::BOTH.map(|side| (own, side))) {
            let outer = combinations.boxes[own][ends[own][side as usize]];
            let has_solution = |part| {
                combinations
                    .any(Some((own, part)), |boxes, _| domains.is_stopped() || filter.is_feasible(domains, boxes))
            };
            let bound = outer.extreme(side, has_solution);
            domains.narrow(sets[own], side, bound, Lazy(0))?;
        }
        let before = domains.changes_on_level();
        filter.prune(domains, sets, Lazy(0)).map(|()| domains.changes_on_level() > before)
    }
}

impl<const W: usize, F: BoxFilter<W>> Propagator for Lifted<W, F> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.sets.iter().flat_map(|&set| SetBox::<W>::triggers(set)).for_each(|trigger| on.trigger(trigger));
        self.filter.subscribe(on);
    }

    fn priority(&self) -> Priority {
        Priority::Exponential
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if !self.earn(domains, 1) || !self.run_limit.allows_interval_run(domains) {
            return Ok(());
        }
        self.combinations.tried = 0;
        let outcome = self.filter(domains);
        let reward = if matches!(outcome, Ok(false)) { 0 } else { domains.tuning().lifted_reward };
        self.earn(domains, reward - self.combinations.tried * domains.tuning().lifted_combination_cost);
        outcome.map(drop)
    }

    fn explain(&self, past: &Past, _: u32, _: i64, premises: &mut Vec<Atom>) {
        self.sets.iter().flat_map(|&set| SetBox::<W>::triggers(set)).for_each(|trigger| past.blame(trigger, premises));
        self.filter.blame(past, premises);
    }
}
