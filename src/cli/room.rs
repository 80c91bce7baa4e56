//! How many more threads memory has room for.
//!
//! The solver asks [`for_threads`] once, before a parallel search starts, and starts no more than it says.

use super::memory::{self, MIB};

/// What a search is taken to need beyond its engine, mostly for learned clauses.
const GROWTH: usize = 12 * MIB;

/// Judges by what it takes to `build` the first thread's engine.
pub fn for_threads(limit_mib: Option<usize>, stack_size: usize, build: impl FnOnce()) -> usize {
    let before = memory::usage();
    build();
    let Some((before, now)) = before.zip(memory::usage()) else { return usize::MAX };
    let peak = memory::peak().unwrap_or(now.resident);
    // The engine may have filled memory that presolve had freed, so at least half of all counts as its own.
    let resident = peak - before.resident.min(peak / 2);
    let mapped = resident.max(now.data.saturating_sub(before.data)) + stack_size;
    let rooms = [
        (limit_mib.map(|limit| limit.saturating_mul(MIB).saturating_sub(now.resident)), resident),
        (memory::available(), resident),
        (memory::address_space_cap().map(|cap| cap.saturating_sub(now.address_space)), mapped),
        (memory::data_cap().map(|cap| cap.saturating_sub(now.data)), mapped),
    ];
    // Half of the room stays free, for searches that grow and an estimate that is low.
    rooms.into_iter().filter_map(|(room, each)| Some(room? / 2 / (each + GROWTH))).min().unwrap_or(usize::MAX)
}
