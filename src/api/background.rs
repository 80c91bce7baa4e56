//! Runs long work on another thread, so that the caller's can return promptly after a stop.
//!
//! The work polls the token too. But it may be blocked on a pipe, or have gigabytes to free, and the caller need not
//! wait for that. Reading uses [`run_until`]. Solving, which has solutions to relay, uses [`spawn`].

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::{Error, ErrorKind};
use crate::context::StopToken;
use crate::solver::STACK_SIZE;

/// How often the caller's thread looks at its token and the clock.
pub const POLL_PERIOD: Duration = Duration::from_millis(5);

pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), Error> {
    let spawned = thread::Builder::new().name("lenlex".into()).stack_size(STACK_SIZE).spawn(work);
    spawned.map(drop).map_err(|error| Error::new(ErrorKind::System, format_args!("cannot start a thread: {error}")))
}

/// The result of `work`, unless `stop` is set first.
pub fn run_until<T: Send + 'static>(
    stop: &StopToken,
    work: impl FnOnce(&StopToken) -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let ((sender, result), token) = (mpsc::sync_channel(0), stop.clone());
    spawn(move || _ = sender.send(work(&token)))?;
    loop {
        match result.recv_timeout(POLL_PERIOD) {
            // Work that gives up reports some other error.
            _ if stop.is_stopped() => return Err(Error::new(ErrorKind::Stopped, "reading was stopped")),
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(Error::panicked()),
        }
    }
}
