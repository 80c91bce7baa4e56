//! Of two interchangeable elements, the first set that holds only one holds the leading one. This
//! orders the dual sets lexicographically (Yip, section 6.4).
//!
//! It is domain consistent on each pair, as the algorithm of Frisch et al. is ("Global constraints
//! for lexicographic orderings", 2002), and treats up to 64 pairs at once: a few word operations for
//! each set up to the first that can still separate them.

use crate::engine::{Atom, Cell, Domains, Lazy, Outcome, Past, Propagator, SetVar, SetWord, Subscriptions};
use crate::sets::{WORD_BITS, ones};

pub struct ElementOrder {
    sets: Box<[SetVar]>,
    /// Pair `i` is the elements `starts[LEADER] + i` and `starts[FOLLOWER] + i`.
    starts: [usize; 2],
    /// The sets before this one have settled each pair: for good, or as a tie.
    first: Cell,
    /// The pairs that they leave tied.
    tied: Cell,
}

const LEADER: usize = 0;
const FOLLOWER: usize = 1;

// A hint is a set, a pair, and one of these.
/// The leader is absent, so the follower is too.
const FOLLOWS_OUT: usize = 0;
/// The follower is present, so the leader is too.
const LEADS_IN: usize = 1;
/// After a tie in this set, later ones would put the follower first.
const LAST_CHANCE: usize = 2;

impl ElementOrder {
    /// `pairs` has a bit for each pair that is ordered.
    pub fn new(domains: &mut Domains, sets: Box<[SetVar]>, starts: [usize; 2], pairs: u64) -> Self {
        Self { sets, starts, first: domains.new_cell(0), tied: domains.new_cell(pairs as i64) }
    }

    /// The leaders and the followers in one set.
    #[inline(always)]
    fn windows(&self, domains: &Domains, row: usize) -> [SetWord; 2] {
        let words = domains.words(self.sets[row]);
        self.starts.map(|start| {
            let (index, shift) = (start / WORD_BITS, start % WORD_BITS);
            let (low, high) = (words[index], words[(index + 1).min(words.len() - 1)]);
            let join = |low: u64, high: u64| ((u128::from(high) << WORD_BITS | u128::from(low)) >> shift) as u64;
            SetWord { required: join(low.required, high.required), excluded: join(low.excluded, high.excluded) }
        })
    }

    /// Those of `pairs` whose follower must come first in the sets from `start` on.
    #[inline(always)]
    fn losing_pairs(&self, domains: &Domains, start: usize, mut pairs: u64) -> u64 {
        let mut losing_pairs = 0;
        for row in start..self.sets.len() {
            if pairs == 0 {
                break;
            }
            let [leaders, followers] = self.windows(domains, row);
            losing_pairs |= pairs & leaders.excluded & followers.required;
            pairs &= leaders.excluded ^ followers.required;
        }
        losing_pairs
    }

    /// Puts the followers of `pairs` out of a set, or their leaders into it.
    #[inline(always)]
    fn enforce(&self, domains: &mut Domains, row: usize, side: usize, pairs: u64, rule: usize) -> Outcome {
        ones(pairs).try_for_each(|pair| {
            let member = domains.members(self.sets[row])[self.starts[side] + pair];
            domains.assign(member.with_sign(side == LEADER), Lazy(((row * WORD_BITS + pair) * 4 + rule) as u32))
        })
    }
}

impl Propagator for ElementOrder {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.sets.iter().for_each(|&set| on.elements(set));
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let (mut tied, mut is_settled) = (domains.cell(self.tied) as u64, true);
        for row in domains.cell(self.first) as usize..self.sets.len() {
            if tied == 0 {
                break;
            }
            let [leaders, followers] = self.windows(domains, row);
            self.enforce(domains, row, FOLLOWER, tied & leaders.excluded & !followers.excluded, FOLLOWS_OUT)?;
            self.enforce(domains, row, LEADER, tied & followers.required & !leaders.required, LEADS_IN)?;
            let stays_tied = leaders.excluded | followers.required;
            let open = tied & !stays_tied & (leaders.undecided() | followers.undecided());
            let losing_pairs = self.losing_pairs(domains, row + 1, open);
            self.enforce(domains, row, LEADER, losing_pairs, LAST_CHANCE)?;
            self.enforce(domains, row, FOLLOWER, losing_pairs, LAST_CHANCE)?;
            tied &= stays_tied;
            is_settled &= open == 0;
            if is_settled {
                domains.set_cell(self.first, row as i64 + 1);
                domains.set_cell(self.tied, tied as i64);
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (rule, pair, own) = (hint as usize % 4, hint as usize / 4 % WORD_BITS, hint as usize / 4 / WORD_BITS);
        for (row, &set) in self.sets.iter().enumerate() {
            let [leader, follower] = self.starts.map(|start| past.now.members(set)[start + pair]);
            if row == own && rule != LAST_CHANCE {
                return premises.push(Atom::from(if rule == FOLLOWS_OUT { !leader } else { follower }));
            }
            if row > own && past.is_true(!leader) && past.is_true(follower) {
                return premises.extend([!leader, follower].map(Atom::from));
            }
            if row != own {
                premises.push(Atom::from(if past.is_true(!leader) { !leader } else { follower }));
            }
        }
    }
}
