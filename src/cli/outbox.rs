//! Output that is not yet written, kept where a thread without memory can reach it.
//!
//! It holds only whole solutions and lines. Nothing allocates under its lock, so a thread whose allocation
//! fails can always take that, whatever other locks it or the others hold.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::process::exit;
use std::sync::{Mutex, MutexGuard, PoisonError};

static HELD: Mutex<Vec<u8>> = Mutex::new(Vec::new());

fn lock() -> MutexGuard<'static, Vec<u8>> {
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The first use of standard output allocates, as does that of a lock on some systems.
pub fn prepare() {
    drop((io::stdout().lock(), io::stderr().lock()));
    drop(lock());
}

/// The right to add to the output. Only the report has it.
pub struct Outbox;

impl Outbox {
    pub fn add(&mut self, parts: &[&[u8]]) {
        self.put(parts, true);
    }

    /// What is held stays until there is memory for its successor.
    pub fn replace(&mut self, parts: &[&[u8]]) {
        self.put(parts, false);
    }

    fn put(&mut self, parts: &[&[u8]], keeps: bool) {
        let mut held = lock();
        let kept = if keeps { held.len() } else { 0 };
        let needed = kept + parts.iter().map(|part| part.len()).sum::<usize>();
        if needed > held.capacity() {
            drop(held);
            let mut larger = Vec::with_capacity(needed.max(2 * kept));
            held = lock();
            larger.extend_from_slice(&held[..kept]);
            *held = larger;
        }
        held.truncate(kept);
        parts.iter().for_each(|part| held.extend_from_slice(part));
    }

    pub fn flush(&mut self) {
        drop(flushed());
    }

    /// Ends the process without the delay of freeing its memory. No other thread gets a word in.
    pub fn finish(&mut self) -> ! {
        let _held = flushed();
        exit(0)
    }
}

fn write(held: &mut Vec<u8>) -> io::Result<()> {
    if held.is_empty() {
        return Ok(());
    }
    let mut out = io::stdout().lock();
    let outcome = out.write_all(held).and_then(|()| out.flush());
    held.clear();
    outcome
}

fn flushed() -> MutexGuard<'static, Vec<u8>> {
    let mut held = lock();
    match write(&mut held) {
        Ok(()) => held,
        // The reader has all that it wants.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => exit(0),
        Err(error) => {
            drop(held);
            abort(format_args!("cannot write the output: {error}"))
        }
    }
}

/// Ends the run with an error, though not before the best solution is out.
pub fn abort(message: impl Display) -> ! {
    abort_without_allocating(format_args!("{}", message.to_string().as_str()))
}

/// The `message` must not allocate when it is shown.
pub fn abort_without_allocating(message: fmt::Arguments) -> ! {
    let mut held = lock();
    _ = write(&mut held);
    // Not a log record, which a filter could hide.
    _ = writeln!(io::stderr(), "error: {message}");
    exit(1)
}

/// Writes what is held, and bars all further output. It is for a signal handler, so it gives up on a lock that
/// its own thread may hold.
#[cfg(unix)]
pub fn rescue() {
    for _ in 0..2000 {
        if let Ok(held) = HELD.try_lock() {
            let mut rest = &held[..];
            while let Ok(count @ 1..) = rustix::io::retry_on_intr(|| rustix::io::write(rustix::stdio::stdout(), rest)) {
                rest = &rest[count..];
            }
            return std::mem::forget(held);
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}
