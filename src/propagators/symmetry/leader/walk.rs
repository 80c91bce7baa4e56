//! What all searches for a smaller image share: the choices made, the work left, and the pruning by
//! automorphisms of McKay's "Practical graph isomorphism" (1981).
//!
//! A choice sends a point (a row, a value or a position) to a place. Each search tries the identity
//! first, and at each of its choices that must be the least point on offer.

use crate::context::Context;
use crate::propagators::step_budget::{OutOfBudget, StepBudget};

/// Why a branch was left before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Smaller,
    /// An image equals the original, so the branch mirrors one that keeps more in place.
    Automorphism,
    OutOfWork,
}

pub type Step = Result<(), Stop>;

pub struct Walk {
    pub steps: StepBudget,
    /// After `Stop::Smaller`: these rows make an image below as many leading rows as `replaced`.
    pub moved: Vec<usize>,
    pub replaced: usize,
    point_count: usize,
    chosen: Vec<usize>,
    /// How many of the first choices left their point in place.
    in_place: usize,
    /// One after another, each followed by its inverse.
    automorphisms: Vec<usize>,
    max_automorphisms: usize,
}

impl Walk {
    pub fn new(context: &Context) -> Self {
        Self {
            steps: StepBudget::new(&context.stop, 0),
            moved: Vec::new(),
            replaced: 0,
            point_count: 0,
            chosen: Vec::new(),
            in_place: 0,
            automorphisms: Vec::new(),
            max_automorphisms: context.tuning.propagators.max_automorphisms,
        }
    }

    pub fn start(&mut self, point_count: usize) {
        (self.point_count, self.in_place) = (point_count, 0);
        self.chosen.clear();
        self.automorphisms.clear();
    }

    #[inline(always)]
    pub fn spend(&mut self, work: usize) -> Step {
        self.steps.spend(work).map_err(|OutOfBudget| Stop::OutOfWork)
    }

    /// Opens the branch that sends `point` to `place`, unless a lesser point leads to the same images.
    #[inline]
    pub fn enter(&mut self, point: usize, place: usize) -> bool {
        let fixes_choices = |images: &[usize]| self.chosen.iter().rev().all(|&chosen| images[chosen] == chosen);
        if self
            .automorphisms
            .chunks_exact(self.point_count)
            .any(|images| images[point] < point && fixes_choices(images))
        {
            return false;
        }
        self.in_place += usize::from(self.is_identity() && point == place);
        self.chosen.push(point);
        true
    }

    /// Closes the last branch, given how it ended.
    #[inline]
    pub fn leave(&mut self, step: Step) -> Step {
        self.chosen.pop();
        self.in_place = self.in_place.min(self.chosen.len());
        if step == Err(Stop::Automorphism) && self.is_identity() { Ok(()) } else { step }
    }

    /// Reports an image that equals the original, by the point in each place.
    pub fn tie(&mut self, points: impl Iterator<Item = usize>) -> Step {
        if self.is_identity() {
            return Ok(());
        }
        let (start, count) = (self.automorphisms.len(), self.point_count);
        if start < 2 * self.max_automorphisms * count {
            self.automorphisms.resize(start + 2 * count, 0);
            for (place, point) in points.enumerate() {
                self.automorphisms[start + place] = point;
                self.automorphisms[start + count + point] = place;
            }
        }
        Err(Stop::Automorphism)
    }

    /// Reports that these rows, in some order, make an image below as many leading rows.
    pub fn smaller(&mut self, rows: impl IntoIterator<Item = usize>) -> Step {
        self.moved.clear();
        self.moved.extend(rows);
        self.replaced = self.moved.len();
        Err(Stop::Smaller)
    }

    fn is_identity(&self) -> bool {
        self.in_place == self.chosen.len()
    }
}
