//! The parts of the tree that wait for a thread, and the count that tells when the whole tree is done.
//!
//! The threads of a parallel search share one [`JobQueue`]. A busy one adds a part of its tree, an idle one takes it,
//! and the one that finishes the last job has the proof.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::search::Cube;
use crate::solver::lock;

/// An idle thread returns to its portfolio this often, for the sake of its other workers and the stop token.
const LONGEST_WAIT: Duration = Duration::from_millis(5);

pub struct JobQueue {
    waiting: Mutex<Vec<Cube>>,
    has_news: Condvar,
    /// The jobs that wait or are being worked on. A job counts before the one that it came from ends.
    unfinished: AtomicUsize,
    is_closed: AtomicBool,
}

impl JobQueue {
    /// The first thread has the whole problem as its job.
    pub fn new() -> Self {
        let (waiting, has_news, is_closed) = Default::default();
        Self { waiting, has_news, unfinished: AtomicUsize::new(1), is_closed }
    }

    pub fn unfinished(&self) -> usize {
        self.unfinished.load(SeqCst)
    }

    pub fn add(&self, job: Cube) {
        self.unfinished.fetch_add(1, SeqCst);
        lock(&self.waiting).push(job);
        self.has_news.notify_one();
    }

    /// Waits a short while for a job.
    pub fn take(&self) -> Option<Cube> {
        let is_idle = |waiting: &mut Vec<Cube>| waiting.is_empty() && !self.is_closed.load(SeqCst);
        let waited = self.has_news.wait_timeout_while(lock(&self.waiting), LONGEST_WAIT, is_idle);
        waited.unwrap_or_else(PoisonError::into_inner).0.pop()
    }

    /// Says whether that job was the last.
    pub fn finish_job(&self) -> bool {
        self.unfinished.fetch_sub(1, SeqCst) == 1
    }

    /// Wakes the idle threads, as the run is over.
    pub fn close(&self) {
        // Holding the lock keeps a thread from falling asleep between its check and the wake-up.
        let _waiting = lock(&self.waiting);
        self.is_closed.store(true, SeqCst);
        self.has_news.notify_all();
    }
}
