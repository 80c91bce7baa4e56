//! Ends the run at the time limit, on a signal, or on a panic in any thread.
//!
//! It closes the report from its own thread instead of asking the solver to stop, so the delay
//! does not depend on what the solver is doing.

use std::io::{self, Write};
use std::process::exit;
use std::thread;
use std::time::{Duration, Instant};

use super::report::SharedReport;

/// How long a stop waits for a reader that has stopped taking the output.
const PATIENCE: Duration = Duration::from_secs(2);

pub fn watch(report: &'static SharedReport, deadline: Option<Instant>) -> Result<(), String> {
    std::panic::set_hook(Box::new(|panic| {
        _ = writeln!(io::stderr(), "error: internal fault: {panic}; please report this model");
        // This thread may hold the report's lock.
        exit_after_patience();
        report.lock().abort("the search is no proof")
    }));
    ctrlc::set_handler(|| stop(report)).map_err(|error| format!("cannot catch signals: {error}"))?;
    if let Some(deadline) = deadline {
        let timer = move || {
            thread::sleep(deadline.saturating_duration_since(Instant::now()));
            stop(report)
        };
        thread::Builder::new().spawn(timer).map_err(|error| format!("cannot start the timer: {error}"))?;
    }
    Ok(())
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
