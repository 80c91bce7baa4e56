//! A leader under a group on Booleans, which checks all values of the last few entries in one search.
//!
//! Where nearly any assignment is a solution, as in a list of graphs, most checks differ from their neighbours only in
//! those entries. Here each assignment of them has a bit of its own, a *lane*, in every comparison. The lanes that are
//! left then act as a table constraint.

use super::{Leader, Orbit};
use crate::engine::{Atom, Cell, Domains, IntView, Lazy, Lit, Outcome, Past, Priority, Propagator, Subscriptions};
use crate::groups::Transversal;
use crate::propagators::step_budget::{OutOfBudget, StepBudget};
use crate::sets::{Bits, WORD_BITS, accelerated};

/// How many entries the lanes have room for.
const TAIL: usize = 8;
const WORDS: usize = (1 << TAIL) / WORD_BITS;

type Lanes = Bits<WORDS>;

/// What has become of the search for the present leading entries.
const UNTRIED: i64 = 0;
const ABANDONED: i64 = 1;
const FINISHED: i64 = 2;

pub struct TailLeader {
    leader: Leader<Orbit>,
    /// By entry: that it has the higher value.
    lits: Box<[Lit]>,
    /// The first entry of the tail.
    start: usize,
    state: Cell,
    search: LaneSearch,
}

struct LaneSearch {
    /// By entry: the lanes in which it has the higher value.
    high: Vec<Lanes>,
    /// The lanes that fit the domains, and for which no smaller image is known.
    least: Lanes,
    steps: StepBudget,
}

impl TailLeader {
    /// Returns `leader` as it is unless its entries have two values between them.
    pub fn new(domains: &mut Domains, leader: Leader<Orbit>) -> Result<Self, Box<Leader<Orbit>>> {
        let least = leader.entries.iter().map(|entry| entry.lb(domains)).min().unwrap_or(0);
        let most = leader.entries.iter().map(|entry| entry.ub(domains)).max().unwrap_or(0);
        let lit = |entry: &IntView| match *entry {
            IntView::Bool { lit, low, high } if (low, high) == (least, most) => Some(lit),
            _ if entry.is_fixed(domains) && entry.lb(domains) == least => Some(Lit::FALSE),
            _ if entry.is_fixed(domains) && entry.lb(domains) == most => Some(Lit::TRUE),
            _ => None,
        };
        let Some(lits) = leader.entries.iter().map(lit).collect::<Option<Box<[Lit]>>>() else {
            return Err(Box::new(leader));
        };
        let start = lits.len().saturating_sub(TAIL);
        let mut high = vec![Lanes::EMPTY; lits.len()];
        for (bit, lanes) in high[start..].iter_mut().enumerate() {
            let members = (0..Lanes::CAPACITY).filter(|lane| lane >> bit & 1 == 1);
            *lanes = members.fold(Lanes::EMPTY, |lanes, lane| lanes | Lanes::single(lane));
        }
        let search = LaneSearch { high, least: Lanes::EMPTY, steps: StepBudget::new(&domains.context.stop, 0) };
        Ok(Self { leader, lits, start, state: domains.new_cell(UNTRIED), search })
    }

    /// The number of entries before the tail.
    pub fn head_length(&self) -> usize {
        self.start
    }

    /// Those of `lanes` that agree with the fixed entries of the tail.
    fn fitting(&self, domains: &Domains, lanes: Lanes) -> Lanes {
        self.lits.iter().zip(&self.search.high).skip(self.start).fold(lanes, |lanes, (&lit, &high)| {
            if domains.is_true(lit) {
                lanes & high
            } else if domains.is_false(lit) {
                lanes & !high
            } else {
                lanes
            }
        })
    }

    fn search_lanes(&mut self, domains: &mut Domains) {
        let all = !Lanes::EMPTY;
        for (high, &lit) in self.search.high.iter_mut().zip(&self.lits[..self.start]) {
            *high = if domains.is_true(lit) { all } else { Lanes::EMPTY };
        }
        let lanes = self.fitting(domains, all);
        self.search.least = lanes;
        self.search.steps.grant(domains.tuning().max_tail_steps);
        let (levels, products) = self.leader.check.images.chain();
        let is_finished = self.search.descend(levels, products, lanes, true).is_ok();
        domains.set_cell(self.state, if is_finished { FINISHED } else { ABANDONED });
    }

    fn filter(&self, domains: &mut Domains) -> Outcome {
        let lanes = self.fitting(domains, self.search.least);
        if lanes.is_empty() {
            return domains.fail(Lazy(0));
        }
        for (&lit, &high) in self.lits.iter().zip(&self.search.high).skip(self.start) {
            if (lanes & high).is_empty() {
                domains.assign(!lit, Lazy(0))?;
            } else if (lanes & !high).is_empty() {
                domains.assign(lit, Lazy(0))?;
            }
        }
        Ok(())
    }
}

impl LaneSearch {
    /// Searches the images that tie so far in `lanes`, and returns the lanes in which one ties to the end. For those,
    /// the branch mirrors one that keeps more in place, unless it `is_identity`.
    fn descend(
        &mut self,
        levels: &[Transversal],
        products: &mut [u32],
        lanes: Lanes,
        is_identity: bool,
    ) -> Result<Lanes, OutOfBudget> {
        accelerated(
            #[inline(always)]
            || self.try_level(levels, products, lanes, is_identity),
        )
    }

    #[inline(always)]
    fn try_level(
        &mut self,
        levels: &[Transversal],
        products: &mut [u32],
        mut lanes: Lanes,
        is_identity: bool,
    ) -> Result<Lanes, OutOfBudget> {
        let Some(((point, transversal), lower)) = levels.split_first() else { return Ok(lanes) };
        let (product, deeper) = products.split_at_mut(self.high.len());
        let (end, mut mirrored) = (lower.first().map_or(product.len(), |level| level.0), Lanes::EMPTY);
        self.steps.spend(transversal.len() * (end - point) + product.len() / 4)?;
        for (index, permutation) in transversal.iter().enumerate() {
            let (mut tied, mut smaller) = (lanes, Lanes::EMPTY);
            for (&image, &original) in permutation[*point..end].iter().zip(&self.high[*point..]) {
                let differing = tied & (self.high[product[image as usize] as usize] ^ original);
                (tied, smaller) = (tied ^ differing, smaller | (differing & original));
            }
            self.least = self.least & !smaller;
            tied = tied & self.least;
            if tied.is_empty() {
                continue;
            }
            let pairs = deeper[end..].iter_mut().zip(&permutation[end..]);
            pairs.for_each(|(next, &image)| *next = product[image as usize]);
            let equal = self.descend(lower, deeper, tied, is_identity && index == 0)?;
            if !is_identity {
                (lanes, mirrored) = (lanes & !equal, mirrored | equal);
            }
        }
        Ok(mirrored)
    }
}

impl Propagator for TailLeader {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.leader.subscribe(on);
    }

    fn priority(&self) -> Priority {
        self.leader.priority()
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if domains.cell(self.state) != FINISHED {
            self.leader.propagate(domains)?;
            let open = || self.lits[self.start..].iter().filter(|&&lit| !domains.is_assigned(lit)).count();
            let is_due = domains.cell(self.state) == UNTRIED && self.leader.values.len() >= self.start;
            if is_due && open() >= domains.tuning().min_open_tail {
                self.search_lanes(domains);
            }
        }
        if domains.cell(self.state) == FINISHED { self.filter(domains) } else { Ok(()) }
    }

    fn explain(&self, past: &Past, _: u32, _: i64, premises: &mut Vec<Atom>) {
        let known = self.lits.iter().flat_map(|&lit| [lit, !lit]).filter(|&lit| past.is_true(lit));
        premises.extend(known.map(Atom::from));
    }
}
