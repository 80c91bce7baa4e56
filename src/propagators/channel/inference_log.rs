//! Keeps what a lazy explanation needs to know, where that does not fit in a 32-bit hint.
//!
//! A propagator calls `note` when it infers something, passes the result as the reason, and calls `get` in `explain`.

use crate::engine::{Cell, Domains, Lazy};

/// A stack that backtracking cuts back.
pub struct InferenceLog<T> {
    notes: Vec<T>,
    length: Cell,
}

impl<T: Copy> InferenceLog<T> {
    pub fn new(domains: &mut Domains) -> Self {
        Self { notes: Vec::new(), length: domains.new_cell(0) }
    }

    /// A reason whose hint finds `note` again.
    pub fn note(&mut self, domains: &mut Domains, note: T) -> Lazy {
        // Inferences at the root are never explained, so their notes need not pile up.
        let length = domains.cell(self.length);
        domains.set_cell(self.length, length + i64::from(domains.level() > 0));
        self.notes.truncate(length as usize);
        self.notes.push(note);
        Lazy(length as u32)
    }

    pub fn get(&self, hint: u32) -> T {
        self.notes[hint as usize]
    }
}
