//! The known entries of a design: fixing some without loss, and relabelling a matrix to agree with them.
//!
//! Modellers fix a first round or a first block to break symmetry. A method that ignores those entries finds a matrix
//! that is right only up to the names of its lines, and [`Design::align`] then looks for the right names.

use super::design::{Axis, Design, Matrix, Round};
use crate::sets::Sorting;

impl Design {
    /// Whether every solution can be relabelled to start with one and the same round.
    pub fn can_fix_first_round(&self) -> bool {
        let (own, across) = (&self[self.natural_axis()], &self[self.natural_axis().other()]);
        let are_alike = across.rounds.is_empty() && across.sizes.iter().all(|&size| size == across.sizes[0]);
        let has_sizes = |round: &Round| round.lines.iter().all(|&line| own.sizes[line].exact().is_some());
        are_alike && own.rounds.first().is_some_and(has_sizes) && self.known.iter().flatten().all(Option::is_none)
    }

    /// Fills the first round in order, if that loses no solution but for its labels.
    pub fn fix_first_round(&mut self) {
        let axis = self.natural_axis();
        let lines = if self.can_fix_first_round() { self[axis].rounds[0].lines.clone() } else { Vec::new() };
        let mut start = 0;
        for line in lines {
            let size = self[axis].sizes[line].low as usize;
            for across in 0..self.count(axis.other()) {
                let (block, point) = axis.place(line, across);
                self.known[block][point] = Some((start..start + size).contains(&across));
            }
            start += size;
        }
    }

    /// Permutes the lines of `matrix`, within rounds and round for round, until it has the known entries. The lines of
    /// each axis must be alike. `None` if `steps` are not enough to find a way.
    pub fn align(&self, matrix: &Matrix, steps: u64) -> Option<Matrix> {
        let axis = self.natural_axis();
        let (count, length) = (self.count(axis), self.count(axis.other()));
        if (length as u64).pow(2) > steps {
            return None;
        }
        let known_count =
            |line: usize| (0..length).filter(|&across| self.known_at(axis, line, across).is_some()).count();
        let (mut order, known_counts) = (Vec::from_iter(0..count), Vec::from_iter((0..count).map(known_count)));
        order.order_by_key(|&line| std::cmp::Reverse(known_counts[line]));
        let mut aligner = Aligner {
            design: self,
            matrix,
            axis,
            round_of: self[axis].round_numbers(),
            sources: Vec::new(),
            constrained: known_counts.iter().filter(|&&own| own > 0).count(),
            order,
            steps: steps as i64,
        };
        let crossing = aligner.extend(&vec![(0..length).collect(); length])?;
        let mut aligned = matrix.clone();
        for (&line, &source) in aligner.order.iter().zip(&aligner.sources) {
            for (across, &other) in crossing.iter().enumerate() {
                let (block, point) = axis.place(line, across);
                aligned[block][point] = aligner.entry(source, other);
            }
        }
        Some(aligned)
    }
}

/// Chooses a line of the matrix for each line of the design, by backtracking.
struct Aligner<'d> {
    design: &'d Design,
    matrix: &'d Matrix,
    axis: Axis,
    round_of: Vec<Option<usize>>,
    /// The lines of the design, those with the most known entries first.
    order: Vec<usize>,
    /// How many of them have any.
    constrained: usize,
    /// The choices so far, in that order.
    sources: Vec<usize>,
    steps: i64,
}

impl Aligner<'_> {
    fn entry(&self, line: usize, across: usize) -> bool {
        let (block, point) = self.axis.place(line, across);
        self.matrix[block][point]
    }

    /// Whether `source` is unused, and keeps the rounds together if it is chosen next.
    fn is_available(&self, source: usize) -> bool {
        let [own, from] = [self.order[self.sources.len()], source].map(|line| self.round_of[line]);
        let agrees = |(&line, &other): (&usize, &usize)| {
            other != source && (self.round_of[line] == own) == (self.round_of[other] == from)
        };
        own.is_some() == from.is_some() && self.order.iter().zip(&self.sources).all(agrees)
    }

    /// `choices` lists, for each line across, those of the matrix that could still take its place. Returns one for each.
    fn extend(&mut self, choices: &[Vec<usize>]) -> Option<Vec<usize>> {
        self.steps -= choices.iter().map(|own| own.len() as i64).sum::<i64>() + 1;
        let crossing = perfect_matching(choices).filter(|_| self.steps >= 0)?;
        let lines = 0..self.order.len();
        if self.sources.len() == self.constrained {
            while self.sources.len() < self.order.len() {
                self.sources.push(lines.clone().find(|&source| self.is_available(source))?);
            }
            return Some(crossing);
        }
        let depth = self.sources.len();
        for source in lines {
            if self.steps >= 0 && self.is_available(source) {
                let narrow = |(across, own): (usize, &Vec<usize>)| {
                    let known = self.design.known_at(self.axis, self.order[depth], across);
                    own.iter()
                        .copied()
                        .filter(|&other| known.is_none_or(|truth| truth == self.entry(source, other)))
                        .collect()
                };
                let narrowed: Vec<Vec<usize>> = choices.iter().enumerate().map(narrow).collect();
                self.sources.push(source);
                if let Some(crossing) = self.extend(&narrowed) {
                    return Some(crossing);
                }
                self.sources.truncate(depth);
            }
        }
        None
    }
}

/// A different one of its `choices` for each place, by augmenting paths.
fn perfect_matching(choices: &[Vec<usize>]) -> Option<Vec<usize>> {
    fn augment(place: usize, choices: &[Vec<usize>], owners: &mut [Option<usize>], is_seen: &mut [bool]) -> bool {
        let free = choices[place].iter().copied().find(|&choice| owners[choice].is_none());
        let chosen = free.or_else(|| {
            choices[place].iter().copied().find(|&choice| {
                !std::mem::replace(&mut is_seen[choice], true)
                    && owners[choice].is_some_and(|owner| augment(owner, choices, owners, is_seen))
            })
        });
        chosen.inspect(|&choice| owners[choice] = Some(place)).is_some()
    }
    let mut owners = vec![None; choices.len()];
    let mut matching = vec![0; choices.len()];
    (0..choices.len())
        .all(|place| augment(place, choices, &mut owners, &mut vec![false; choices.len()]))
        .then_some(())?;
    for (choice, owner) in owners.into_iter().enumerate() {
        matching[owner?] = choice;
    }
    Some(matching)
}
