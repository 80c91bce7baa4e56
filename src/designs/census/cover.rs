//! Extends some blocks in all ways, by exact cover (Knuth's Algorithm M, on filtered lists).
//!
//! The *items* to cover are the subsets of the design's strength, and each point in each round. While the chosen
//! blocks have automorphisms, a block that is done with takes its whole orbit out of the search (Ostrowski, Linderoth,
//! Rossi and Smriglio, "Orbital branching", 2011). So each extension is visited up to isomorphism, but maybe more than once.

use std::ops::ControlFlow::{self, Break, Continue};

use super::family::{Block, Family};
use super::labelling::Labeller;
use crate::designs::subsets::{Ranks, for_each_subset};
use crate::sets::binomial;

/// Every block that a family can have, and the items that it covers.
pub struct Candidates {
    blocks: Vec<Block>,
    /// By block, `stride` for each.
    covered: Vec<u16>,
    stride: usize,
    items: Vec<Item>,
}

#[derive(Clone, Copy)]
struct Item {
    points: Block,
    /// How often it may be covered, and by how much it may fall short of that.
    most: u16,
    slack: u16,
}

impl Candidates {
    /// `None` if the blocks would cover more than `max_entries` items between them.
    pub fn new(family: &Family, max_entries: usize) -> Option<Self> {
        let &Family { points, block_size, strength, times, .. } = family;
        let (rounds, subsets) =
            (family.rounds.len(), |of: usize, size: usize| binomial(of as i64, size as i64) as usize);
        let stride = subsets(block_size, strength).checked_add(rounds.min(1) * block_size)?;
        let entries = subsets(points, block_size).checked_mul(rounds.max(1))?.checked_mul(stride)?;
        let subset_count = subsets(points, strength);
        (entries <= max_entries && subset_count <= usize::from(u16::MAX) - rounds * points).then_some(())?;

        let (most, slack) = (u16::try_from(times.high).ok()?, u16::try_from(times.high - times.low).ok()?);
        let (ranks, word) = (Ranks::new(points, strength), |set: &[usize]| set.iter().map(|point| 1 << point).sum());
        let mut items = vec![Item { points: 0, most, slack }; subset_count];
        for_each_subset(points, strength, &mut |subset| {
            items.get_mut(ranks.of(subset)).map(|own| own.points = word(subset))
        });
        let places = (points..family.width()).flat_map(|round| (0..points).map(move |point| [point, round]));
        items.extend(places.map(|place| Item { points: word(&place), most: 1, slack: 0 }));

        let (mut blocks, mut covered, mut subset) = (Vec::new(), Vec::new(), Vec::new());
        for round in 0..rounds.max(1) {
            for_each_subset(points, block_size, &mut |block| {
                blocks.push(word(block) | if rounds == 0 { 0 } else { 1 << (points + round) });
                let places = block.iter().filter(|_| rounds > 0).map(|point| subset_count + round * points + point);
                covered.extend(places.map(|item| item as u16));
                for_each_subset(block_size, strength, &mut |places| {
                    subset.clear();
                    subset.extend(places.iter().map(|&place| block[place]));
                    covered.push(ranks.of(&subset) as u16);
                    Some(())
                })
            });
        }
        Some(Self { blocks, covered, stride, items })
    }

    #[inline(always)]
    fn items_of(&self, candidate: u32) -> &[u16] {
        &self.covered[candidate as usize * self.stride..][..self.stride]
    }
}

/// What a search has done, and how much it may.
#[derive(Clone, Copy)]
pub struct Effort {
    pub nodes: u64,
    pub failures: u64,
    /// A step takes a few nanoseconds.
    pub steps: u64,
    pub max_steps: u64,
}

impl Effort {
    pub fn up_to(max_steps: u64) -> Self {
        Self { nodes: 0, failures: 0, steps: 0, max_steps }
    }
}

/// Is given all blocks of an extension, and a labeller to use.
pub type Visit<'v> = &'v mut dyn FnMut(&[Block], &mut Labeller, Effort) -> ControlFlow<()>;

pub struct Cover<'c> {
    candidates: &'c Candidates,
    must_stop: &'c dyn Fn() -> bool,
    effort: &'c mut Effort,
    labeller: Labeller,
    /// Isomorphisms keep these points together.
    marks: Block,
    /// An extension is whole when the items that have one of these points are covered.
    scope: Block,
    chosen: Vec<Block>,
    /// By item: how often it may still be covered, and how many of the open candidates cover it.
    room: Vec<u16>,
    supply: Vec<u32>,
    /// The candidates that still fit, for each level of the search in turn.
    open: Vec<u32>,
}

impl<'c> Cover<'c> {
    pub fn new(
        family: &Family,
        candidates: &'c Candidates,
        [marks, scope]: [Block; 2],
        must_stop: &'c dyn Fn() -> bool,
        effort: &'c mut Effort,
    ) -> Self {
        let room: Vec<u16> = candidates.items.iter().map(|item| item.most).collect();
        let (supply, open) = (vec![0; room.len()], (0..candidates.blocks.len() as u32).collect());
        let (labeller, chosen) = (Labeller::new(family), Vec::new());
        Self { candidates, must_stop, effort, labeller, marks, scope, chosen, room, supply, open }
    }

    /// Visits the extensions of `blocks`, which must fit together. Breaks if `visit` does, at a stop, or when the
    /// effort is spent.
    pub fn extend(mut self, blocks: &[Block], visit: Visit) -> ControlFlow<()> {
        for (room, item) in self.room.iter_mut().zip(&self.candidates.items) {
            *room -= blocks.iter().filter(|&&block| block & item.points == item.points).count() as u16;
        }
        self.chosen.extend(blocks);
        self.descend(0..self.open.len(), true, visit)
    }

    /// Of the candidates at `places`, those that fit are open. Automorphisms are sought only if `may_be_symmetric`.
    fn descend(&mut self, places: std::ops::Range<usize>, may_be_symmetric: bool, visit: Visit) -> ControlFlow<()> {
        let (candidates, mut start) = (self.candidates, places.end);
        self.effort.nodes += 1;
        self.effort.steps += (2 * places.len() + self.room.len() / 2) as u64 + std::mem::take(&mut self.labeller.steps);
        if self.effort.steps > self.effort.max_steps || (self.must_stop)() {
            return Break(());
        }
        self.keep_fitting(places);
        let item = match self.hardest_item() {
            Err(Dead) => {
                self.effort.failures += 1;
                return Continue(());
            }
            Ok(None) => return visit(&self.chosen, &mut self.labeller, *self.effort),
            Ok(Some(item)) => candidates.items[item].points,
        };
        let mut generators = Vec::new();
        if may_be_symmetric {
            self.labeller.load(&self.chosen, self.marks);
            self.labeller.label();
            generators = std::mem::take(&mut self.labeller.generators);
        }
        let (end, block_of) = (self.open.len(), |candidate: u32| candidates.blocks[candidate as usize]);
        while let Some(found) = self.open[start..end].iter().position(|&own| block_of(own) & item == item) {
            let candidate = self.open[start + found];
            candidates.items_of(candidate).iter().for_each(|&item| self.room[usize::from(item)] -= 1);
            self.chosen.push(block_of(candidate));
            self.descend(start..end, !generators.is_empty(), visit)?;
            self.chosen.pop();
            candidates.items_of(candidate).iter().for_each(|&item| self.room[usize::from(item)] += 1);

            self.open.swap(start, start + found);
            start += 1;
            if !generators.is_empty() {
                let orbit = Labeller::orbit(&generators, block_of(candidate));
                self.effort.steps += (4 * orbit.len() * generators.len()) as u64;
                let unseen = start..end;
                for place in unseen {
                    if orbit.contains(&block_of(self.open[place])) {
                        self.open.swap(start, place);
                        start += 1;
                    }
                }
            }
        }
        Continue(())
    }

    /// Lists those candidates at `places` that still fit, right after those places, and counts their items.
    fn keep_fitting(&mut self, places: std::ops::Range<usize>) {
        let Self { candidates, room, supply, open, .. } = self;
        let mut kept = places.end;
        open.resize(kept + places.len(), 0);
        for place in places.clone() {
            let candidate = open[place];
            open[kept] = candidate;
            let items = candidates.items_of(candidate).iter();
            kept += usize::from(items.fold(true, |fits, &item| fits & (room[usize::from(item)] > 0)));
        }
        open.truncate(kept);
        supply.fill(0);
        for &candidate in &open[places.end..] {
            candidates.items_of(candidate).iter().for_each(|&item| supply[usize::from(item)] += 1);
        }
    }

    /// Of the items in scope that need more, the one that fewest candidates cover.
    fn hardest_item(&self) -> Result<Option<usize>, Dead> {
        let (mut hardest, mut fewest) = (None, u32::MAX);
        for (number, (item, (&room, &supply))) in
            self.candidates.items.iter().zip(self.room.iter().zip(&self.supply)).enumerate()
        {
            if room > item.slack && supply < fewest {
                if supply == 0 {
                    return Err(Dead);
                } else if item.points & self.scope != 0 {
                    (hardest, fewest) = (Some(number), supply);
                }
            }
        }
        Ok(hardest)
    }
}

/// An item needs more than any candidate can give.
struct Dead;
