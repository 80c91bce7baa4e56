//! Finds the mutations of one length that improve every solution they apply to.
//!
//! The thesis solves a constraint problem over all pairs of assignments. This starts from one step
//! instead, and adds only steps that could repair a goal which those before it violate.

use super::mutation::{Mutation, Step, Wiring};
use super::network::{Literal, Network};
use super::order::Order;
use super::repairs::Repairs;
use super::store::{Literals, Store};
use crate::context::{Context, StopToken};
use crate::sets::Sorting;

/// At greater lengths, a first pass takes only the *exchanges*: mutations that move at most two decisions,
/// and name others as conditions. They are few, and each does the work of a much shorter nogood.
const MOVES_OF_EXCHANGE: usize = 2;

/// What lasts from one run to the next.
pub struct Enumerator {
    pub network: Network,
    pub store: Store,
    context: Context,
    wiring: Wiring,
    order: Order,
    repairs: Repairs,
    /// The steps that move, those that may lower the cost first. Each starts mutations in its turn.
    seeds: Vec<Seed>,
    /// By literal: where its steps begin in `is_spent`.
    first_steps: Vec<usize>,
    /// By step: whether all mutations that add it to the current one have been seen.
    is_spent: Vec<bool>,
    pub length: usize,
    /// Whether this pass over the length takes only exchanges, and another follows.
    pub is_first_pass: bool,
    /// How many literals have been surveyed, at length 1, or else how many seeds have had their turn.
    done: usize,
}

struct Seed {
    step: Step,
    may_gain: bool,
}

struct Run<'a> {
    network: &'a Network,
    order: &'a Order,
    first_steps: &'a [usize],
    store: &'a mut Store,
    repairs: &'a mut Repairs,
    is_spent: &'a mut [bool],
    mutation: Mutation<'a>,
    /// A stack of the lists of steps to try.
    choices: Vec<Step>,
    length: usize,
    max_moves: usize,
    budget: u64,
    room: usize,
    stop: &'a StopToken,
}

impl Enumerator {
    pub fn new(network: Network, order: Order, context: &Context) -> Self {
        let mut step_count = 0;
        let first_steps = network.owners.iter().map(|&owner| {
            let decision = &network.decisions[owner];
            step_count += decision.values.len();
            (step_count - decision.values.len()).wrapping_sub(decision.first_literal.into())
        });
        Self {
            first_steps: first_steps.collect(),
            is_spent: vec![false; step_count],
            wiring: Wiring::of(&network),
            store: Store::default(),
            repairs: Repairs::new(context.tuning.presolve.few_repairs),
            context: context.clone(),
            seeds: Vec::new(),
            length: 1,
            is_first_pass: false,
            done: 0,
            network,
            order,
        }
    }

    pub fn is_pass_done(&self) -> bool {
        self.done == if self.length == 1 { self.network.owners.len() } else { self.seeds.len() }
    }

    pub fn next_pass(&mut self) {
        if self.length == 1 {
            self.repairs.sort();
        }
        // So that a part of a length shows what the whole is worth.
        fastrand::Rng::with_seed(0).shuffle(&mut self.seeds);
        self.seeds.order_by_key(|seed| !seed.may_gain);
        (self.length, self.done) = (self.length + usize::from(!self.is_first_pass), 0);
        self.is_first_pass = !self.is_first_pass && self.length >= self.context.tuning.presolve.exchanges_first_from;
        self.is_spent.fill(false);
    }

    /// Brings forward the seeds that leave a literal of which `is_wanted` holds.
    pub fn prefer(&mut self, is_wanted: impl Fn(Literal) -> bool) {
        if self.length > 1 {
            self.seeds[self.done..].order_by_key(|seed| (!seed.may_gain, !is_wanted(seed.step.from)));
        }
    }

    /// Goes on with the current pass until it is done, has spent `budget`, or has more than `room`
    /// nogoods. Returns the work that it took.
    pub fn run(&mut self, budget: u64, room: usize) -> u64 {
        let is_survey = self.length == 1;
        let total = if is_survey { self.network.owners.len() } else { self.seeds.len() };
        let mut run = Run {
            network: &self.network,
            order: &self.order,
            first_steps: &self.first_steps,
            store: &mut self.store,
            repairs: &mut self.repairs,
            is_spent: &mut self.is_spent,
            mutation: Mutation::new(&self.network, &self.wiring),
            choices: Vec::new(),
            length: self.length,
            max_moves: if self.is_first_pass { MOVES_OF_EXCHANGE } else { self.length },
            budget,
            room,
            stop: &self.context.stop,
        };
        // A seed that is cut short starts again, so none is begun late.
        while self.done < total && !run.must_stop() && run.work() <= budget / 4 * 3 {
            if is_survey {
                run.survey(self.done as Literal, &mut self.seeds);
            } else if !run.start(self.seeds[self.done].step) {
                break;
            }
            self.done += 1;
        }
        run.mutation.work + std::mem::take(&mut run.repairs.work)
    }
}

impl Run<'_> {
    fn work(&self) -> u64 {
        self.mutation.work + self.repairs.work
    }

    fn must_stop(&self) -> bool {
        self.work() >= self.budget || self.store.count(self.length) > self.room || self.stop.is_stopped()
    }

    fn spent(&mut self, step: Step) -> &mut bool {
        &mut self.is_spent[self.first_steps[usize::from(step.from)].wrapping_add(step.to.into())]
    }

    /// Tries each step from a literal alone.
    fn survey(&mut self, from: Literal, seeds: &mut Vec<Seed>) {
        let decision = self.network.decision_of(from);
        for step in decision.literals().map(|to| Step { from, to }).filter(|step| !step.moves() || !decision.is_frozen)
        {
            self.mutation.work += 4;
            if self.mutation.push(step) {
                self.repairs.note(self.network, &self.mutation, step);
                if self.succeeds() {
                    self.store.insert(Literals::default().with(from));
                } else if step.moves() {
                    let may_gain = self.mutation.change(self.order.objective).difference.low < 0;
                    seeds.push(Seed { step, may_gain });
                }
            }
            self.mutation.pop();
        }
    }

    fn succeeds(&self) -> bool {
        self.mutation.meets_all_goals() && self.order.improves(self.network, &self.mutation)
    }

    /// Says whether it saw all mutations from `seed`.
    fn start(&mut self, seed: Step) -> bool {
        self.take(seed, Literals::default());
        let is_whole = !self.must_stop();
        *self.spent(seed) = is_whole;
        is_whole
    }

    /// Adds `step` to a mutation whose worse assignment is `worse`, and goes on from there.
    fn take(&mut self, step: Step, worse: Literals) {
        let is_last = worse.len() + 1 == self.length;
        if is_last && !self.mutation.would_settle(step) {
            return;
        }
        // A nogood that contains another adds nothing (Equation 4.20). Short ones are quick to find.
        self.mutation.work += 2 << if is_last { 1 } else { worse.len() };
        if self.store.covers(worse, step.from, if is_last { 2 } else { self.length }) {
            return;
        }
        if self.mutation.push(step) {
            if !is_last {
                self.extend(worse.with(step.from));
            } else if self.succeeds() {
                self.mutation.work += 4 << worse.len();
                if !self.store.covers(worse, step.from, self.length) {
                    self.store.insert(worse.with(step.from));
                }
            }
        }
        self.mutation.pop();
    }

    fn extend(&mut self, worse: Literals) {
        let (start, left) = (self.choices.len(), self.length - worse.len());
        self.repairs.list(self.network, &self.mutation, self.order.objective, left, &mut self.choices);
        let (end, mut tried) = (self.choices.len(), start);
        self.mutation.work += (end - start) as u64;
        let may_move = self.mutation.steps.iter().filter(|step| step.moves()).count() < self.max_moves;
        for index in start..end {
            let step = self.choices[index];
            let owner = |literal: Literal| self.network.owners[usize::from(literal)];
            let is_taken = self.mutation.steps.iter().any(|taken| owner(taken.from) == owner(step.from));
            if is_taken || (step.moves() && !may_move) || *self.spent(step) {
                continue;
            } else if left > 1 && self.must_stop() {
                break;
            }
            self.take(step, worse);
            *self.spent(step) = true;
            self.choices[tried] = step;
            tried += 1;
        }
        (start..tried).for_each(|index| *self.spent(self.choices[index]) = false);
        self.choices.truncate(start);
    }
}
