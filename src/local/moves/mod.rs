//! Makes moves, and says what they would cost.
//!
//! A move is made in three steps. Its [`Origin`] gives *wishes*: new values for a few decisions. Its [`Shape`] adds the
//! changes that keep a structure true. A *repair* may then mend what it broke, by changing further decisions. After
//! [`Walk::attempt`], the caller keeps the move or takes it back.

mod aim;
mod families;
mod tour;

use fastrand::Rng;

use self::aim::Habit;
use self::families::Families;
use self::tour::Tour;
use super::compile::Circuit;
use super::network::{Network, NodeId, Operation, State, Term};
use crate::context::{Context, LocalTuning};

/// A decision and its new value.
pub type Change = (u32, i64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Any decision that is not part of a tour.
    Blind,
    /// A successor in a tour.
    Arc,
    /// What would lessen a violation or the cost.
    Aimed,
}

/// How a wish is granted. The successors of a tour have their own reading of each: see [`Tour::rearrange`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Jump,
    /// Another decision of its family that has the wished value takes the old one.
    Swap,
    /// The values from the decision to that other one are reversed.
    Reverse,
    /// They are rotated by one place.
    Shift,
    /// The values between the old and the wished one move up or down by one, as the places in a queue do.
    Rerank,
}

#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub origin: Origin,
    pub shape: Shape,
    pub repairs: bool,
}

/// What search minimises: `violation` times the weighted violation, plus `cost` times the cost above `floor`.
#[derive(Clone, Copy)]
pub struct Prices {
    pub violation: f64,
    pub cost: f64,
    pub floor: i64,
}

pub struct Walk {
    pub state: State,
    pub random: Rng,
    pub tuning: LocalTuning,
    pub prices: Prices,
    /// Those of the current move.
    pub changes: Vec<Change>,
    /// The cost before it.
    pub cost: i64,
    /// By how much a small move typically changes the node of the cost.
    cost_step: f64,
    wishes: Vec<Change>,
    tours: Vec<Tour>,
    /// The decisions of the tours come first. This is their number.
    arc_count: u32,
    families: Families,
    /// By node: whether it depends on a decision that a repair may change.
    is_repairable: Vec<bool>,
    habits: Vec<Habit>,
    /// The nodes at which the current repair chose an input, each with its place.
    picks: Vec<(NodeId, u32)>,
    /// Violations still to repair, each with the stamp of the step that disturbed it.
    agenda: Vec<(NodeId, u64)>,
    /// Each step of a move has a new stamp. `written` has the last that changed each decision.
    stamp: u64,
    written: Vec<u64>,
    /// The stamp of the move's first step and, in a repair, that of the step that is being mended.
    first_stamp: u64,
    cause: Option<u64>,
    /// The nodes that the current aim may still visit.
    visits_left: u32,
    /// A decision is left alone while its entry is above `clock`.
    tabu_until: Vec<u64>,
    pub clock: u64,
}

/// The effort of making up a move, besides that of propagating it.
const STEPS_PER_ATTEMPT: u64 = 25;

impl Walk {
    pub fn new(network: Network, circuits: Vec<Circuit>, context: &Context, mut random: Rng) -> Self {
        let mut tours: Vec<Tour> = circuits.into_iter().map(Tour::new).collect();
        let arc_count = tours.iter().map(|tour| tour.decisions().len() as u32).sum();
        let mut is_repairable = Vec::with_capacity(network.nodes.len());
        for node in &network.nodes {
            is_repairable.push(match node.operation {
                Operation::Decision(index) => index >= arc_count,
                _ => network.terms(&node.inputs).iter().any(|input| is_repairable[input.node as usize]),
            });
        }
        let decisions = first_values(&network, &tours, &mut random);
        let mut state = State::new(network, &decisions);
        for tour in &mut tours {
            tour.read(&state);
            tour.rank_arcs(&mut state, context);
        }
        let (changes, wishes, picks, agenda) = Default::default();
        Self {
            random,
            tuning: context.tuning.local,
            prices: Prices { violation: 1.0, cost: 0.0, floor: i64::MIN },
            cost: state.cost(),
            cost_step: state.network.cost.map_or(1.0, |cost| state.network.unit(cost.node)),
            changes,
            wishes,
            tours,
            arc_count,
            families: Families::of(&state.network, arc_count),
            habits: vec![Habit::default(); is_repairable.len()],
            is_repairable,
            picks,
            agenda,
            stamp: 1,
            written: vec![0; decisions.len()],
            first_stamp: 0,
            cause: None,
            visits_left: 0,
            tabu_until: vec![0; decisions.len()],
            clock: 0,
            state,
        }
    }

    /// The kinds of move from `origins` that can differ from each other on this model.
    pub fn kinds(&self, origins: &[Origin]) -> Vec<Kind> {
        let (has_arcs, has_others) = (self.arc_count > 0, self.written.len() > self.arc_count as usize);
        let mut kinds = Vec::new();
        for &origin in origins {
            let (on_arcs, on_others) = (has_arcs && origin != Origin::Blind, has_others && origin != Origin::Arc);
            for shape in [Shape::Jump, Shape::Swap, Shape::Reverse, Shape::Shift, Shape::Rerank] {
                if on_arcs || (on_others && self.families.allow(shape)) {
                    kinds.push(Kind { origin, shape, repairs: false });
                    kinds.extend(has_others.then_some(Kind { origin, shape, repairs: true }));
                }
            }
        }
        kinds
    }

    pub fn decisions(&self) -> impl Iterator<Item = i64> {
        (0..self.written.len() as u32).map(|index| self.state.decision(index))
    }

    /// Goes to values of all decisions in which each tour is a circuit.
    pub fn go_to(&mut self, decisions: &[i64]) {
        self.changes.clear();
        self.changes.extend((0..).zip(decisions.iter().copied()));
        self.state.steps += decisions.len() as u64;
        self.apply(0);
        self.keep();
    }

    pub fn scramble(&mut self) {
        let decisions = first_values(&self.state.network, &self.tours, &mut self.random);
        self.go_to(&decisions);
    }

    /// Makes a move, and returns by how much it changes what search minimises. An aimed one lessens the violation
    /// `culprit`, or else the cost. `None` if there is no such move, or if it is plain that it would exceed `limit`.
    pub fn attempt(&mut self, kind: Kind, culprit: Option<NodeId>, limit: f64) -> Option<f64> {
        self.state.steps += STEPS_PER_ATTEMPT;
        self.stamp += 2;
        (self.first_stamp, self.cause, self.visits_left) = (self.stamp, None, self.tuning.max_aim_visits);
        self.wishes.clear();
        self.changes.clear();
        match (kind.origin, culprit) {
            (Origin::Blind, _) => self.wish_blindly(self.arc_count..self.written.len() as u32),
            (Origin::Arc, _) => self.wish_blindly(0..self.arc_count),
            (Origin::Aimed, Some(violation)) => self.aim(Term::of(violation), 0, false),
            (Origin::Aimed, None) => self.aim_at_lower_cost(),
        };
        if !self.grant_wishes(kind.shape) {
            return None;
        }
        self.apply(0);
        if kind.repairs && !self.state.disturbed.is_empty() && !self.repair(limit) {
            self.state.undo();
            return None;
        }
        Some(self.price())
    }

    /// Makes the changes of an earlier move again, from the same state.
    pub fn repeat(&mut self, changes: &[Change]) {
        self.changes.clear();
        self.changes.extend(changes);
        self.apply(0);
    }

    pub fn keep(&mut self) {
        self.state.commit();
        self.cost = self.state.cost();
        if self.changes.iter().any(|change| change.0 < self.arc_count) {
            self.tours.iter_mut().for_each(|tour| tour.read(&self.state));
            self.state.steps += 2 * u64::from(self.arc_count);
        }
    }

    /// Protects the decisions of the last move from aimed moves, for so many ticks of the clock.
    pub fn make_tabu(&mut self, tenure: u64) {
        self.changes.iter().for_each(|change| self.tabu_until[change.0 as usize] = self.clock + tenure);
    }

    /// The cost, if the decisions are a solution.
    pub fn solution_cost(&self) -> Option<i64> {
        self.state.violated().is_empty().then_some(self.cost)
    }

    fn price(&self) -> f64 {
        let Prices { violation, cost, floor } = self.prices;
        violation * self.state.penalty_change + cost * (self.state.cost().max(floor) - self.cost.max(floor)) as f64
    }

    /// Sets and propagates the changes from this place on.
    fn apply(&mut self, first: usize) {
        for &(decision, value) in &self.changes[first..] {
            self.written[decision as usize] = self.stamp;
            self.state.set(decision, value);
        }
        self.state.propagate();
    }

    /// Says whether there is a move.
    fn grant_wishes(&mut self, shape: Shape) -> bool {
        if let Some(&wish) = self.wishes.iter().find(|wish| wish.0 < self.arc_count) {
            let tour = self.tours.iter().find(|tour| tour.decisions().contains(&wish.0));
            tour.inspect(|tour| tour.rearrange(wish, shape, &self.state, &mut self.random, &mut self.changes));
            return !self.changes.is_empty();
        }
        for index in 0..self.wishes.len() {
            let wish = self.wishes[index];
            // Only swaps can be combined. Any other shape serves the first wish.
            let shape = if index > 0 && shape != Shape::Swap { Shape::Jump } else { shape };
            if !self.grant(wish, shape) {
                return false;
            }
        }
        !self.changes.is_empty()
    }

    /// Mends the violations that the move has disturbed, and those that this disturbs in turn, depth first. So a
    /// change runs along a chain of equations or precedences, as in the compound moves of Davies, Didier and Perron,
    /// "ViolationLS: Constraint-Based Local Search in CP-SAT", 2024. Says whether the move may stay within `limit`.
    fn repair(&mut self, limit: f64) -> bool {
        let open: f64 = self.state.disturbed.iter().map(|&id| self.state.penalty_of(id)).sum();
        // What the move costs if all else can be mended for nothing.
        let mut hope = self.price() - self.prices.violation * open;
        let mut steps_left = self.tuning.max_repair_steps;
        self.agenda.clear();
        self.picks.clear();
        let (mut is_mended, mut stamp) = (true, self.stamp);
        while hope <= limit {
            self.agenda.extend(self.state.disturbed.drain(..).rev().map(|id| (id, stamp)));
            let Some((violation, cause)) = self.agenda.pop().filter(|_| steps_left > 0) else {
                if is_mended && steps_left > 0 {
                    self.picks.iter().for_each(|&(id, place)| self.habits[id as usize].reinforce(place));
                }
                return true;
            };
            if self.state.values[violation as usize] == 0 {
                continue;
            }
            steps_left -= 1;
            (self.stamp, self.cause, self.visits_left) = (stamp + 1, Some(cause), self.tuning.max_aim_visits);
            self.wishes.clear();
            if self.aim(Term::of(violation), 0, true) {
                let first = self.changes.len();
                self.changes.extend(&self.wishes);
                self.apply(first);
                stamp += 1;
            } else {
                is_mended = false;
                hope += self.prices.violation * self.state.penalty_of(violation);
            }
        }
        false
    }
}

/// Flags start false, as most models have few true ones. Other decisions start anywhere.
fn first_values(network: &Network, tours: &[Tour], random: &mut Rng) -> Vec<i64> {
    let mut values: Vec<i64> = tours.iter().flat_map(|tour| tour.random_successors(random)).collect();
    for decision in &network.decisions[values.len()..] {
        let node = network.node(decision.node);
        values.push(if (node.least, node.most) == (0, 1) { 0 } else { aim::any_of(&decision.domain, random) });
    }
    values
}

/// The places below `count`, each once, in a random order that needs no memory.
fn shuffled(count: usize, random: &mut Rng) -> impl Iterator<Item = usize> + use<> {
    /// Larger than any count, and so coprime to it.
    const PRIMES: [u32; 4] = [2_147_483_647, 2_654_435_761, 3_266_489_917, 4_294_967_291];
    let (bits, modulus) = (random.u64(..), count.max(1) as u32);
    let mut place = (((bits >> 32) * u64::from(modulus)) >> 32) as usize;
    let stride = if count > 2 { (PRIMES[bits as usize % PRIMES.len()] % modulus) as usize } else { 1 };
    (0..count).map(move |_| {
        place += stride;
        place -= if place >= count { count } else { 0 };
        place
    })
}
