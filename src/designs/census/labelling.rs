//! Canonical forms and automorphisms of a multiset of blocks, by individualisation and refinement (McKay and Piperno,
//! "Practical graph isomorphism, II", 2014).
//!
//! A point's colour is a hash of what refinement has seen of it. Two cells whose hashes collide only make the search
//! longer, because forms and automorphisms are compared block by block.

use std::cmp::Ordering::{Equal, Greater, Less};

use rustc_hash::FxHashSet;

use super::family::{Block, Family, first_bits};
use crate::sets::{WORD_BITS, accelerated, ones};

/// By point or round.
type Colours = [u64; WORD_BITS];
pub type Renaming = [u8; WORD_BITS];

/// The renamed blocks in ascending order, and then the renamed marks.
pub type Form = Box<[Block]>;

pub struct Labeller {
    points: usize,
    width: usize,
    strength: usize,
    blocks: Vec<Block>,
    marks: Block,
    /// By block: a hash that no renaming changes.
    weights: Vec<u64>,
    /// By block: a bit for each that it meets in all but one point of a subset.
    neighbours: Vec<u64>,
    root: Colours,
    /// The points that the current branch has singled out.
    path: Vec<usize>,
    /// By depth: a hash of the colours on the best branch.
    traces: Vec<u64>,
    best: Option<Leaf>,
    pub generators: Vec<Renaming>,
    /// How many blocks it has looked at, in all calls.
    pub steps: u64,
}

struct Leaf {
    path: Vec<usize>,
    names: Renaming,
    form: Form,
}

#[inline(always)]
fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 31).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (value ^ value >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

#[inline(always)]
fn colour_sum(colours: &Colours, set: Block) -> u64 {
    ones(set).fold(0, |sum, point| sum.wrapping_add(colours[point]))
}

pub fn renamed(set: Block, names: &Renaming) -> Block {
    ones(set).fold(0, |image, point| image | 1 << names[point])
}

impl Labeller {
    pub fn new(family: &Family) -> Self {
        let (blocks, marks, weights, neighbours, path, traces, best, generators, steps) = Default::default();
        let (points, width, strength, root) = (family.points, family.width(), family.strength, [0; WORD_BITS]);
        Self {
            points,
            width,
            strength,
            blocks,
            marks,
            weights,
            neighbours,
            root,
            path,
            traces,
            best,
            generators,
            steps,
        }
    }

    /// Takes a new structure, and colours its points. Renamings must keep the `marks` together.
    pub fn load(&mut self, blocks: &[Block], marks: Block) {
        blocks.clone_into(&mut self.blocks);
        self.marks = marks;
        accelerated(
            #[inline(always)]
            || match blocks.len().div_ceil(WORD_BITS) {
                1 => self.weigh_blocks(1),
                words => self.weigh_blocks(words),
            },
        );
        let kind = |point: usize| mix((marks >> point & 1) + 2 * u64::from(point < self.points));
        let mut colours = std::array::from_fn(kind);
        self.refine(&mut colours);
        self.root = colours;
    }

    /// A hash of a set of points that no renaming changes.
    pub fn invariant(&self, set: Block) -> u64 {
        colour_sum(&self.root, set)
    }

    /// Finds the canonical form and the `generators` of all automorphisms. Also returns the names that give the form.
    pub fn label(&mut self) -> (Form, Renaming) {
        self.generators.clear();
        self.traces.clear();
        self.explore(&{ self.root });
        let Leaf { form, names, .. } = self.best.take().expect("the first branch ends in a leaf");
        (form, names)
    }

    /// The images of `set` under the automorphisms that [`label`](Self::label) has found.
    pub fn orbit(generators: &[Renaming], set: Block) -> FxHashSet<Block> {
        let (mut orbit, mut pending) = (FxHashSet::from_iter([set]), vec![set]);
        while let Some(set) = pending.pop() {
            pending.extend(generators.iter().map(|names| renamed(set, names)).filter(|&image| orbit.insert(image)));
        }
        orbit
    }

    /// In a design all points look alike until several are singled out. So each block is first weighed by the cliques
    /// of four blocks that it is in, which count Pasch configurations in a triple system.
    #[inline(always)]
    fn weigh_blocks(&mut self, words: usize) {
        let Self { blocks, weights, neighbours, .. } = self;
        weights.clear();
        neighbours.clear();
        for &block in blocks.iter() {
            let shared = |other: &Block| (block & other).count_ones();
            weights.push(mix(blocks.iter().map(|other| u64::from(shared(other).pow(3))).sum()));
            let add = |word: u64, other: &Block| word << 1 | u64::from(shared(other) as usize + 1 >= self.strength);
            neighbours.extend(blocks.chunks(WORD_BITS).map(|others| others.iter().rfold(0, add)));
        }
        let near = |block: usize| &neighbours[block * words..][..words];
        let earlier = |word: usize, block: usize| first_bits((block - word * WORD_BITS).min(WORD_BITS));
        for a in 0..blocks.len() {
            let seconds = (0..=a / WORD_BITS).map(|word| (word, near(a)[word] & earlier(word, a)));
            for b in seconds.flat_map(|(word, bits)| ones(bits).map(move |bit| word * WORD_BITS + bit)) {
                let mut total = 0u64;
                for word in 0..=b / WORD_BITS {
                    for c in ones(near(a)[word] & near(b)[word] & earlier(word, b)).map(|bit| word * WORD_BITS + bit) {
                        let fourths =
                            (0..words).map(|word| (near(a)[word] & near(b)[word] & near(c)[word]).count_ones());
                        let weight = u64::from(fourths.sum::<u32>()).pow(3);
                        (weights[c], total) = (weights[c].wrapping_add(weight), total + weight);
                        self.steps += 1;
                    }
                }
                (weights[a], weights[b]) = (weights[a].wrapping_add(total), weights[b].wrapping_add(total));
            }
        }
    }

    fn cell_count(&self, colours: &Colours) -> usize {
        (0..self.width).filter(|&point| !colours[..point].contains(&colours[point])).count()
    }

    /// Tells points apart by the colours in their blocks, until that splits no cell.
    fn refine(&mut self, colours: &mut Colours) {
        let mut cells = self.cell_count(colours);
        while cells < self.width {
            let mut sums = *colours;
            for (&block, &weight) in self.blocks.iter().zip(&self.weights) {
                let seen = mix(weight ^ colour_sum(colours, block));
                ones(block).for_each(|point| sums[point] = sums[point].wrapping_add(seen));
            }
            colours.iter_mut().zip(&sums[..self.width]).for_each(|(colour, &sum)| *colour = mix(sum));
            self.steps += 4 * (self.blocks.len() + self.width) as u64;
            if std::mem::replace(&mut cells, self.cell_count(colours)) >= cells {
                break;
            }
        }
    }

    /// The largest cell, unless all have one point.
    fn target_cell(&self, colours: &Colours) -> Option<Block> {
        let colours = &colours[..self.width];
        let cell = |colour: u64| colours.iter().rfold(0, |cell: Block, &own| cell << 1 | Block::from(own == colour));
        let largest = colours.iter().map(|&colour| (cell(colour).count_ones(), colour)).max()?;
        (largest.0 > 1).then(|| cell(largest.1))
    }

    /// Searches below the current branch, and returns the depth at which the search goes on.
    fn explore(&mut self, colours: &Colours) -> usize {
        let (depth, trace) = (self.path.len(), colour_sum(colours, first_bits(self.width)));
        match self.traces.get(depth).map_or(Less, |best| trace.cmp(best)) {
            Greater => return depth,
            Equal => {}
            Less => {
                self.traces.truncate(depth);
                self.traces.push(trace);
                self.best = None;
            }
        }
        let Some(cell) = self.target_cell(colours) else { return self.visit_leaf(colours) };
        let mut tried = 0;
        while let Some(point) = ones(cell & !tried).next() {
            let mut child = *colours;
            child[point] = mix(!child[point]);
            self.refine(&mut child);
            self.path.push(point);
            let resumed = self.explore(&child);
            self.path.pop();
            if resumed < depth {
                return resumed;
            }
            tried = self.with_images(tried | 1 << point);
        }
        depth
    }

    /// Adds the images of `set` under the known automorphisms that fix the path.
    fn with_images(&self, mut set: Block) -> Block {
        let fixes_path = |names: &&Renaming| self.path.iter().all(|&point| usize::from(names[point]) == point);
        loop {
            let grown = self.generators.iter().filter(fixes_path).fold(set, |set, names| set | renamed(set, names));
            if std::mem::replace(&mut set, grown) == grown {
                return set;
            }
        }
    }

    fn visit_leaf(&mut self, colours: &Colours) -> usize {
        let mut names = [0; WORD_BITS];
        for kind in [0..self.points, self.points..self.width] {
            let rank = |point: usize| colours[kind.clone()].iter().filter(|&&colour| colour < colours[point]).count();
            kind.clone().for_each(|point| names[point] = (kind.start + rank(point)) as u8);
        }
        let mut form: Form = self.blocks.iter().chain([&self.marks]).map(|&set| renamed(set, &names)).collect();
        form[..self.blocks.len()].sort_unstable();
        match &self.best {
            Some(best) if best.form < form => {}
            Some(best) if best.form == form => {
                let mut named = [0; WORD_BITS];
                (0..self.width).for_each(|point| named[usize::from(names[point])] = point as u8);
                let automorphism: Renaming = best.names.map(|name| named[usize::from(name)]);
                self.generators.push(automorphism);
                // From where the two branches part, this one is an image of the best, which is done.
                if best.path.iter().map(|&point| usize::from(automorphism[point])).eq(self.path.iter().copied()) {
                    return best.path.iter().zip(&self.path).take_while(|(a, b)| a == b).count();
                }
            }
            _ => self.best = Some(Leaf { path: self.path.clone(), names, form }),
        }
        self.path.len()
    }
}
