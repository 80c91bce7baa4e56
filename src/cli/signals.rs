//! The requests to stop that come from outside the process.
//!
//! The watchdog calls `listen` once, with the action that stops the run.

#[cfg(unix)]
pub use unix::listen;

#[cfg(not(unix))]
pub fn listen(_threads: usize, stop: impl Fn() + Send + 'static) -> std::io::Result<()> {
    ctrlc::set_handler(stop).map_err(std::io::Error::other)
}

#[cfg(unix)]
mod unix {
    use std::io;
    use std::time::Duration;

    use libc::{SIGALRM, SIGHUP, SIGINT, SIGPROF, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ, c_int};
    use rustix::process::{Resource, getrlimit};
    use rustix::time::{ClockId, clock_gettime};
    use signal_hook::iterator::Signals;

    use crate::cli::watchdog::spawn;

    /// Each would kill the process. Batch systems send the last four when a job's time is nearly up.
    const STOPS: [c_int; 7] = [SIGINT, SIGTERM, SIGHUP, SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM];

    /// The processor time that a stop may take, for each thread that searches meanwhile.
    const PROCESSOR_MARGIN: Duration = Duration::from_millis(100);

    /// Calls `stop` from a thread of its own. After an error, the signals do what they did before.
    pub fn listen(threads: usize, stop: impl Fn() + Send + 'static) -> io::Result<()> {
        let mut signals = Signals::new::<_, c_int>([])?;
        let handle = signals.handle();
        spawn(move || signals.forever().filter(|signal| *signal != SIGXFSZ).for_each(|_| stop()))?;
        // With SIGXFSZ caught, a write past `ulimit -f` fails as one to a full disk does, with a message.
        let caught = STOPS.into_iter().chain([SIGXFSZ]);
        caught.filter(|&signal| !is_ignored(signal)).try_for_each(|signal| handle.add_signal(signal))?;
        if let Some(left) = processor_time_left() {
            let busy = std::thread::available_parallelism().map_or(1, usize::from).min(threads) as u32;
            handle.add_signal(SIGPROF)?;
            send_sigprof_after(left - (PROCESSOR_MARGIN * busy).min(left / 2));
        }
        Ok(())
    }

    /// `nohup`, and a shell that starts a background job, protect a process by ignoring signals for it.
    fn is_ignored(signal: c_int) -> bool {
        // SAFETY: zeros are a valid `sigaction`. With no new action, the call only writes the current one to it.
        unsafe {
            let mut current: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
        }
    }

    /// Until the hard limit, at which the system kills the process. `ulimit -t` sets the soft limit to the same,
    /// so no SIGXCPU comes first.
    fn processor_time_left() -> Option<Duration> {
        let limit = Duration::from_secs(getrlimit(Resource::Cpu).maximum?);
        Some(limit.saturating_sub(clock_gettime(ClockId::ProcessCPUTime).try_into().ok()?))
    }

    /// This timer counts the same ticks as the limit. On a busy machine they stray far from the precise clock.
    fn send_sigprof_after(processor_time: Duration) {
        let tv_sec = processor_time.as_secs().min(i32::MAX as u64) as _;
        let timer = libc::itimerval {
            it_value: libc::timeval { tv_sec, tv_usec: processor_time.subsec_micros() as _ },
            it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 },
        };
        // SAFETY: the call only reads `timer`, and takes null where the old timer is not wanted.
        unsafe { libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut()) };
    }
}
