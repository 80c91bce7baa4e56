//! Ends the run at a limit on time or memory, or on a signal.
//!
//! It closes the report from its own thread instead of asking the solver to stop, so the delay
//! does not depend on what the solver is doing. Its threads all start at once, as later there may be no room.

use std::process::exit;
use std::sync::OnceLock;
use std::time::{Duration, Instant};
use std::{io, thread};

use super::memory::{self, MIB};
use super::report::SharedReport;
use super::signals;

/// How long a stop waits for a reader that has stopped taking the output.
const PATIENCE: Duration = Duration::from_secs(2);

/// A process fills about 10 MiB at most in this time.
const MEMORY_PERIOD: Duration = Duration::from_millis(5);

const STACK_SIZE: usize = 256 << 10;

static STOPPING: OnceLock<()> = OnceLock::new();

#[derive(Clone, Copy)]
pub struct Limits {
    pub deadline: Option<Instant>,
    pub memory_mib: Option<usize>,
    /// The most that will search.
    pub threads: usize,
}

pub fn watch(report: &'static SharedReport, limits: Limits) -> Result<(), String> {
    if limits.memory_mib.is_some() && memory::usage().is_none() {
        return Err("--memory-limit cannot work, as this system does not tell a process its memory".into());
    }
    let stop = move || {
        _ = STOPPING.set(());
        report.close();
    };
    if limits.deadline.is_some() || limits.memory_mib.is_some() {
        let guard = move || {
            wait_for(limits);
            stop()
        };
        spawn(guard).map_err(|error| format!("cannot start a thread to watch the limits: {error}"))?;
    }
    if let Err(error) = signals::listen(limits.threads, stop) {
        log::warn!("a signal will end the run without its best solution: {error}");
    }
    // Without this thread, a stop waits for its reader.
    _ = spawn(|| {
        STOPPING.wait();
        thread::sleep(PATIENCE);
        exit(1)
    });
    Ok(())
}

/// Returns when the first of the limits is reached.
fn wait_for(limits: Limits) {
    loop {
        if let Some(limit) = limits.memory_mib
            && memory::usage().is_some_and(|usage| usage.resident / MIB >= limit)
        {
            return log::warn!("stopped at the memory limit of {limit} MiB");
        }
        let waits = [
            limits.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())),
            limits.memory_mib.map(|_| MEMORY_PERIOD),
        ];
        match waits.into_iter().flatten().min().unwrap_or(Duration::MAX) {
            Duration::ZERO => return,
            wait => thread::sleep(wait),
        }
    }
}

pub fn spawn(guard: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK_SIZE).spawn(guard).map(drop)
}
