//! Ends the run at the time limit or on a signal.
//!
//! It closes the report from its own thread instead of asking the solver to stop, so the delay
//! does not depend on what the solver is doing.

use std::thread;
use std::time::Instant;

use super::report::SharedReport;

pub fn watch(report: &'static SharedReport, deadline: Option<Instant>) -> Result<(), String> {
    ctrlc::set_handler(|| report.lock().finish(false)).map_err(|error| format!("cannot catch signals: {error}"))?;
    if let Some(deadline) = deadline {
        let timer = move || {
            thread::sleep(deadline.saturating_duration_since(Instant::now()));
            report.lock().finish(false)
        };
        thread::Builder::new().spawn(timer).map_err(|error| format!("cannot start the timer: {error}"))?;
    }
    Ok(())
}
