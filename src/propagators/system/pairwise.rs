//! The limits of a set system, pair by pair.
//!
//! It prunes exactly as the [`RegionCount`](crate::propagators::set::RegionCount)s of all pairs
//! would with the sizes of the root, but a change to one set costs a single sweep over the others:
//! a few word operations per pair, and no queue. A sweep tests only the rules that its kind of change
//! can bear on, and most exclusions need none.

use super::{INDEX_BITS, MAX_SYSTEM_SIZE, System};
use crate::engine::{Atom, Cell, Domains, Lazy, Outcome, Outline, Past, Priority, Propagator, Subscriptions, weighted};
use crate::propagators::set::Region;
use crate::sets::{Bits, Lattice, ones};

pub struct Pairwise<const W: usize> {
    system: System,
    /// By member: its `Extent` when it was last swept.
    swept: Box<[Cell]>,
    /// A set with more possible elements than this, on top of its least size, has room to avoid any other.
    ample_room: usize,
    lattices: Vec<Lattice<W>>,
}

/// The statuses of a region in the two sets, and whether its outside is what is counted. The first
/// four rules enforce the upper limit, and the others the lower one.
const RULES: [(bool, bool, bool); 8] = [
    (true, true, false),
    (true, false, true),
    (false, true, true),
    (false, false, false),
    (true, true, true),
    (true, false, false),
    (false, true, false),
    (false, false, true),
];

/// How many elements a set requires, and how many it may have, packed for a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Extent(i64);

impl Extent {
    const UNKNOWN: Self = Self(-1);

    #[inline(always)]
    fn of<const W: usize>(lattice: &Lattice<W>) -> Self {
        Self((lattice.required.len() << 16 | lattice.possible.len()) as i64)
    }

    fn required(self) -> u16 {
        (self.0 >> 16) as u16
    }

    fn possible(self) -> u16 {
        self.0 as u16
    }
}

/// In a hint, in place of the set that an element was decided in.
const VIOLATED: usize = 2;

impl<const W: usize> Pairwise<W> {
    pub fn new(domains: &mut Domains, system: System) -> Self {
        let swept = system.members.iter().map(|_| domains.new_cell(Extent::UNKNOWN.0)).collect();
        let largest = system.members.iter().map(|member| member.max_size).max().unwrap_or(0);
        Self { swept, ample_room: largest.saturating_sub(system.most), system, lattices: Vec::new() }
    }

    fn region(&self, rule: usize, i: usize, j: usize) -> Region {
        let (in_x, in_y, is_outside) = RULES[rule];
        Region { statuses: [(self.system.members[i].set, in_x), (self.system.members[j].set, in_y)], is_outside }
    }

    /// By rule: how many elements may count.
    #[inline(always)]
    fn limits(&self, i: usize, j: usize) -> [i64; 8] {
        let (x, y) = (self.system.members[i], self.system.members[j]);
        let [all, least, most, x_min, x_max, y_min, y_max] = [
            Bits::<W>::CAPACITY as i64,
            self.system.least as i64,
            self.system.most as i64,
            x.min_size as i64,
            x.max_size as i64,
            y.min_size as i64,
            y.max_size as i64,
        ];
        [
            most,
            all - x_min + most,
            all - y_min + most,
            all - x_min - y_min + most,
            all - least,
            x_max - least,
            y_max - least,
            x_max + y_max - least,
        ]
    }

    /// The first member from `start` on that could come within one element of an upper limit with member
    /// `i`, once that `HAS_GAINED` elements or else lost some. It looks at less than the rules do.
    #[inline(always)]
    fn next_close<const HAS_GAINED: bool>(&self, i: usize, start: usize) -> Option<usize> {
        let (x, most) = (self.lattices[i], self.system.most);
        let room = self.system.members[i].min_size + self.ample_room;
        for (j, y) in (start..).zip(&self.lattices[start..]) {
            let is_close = if HAS_GAINED {
                let may_share = x.required & y.possible;
                let is_spent = (y.undecided() | x.undecided() & y.required).is_empty();
                may_share.len() >= most + usize::from(is_spent)
            } else {
                (x.possible - y.required).len() + most <= self.system.members[i].min_size
                    || (!y.undecided().is_empty() && (x.possible | y.possible).len() <= room)
            };
            if is_close {
                return Some(j);
            }
        }
        None
    }

    /// Applies the rules that elements bear on which member `i` `HAS_GAINED`, or else has lost.
    #[inline(always)]
    fn sweep<const HAS_LEAST: bool, const HAS_GAINED: bool>(&mut self, domains: &mut Domains, i: usize) -> Outcome {
        let (mut next, count) = (0, self.lattices.len());
        // With ample room, a loss bears only on the lower limit, and so not on a pair that has met it.
        let is_cramped = self.lattices[i].possible.len() <= self.system.members[i].min_size + self.ample_room;
        while let Some(j) =
            if HAS_LEAST { (next < count).then_some(next) } else { self.next_close::<HAS_GAINED>(i, next) }
        {
            next = j + 1;
            let (x, y) = (self.lattices[i], self.lattices[j]);
            if HAS_LEAST && !HAS_GAINED && !is_cramped && (x.required & y.required).len() >= self.system.least {
                continue;
            }
            let (x_in, x_out, x_open) = (x.required, !x.possible, x.undecided());
            let (y_in, y_out, y_open) = (y.required, !y.possible, y.undecided());
            // By rule: the elements that count, and those that one more change could make count.
            let masks = [
                (x_in & y_in, x_in & y_open | x_open & y_in),
                (x_out | y_in, (x_open | y_open) - x_out - y_in),
                (x_in | y_out, (x_open | y_open) - x_in - y_out),
                (x_out & y_out, x_out & y_open | x_open & y_out),
                (x_out | y_out, (x_open | y_open) - x_out - y_out),
                (x_in & y_out, x_in & y_open | x_open & y_out),
                (x_out & y_in, x_out & y_open | x_open & y_in),
                (x_in | y_in, (x_open | y_open) - x_in - y_in),
            ];
            let limits = self.limits(i, j);
            let mut due = 0;
            let rules = if HAS_GAINED { [0, 2, 5, 7] } else { [1, 3, 4, 6] };
            for &rule in &rules[..if HAS_LEAST { 4 } else { 2 }] {
                let (counted, at_risk) = masks[rule];
                due |= u32::from(counted.len() as i64 + i64::from(!at_risk.is_empty()) > limits[rule]) << rule;
            }
            if due != 0 && i != j {
                for rule in ones(due.into()) {
                    self.enforce(domains, rule, i, j, masks[rule].0.len() as i64 > limits[rule])?;
                }
                self.lattices[i] = domains.lattice(self.system.members[i].set);
                self.lattices[j] = domains.lattice(self.system.members[j].set);
            }
        }
        Ok(())
    }

    fn enforce(&self, domains: &mut Domains, rule: usize, i: usize, j: usize, is_violated: bool) -> Outcome {
        let because = |element: usize, own: usize| {
            Lazy(((((i << INDEX_BITS | j) << INDEX_BITS | element) << 3 | rule) << 2 | own) as u32)
        };
        if is_violated {
            domains.fail(because(0, VIOLATED))
        } else {
            self.region(rule, i, j).saturate(domains, W, because)
        }
    }
}

impl<const W: usize> Propagator for Pairwise<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.system.subscribe(on);
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.system.load(domains, &mut self.lattices);
        for i in 0..self.lattices.len() {
            let (now, before) = (Extent::of(&self.lattices[i]), Extent(domains.cell(self.swept[i])));
            if now == before {
                continue;
            }
            domains.set_cell(self.swept[i], now.0);
            let (has_gained, has_lost) = (now.required() != before.required(), now.possible() != before.possible());
            let is_cramped = usize::from(now.possible()) <= self.system.members[i].min_size + self.ample_room;
            match self.system.least > 0 {
                true if has_gained => self.sweep::<true, true>(domains, i)?,
                false if has_gained => self.sweep::<false, true>(domains, i)?,
                _ => {}
            }
            match self.system.least > 0 {
                true if has_lost => self.sweep::<true, false>(domains, i)?,
                false if has_lost && is_cramped => self.sweep::<false, false>(domains, i)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (own, rule) = (hint as usize & 3, hint as usize >> 2 & 7);
        let [element, j, i] = [0, 1, 2].map(|field| (hint as usize >> (5 + field * INDEX_BITS)) % MAX_SYSTEM_SIZE);
        let needed = self.limits(i, j)[rule] + i64::from(own == VIOLATED);
        self.region(rule, i, j).blame(past, W, needed, (own != VIOLATED).then_some((element, own)), premises);
    }

    /// An overlap with a fixed set is a sum.
    fn relax(&self, domains: &Domains, outline: &mut Outline) {
        let System { ref members, least, most } = self.system;
        let (fixed, open): (Vec<_>, Vec<_>) =
            members.iter().map(|member| member.set).partition(|&set| domains.is_set_fixed(set));
        for (&fixed, &open) in fixed.iter().flat_map(|fixed| open.iter().map(move |open| (fixed, open))) {
            let shared: Vec<_> =
                domains.elements(fixed, |word| word.required).map(|element| domains.members(open)[element]).collect();
            outline.at_most(&weighted(1, &shared), most as i128);
            outline.at_most(&weighted(-1, &shared), -(least as i128));
        }
    }
}
