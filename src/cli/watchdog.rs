//! Ends the run at a limit on time or memory, or on a signal.
//!
//! It sets the stop token, and the solver then ends the run as it does any other. Only if that takes too long, as
//! while a file is read, does the watchdog close the report itself. Its threads all start at once, as later there
//! may be no room.

use std::process::exit;
use std::sync::OnceLock;
use std::time::{Duration, Instant};
use std::{io, thread};

use lenlex::StopToken;

use super::memory::{self, MIB};
use super::report::SharedReport;
use super::signals;

/// How long the solver has to heed the stop token.
const GRACE: Duration = Duration::from_millis(20);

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

pub fn watch(report: &'static SharedReport, limits: Limits, token: &StopToken) -> Result<(), String> {
    if limits.memory_mib.is_some() && memory::usage().is_none() {
        return Err("--memory-limit cannot work, as this system does not tell a process its memory".into());
    }
    let token = token.clone();
    let stop = move |grace| {
        _ = STOPPING.set(());
        token.stop();
        thread::sleep(grace);
        report.close();
    };
    if limits.deadline.is_some() || limits.memory_mib.is_some() {
        let stop = stop.clone();
        let guard = move || stop(wait_for(limits));
        spawn(guard).map_err(|error| format!("cannot start a thread to watch the limits: {error}"))?;
    }
    if let Err(error) = signals::listen(limits.threads, move || stop(GRACE)) {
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

/// Returns when the first of the limits is reached, and says how long the solver may then take.
fn wait_for(limits: Limits) -> Duration {
    loop {
        if let Some(limit) = limits.memory_mib
            && memory::usage().is_some_and(|usage| usage.resident / MIB >= limit)
        {
            log::warn!("stopped at the memory limit of {limit} MiB");
            return Duration::ZERO;
        }
        let waits = [
            limits.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())),
            limits.memory_mib.map(|_| MEMORY_PERIOD),
        ];
        match waits.into_iter().flatten().min().unwrap_or(Duration::MAX) {
            Duration::ZERO => return GRACE,
            wait => thread::sleep(wait),
        }
    }
}

pub fn spawn(guard: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK_SIZE).spawn(guard).map(drop)
}
