//! Simulated annealing on the incidence matrix of a [`Design`].
//!
//! Moves keep the sizes and the rounds: an element leaves a set for another, and in a round two sets trade elements.
//! The energy is how far the subsets are from the rule, with the objective added where it is a sum over them. See
//! Nurmela and Östergård (1993) for coverings, and Dotú and Van Hentenryck (2005) for the moves in rounds.

use super::design::{Axis, Design, Goal, Matrix, Place, Side, Span};
use super::subsets::{Ranks, set_membership};
use crate::context::DesignTuning;

/// A step away from a hard limit weighs as much as this many steps of a soft one.
const HARD_WEIGHT: i64 = 3;

pub struct Annealer {
    design: Design,
    tuning: DesignTuning,
    /// The axis whose lines are the sets that moves change.
    axis: Axis,
    /// By axis, then by line: the lines across it with a true entry, in ascending order.
    members: [Vec<Vec<u32>>; 2],
    pub matrix: Matrix,
    round_of: Vec<Option<usize>>,
    /// By the colexicographic rank of a subset: how many blocks hold it.
    counts: Vec<u32>,
    ranks: Ranks,
    /// By count: the change when it rises by one.
    steps: Vec<Energy>,
    sides: Sides,
    energy: Energy,
    /// How many soft units weigh as much as one step of the objective.
    soft_unit: i64,
    random: fastrand::Rng,
    moves: u64,
    /// The moves at which the present cooling began and will end.
    cooling: (u64, u64),
    work: u64,
}

/// How far the hard limits are broken, and the cost.
#[derive(Clone, Copy, Default)]
struct Energy {
    hard: i64,
    soft: i64,
}

#[derive(Default)]
struct Sides {
    all: Vec<Side>,
    totals: Vec<i64>,
    /// By block and point: the side constraints and their terms that mention the entry.
    uses: Vec<Vec<Vec<(usize, usize)>>>,
}

impl Side {
    fn distance(&self, total: i64) -> i64 {
        let ends = [self.allowed.at_or_above(total), self.allowed.at_or_below(total)];
        ends.into_iter().flatten().map(|end| (end - total).abs()).min().unwrap_or(1)
    }
}

impl Annealer {
    /// `None` if the design has too many subsets to count.
    pub fn new(design: Design, sides: &[Side], seed: u64, tuning: DesignTuning) -> Option<Self> {
        let [blocks, points] = Axis::BOTH.map(|axis| design.count(axis));
        let subsets = Some(design.subset_count()).filter(|&count| count <= tuning.annealed_subsets)?;
        let (costs, offset) =
            if let Some(Goal::Total { costs, offset }) = &design.goal { (Some(costs), *offset) } else { (None, 0) };
        let at = |count: i64| Energy { hard: design.times.distance(count), soft: costs.map_or(0, |own| own.at(count)) };
        let step = |count: i64| Energy {
            hard: at(count + 1).hard - at(count).hard,
            soft: at(count + 1).soft - at(count).soft,
        };
        let steps: Vec<Energy> = (0..=blocks as i64).map(step).collect();
        let sizes = design.blocks.sizes.iter().chain(&design.points.sizes).map(|size| size.distance(0));
        let hard = subsets * at(0).hard + sizes.chain(sides.iter().map(|side| side.distance(0))).sum::<i64>();
        let axis = design.natural_axis();
        let mut uses = vec![vec![Vec::new(); points]; if sides.is_empty() { 0 } else { blocks }];
        for (number, side) in sides.iter().enumerate() {
            for (term, (places, _)) in side.terms.iter().enumerate() {
                places.iter().for_each(|&(block, point)| uses[block][point].push((number, term)));
            }
        }
        let mut annealer = Self {
            tuning,
            axis,
            members: [vec![Vec::new(); blocks], vec![Vec::new(); points]],
            matrix: vec![vec![false; points]; blocks],
            round_of: design[axis].round_numbers(),
            counts: vec![0; subsets as usize],
            ranks: Ranks::new(points, design.strength),
            soft_unit: steps.iter().map(|step| step.soft.abs()).filter(|&own| own > 0).min().unwrap_or(0),
            steps,
            sides: Sides { all: sides.to_vec(), totals: vec![0; sides.len()], uses },
            energy: Energy { hard, soft: offset + subsets * at(0).soft },
            random: fastrand::Rng::with_seed(seed),
            moves: 0,
            cooling: (0, tuning.first_cooling_moves_per_entry * (blocks * points) as u64),
            work: 0,
            design,
        };
        annealer.fill();
        Some(annealer)
    }

    /// Starts from the known entries, and deals out the rest at random.
    fn fill(&mut self) {
        let (axis, length) = (self.axis, self.design.count(self.axis.other()));
        let mut open = Vec::new();
        for (line, across) in
            (0..self.design.count(axis)).flat_map(|line| (0..length).map(move |across| (line, across)))
        {
            match self.design.known_at(axis, line, across) {
                Some(true) => self.flip(axis.place(line, across)),
                Some(false) => {}
                None => open.push((line, across)),
            }
        }
        self.random.shuffle(&mut open);
        for is_topping_up in [false, true] {
            for &(line, across) in &open {
                let is_in_partition =
                    self.round_of[line].is_some_and(|round| self.design[axis].rounds[round].is_partition);
                let is_wanted = if is_topping_up {
                    is_in_partition && self.may_grow(line)
                } else {
                    self.size(line) < self.span(line).low
                };
                if is_wanted && self.owner(line, across).is_none() {
                    self.flip(axis.place(line, across));
                }
            }
        }
    }

    fn size(&self, line: usize) -> i64 {
        self.members[self.axis as usize][line].len() as i64
    }

    fn span(&self, line: usize) -> Span {
        self.design[self.axis].sizes[line]
    }

    fn may_grow(&self, line: usize) -> bool {
        self.size(line) < self.span(line).high
    }

    /// The line that holds `across`, among `line` and the others of its round.
    fn owner(&self, line: usize, across: usize) -> Option<usize> {
        let mut holders = self.members[self.axis.other() as usize][across].iter().map(|&own| own as usize);
        holders.find(|&own| own == line || (self.round_of[line].is_some() && self.round_of[own] == self.round_of[line]))
    }

    /// Makes moves for about `budget`, and returns the work done. It stops early, and also returns the cost, at a
    /// matrix that breaks no limit and costs less than `ceiling`.
    pub fn run(&mut self, budget: u64, ceiling: i64) -> (u64, Option<i64>) {
        const MOVES_PER_TEMPERATURE: u64 = 64;
        let (mut temperature, mut flips) = (self.temperature(), Vec::new());
        self.work = 0;
        while self.work < budget * self.tuning.annealing_steps_per_work {
            if self.energy.hard == 0 && self.energy.soft < ceiling {
                return (self.work / self.tuning.annealing_steps_per_work, Some(self.energy.soft));
            }
            (self.moves, self.work) = (self.moves + 1, self.work + 4);
            if self.moves.is_multiple_of(MOVES_PER_TEMPERATURE) {
                temperature = self.temperature();
            }
            flips.clear();
            if self.propose(&mut flips).is_some() {
                let before = self.weighed();
                flips.iter().for_each(|&place| self.flip(place));
                let rise = self.weighed() - before;
                if rise > 0 && self.random.f32() >= (-rise as f32 / temperature).exp() {
                    flips.iter().rev().for_each(|&place| self.flip(place));
                }
            }
        }
        (budget, None)
    }

    fn weighed(&self) -> i64 {
        self.energy.soft + self.energy.hard * (HARD_WEIGHT * self.soft_unit).max(1)
    }

    /// Falls geometrically. Each cooling is longer than the one before.
    fn temperature(&mut self) -> f32 {
        let (start, end) = self.cooling;
        if self.moves >= end {
            self.cooling = (self.moves, self.moves + (end - start) * 3 / 2 + 1);
        }
        let progress = (self.moves - self.cooling.0) as f32 / (self.cooling.1 - self.cooling.0) as f32;
        let [hot, cold] = [self.tuning.hottest_percent, self.tuning.coldest_percent].map(|own| own as f32 / 100.0);
        hot * (cold / hot).powf(progress) * self.soft_unit.max(1) as f32
    }

    /// Chooses the entries that a move flips.
    fn propose(&mut self, flips: &mut Vec<Place>) -> Option<()> {
        let axis = self.axis;
        let (line, gained) =
            (self.random.usize(..self.design.count(axis)), self.random.usize(..self.design.count(axis.other())));
        let (owner, own) = (self.owner(line, gained), &self.members[axis as usize][line]);
        let lost = own.get(self.random.usize(..own.len().max(1))).map(|&across| across as usize);
        let is_in_partition = self.round_of[line].is_some_and(|round| self.design[axis].rounds[round].is_partition);
        if owner == Some(line) {
            flips.push(
                Some(axis.place(line, gained)).filter(|_| !is_in_partition && self.size(line) > self.span(line).low)?,
            );
        } else {
            let is_trade = !self.may_grow(line) || self.random.bool();
            for line in [Some(line), owner].into_iter().flatten() {
                flips.push(axis.place(line, gained));
                flips.extend(lost.filter(|_| is_trade).map(|lost| axis.place(line, lost)));
            }
        }
        flips.iter().all(|&(block, point)| self.design.known[block][point].is_none()).then_some(())
    }

    fn flip(&mut self, (block, point): Place) {
        let is_set = !self.matrix[block][point];
        self.matrix[block][point] = is_set;
        let mut others = std::mem::take(&mut self.members[Axis::Blocks as usize][block]);
        set_membership(&mut others, point, false);
        let (change, mut rise) = (if is_set { 1 } else { -1 }, Energy::default());
        self.ranks.for_each_with(&others, point, &mut |rank| {
            let count = &mut self.counts[rank];
            *count = count.wrapping_add_signed(change as i32);
            let step = self.steps[*count as usize - usize::from(is_set)];
            rise = Energy { hard: rise.hard + step.hard, soft: rise.soft + step.soft };
        });
        self.energy =
            Energy { hard: self.energy.hard + change * rise.hard, soft: self.energy.soft + change * rise.soft };
        self.work += 1 + binomial_cost(others.len(), self.design.strength);
        set_membership(&mut others, point, is_set);
        self.members[Axis::Blocks as usize][block] = others;
        set_membership(&mut self.members[Axis::Points as usize][point], block, is_set);
        for (axis, line) in [(Axis::Blocks, block), (Axis::Points, point)] {
            let (size, span) = (self.members[axis as usize][line].len() as i64, self.design[axis].sizes[line]);
            self.energy.hard += span.distance(size) - span.distance(size - change);
        }
        for &(number, term) in self.sides.uses.get(block).map_or(&[][..], |own| &own[point]) {
            let (side, total) = (&self.sides.all[number], &mut self.sides.totals[number]);
            let (places, weight) = &side.terms[term];
            if places.iter().all(|&own| own == (block, point) || self.matrix[own.0][own.1]) {
                self.energy.hard += side.distance(*total + change * weight) - side.distance(*total);
                *total += change * weight;
            }
            self.work += 1;
        }
    }
}

/// About how many subsets of `strength` a new point forms with so many `others`.
fn binomial_cost(others: usize, strength: usize) -> u64 {
    (1..strength as u64).fold(1, |product, i| product * (others as u64 + 1).saturating_sub(i) / i)
}
