//! What the propagators that count for an open union share: how many of some wanted elements each
//! set can supply, and the reasons for that.
//!
//! Lowering describes the constraint as an [`OpenUnion`], and builds the counting and the matching propagator on it.

use crate::engine::{Atom, Cell, Domains, IntVar, Lazy, Lit, Past, SetVar, Subscriptions, Trigger};
use crate::sets::{Bits, Lattice};

/// A set that is part of the union if `pick` is true.
#[derive(Clone, Copy)]
pub struct Supplier {
    pub pick: Lit,
    pub set: SetVar,
    pub size: IntVar,
}

/// Each element of `covered` is in one of the picked suppliers.
#[derive(Clone)]
pub struct OpenUnion<const W: usize> {
    pub covered: SetVar,
    pub suppliers: Box<[Supplier]>,
    /// The elements that a channel puts in every supplier that is picked.
    pub reserved: Bits<W>,
}

impl<const W: usize> OpenUnion<W> {
    pub(super) fn subscribe(&self, on: &mut Subscriptions) {
        on.trigger(Trigger::Element(self.covered, true));
        for supplier in &self.suppliers {
            on.assigned(supplier.pick);
            on.elements(supplier.set);
            on.trigger(Trigger::Lower(-supplier.size));
        }
    }

    /// The elements that must be covered and are not yet. Counting only these is at least as strong
    /// as counting all, since each of the others already has its place.
    #[inline(always)]
    pub(super) fn uncovered(&self, domains: &Domains) -> Bits<W> {
        let mut uncovered = domains.lattice(self.covered).required;
        for supplier in self.suppliers.iter().filter(|supplier| domains.is_true(supplier.pick)) {
            uncovered = uncovered - domains.lattice(supplier.set).required;
        }
        uncovered
    }

    /// How many of `wanted` a picked set can hold, within `lattice` and up to `max_size`.
    #[inline(always)]
    pub(super) fn capacity(&self, lattice: &Lattice<W>, max_size: i64, wanted: Bits<W>) -> i64 {
        let room = max_size - ((lattice.required | self.reserved) - wanted).len() as i64;
        room.clamp(0, (lattice.possible & wanted).len() as i64)
    }

    /// Adds that, if picked, `supplier` could hold no more of `wanted` than its capacity, or than
    /// `tolerated` if that is greater. Returns its capacity.
    pub(super) fn blame_capacity(
        &self,
        past: &Past,
        supplier: &Supplier,
        wanted: Bits<W>,
        tolerated: i64,
        premises: &mut Vec<Atom>,
    ) -> i64 {
        let (lattice, max_size) = (past.lattice::<W>(supplier.set), past.ub(supplier.size));
        let capacity = self.capacity(&lattice, max_size, wanted);
        let allowed = capacity.max(tolerated) as usize;
        if self.root_capacity(past.now, supplier, wanted) <= allowed as i64 {
            return capacity;
        }
        if (lattice.possible & wanted).len() <= allowed {
            let lacking = (wanted - lattice.possible).least(wanted.len() - allowed);
            past.blame_known(supplier.set, lacking, false, premises);
        } else {
            let crowding = (max_size as usize).saturating_sub(allowed + (self.reserved - wanted).len());
            premises.push(past.ub_atom(supplier.size));
            past.blame_known(supplier.set, (lattice.required - self.reserved - wanted).least(crowding), true, premises);
        }
        capacity
    }

    /// A bound on the capacity that needs no premises.
    pub(super) fn root_capacity(&self, domains: &Domains, supplier: &Supplier, wanted: Bits<W>) -> i64 {
        let anything = Lattice { required: Bits::EMPTY, possible: wanted };
        self.capacity(&anything, -domains.root_lb(-supplier.size), wanted)
    }
}

/// Notes on the inferences of the current branch, for when a hint has too few bits.
pub(super) struct InferenceLog<T> {
    notes: Vec<T>,
    len: Cell,
}

impl<T: Copy> InferenceLog<T> {
    pub fn new(domains: &mut Domains) -> Self {
        Self { notes: Vec::new(), len: domains.new_cell(0) }
    }

    pub fn write(&mut self, domains: &mut Domains, note: T) -> Lazy {
        let len = domains.cell(self.len);
        domains.set_cell(self.len, len + 1);
        self.notes.truncate(len as usize);
        self.notes.push(note);
        Lazy(len as u32)
    }

    pub fn read(&self, hint: u32) -> T {
        self.notes[hint as usize]
    }
}
