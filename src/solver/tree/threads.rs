//! The main search on several threads, each with an engine of its own.
//!
//! Either they *race*, each on the whole problem in its own way, or they *split* the tree, and one that has no job
//! gets a part of another's. `docs/how-it-works/search.md` says when they do which. Solutions go through the pool.
//! Nogoods and jobs mean something only to engines that were lowered alike, so those go through an [`Exchange`].

use std::io;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, OnceLock};

use super::jobs::JobQueue;
use super::problem::Problem;
use super::search::TreeSearch;
use super::{Exhausted, companions};
use crate::context::PortfolioTuning;
use crate::presolve::Nogood;
use crate::search::{SearchThread, SharedNogood};
use crate::solver::{Ending, Pool, STACK_SIZE, Status, Turn, Worker, lock};

struct Exchange {
    tuning: PortfolioTuning,
    jobs: JobQueue,
    is_race_over: AtomicBool,
    /// By thread.
    inboxes: Vec<Mutex<Inbox>>,
}

#[derive(Default)]
struct Inbox {
    learned: Vec<Arc<[SharedNogood]>>,
    dominated: Vec<Arc<[Nogood]>>,
}

impl Exchange {
    fn thread_count(&self) -> usize {
        self.inboxes.len()
    }

    fn tell_others(&self, sender: usize, deliver: impl Fn(&mut Inbox)) {
        let others = self.inboxes.iter().enumerate().filter(|entry| entry.0 != sender);
        others.for_each(|(_, inbox)| deliver(&mut lock(inbox)));
    }
}

/// Starts the other threads, and returns the search for the calling one. It goes on from the turn's counters.
pub fn start<'a>(problem: Arc<Problem<'a>>, turn: &mut Turn<'_, 'a>) -> Result<ParallelSearch<'a>, Exhausted> {
    let observer = turn.pool.observer;
    let wanted = problem.options.threads;
    let build = |count, turn: &mut Turn| TreeSearch::announced(&problem, SearchThread { index: 0, count }, turn);
    let mut measured = None;
    let room = observer.room_for_threads(STACK_SIZE, &mut || measured = Some(build(wanted, turn)));
    let mut tree = measured.unwrap_or_else(|| build(wanted, turn))?;

    // How a thread searches depends on how many there are, so they wait until that is known.
    let promised = Arc::new(OnceLock::new());
    let count = spawn_threads(wanted, room, |index| {
        let (problem, promised, digest) = (problem.clone(), promised.clone(), tree.digest);
        turn.spawn(Box::new(move || {
            Box::new(PendingSearch { problem, exchange: Arc::clone(promised.wait()), index, digest })
        }))
    });
    let exchange = promised.get_or_init(|| {
        let inboxes = (0..count).map(|_| Mutex::default()).collect();
        let tuning = problem.context.tuning.portfolio;
        Arc::new(Exchange { tuning, jobs: JobQueue::new(), is_race_over: AtomicBool::new(false), inboxes })
    });
    if count == 1 {
        // Building again could break the memory limit that left room for no other thread.
        tree.search.use_all_strategies();
    } else if count < wanted {
        drop(tree);
        tree = build(count, turn)?;
    }
    tree.continue_counting(turn.own);
    Ok(ParallelSearch::new(tree, exchange.clone(), 0))
}

/// Starts threads while there is `room` and the system allows it. Returns their number, the calling one included.
pub fn spawn_threads(wanted: usize, room: usize, spawn: impl Fn(usize) -> io::Result<()>) -> usize {
    for count in 1..wanted {
        let cause = if count > room {
            "memory has room for no more".into()
        } else if let Err(error) = spawn(count) {
            format!("the system refuses another: {error}")
        } else {
            continue;
        };
        log::warn!("searching with {count} of {wanted} threads, as {cause}");
        return count;
    }
    wanted
}

/// The search of a further thread, before its first turn.
struct PendingSearch<'a> {
    problem: Arc<Problem<'a>>,
    exchange: Arc<Exchange>,
    index: usize,
    /// Of the first thread's engine.
    digest: Option<u64>,
}

impl<'a> Worker<'a> for PendingSearch<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        let thread = SearchThread { index: self.index, count: self.exchange.thread_count() };
        match TreeSearch::new(&self.problem, thread).1 {
            Ok(tree) if tree.digest == self.digest => {
                companions::host_guest(self.problem.clone(), thread, tree.start_work(), turn);
                Status::Replaced(Box::new(ParallelSearch::new(tree, self.exchange.clone(), self.index)))
            }
            _ => {
                _ = turn.pool.end(Ending::fault("the threads disagree"));
                Status::Retired
            }
        }
    }
}

pub struct ParallelSearch<'a> {
    pub tree: TreeSearch<'a>,
    exchange: Arc<Exchange>,
    index: usize,
    is_racing: bool,
    needs_job: bool,
    /// How many jobs it has given away, and the number of nodes from which it may do so again.
    donated: u64,
    next_donation: u64,
}

impl Drop for ParallelSearch<'_> {
    fn drop(&mut self) {
        self.exchange.jobs.close();
    }
}

impl<'a> Worker<'a> for ParallelSearch<'a> {
    fn run(&mut self, turn: &mut Turn<'_, 'a>) -> Status<'a> {
        self.leave_race_if_over();
        if self.needs_job {
            let Some(job) = self.exchange.jobs.take() else { return Status::Waiting };
            self.tree.search.take_job(job);
            self.needs_job = false;
        }
        self.receive(turn.pool);
        self.send(turn.pool);
        self.donate_jobs();
        // A run starts with short turns, so that all threads have work at once.
        let earned = self.tree.search.node_count() / self.exchange.tuning.nodes_per_longer_turn;
        let nodes = (1 + earned).min(self.tree.nodes_per_turn());
        if !self.tree.advance(nodes, u64::MAX, turn) {
            return Status::Paused;
        }
        self.tree.report_cut(turn.pool);
        if self.is_racing || self.tree.search.has_refuted_all() || self.exchange.jobs.finish_job() {
            return Status::Exhausted(self.tree.proof());
        }
        self.needs_job = true;
        Status::Waiting
    }
}

impl<'a> ParallelSearch<'a> {
    fn new(tree: TreeSearch<'a>, exchange: Arc<Exchange>, index: usize) -> Self {
        let is_racing = tree.search.prefers_racing();
        Self { tree, exchange, index, is_racing, needs_job: !is_racing && index > 0, donated: 0, next_donation: 0 }
    }

    /// The first thread keeps the whole problem as its job, and the others get parts of that.
    fn leave_race_if_over(&mut self) {
        if !self.is_racing || !self.tree.search.takes_jobs() {
            return;
        }
        if self.index == 0 && self.tree.counters().failures >= self.exchange.tuning.failures_before_splitting {
            log::info!("the threads now split the tree");
            self.exchange.is_race_over.store(true, SeqCst);
        }
        if self.exchange.is_race_over.load(SeqCst) {
            (self.is_racing, self.needs_job) = (false, self.index > 0);
            self.tree.search.use_all_strategies();
        }
    }

    fn donate_jobs(&mut self) {
        let (exchange, search) = (&self.exchange, &mut self.tree.search);
        let is_wanted = !self.is_racing && exchange.jobs.unfinished() < exchange.thread_count();
        if is_wanted
            && search.node_count() >= self.next_donation
            && let Some(job) = search.split_job()
        {
            exchange.jobs.add(job);
            self.donated += 1;
            self.next_donation = search.node_count() + self.donated.min(exchange.tuning.max_nodes_between_donations);
        }
        while search.wants_new_job()
            && let Some(job) = search.split_job()
        {
            exchange.jobs.add(job);
        }
    }

    fn send(&mut self, pool: &Pool) {
        let (dominated, learned) = (self.tree.break_dominance(), self.tree.search.take_outgoing());
        self.tree.report_cut(pool);
        if !dominated.is_empty() {
            let batch: Arc<[Nogood]> = dominated.into();
            self.exchange.tell_others(self.index, |inbox| inbox.dominated.push(batch.clone()));
        }
        if !learned.is_empty() {
            let (batch, most): (Arc<[SharedNogood]>, _) = (learned.into(), self.exchange.tuning.max_unread_batches);
            self.exchange.tell_others(self.index, |inbox| {
                inbox.learned.extend((inbox.learned.len() < most).then(|| batch.clone()));
            });
        }
    }

    fn receive(&mut self, pool: &Pool) {
        // The nogoods may rest on a solution, so the pool is read after they are taken.
        let Inbox { learned, dominated } = std::mem::take(&mut *lock(&self.exchange.inboxes[self.index]));
        self.tree.read_pool(pool);
        dominated.iter().for_each(|batch| self.tree.forbid(batch));
        self.tree.search.receive(learned.iter().flat_map(|batch| batch.iter().cloned()));
    }
}
