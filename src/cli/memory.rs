//! What the process uses of the machine's memory, and may use.

use std::fs;

pub const MIB: usize = 1 << 20;

/// The first number after `label` in a file where Linux describes this process.
fn own_figure(file: &str, label: &str) -> Option<usize> {
    let text = fs::read_to_string(format!("/proc/self/{file}")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// The most bytes that have been resident at once. Known only on Linux.
pub fn peak() -> Option<usize> {
    own_figure("status", "VmHWM:").map(|kibibytes| kibibytes << 10)
}

/// The bytes of address space that `ulimit -v` allows, if it is set. Known only on Linux.
pub fn address_space_cap() -> Option<usize> {
    own_figure("limits", "Max address space")
}

/// In bytes.
pub struct Usage {
    pub resident: usize,
    pub address_space: usize,
}

pub fn usage() -> Option<Usage> {
    // The crate's way on Linux walks the page tables, which takes milliseconds for each gigabyte.
    let own = |label| own_figure("status", label).map(|kibibytes| kibibytes << 10);
    let (resident, address_space) = own("VmRSS:")
        .zip(own("VmSize:"))
        .or_else(|| memory_stats::memory_stats().map(|stats| (stats.physical_mem, stats.virtual_mem)))?;
    Some(Usage { resident, address_space })
}
