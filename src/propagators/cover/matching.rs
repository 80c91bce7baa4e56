//! Once it is known which sets an open union picks, each element that it covers must be matched to
//! a free place in one of them: a global cardinality constraint with lower limits (Yip, Rule 10).
//!
//! Together with [`Cover`](super::Cover) it is then consistent on the subset bounds and sizes of
//! those sets. O(n m³) word operations at worst, for n uncovered elements and m picked sets.

use super::open_union::{InferenceLog, OpenUnion};
use crate::engine::{Atom, Domains, Outcome, Past, Priority, Propagator, Subscriptions};
use crate::sets::Bits;

pub struct CoverMatching<const W: usize> {
    union: OpenUnion<W>,
    bins: Vec<Bin<W>>,
    journal: InferenceLog<HallSet<W>>,
}

/// A picked set, and the elements that the matching gives it.
struct Bin<const W: usize> {
    supplier: usize,
    candidates: Bits<W>,
    load: Bits<W>,
    spare: usize,
    is_visited: bool,
}

/// Elements for which the sets, other than the one that the conclusion is about, lack the room.
#[derive(Clone, Copy)]
struct HallSet<const W: usize> {
    elements: Bits<W>,
    conclusion: Conclusion,
}

#[derive(Clone, Copy)]
enum Conclusion {
    Failure,
    /// This supplier must take the rest of them.
    Grows(usize),
    /// That leaves it no room for anything else.
    IsFull(usize),
}

/// Finds a place for one of `elements`, along an augmenting path through unvisited bins, and returns it.
fn place<const W: usize>(bins: &mut [Bin<W>], elements: Bits<W>) -> Option<Bits<W>> {
    for index in 0..bins.len() {
        let Bin { candidates, load, spare, is_visited, .. } = bins[index];
        let Some(element) = (elements & candidates).first().filter(|_| !is_visited) else { continue };
        bins[index].is_visited = true;
        let Some(evicted) = (if spare > 0 { Some(Bits::EMPTY) } else { place(bins, load) }) else { continue };
        bins[index].load = (load - evicted) | Bits::single(element);
        bins[index].spare = spare.saturating_sub(1);
        return Some(Bits::single(element));
    }
    None
}

impl<const W: usize> CoverMatching<W> {
    pub fn new(domains: &mut Domains, union: OpenUnion<W>) -> Self {
        Self { bins: Vec::with_capacity(union.suppliers.len()), union, journal: InferenceLog::new(domains) }
    }

    /// Places one of `elements` outside bin `origin`, or else returns the Hall set that prevents it.
    fn augment(&mut self, elements: Bits<W>, origin: Option<usize>) -> Result<Bits<W>, Bits<W>> {
        self.bins.iter_mut().enumerate().for_each(|(index, bin)| bin.is_visited = Some(index) == origin);
        place(&mut self.bins, elements)
            .ok_or_else(|| self.bins.iter().filter(|bin| bin.is_visited).fold(elements, |all, bin| all | bin.load))
    }

    /// Makes a bin for each picked set and fills it greedily. Returns the elements left over.
    #[inline(always)]
    fn fill_bins(&mut self, domains: &Domains, wanted: Bits<W>) -> Bits<W> {
        self.bins.clear();
        let mut unplaced = wanted;
        for (index, supplier) in self.union.suppliers.iter().enumerate() {
            if domains.is_true(supplier.pick) {
                let lattice = domains.lattice(supplier.set);
                let capacity = self.union.capacity(&lattice, domains.ub(supplier.size), wanted) as usize;
                let (candidates, load) = (lattice.possible & wanted, (lattice.possible & unplaced).least(capacity));
                self.bins.push(Bin {
                    supplier: index,
                    candidates,
                    load,
                    spare: capacity - load.len(),
                    is_visited: false,
                });
                unplaced = unplaced - load;
            }
        }
        unplaced
    }

    /// Moves all that it can out of a bin, and makes room in its set for what stays.
    #[inline(always)]
    fn prune(&mut self, domains: &mut Domains, index: usize) -> Outcome {
        let elements = loop {
            match self.augment(self.bins[index].load, Some(index)) {
                Ok(moved) => {
                    self.bins[index].load = self.bins[index].load - moved;
                    self.bins[index].spare += 1;
                }
                Err(hall_set) => break hall_set,
            }
        };
        let Bin { supplier, load, .. } = self.bins[index];
        let (set, size) = (self.union.suppliers[supplier].set, self.union.suppliers[supplier].size);
        let lattice = domains.lattice::<W>(set);
        let least = (lattice.required.len() + load.len()) as i64;
        if least > domains.lb(size) {
            let reason = self.journal.write(domains, HallSet { elements, conclusion: Conclusion::Grows(supplier) });
            domains.set_lb(size, least, reason)?;
        }
        let others = lattice.undecided() - elements;
        if least == domains.ub(size) && !others.is_empty() {
            let reason = self.journal.write(domains, HallSet { elements, conclusion: Conclusion::IsFull(supplier) });
            domains.assign_elements(set, others, false, reason)?;
        }
        Ok(())
    }
}

impl<const W: usize> Propagator for CoverMatching<W> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.union.subscribe(on);
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }

    #[inline(always)]
    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        if !self.union.suppliers.iter().all(|supplier| domains.is_assigned(supplier.pick)) {
            return Ok(());
        }
        let wanted = self.union.uncovered(domains);
        if wanted.is_empty() {
            return Ok(());
        }
        for element in self.fill_bins(domains, wanted).iter() {
            if let Err(elements) = self.augment(Bits::single(element), None) {
                let reason = self.journal.write(domains, HallSet { elements, conclusion: Conclusion::Failure });
                return domains.fail(reason);
            }
        }
        for index in 0..self.bins.len() {
            self.prune(domains, index)?;
        }
        Ok(())
    }

    fn explain(&self, past: &Past, hint: u32, _: i64, premises: &mut Vec<Atom>) {
        let HallSet { elements, conclusion } = self.journal.read(hint);
        past.blame_known(self.union.covered, elements, true, premises);
        for (index, supplier) in self.union.suppliers.iter().enumerate() {
            match conclusion {
                Conclusion::Grows(subject) | Conclusion::IsFull(subject) if subject == index => {
                    past.blame_known(supplier.set, !elements, true, premises);
                    premises.extend(matches!(conclusion, Conclusion::IsFull(_)).then(|| past.ub_atom(supplier.size)));
                }
                _ if past.is_true(!supplier.pick) => premises.push((!supplier.pick).into()),
                _ => _ = self.union.blame_capacity(past, supplier, elements, 0, premises),
            }
        }
    }
}
