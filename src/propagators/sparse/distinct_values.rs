//! The picked items have at least `count` distinct values, or exactly so many. That is `all_different`
//! and `nvalue`, and it bounds the size of a `range`.
//!
//! It reasons from the fixed items: `count` is no less than the values that they have, and no more than
//! the items that repeat none. Once no more repeats are allowed, the others avoid the taken values, and
//! once no more values are, they keep to them. That is forward checking, as in Bessiere et al., "Filtering
//! algorithms for the NValue constraint", 2006. O(log n) for each item that changes or is chosen, and
//! O(n) for each new value when it is eager.

use std::sync::Arc;

use super::Item;
use super::item::oriented;
use super::taken::Taken;
use crate::engine::{Atom, Cell, Domains, IntVar, Lazy, Lit, Outcome, Past, Priority, Propagator, Subscriptions};
use crate::propagators::delta::Delta;
use crate::sets::RangeSet;

/// How soon, and how exactly, the unfixed items hear of a taken value.
#[derive(Clone, Copy)]
pub struct Eagerness {
    /// From this many failures on, all items hear at once. Before, each does when it is chosen.
    pub after_failures: u64,
    /// Whether a value between the bounds gets a literal, so that search can see the hole.
    pub makes_holes: bool,
}

pub struct DistinctValues {
    taken: Taken,
    /// Each use of one of these counts as another value.
    except: Arc<RangeSet>,
    count: IntVar,
    is_exact: bool,
    eagerness: Eagerness,
    delta: Delta,
    /// How many of the taken values all items have been pruned for.
    pruned: Cell,
    due: Vec<usize>,
    holes: Vec<(i64, Lit)>,
}

/// What the unfixed items must do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    Avoid,
    Reuse,
}

// A hint is a side in its lowest bit, then one of these rules, and an item above them.
const COUNT: u32 = 0;
const SKIP_TAKEN: u32 = 1;
const SKIP_FREE: u32 = 2;
/// The item is the owner of the value on side true. On side false the value is free.
const HOLE: u32 = 3;

fn because(rule: u32, item: usize, side: bool) -> Lazy {
    Lazy((item as u32) << 3 | rule << 1 | u32::from(side))
}

impl DistinctValues {
    /// `picks` has a literal for each item, or none if all are picked.
    pub fn at_least(domains: &mut Domains, count: IntVar, items: &[Item], picks: &[Lit], eagerness: Eagerness) -> Self {
        Self {
            taken: Taken::new(domains, items.into(), picks.into()),
            except: Arc::default(),
            count,
            is_exact: false,
            eagerness,
            delta: Item::delta(domains, items, picks),
            pruned: domains.new_cell(0),
            due: Vec::new(),
            holes: Vec::new(),
        }
    }

    pub fn exactly(domains: &mut Domains, count: IntVar, items: &[Item], eagerness: Eagerness) -> Self {
        Self { is_exact: true, ..Self::at_least(domains, count, items, &[], eagerness) }
    }

    /// Lets the values of `except` repeat. Only for [`Self::at_least`].
    pub fn except(self, except: Arc<RangeSet>) -> Self {
        Self { except, ..self }
    }

    /// Moves both bounds of an item to values that it may have. It stops at the last value, which is
    /// checked as that of a fixed item.
    fn narrow(&self, domains: &mut Domains, index: usize, demand: Demand) -> Outcome {
        let values = &self.taken.values;
        for side in [true, false] {
            let item = self.taken.items[index].with_sign(side);
            while item.can_rise(domains) {
                let (low, high) = (item.lb(domains), item.ub(domains));
                let next = match (demand, values.range_around(oriented(low, side))) {
                    (Demand::Avoid, Some((first, last))) => Some(if side { last } else { -first }.saturating_add(1)),
                    (Demand::Reuse, None) if side => values.at_or_above(low),
                    (Demand::Reuse, None) => values.at_or_below(-low).map(|value| -value),
                    _ => break,
                };
                // A move to the last value could be one to the end of the range, which would cost the proof.
                let Some(next) = next else { return domains.fail(because(SKIP_FREE, index, side)) };
                let rule = if demand == Demand::Avoid { SKIP_TAKEN } else { SKIP_FREE };
                domains.enforce(item.at_least(next.min(high)), because(rule, index, side))?;
            }
        }
        Ok(())
    }

    /// Makes false the literals of the values that an item may not have.
    fn close_literals(&mut self, domains: &mut Domains, index: usize, demand: Demand) -> Outcome {
        let is_barred = |entry: &(i64, Lit)| self.taken.values.contains(entry.0) == (demand == Demand::Avoid);
        self.holes.clear();
        self.holes.extend(self.taken.items[index].open_literals(domains).filter(is_barred));
        self.holes.iter().try_for_each(|&(value, lit)| {
            let owner = (demand == Demand::Avoid).then(|| self.taken.owner(value));
            domains.assign(!lit, because(HOLE, owner.unwrap_or(0), owner.is_some()))
        })
    }

    /// Takes the taken `value` from an item.
    #[inline(always)]
    fn avoid(&self, domains: &mut Domains, index: usize, value: i64) -> Outcome {
        let item = self.taken.items[index];
        let (low, high) = (item.lb(domains), item.ub(domains));
        if value < low || value > high || low == high {
            return Ok(());
        } else if value == low || value == high {
            return self.narrow(domains, index, Demand::Avoid);
        }
        let lit = match domains.find_equal(item.var, value - item.offset) {
            Some(lit) => lit,
            None if self.eagerness.makes_holes && item.contains(domains, value) => {
                domains.equal_lit(item.var, value - item.offset)
            }
            None => return Ok(()),
        };
        domains.assign(!lit, because(HOLE, self.taken.owner(value), true))
    }

    fn prune_all(&mut self, domains: &mut Domains, demand: Demand, pruned: usize) -> Outcome {
        for index in 0..self.taken.items.len() {
            if !self.taken.is_open(domains, index) {
                continue;
            } else if demand == Demand::Avoid {
                self.taken.history[pruned..].iter().try_for_each(|&value| self.avoid(domains, index, value))?;
            } else {
                self.narrow(domains, index, demand)?;
                self.close_literals(domains, index, demand)?;
            }
        }
        Ok(())
    }

    fn prune(&mut self, domains: &mut Domains, demand: Demand) -> Outcome {
        let (pruned, known) = (domains.cell(self.pruned) as usize, self.taken.history.len());
        let is_eager = domains.failure_count() >= self.eagerness.after_failures;
        if pruned < known {
            domains.set_cell(self.pruned, known as i64);
            if is_eager {
                self.prune_all(domains, demand, pruned)?;
            }
        }
        for place in 0..self.due.len() {
            let index = self.due[place];
            let is_chosen = domains.chosen() == Some(self.taken.items[index].var.positive());
            if !self.taken.is_open(domains, index) || !(is_eager || is_chosen) {
                continue;
            }
            self.narrow(domains, index, demand)?;
            if is_chosen {
                self.close_literals(domains, index, demand)?;
            }
            if is_chosen && !is_eager && self.eagerness.makes_holes && demand == Demand::Avoid {
                self.taken.values.iter().try_for_each(|value| self.avoid(domains, index, value))?;
            }
        }
        Ok(())
    }

    /// Adds why the unfixed items had `demand`.
    fn blame_demand(&self, past: &Past, demand: Demand, premises: &mut Vec<Atom>) {
        if demand == Demand::Avoid {
            premises.push(past.lb_atom(self.count));
            self.taken.blame_waste(past.now, self.taken.items.len() - past.lb(self.count) as usize, premises);
        } else {
            premises.push(past.ub_atom(self.count));
            self.taken.blame_values(past.now, past.ub(self.count) as usize, premises);
        }
    }
}

impl Propagator for DistinctValues {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.taken.items.iter().for_each(|item| item.subscribe(on));
        self.taken.picks.iter().for_each(|&pick| on.assigned(pick));
        on.bounds(self.count);
    }

    fn priority(&self) -> Priority {
        Priority::Linear
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        self.delta.read(domains, &mut self.due);
        self.taken.update(domains, &self.due, &self.except);
        let (least, most) =
            (self.taken.history.len() as i64, (self.taken.items.len() - self.taken.wasted_count()) as i64);
        domains.set_ub(self.count, most, because(COUNT, 0, false))?;
        if self.is_exact {
            domains.set_lb(self.count, least, because(COUNT, 0, true))?;
        }
        if domains.lb(self.count) == most {
            self.prune(domains, Demand::Avoid)
        } else if self.is_exact && domains.ub(self.count) == least {
            self.prune(domains, Demand::Reuse)
        } else {
            Ok(())
        }
    }

    fn explain(&self, past: &Past, hint: u32, bound: i64, premises: &mut Vec<Atom>) {
        let (taken, index, side) = (&self.taken, hint as usize >> 3, hint & 1 == 1);
        match hint >> 1 & 3 {
            COUNT if side => taken.blame_values(past.now, bound.max(0) as usize, premises),
            COUNT => taken.blame_waste(past.now, (taken.items.len() as i64 + bound).max(0) as usize, premises),
            HOLE if side => {
                taken.blame_owner(past.now, index, premises);
                self.blame_demand(past, Demand::Avoid, premises);
            }
            HOLE => self.blame_demand(past, Demand::Reuse, premises),
            rule => {
                let item = taken.items[index].with_sign(side);
                premises.push(past.lb_atom(item.var));
                self.blame_demand(past, if rule == SKIP_TAKEN { Demand::Avoid } else { Demand::Reuse }, premises);
                for skipped in (past.lb(item.var)..bound).take_while(|_| rule == SKIP_TAKEN) {
                    taken.blame_owner(past.now, taken.owner(oriented(skipped + item.offset, side)), premises);
                }
            }
        }
    }
}
