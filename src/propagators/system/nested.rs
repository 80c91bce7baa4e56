//! The limits of a set system between each set of known size and all the fixed ones at once: Yip's
//! exponential unary propagators (sections 7.3 and 9.3), and his checker for groups of sets that
//! are also disjoint (section 8.2).
//!
//! Within its budgets, both length-lex bounds are solutions, and every undecided element is in one
//! solution and out of another. Solutions are kept as supports, so most runs search nothing. Running
//! out only weakens pruning: [`Pairwise`](super::Pairwise) is what checks the limits.

use super::neighbours::{Goal, Neighbours};
use super::packing::Packing;
use super::{INDEX_BITS, MAX_SYSTEM_SIZE, System, progress};
use crate::context::PropagatorTuning;
use crate::engine::{Atom, Cell, Domains, Lazy, Outcome, Past, Priority, Propagator, Subscriptions, Trigger};
use crate::propagators::step_budget::{OutOfBudget, StepBudget};
use crate::sets::{Bits, Lattice, PfInterval, Side, extreme_member};

/// What the nested search prunes in one set.
#[derive(Clone, Copy)]
pub struct Filtering {
    pub elements: bool,
    pub interval: bool,
}

pub struct NestedSearch<const W: usize> {
    system: System,
    states: Box<[MemberState<W>]>,
    groups: Box<[Group<W>]>,
    neighbours: Neighbours<W>,
    packing: Packing<W>,
    /// Nodes that may still be spent. Each run adds a few, and each inference many.
    credit: i64,
    income: i64,
    /// What is left to pay in instalments.
    owed: i64,
    /// The budget for the first undecided element of the first unfixed set. Search usually branches
    /// on it next, and would spend far more on refuting it. It shrinks whenever it runs out.
    front_budget: i64,
    /// What the current search may still spend.
    budget: StepBudget,
    tuning: PropagatorTuning,
    lattices: Vec<Lattice<W>>,
    scratch: Vec<Bits<W>>,
    pieces: Vec<PfInterval<W>>,
}

struct MemberState<const W: usize> {
    filtering: Filtering,
    /// The state of the set and its neighbours when its elements were last filtered.
    filtered: Cell,
    supports: Vec<Bits<W>>,
}

/// Members that must be disjoint.
struct Group<const W: usize> {
    members: Box<[usize]>,
    checked: Cell,
    /// The last packing found, by member.
    support: Box<[Bits<W>]>,
}

// A hint is one of these, and then a member or a group.
const ELEMENTS: usize = 0;
const LOWER_BOUND: usize = 1;
const UPPER_BOUND: usize = 2;
const EMPTY_INTERVAL: usize = 3;
const NO_PACKING: usize = 4;

fn because(rule: usize, subject: usize) -> Lazy {
    Lazy((rule << INDEX_BITS | subject) as u32)
}

/// The sets of `size` elements in `lattice`, if there are any.
#[inline(always)]
fn piece_of<const W: usize>(lattice: Lattice<W>, size: usize) -> Option<PfInterval<W>> {
    let (missing, free) = (size.checked_sub(lattice.required.len())?, lattice.undecided());
    (missing <= free.len()).then_some(PfInterval { required: lattice.required, free, next: free, missing })
}

impl<const W: usize> NestedSearch<W> {
    /// `groups` are at most [`MAX_SYSTEM_SIZE`] lists of members of known size.
    pub fn new(
        domains: &mut Domains,
        system: System,
        filterings: &[Filtering],
        groups: Vec<Vec<usize>>,
        is_thorough: bool,
    ) -> Self {
        let states = filterings.iter().map(|&filtering| MemberState {
            filtering,
            filtered: domains.new_cell(0),
            supports: Vec::new(),
        });
        let states = states.collect();
        let group = |members: Vec<usize>| Group {
            support: vec![Bits::EMPTY; members.len()].into(),
            members: members.into(),
            checked: domains.new_cell(0),
        };
        let groups = groups.into_iter().map(group).collect();
        let neighbours = Neighbours::new(domains.members(system.members[0].set).len(), system.least, system.most);
        let (packing, lattices, scratch, pieces) = Default::default();
        let tuning = *domains.tuning();
        let (credit, income) = if is_thorough {
            (tuning.max_nested_credit, tuning.thorough_nested_income)
        } else {
            (tuning.first_nested_credit.min(tuning.max_nested_credit), tuning.nested_income)
        };
        Self {
            system,
            states,
            groups,
            neighbours,
            packing,
            credit,
            income,
            owed: tuning.max_nested_credit - credit,
            front_budget: tuning.first_front_budget,
            budget: StepBudget::new(&domains.context.stop, 0),
            tuning,
            lattices,
            scratch,
            pieces,
        }
    }

    /// Runs `search` on the front budget or on credit. `None` if that ran out.
    fn spend<T>(&mut self, is_front: bool, search: impl FnOnce(&mut Self) -> Result<T, OutOfBudget>) -> Option<T> {
        let granted = if is_front { self.front_budget } else { self.credit.min(self.tuning.max_nested_query) };
        self.budget.grant(granted);
        let result = search(self).ok();
        if !is_front {
            self.credit -= granted - self.budget.left();
        } else if result.is_none() {
            self.front_budget = (self.front_budget / 4).max(self.tuning.min_front_budget);
        }
        result
    }

    #[inline(always)]
    fn filter_elements(&mut self, domains: &mut Domains, i: usize, size: usize, is_front: bool) -> Outcome {
        let set = self.system.members[i].set;
        let mut lattice = self.lattices[i];
        // The elements that some support has, and those that some support lacks.
        let (mut had, mut lacked) = (Bits::EMPTY, Bits::EMPTY);
        // Not `retain`, whose closure would be compiled without the instruction that counts bits.
        let (supports, mut kept) = (&mut self.states[i].supports, 0);
        for index in 0..supports.len() {
            let support = supports[index];
            let is_useful = !(support - had).is_empty() || !(lattice.possible - support - lacked).is_empty();
            if is_useful && lattice.contains(support) && self.neighbours.admits(support) {
                (had, lacked) = (had | support, lacked | !support);
                (supports[kept], kept) = (support, kept + 1);
            }
        }
        supports.truncate(kept);
        self.credit -= 1 + self.states[i].supports.len() as i64 / 4;
        while let Some(element) = (lattice.undecided() - (had & lacked)).first() {
            let is_front = is_front && lattice.undecided().first() == Some(element);
            let (sign, single) = (!had.contains(element), Bits::single(element));
            let trial = if sign {
                Lattice { required: lattice.required | single, ..lattice }
            } else {
                Lattice { possible: lattice.possible - single, ..lattice }
            };
            let search = |this: &mut Self| {
                piece_of(trial, size).map_or(Ok(None), |piece| {
                    this.neighbours.search(&piece, Goal::One { preferred: !had }, &mut this.budget)
                })
            };
            match self.spend(is_front && sign, search) {
                None => break,
                Some(Some(support)) => {
                    (had, lacked) = (had | support, lacked | !support);
                    self.states[i].supports.push(support);
                }
                Some(None) => {
                    self.credit += self.tuning.nested_element_reward;
                    let alike = self.neighbours.twins(element) & lattice.undecided();
                    domains.assign_elements(set, alike, !sign, because(ELEMENTS, i))?;
                    lattice = domains.lattice(set);
                }
            }
        }
        Ok(())
    }

    fn filter_interval(&mut self, domains: &mut Domains, i: usize, is_front: bool) -> Outcome {
        let set = self.system.members[i].set;
        for (side, rule) in [(Side::Lower, LOWER_BOUND), (Side::Upper, UPPER_BOUND)] {
            let interval = domains.interval::<W>(set);
            if self.neighbours.admits(interval.bound(side)) {
                continue;
            }
            interval.split(&domains.lattice(set), &mut self.pieces);
            let search = |this: &mut Self| {
                let (mut witness, mut outcome) = (None, Ok(()));
                let bound = extreme_member(&this.pieces, side, |piece| {
                    witness.is_some_and(|witness| piece.contains(witness))
                        || match this.neighbours.search(piece, Goal::One { preferred: Bits::EMPTY }, &mut this.budget) {
                            Ok(found) => found.inspect(|_| witness = found).is_some(),
                            Err(error) => {
                                outcome = Err(error);
                                false
                            }
                        }
                });
                outcome.map(|()| bound)
            };
            match self.spend(is_front && side == Side::Lower, search) {
                None => {}
                Some(Some(bound)) => domains.narrow(set, side, bound, because(rule, i))?,
                Some(None) => domains.fail(because(EMPTY_INTERVAL, i))?,
            }
        }
        Ok(())
    }

    /// Whether the group may have a packing.
    fn check_group(&mut self, index: usize) -> bool {
        let Group { members, support, .. } = &self.groups[index];
        let is_valid = |(&i, &set): (&usize, &Bits<W>)| {
            let lattice = self.lattices[i];
            let fits = lattice.contains(set) && set.len() == self.system.members[i].min_size;
            fits && (lattice.undecided().is_empty() || self.neighbours.admits(set))
        };
        if members.iter().zip(support).all(is_valid) {
            return true;
        }
        let search = |this: &mut Self| {
            this.packing.clear();
            for &i in &this.groups[index].members {
                this.scratch.clear();
                if this.lattices[i].undecided().is_empty() {
                    this.scratch.push(this.lattices[i].required);
                } else if let Some(piece) = piece_of(this.lattices[i], this.system.members[i].min_size) {
                    this.neighbours.search(
                        &piece,
                        Goal::All { found: &mut this.scratch, limit: this.tuning.max_packing_candidates },
                        &mut this.budget,
                    )?;
                }
                this.packing.add(&this.scratch);
            }
            this.packing.exists(&mut this.budget)
        };
        let exists = self.spend(false, search);
        if exists == Some(true) {
            self.groups[index].support.copy_from_slice(&self.packing.chosen);
        }
        exists != Some(false)
    }

    /// Adds the subset bounds of `subjects`, and what matters to them of the fixed sets.
    fn blame(&self, past: &Past, subjects: &[usize], premises: &mut Vec<Atom>) {
        let mut reach = Bits::<W>::EMPTY;
        for member in subjects.iter().map(|&i| self.system.members[i]) {
            let lattice = past.lattice(member.set);
            past.blame_known(member.set, lattice.required, true, premises);
            if Some(lattice.required.len()) != member.size() {
                past.blame_known(member.set, !lattice.possible, false, premises);
            }
            reach = reach | lattice.possible;
        }
        for (i, member) in self.system.members.iter().enumerate() {
            let now = past.now.lattice::<W>(member.set);
            let is_idle = self.system.least == 0 && (now.required & reach).len() <= self.system.most;
            if is_idle || !now.undecided().is_empty() || subjects.contains(&i) {
                continue;
            }
            if self.system.least == 0 {
                past.blame_known(member.set, reach, true, premises);
            } else {
                past.blame_known(member.set, now.required, true, premises);
                past.blame_known(
                    member.set,
                    if member.size().is_some() { Bits::EMPTY } else { reach },
                    false,
                    premises,
                );
            }
        }
    }
}

impl<const W: usize> Propagator for NestedSearch<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.system.subscribe(on);
        let with_interval = self.system.members.iter().zip(&self.states).filter(|(_, state)| state.filtering.interval);
        with_interval.for_each(|(member, _)| on.trigger(Trigger::Interval(member.set)));
    }

    fn priority(&self) -> Priority {
        Priority::Exponential
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let instalment = self.owed.min(self.tuning.nested_instalment);
        self.owed -= instalment;
        self.credit = (self.credit + self.income + instalment).min(self.tuning.max_nested_credit);
        self.system.load(domains, &mut self.lattices);
        self.scratch.clear();
        self.scratch.extend(
            self.lattices.iter().filter(|lattice| lattice.undecided().is_empty()).map(|lattice| lattice.required),
        );
        self.neighbours.update(&self.scratch);
        let fixed_count = self.neighbours.sets().len() as i64;
        // Each part rises as the search goes down, so the sum changes whenever one of them does.
        let state_of = |lattice: &Lattice<W>| fixed_count + (Bits::<W>::CAPACITY as i64 + 2 - progress(lattice));

        let (changes, mut is_first) = (domains.changes_on_level(), true);
        for i in 0..self.lattices.len() {
            if self.lattices[i].undecided().is_empty() {
                continue;
            }
            let is_front = std::mem::take(&mut is_first);
            // Cheaper propagators go first after a change, as they may well make the rest needless.
            if fixed_count == 0 || (!is_front && self.credit <= 0) || domains.changes_on_level() > changes {
                return Ok(());
            }
            let Some(size) = self.system.members[i].size() else { continue };
            let MemberState { filtering, filtered, .. } = self.states[i];
            if filtering.elements && domains.cell(filtered) != state_of(&self.lattices[i]) {
                domains.set_cell(filtered, state_of(&self.lattices[i]));
                self.filter_elements(domains, i, size, is_front)?;
            }
            if filtering.interval {
                self.filter_interval(domains, i, is_front && !filtering.elements)?;
            }
        }
        for index in 0..self.groups.len() {
            let Group { members, checked, .. } = &self.groups[index];
            let state = members.iter().map(|&i| state_of(&self.lattices[i])).sum();
            if self.credit > 0 && domains.changes_on_level() == changes && domains.cell(*checked) != state {
                domains.set_cell(*checked, state);
                if !self.check_group(index) {
                    self.credit += self.tuning.nested_group_reward;
                    return domains.fail(because(NO_PACKING, index));
                }
            }
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let (rule, subject) = (hint as usize >> INDEX_BITS, hint as usize % MAX_SYSTEM_SIZE);
        if rule == NO_PACKING {
            return self.blame(past, &self.groups[subject].members, premises);
        }
        self.blame(past, &[subject], premises);
        for (side, own_rule) in [(Side::Lower, LOWER_BOUND), (Side::Upper, UPPER_BOUND)] {
            if rule == own_rule || rule == EMPTY_INTERVAL {
                premises.push(past.interval_atom(self.system.members[subject].set, side));
            }
        }
    }
}
