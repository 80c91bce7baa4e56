//! Ends the run at the time limit or on a signal.
//!
//! It closes the report from its own thread instead of asking the solver to stop, so the delay
//! does not depend on what the solver is doing.

use std::process::exit;
use std::thread;
use std::time::{Duration, Instant};

use super::report::SharedReport;

/// How long a stop waits for a reader that has stopped taking the output.
const PATIENCE: Duration = Duration::from_secs(2);

pub fn watch(report: &'static SharedReport, deadline: Option<Instant>) -> Result<(), String> {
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
    _ = thread::Builder::new().spawn(|| {
        thread::sleep(PATIENCE);
        exit(1)
    });
    report.close();
}
