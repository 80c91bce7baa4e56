//! Shares the work of a thread between its workers, and starts the threads that they ask for.
//!
//! Scheduling goes in rounds. The worker with the largest share sets the pace: it takes one turn, and each of the
//! others earns credit in proportion to its own share. Those with credit then take turns until it is spent.

use std::cell::Cell;
use std::{io, thread};

use super::worker::Builder;
use super::{Ending, Pool, Status, Turn, Worker};
use crate::context::Context;
use crate::search::Counters;

/// As much as a main thread has.
pub const STACK_SIZE: usize = 8 << 20;

/// The workers of one thread.
pub struct Portfolio<'a> {
    context: Context,
    thread: usize,
    entries: Vec<Entry<'a>>,
    /// Of the workers that have retired.
    retired: Counters,
    /// Of all workers, as they were after the last turn.
    totals: Counters,
    /// The work so far.
    spent: u64,
    /// The place in `entries` that the round has reached.
    cursor: usize,
    turns: usize,
}

struct Entry<'a> {
    worker: Box<dyn Worker<'a> + 'a>,
    /// The work that it has earned and not yet spent.
    credit: f64,
    counters: Counters,
}

type Spawn<'s, 'a> = &'s dyn Fn(Builder<'a>) -> io::Result<()>;

impl<'a> Portfolio<'a> {
    /// It has no workers yet.
    pub fn new(context: &Context) -> Self {
        let (thread, entries, retired, totals, spent, cursor, turns) = Default::default();
        Self { context: context.clone(), thread, entries, retired, totals, spent, cursor, turns }
    }

    /// A positive `credit` is a head start: workers spend it in the order in which they were added, before anything
    /// else happens. A negative one is the cost of starting, which the worker must earn before its first turn.
    pub fn add(&mut self, worker: impl Worker<'a> + 'a, credit: i64) {
        self.add_boxed(Box::new(worker), credit);
    }

    fn add_boxed(&mut self, worker: Box<dyn Worker<'a> + 'a>, credit: i64) {
        self.entries.push(Entry { worker, credit: credit as f64, counters: Counters::default() });
    }

    pub fn counters(&self) -> Counters {
        self.totals
    }

    /// Runs until the pool is over, and waits for the threads that its workers started.
    pub fn run_to_end(self, pool: &Pool) {
        let (context, threads) = (self.context.clone(), Cell::new(1));
        thread::scope(|scope| {
            let spawn = |build: Builder<'a>| {
                let (context, thread) = (&context, threads.get());
                let work = move || {
                    let _guard = CloseOnPanic(pool);
                    let mut portfolio = Self { thread, ..Self::new(context) };
                    portfolio.add_boxed(build(), 0);
                    portfolio.run(pool, u64::MAX);
                };
                thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work)?;
                threads.set(thread + 1);
                Ok(())
            };
            let _guard = CloseOnPanic(pool);
            // The workers are dropped inside the scope, which wakes any thread that waits for them.
            { self }.run_with(pool, u64::MAX, &spawn);
        });
    }

    /// Runs on the calling thread for about `budget`, and returns the work that it took. Another call resumes it.
    pub fn run(&mut self, pool: &Pool, budget: u64) -> u64 {
        self.run_with(pool, budget, &|_| Err(io::ErrorKind::Unsupported.into()))
    }

    fn run_with(&mut self, pool: &Pool, budget: u64, spawn: Spawn<'_, 'a>) -> u64 {
        let start = self.spent;
        while !pool.is_over() && !self.entries.is_empty() && self.spent - start < budget {
            let left = budget - (self.spent - start);
            match self.entries.get(self.cursor) {
                Some(entry) if entry.credit > 0.0 => self.spend_credit(pool, left, spawn),
                Some(_) => self.cursor += 1,
                None => self.set_pace(pool, left, spawn),
            }
        }
        if pool.is_stopped() {
            _ = pool.end(Ending::Stopped);
        }
        self.spent - start
    }

    fn spend_credit(&mut self, pool: &Pool, most: u64, spawn: Spawn<'_, 'a>) {
        let index = self.cursor;
        let budget = most.min(self.entries[index].credit.ceil() as u64);
        let (work, status, added) = self.take_turn(index, budget, pool, spawn);
        self.entries[index].credit -= work as f64;
        self.cursor += usize::from(matches!(status, Status::Waiting));
        self.conclude_turn(index, status, added, pool);
    }

    /// Gives a turn to the first worker with the largest share, and credit to the others.
    fn set_pace(&mut self, pool: &Pool, most: u64, spawn: Spawn<'_, 'a>) {
        let shares = self.entries.iter().map(|entry| entry.worker.share(pool)).enumerate();
        let (index, largest) = shares.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
        let budget = most.min(self.context.tuning.portfolio.turn_work);
        let (work, status, added) = self.take_turn(index, budget, pool, spawn);
        // A worker that waits must not keep the others waiting too.
        let elapsed = if matches!(status, Status::Waiting) { budget } else { work };
        for (_, entry) in self.entries.iter_mut().enumerate().filter(|entry| entry.0 != index) {
            entry.credit += elapsed as f64 * entry.worker.share(pool) / largest;
        }
        self.cursor = 0;
        self.conclude_turn(index, status, added, pool);
    }

    /// Returns the work of the turn, how it ended, and the workers that it added.
    fn take_turn(
        &mut self,
        index: usize,
        budget: u64,
        pool: &Pool,
        spawn: Spawn<'_, 'a>,
    ) -> (u64, Status<'a>, Added<'a>) {
        let others = self.entries.iter().enumerate().filter(|entry| entry.0 != index);
        let others = others.fold(self.retired, |sum, (_, entry)| sum.join(entry.counters, pool.direction()));
        let (entry, thread) = (&mut self.entries[index], self.thread);
        // Every turn counts for something, so that any budget runs out.
        let mut turn = Turn { pool, budget, spent: 1, thread, own: entry.counters, others, added: Vec::new(), spawn };
        let status = entry.worker.run(&mut turn);
        entry.counters = turn.own;
        let trusted_bound = std::mem::replace(&mut self.totals, turn.totals()).objective_bound;
        if pool.is_stopped() {
            self.totals.objective_bound = trusted_bound;
        }
        self.spent = self.spent.saturating_add(turn.spent);
        (turn.spent, status, turn.added)
    }

    fn conclude_turn(&mut self, index: usize, status: Status<'a>, added: Added<'a>, pool: &Pool) {
        self.turns += 1;
        // The observer may have one lock for all threads, so those beside the first report less often.
        let period = if self.thread == 0 { 1 } else { self.context.tuning.portfolio.turns_between_reports };
        if self.turns.is_multiple_of(period) || !matches!(status, Status::Paused) || pool.is_over() {
            pool.observer.progress(self.thread, self.totals);
        }
        match status {
            Status::Paused | Status::Waiting => {}
            Status::Retired => self.retired = self.retired.join(self.entries.remove(index).counters, pool.direction()),
            Status::Replaced(worker) => self.entries[index].worker = worker,
            Status::Exhausted(proof) => {
                _ = pool.end(if proof.is_cut() || pool.is_cut() { Ending::OutOfRange } else { Ending::Exhausted });
            }
        }
        added.into_iter().for_each(|(worker, credit)| self.add_boxed(worker, credit));
    }
}

type Added<'a> = Vec<(Box<dyn Worker<'a> + 'a>, i64)>;

/// Keeps the other threads from searching on after this one has panicked.
struct CloseOnPanic<'p>(&'p Pool<'p>);

impl Drop for CloseOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.close();
        }
    }
}
