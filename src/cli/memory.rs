//! What the process uses of the machine's memory, and may use.
//!
//! The watchdog samples [`usage`] for `--memory-limit`, the statistics show the [`peak`], and `room` reads the system's
//! caps before threads start.

use std::fs;

pub const MIB: usize = 1 << 20;

/// The first number after `label` in a file where Linux describes this process or the machine.
fn figure(file: &str, label: &str) -> Option<usize> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

fn own_bytes(label: &str) -> Option<usize> {
    figure("/proc/self/status", label).map(|kibibytes| kibibytes << 10)
}

/// In bytes.
#[derive(Clone, Copy)]
pub struct Usage {
    pub resident: usize,
    pub address_space: usize,
    /// The part of the address space that can be written to, without what is only reserved.
    pub data: usize,
}

pub fn usage() -> Option<Usage> {
    // The crate's way on Linux walks the page tables, which takes milliseconds for each gigabyte.
    let (resident, address_space) = own_bytes("VmRSS:")
        .zip(own_bytes("VmSize:"))
        .or_else(|| memory_stats::memory_stats().map(|stats| (stats.physical_mem, stats.virtual_mem)))?;
    Some(Usage { resident, address_space, data: own_bytes("VmData:").unwrap_or(resident) })
}

/// The most bytes that have been resident at once. Known only on Linux.
pub fn peak() -> Option<usize> {
    own_bytes("VmHWM:")
}

/// The bytes that the machine can still give without swapping. Known only on Linux.
pub fn available() -> Option<usize> {
    figure("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes.saturating_mul(1 << 10))
}

/// The bytes that `ulimit -v` allows, if it is set. Known only on Linux.
pub fn address_space_cap() -> Option<usize> {
    figure("/proc/self/limits", "Max address space")
}

/// The same for `ulimit -d`.
pub fn data_cap() -> Option<usize> {
    figure("/proc/self/limits", "Max data size")
}

/// The GNU allocator reserves 64 MiB of address space for each thread's arena, and takes a page for every block
/// where it cannot. This keeps the arenas to an eighth of a cap.
pub fn limit_arenas() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(cap) = rustix::process::getrlimit(rustix::process::Resource::As).current {
        let arenas = (cap / (512 << 20)).clamp(1, 1024) as libc::c_int;
        // SAFETY: it takes no pointers, and only sets a parameter under the allocator's own lock.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas) };
    }
}
