//! Ends the run at a limit on time or memory, on a signal, or on a panic in any thread.
//!
//! It closes the report from its own thread instead of asking the solver to stop, so the delay
//! does not depend on what the solver is doing.

use std::io::{self, Write};
use std::process::exit;
use std::thread;
use std::time::{Duration, Instant};

use super::memory::{self, MIB};
use super::report::SharedReport;

/// How long a stop waits for a reader that has stopped taking the output.
const PATIENCE: Duration = Duration::from_secs(2);

/// A process fills about 10 MiB at most in this time.
const MEMORY_PERIOD: Duration = Duration::from_millis(5);

pub struct Limits {
    pub deadline: Option<Instant>,
    pub memory_mib: Option<usize>,
}

pub fn watch(report: &'static SharedReport, limits: Limits) -> Result<(), String> {
    std::panic::set_hook(Box::new(|panic| {
        _ = writeln!(io::stderr(), "error: internal fault: {panic}; please report this model");
        // This thread may hold the report's lock.
        exit_after_patience();
        report.lock().abort("the search is no proof")
    }));
    ctrlc::set_handler(|| stop(report)).map_err(|error| format!("cannot catch signals: {error}"))?;
    if let Some(deadline) = limits.deadline {
        spawn(move || {
            thread::sleep(deadline.saturating_duration_since(Instant::now()));
            stop(report)
        })?;
    }
    if let Some(limit) = limits.memory_mib {
        memory::usage().ok_or("--memory-limit cannot work, as this system does not tell a process its memory")?;
        spawn(move || {
            wait_for_memory(|usage| usage.resident / MIB >= limit);
            log::warn!("stopped at the memory limit of {limit} MiB");
            stop(report)
        })?;
    }
    Ok(())
}

/// An allocation that fails ends the process at once, so a best solution must be out before that can
/// happen. No allocation more than doubles the address space.
pub fn watch_address_space(report: &'static SharedReport) {
    if let Some(cap) = memory::address_space_cap() {
        _ = spawn(move || {
            wait_for_memory(|usage| usage.address_space >= cap / 2);
            report.lock().stop_holding_back();
        });
    }
}

fn wait_for_memory(is_reached: impl Fn(memory::Usage) -> bool) {
    while !memory::usage().is_some_and(&is_reached) {
        thread::sleep(MEMORY_PERIOD);
    }
}

fn spawn(guard: impl FnOnce() + Send + 'static) -> Result<(), String> {
    thread::Builder::new().spawn(guard).map(drop).map_err(|error| format!("cannot watch the limits: {error}"))
}

fn stop(report: &SharedReport) {
    exit_after_patience();
    report.close();
}

fn exit_after_patience() {
    _ = thread::Builder::new().spawn(|| {
        thread::sleep(PATIENCE);
        exit(1)
    });
}
