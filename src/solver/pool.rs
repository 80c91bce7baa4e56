//! The jobs that wait for a worker, and the count that tells when all work is done.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::search::Cube;

pub struct Pool {
    waiting: Mutex<Vec<Cube>>,
    has_news: Condvar,
    /// The jobs that wait or are being worked on. A job counts before the one that it came from ends.
    unfinished: AtomicUsize,
    is_closed: AtomicBool,
}

/// A panic ends the whole run, so a poisoned lock has nothing left to protect.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    /// The first worker has the whole problem as its job.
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

    /// Waits for a job. `None` once the pool is closed.
    pub fn take(&self) -> Option<Cube> {
        let is_idle = |waiting: &mut Vec<Cube>| waiting.is_empty() && !self.is_closed();
        let job = self.has_news.wait_while(lock(&self.waiting), is_idle).unwrap_or_else(PoisonError::into_inner).pop();
        job.filter(|_| !self.is_closed())
    }

    /// Says whether that job was the last.
    pub fn finish_job(&self) -> bool {
        self.unfinished.fetch_sub(1, SeqCst) == 1
    }

    /// Says whether it was open.
    pub fn close(&self) -> bool {
        // Holding the lock keeps a worker from falling asleep between its check and the wake-up.
        let _waiting = lock(&self.waiting);
        self.has_news.notify_all();
        !self.is_closed.swap(true, SeqCst)
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed.load(SeqCst)
    }
}
