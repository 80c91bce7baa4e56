//! Lists one design of each isomorphism class, by exact cover from seeds and canonical augmentation (Kaski and
//! Östergård, "The Steiner triple systems of order 19", 2004; McKay, "Isomorph-free exhaustive generation", 1998).
//!
//! A few points of one block are *marked*. A *seed* consists of all blocks that have a marked point, and the census
//! keeps one seed of each class. Exact cover finishes a seed in all ways. A design has a seed for each way to mark it,
//! so it is accepted only from the seed of its canonical marking, and only the first time. Seeds thus share nothing,
//! and can go to different threads or machines.

mod arrangement;
mod cover;
mod family;
mod labelling;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow::{self, Continue};
use std::ops::Range;

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

pub use self::arrangement::{Arrangement, Slot};
pub use self::cover::Effort;
use self::cover::{Candidates, Cover};
pub use self::family::Family;
use self::family::{Block, first_bits};
use self::labelling::{Form, Labeller, renamed};
use super::{Matrix, for_each_subset};
use crate::context::{Context, StopToken};
use crate::groups::Group;
use crate::sets::ones;

pub struct Census {
    family: Family,
    candidates: Candidates,
    marks: Block,
    seeds: Vec<Vec<Block>>,
    stop: StopToken,
}

/// One design of a class.
pub struct Specimen {
    pub matrix: Matrix,
    /// How many renamings of its points and rounds leave it as it is.
    pub automorphisms: BigUint,
}

impl Census {
    /// Finds the seeds, and tries harder for many if they are for many `shards`. `None` if the family is too large.
    pub fn new(family: Family, shards: u32, context: &Context) -> Option<Self> {
        let tuning = &context.tuning.census;
        let candidates = Candidates::new(&family, tuning.max_entries)?;
        let (first, stop) = (family.first_block(), context.stop.clone());
        let mut census = Self { family, candidates, marks: 0, seeds: vec![vec![first]], stop };
        // More marks give more seeds, which are each less symmetric and have fewer ways to finish.
        for point in ones(first) {
            if census.seeds.is_empty() || census.seeds.len() >= tuning.wanted_seeds.saturating_mul(shards as usize) {
                break;
            }
            let (marks, most) = (census.marks | 1 << point, tuning.most_seed_steps * u64::from(shards));
            let Some(seeds) = census.seeds_if_worthwhile(marks, tuning.first_seed_steps..most) else { break };
            (census.marks, census.seeds) = (marks, seeds);
        }
        Some(census)
    }

    pub fn seed_count(&self) -> usize {
        self.seeds.len()
    }

    pub fn mark_count(&self) -> u32 {
        self.marks.count_ones()
    }

    /// Visits the designs whose classes belong to a seed. Breaks if `visit` does, at a stop, or when the effort is spent.
    pub fn finish(
        &self,
        seed: usize,
        effort: &mut Effort,
        must_stop: &dyn Fn() -> bool,
        visit: &mut dyn FnMut(Specimen, Effort) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut seen = FxHashSet::default();
        let cover = Cover::new(&self.family, &self.candidates, [self.marks, Block::MAX], must_stop, effort);
        cover.extend(&self.seeds[seed], &mut |blocks, labeller, effort| {
            let is_new = self.form_if_canonically_marked(blocks, labeller).is_some_and(|form| seen.insert(form));
            if is_new { visit(self.specimen(blocks, labeller), effort) } else { Continue(()) }
        })
    }

    /// Whether all seeds can be finished in so many steps.
    pub fn ends_within(&self, steps: u64) -> bool {
        let (effort, must_stop) = (&mut Effort::up_to(steps), &|| self.stop.is_stopped());
        (0..self.seeds.len()).all(|seed| self.finish(seed, effort, must_stop, &mut |_, _| Continue(())).is_continue())
    }

    /// Takes turns at finding those seeds and at finishing the present ones, with ever more `steps`. `None` if
    /// the latter, or neither, gets done first.
    fn seeds_if_worthwhile(&self, marks: Block, mut steps: Range<u64>) -> Option<Vec<Vec<Block>>> {
        while !steps.is_empty() {
            if let Some(seeds) = self.seeds_for(marks, Effort::up_to(steps.start)) {
                return Some(seeds);
            }
            (!self.ends_within(steps.start)).then_some(())?;
            steps.start *= 4;
        }
        None
    }

    fn seeds_for(&self, marks: Block, mut effort: Effort) -> Option<Vec<Vec<Block>>> {
        let (mut seeds, mut seen) = (Vec::new(), FxHashSet::default());
        let must_stop = &|| self.stop.is_stopped();
        let cover = Cover::new(&self.family, &self.candidates, [marks; 2], must_stop, &mut effort);
        let flow = cover.extend(&[self.family.first_block()], &mut |blocks, labeller, _| {
            labeller.load(blocks, marks);
            seeds.extend(seen.insert(labeller.label().0).then(|| blocks.to_vec()));
            Continue(())
        });
        flow.is_continue().then_some(seeds)
    }

    /// `labeller` has labelled the `blocks`.
    fn specimen(&self, blocks: &[Block], labeller: &Labeller) -> Specimen {
        let width = self.family.width();
        let generators =
            labeller.generators.iter().map(|names| names[..width].iter().map(|&name| name.into()).collect());
        let automorphisms = Group::generated_until(width, generators.collect(), &self.stop).order();
        Specimen { matrix: self.family.matrix(blocks), automorphisms }
    }

    /// The canonical marking has the least invariant, and of those the least names. Most designs fail on the first.
    fn form_if_canonically_marked(&self, blocks: &[Block], labeller: &mut Labeller) -> Option<Form> {
        labeller.load(blocks, 0);
        let (own, mut ties) = (labeller.invariant(self.marks), Vec::new());
        for &block in blocks {
            self.for_each_marking(block, |marks| {
                let invariant = labeller.invariant(marks);
                ties.extend((invariant == own).then_some(marks));
                (invariant >= own).then_some(())
            })?;
        }
        let (form, names) = labeller.label();
        let canonical = ties.into_iter().min_by_key(|&marks| renamed(marks, &names))?;
        Labeller::orbit(&labeller.generators, canonical).contains(&self.marks).then_some(form)
    }

    /// The round of a block is marked only with all its points.
    fn for_each_marking(&self, block: Block, mut visit: impl FnMut(Block) -> Option<()>) -> Option<()> {
        if self.marks == self.family.first_block() {
            return visit(block);
        }
        let points: Vec<usize> = ones(block & first_bits(self.family.points)).collect();
        let marking = |places: &[usize]| places.iter().map(|&place| 1 << points[place]).sum();
        for_each_subset(points.len(), self.mark_count() as usize, &mut |places| visit(marking(places)))
    }
}
