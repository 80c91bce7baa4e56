//! Ends the run with its best solution and a message when memory runs out, or a thread panics.
//!
//! [`catch`] is called once, before anything else in the process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::panic::PanicHookInfo;

use super::outbox;

/// The standard library's panics that mean a lack of memory.
const MEMORY_PANICS: [&str; 2] = ["capacity overflow", "alternative stack"];
const ADVICE: &str = "allow more memory, use fewer threads, or set --memory-limit to stop in time";

/// The system's allocator. Stable Rust has no other hook on its failures.
struct Checked;

#[global_allocator]
static ALLOCATOR: Checked = Checked;

// SAFETY: each method passes its arguments to `System` and returns that result, or else ends the process without
// unwinding.
unsafe impl GlobalAlloc for Checked {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc`.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `alloc_zeroed`.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract of `realloc`, and every block comes from `System`.
        checked(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of `dealloc`, and every block comes from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() { out_of_memory(size) } else { block }
}

#[cold]
#[inline(never)]
fn out_of_memory(size: usize) -> ! {
    outbox::abort_without_allocating(format_args!("out of memory: the system refused {size} bytes; {ADVICE}"))
}

pub fn catch() {
    outbox::prepare();
    std::panic::set_hook(Box::new(|panic| outbox::abort(describe(panic))));
    #[cfg(unix)]
    catch_stack_overflows();
}

fn describe(panic: &PanicHookInfo) -> String {
    let payload = panic.payload();
    let cause = payload.downcast_ref::<&str>().copied().or_else(|| payload.downcast_ref().map(String::as_str));
    match cause.filter(|cause| is_about_memory(cause)) {
        Some(cause) => format!("out of memory: {cause}"),
        None => format!("internal fault: {panic}; please report this model"),
    }
}

fn is_about_memory(cause: &str) -> bool {
    MEMORY_PANICS.iter().any(|phrase| cause.contains(phrase))
}

/// The standard library's handler aborts, and does not know a stack that `ulimit -v` keeps from growing.
#[cfg(unix)]
fn catch_stack_overflows() {
    extern "C" fn handle(_signal: libc::c_int) {
        outbox::rescue();
        let message = b"error: out of stack memory, or a bad memory access; raise `ulimit -s` and `ulimit -v`, \
                        or else please report this model\n";
        _ = rustix::io::write(rustix::stdio::stderr(), message);
        signal_hook::low_level::exit(1)
    }

    for signal in [libc::SIGSEGV, libc::SIGBUS] {
        // SAFETY: zeros are a valid `sigaction`, with an empty mask. The handler runs on the spare stack that the
        // standard library gives each thread. It neither allocates nor blocks on a lock, and never returns.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = handle as extern "C" fn(libc::c_int) as libc::sighandler_t;
            action.sa_flags = libc::SA_ONSTACK;
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{HashSet, VecDeque};
    use std::hint::black_box;
    use std::panic::catch_unwind;

    use super::is_about_memory;

    fn blames_memory(fault: fn()) -> bool {
        let payload = catch_unwind(fault).unwrap_err();
        is_about_memory(
            payload.downcast_ref::<&str>().copied().unwrap_or_else(|| payload.downcast_ref::<String>().unwrap()),
        )
    }

    #[test]
    fn a_collection_too_large_to_address_counts_as_a_lack_of_memory() {
        assert!(blames_memory(|| Vec::<u64>::new().reserve(black_box(usize::MAX))));
        assert!(blames_memory(|| VecDeque::<u64>::new().reserve(black_box(usize::MAX))));
        assert!(blames_memory(|| HashSet::<u64>::new().reserve(black_box(usize::MAX))));
        assert!(!blames_memory(|| _ = black_box(1) / black_box(0)));
    }
}
