//! Finds the decisions that would move a node towards a goal, by going down the network from that node.
//!
//! Each function adds wishes and says whether it did. They are guesses: only propagation tells what a move does.

use std::ops::Range;

use fastrand::Rng;

use super::{Walk, shuffled};
use crate::local::network::{Function, NodeId, Operation, Output, Term};
use crate::sets::RangeSet;

/// The input that successful repairs have mostly chosen at a node, by the majority vote of Boyer and Moore.
///
/// It is how repairs learn which side of an equation follows the other, such as a load from the load before it.
#[derive(Clone, Copy, Default)]
pub struct Habit {
    place: u32,
    strength: u8,
}

impl Habit {
    const MAX_STRENGTH: u8 = 100;
    /// Among more inputs than this, the same one is seldom right twice.
    const MAX_INPUTS: usize = 4;

    pub fn reinforce(&mut self, place: u32) {
        match self.strength {
            _ if place == self.place => self.strength = (self.strength + 1).min(Self::MAX_STRENGTH),
            0 => self.place = place,
            _ => self.strength -= 1,
        }
    }
}

const STEPS_PER_VISIT: u64 = 8;
/// How many values of an index are compared.
const INDEX_SAMPLES: usize = 6;

pub fn any_of(domain: &RangeSet, random: &mut Rng) -> i64 {
    match *domain.ranges() {
        [(low, high)] => random.i64(low..=high),
        _ => domain.nth(random.u64(..domain.len() as u64)).map_or(0, |found| found.0),
    }
}

/// The quotient, rounded away from 0.
fn steps_for(change: i64, scale: i64) -> i64 {
    match scale {
        1 | -1 => change * scale,
        _ => change / scale + (change % scale).signum() * scale.signum(),
    }
}

impl Walk {
    pub(super) fn wish_blindly(&mut self, decisions: Range<u32>) -> bool {
        let decision = self.random.u32(decisions);
        if let Some(tour) = self.tours.iter().find(|tour| tour.decisions().contains(&decision)) {
            let successor = tour.likely_successor(decision, &mut self.random);
            return self.wish(decision, successor);
        }
        self.unsettle(Term::of(self.state.network.decisions[decision as usize].node))
    }

    pub(super) fn aim_at_lower_cost(&mut self) -> bool {
        let Some(cost) = self.state.network.cost else { return false };
        let step = if self.random.bool() { 1.0 } else { self.cost_step };
        self.aim(cost, self.cost - step as i64, false)
    }

    /// Whether the current step must leave a decision alone. A repair must not undo the steps that led to it.
    pub(super) fn is_locked(&self, decision: u32) -> bool {
        let written = self.written[decision as usize];
        match self.cause {
            None => written == self.stamp || self.tabu_until[decision as usize] > self.clock,
            Some(cause) => written == self.first_stamp || written == cause || written + 1 >= self.stamp,
        }
    }

    fn wish(&mut self, decision: u32, value: i64) -> bool {
        let is_granted = !self.is_locked(decision) && value != self.state.decision(decision);
        if is_granted {
            self.written[decision as usize] = self.stamp;
            self.wishes.push((decision, value));
        }
        is_granted
    }

    fn input(&self, id: NodeId, place: usize) -> Term {
        self.state.network.inputs_of(id)[place]
    }

    /// Aims at any other value: half of the time a near one.
    fn unsettle(&mut self, term: Term) -> bool {
        let (node, value) = (self.state.network.node(term.node), self.state.values[term.node as usize]);
        let width = node.most - node.least;
        if width == 0 {
            return false;
        }
        let is_near = width > 16 && self.random.bool();
        let reach = if is_near { 1 << self.random.u32(..width.ilog2()) } else { width };
        let goal = self.random.i64((value - reach).max(node.least)..(value + reach).min(node.most));
        self.aim_node(term.node, goal + i64::from(goal >= value), true)
    }

    fn unsettle_any_input(&mut self, id: NodeId) -> bool {
        let count = self.state.network.inputs_of(id).len();
        shuffled(count, &mut self.random).any(|place| self.unsettle(self.input(id, place)))
    }

    /// Unless `is_whole`, a step towards the goal is enough.
    pub(super) fn aim(&mut self, term: Term, goal: i64, is_whole: bool) -> bool {
        term.node != 0 && {
            let value = self.state.values[term.node as usize];
            self.aim_node(term.node, value + steps_for(goal - term.at(value), term.scale), is_whole)
        }
    }

    fn aim_node(&mut self, id: NodeId, goal: i64, is_whole: bool) -> bool {
        let (node, value) = (self.state.network.node(id), self.state.values[id as usize]);
        let goal = goal.clamp(node.least, node.most);
        self.state.steps += 1;
        if goal == value || self.visits_left == 0 || (self.cause.is_some() && !self.is_repairable[id as usize]) {
            return false;
        }
        self.visits_left -= 1;
        self.state.steps += STEPS_PER_VISIT;
        match node.operation {
            Operation::Zero => false,
            Operation::Decision(index) => {
                let domain = &self.state.network.decisions[index as usize].domain;
                let nearest = if goal > value { domain.at_or_above(goal) } else { domain.at_or_below(goal) };
                nearest.is_some_and(|nearest| self.wish(index, nearest))
            }
            Operation::Sum(output) => self.aim_output(id, output, goal, is_whole),
            Operation::Bucket { value: label, .. } => self.aim_bucket(id, label, goal > value),
            Operation::Element => {
                let item = self.input(id, 1 + self.state.sum(id) as usize);
                let is_item_first = self.cause.is_some() || self.random.bool();
                (is_item_first && self.aim(item, goal, is_whole))
                    || self.aim_index(id, goal)
                    || (!is_item_first && self.aim(item, goal, is_whole))
            }
            Operation::Lookup(_) => self.aim_index(id, goal),
            Operation::Function(index) => self.aim_function(id, index as usize, goal, is_whole),
        }
    }

    fn aim_output(&mut self, id: NodeId, output: Output, goal: i64, is_whole: bool) -> bool {
        let sum = self.state.sum(id);
        match output {
            Output::Plain | Output::Clamp(..) => self.aim_sum(id, goal - sum, is_whole),
            Output::Distance(low, high) => {
                let is_above = sum > high || (sum >= low && self.random.bool());
                self.aim_sum(id, if is_above { high + goal } else { low - goal } - sum, is_whole)
            }
            Output::Within(low, high) if goal == 1 => self.aim_sum(id, sum.clamp(low, high) - sum, true),
            Output::Within(low, high) => {
                // The nearer end comes first. The other may be the end of all that the sum can reach.
                let mut changes = [low - 1 - sum, high + 1 - sum];
                let (down, up) = (sum - low, high - sum);
                if up < down || (up == down && self.random.bool()) {
                    changes.reverse();
                }
                changes.into_iter().any(|change| self.can_change_sum(id, change) && self.aim_sum(id, change, true))
            }
        }
    }

    fn can_change_sum(&mut self, id: NodeId, change: i64) -> bool {
        let inputs = self.state.network.inputs_of(id);
        self.state.steps += inputs.len() as u64;
        let ends = inputs.iter().map(|&input| self.state.network.bounds(input));
        let goal = self.state.sum(id) + change;
        if change > 0 { ends.map(|end| end.1).sum::<i64>() >= goal } else { ends.map(|end| end.0).sum::<i64>() <= goal }
    }

    fn aim_sum(&mut self, id: NodeId, mut change: i64, is_whole: bool) -> bool {
        let count = self.state.network.inputs_of(id).len();
        let has_habit = self.cause.is_some() && (2..=Habit::MAX_INPUTS).contains(&count);
        let habit = self.habits[id as usize];
        let usual = (has_habit && self.random.u8(..=habit.strength) > 0).then_some(habit.place as usize);
        let others = shuffled(count, &mut self.random).filter(|&place| Some(place) != usual);
        let (sign, mut has_wished) = (change.signum(), false);
        for place in usual.into_iter().chain(others) {
            self.state.steps += 1;
            let input = self.input(id, place);
            let (value, (least, most)) = (self.state.value(input), self.state.network.bounds(input));
            let goal = (value + change).clamp(least, most);
            if goal != value && self.aim(input, goal, is_whole) {
                self.picks.extend((has_habit && !has_wished).then_some((id, place as u32)));
                change -= steps_for(goal - value, input.scale) * input.scale;
                has_wished = true;
            }
            let is_enough = !is_whole || change.signum() != sign || self.wishes.len() >= self.tuning.max_wishes;
            if (has_wished && is_enough) || self.visits_left == 0 {
                break;
            }
        }
        has_wished
    }

    fn aim_bucket(&mut self, id: NodeId, label: i64, is_filling: bool) -> bool {
        shuffled(self.state.network.inputs_of(id).len(), &mut self.random).any(|place| {
            self.state.steps += 1;
            let item = self.input(id, place);
            let (value, (least, most)) = (self.state.value(item), self.state.network.bounds(item));
            if is_filling {
                (least..=most).contains(&label) && self.aim(item, label, true)
            } else {
                value == label && self.unsettle(item)
            }
        })
    }

    /// Of an element or a lookup: tries a few places, and aims the index at the one whose entry is nearest to the goal.
    fn aim_index(&mut self, id: NodeId, goal: i64) -> bool {
        let (network, index) = (&self.state.network, self.input(id, 0));
        if self.cause.is_some() && !self.is_repairable[index.node as usize] {
            return false;
        }
        let entry = |place: i64| match network.node(id).operation {
            Operation::Lookup(table) => network.tables[table as usize][place as usize],
            _ => self.state.value(network.inputs_of(id)[1 + place as usize]),
        };
        let (node, value) = (network.node(index.node), self.state.values[id as usize]);
        let samples = shuffled((node.most - node.least + 1) as usize, &mut self.random);
        let mut best = None;
        let mut helpful = 0;
        for place in samples.take(INDEX_SAMPLES * INDEX_SAMPLES).map(|own| index.at(node.least + own as i64)) {
            let entry = entry(place);
            if (entry - value).signum() == (goal - value).signum() {
                best = best.into_iter().chain([((entry - goal).abs(), place)]).min();
                helpful += 1;
                if helpful == INDEX_SAMPLES || entry == goal || self.random.bool() {
                    break;
                }
            }
        }
        self.state.steps += 2 * STEPS_PER_VISIT;
        best.is_some_and(|(_, place)| self.aim(index, place, true))
    }

    fn aim_function(&mut self, id: NodeId, index: usize, goal: i64, is_whole: bool) -> bool {
        let (count, value) = (self.state.network.inputs_of(id).len(), self.state.values[id as usize]);
        match &self.state.network.functions[index] {
            Function::Max if goal > value => {
                shuffled(count, &mut self.random).any(|place| self.aim(self.input(id, place), goal, is_whole))
            }
            Function::Max => {
                let mut has_wished = false;
                self.state.steps += count as u64;
                for place in shuffled(count, &mut self.random) {
                    let input = self.input(id, place);
                    if self.state.value(input) > goal && self.wishes.len() < self.tuning.max_wishes {
                        has_wished |= self.aim(input, goal, is_whole);
                    }
                }
                has_wished
            }
            Function::Times => {
                shuffled(2, &mut self.random).any(|place| {
                    let (own, other) = (self.input(id, place), self.state.value(self.input(id, 1 - place)));
                    other != 0 && self.aim(own, self.state.value(own) + steps_for(goal - value, other), is_whole)
                }) || self.unsettle_any_input(id)
            }
            Function::Member(set) if goal == 1 => {
                let (input, now) = (self.input(id, 0), self.state.value(self.input(id, 0)));
                let (least, most) = self.state.network.bounds(input);
                let near = if self.random.bool() { now } else { self.random.i64(least..=most) };
                let found = [set.at_or_above(near), set.at_or_below(near)].into_iter().flatten();
                let nearest = found.filter(|own| (least..=most).contains(own)).min_by_key(|own| own.abs_diff(near));
                nearest.is_some_and(|nearest| self.aim(input, nearest, true))
            }
            Function::Table(_) => self.aim_at_row(id, index),
            Function::Overload if count > 4 && self.random.u8(..4) > 0 => self.part_tasks(id),
            Function::LexOrder => {
                let differs = |&place: &usize| {
                    self.state.value(self.input(id, place)) != self.state.value(self.input(id, place + 1))
                };
                let end = (0..count).step_by(2).find(differs).map_or(count, |place| place + 2);
                shuffled(end, &mut self.random).any(|place| self.unsettle(self.input(id, place)))
            }
            _ => self.unsettle_any_input(id),
        }
    }

    /// Aims the inputs of a table at a near row that agrees with those that must stay.
    fn aim_at_row(&mut self, id: NodeId, index: usize) -> bool {
        let network = &self.state.network;
        let (Function::Table(rows), inputs) = (&network.functions[index], network.inputs_of(id)) else { return false };
        let candidates = shuffled(rows.len() / inputs.len(), &mut self.random);
        let distance = |(&input, &entry): (&Term, &i64)| {
            let (least, most) = network.bounds(input);
            match network.node(input.node).operation {
                _ if self.state.value(input) == entry => 0,
                _ if entry < least || entry > most => inputs.len(),
                Operation::Decision(decision) if self.is_locked(decision) => inputs.len(),
                _ => 1,
            }
        };
        let row_at = |row: usize| &rows[row * inputs.len()..][..inputs.len()];

        let Some(row) = candidates.min_by_key(|&row| inputs.iter().zip(row_at(row)).map(distance).sum::<usize>())
        else {
            return false;
        };
        let (rows, count) = (rows.clone(), inputs.len());
        self.state.steps += 2 * rows.len() as u64;
        (0..count).fold(false, |has_wished, place| {
            let (input, entry) = (self.input(id, place), rows[row * count + place]);
            let (least, most) = self.state.network.bounds(input);
            self.aim(input, entry.clamp(least, most), true) | has_wished
        })
    }

    /// Moves a task of a cumulative to just after or before one that it overlaps.
    fn part_tasks(&mut self, id: NodeId) -> bool {
        let count = self.state.network.inputs_of(id).len() / 3;
        self.state.steps += 4 * count as u64;
        let (own, others) = (self.random.usize(..count), shuffled(count, &mut self.random));
        let extent = |task: usize| [0, 1].map(|part| self.state.value(self.input(id, 3 * task + part)));
        let [start, length] = extent(own);
        let mut others = others.filter(|&other| other != own).map(extent);
        let Some([other_start, other_length]) =
            others.find(|other| other[0] < start + length && start < other[0] + other[1])
        else {
            return false;
        };
        let goal = if self.random.bool() { other_start + other_length } else { other_start - length };
        self.aim(self.input(id, 3 * own), goal, true)
    }
}
