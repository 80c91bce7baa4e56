//! Several workers on one problem, each with a thread and an engine of its own.
//!
//! Either they *race*, each on the whole problem in its own way, or they *split* the tree, and one
//! that has no job gets a part of another's. `docs/parallel.md` says when they do which.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI64};
use std::sync::{Arc, Mutex, OnceLock};
use std::{io, thread};

use super::pool::{Pool, lock};
use super::problem::Problem;
use super::worker::{NODES_BETWEEN_PAUSES, Worker};
use super::{Audience, Ending};
use crate::presolve::Nogood;
use crate::search::{Counters, Incumbent, Role, SharedNogood, Stop};

/// As much as a main thread has.
const STACK_SIZE: usize = 8 << 20;
/// A race for one solution that takes the first worker this many failures is probably a refutation.
const FAILURES_BEFORE_SPLITTING: u64 = if cfg!(test) { 5 } else { 20_000 };
/// A worker that has ceded this many jobs goes as many nodes between two, so that tiny ones do not take all its time.
const MAX_PATIENCE: u64 = 256;
/// A worker that takes no mail for this many batches loses the later ones.
const MAX_BATCHES: usize = 4096;

#[derive(Default)]
struct Inbox {
    learned: Vec<Arc<[SharedNogood]>>,
    dominated: Vec<Arc<[Nogood]>>,
}

struct Team<'a, A> {
    size: usize,
    audience: &'a A,
    pool: Pool,
    is_race_over: AtomicBool,
    /// Whether any worker has run out of 64-bit range. It says so before it passes on what it concluded.
    is_cut: AtomicBool,
    /// The audience has heard of this solution. Its cost can be read without the lock.
    incumbent: Mutex<Option<Arc<Incumbent>>>,
    best_cost: AtomicI64,
    inboxes: Vec<Mutex<Inbox>>,
    /// The digest of the first worker's engine, or `None` if it has none. The others wait for it.
    digest: OnceLock<Option<u64>>,
}

/// Counts the work of an `earlier` search as the first worker's.
pub fn run(problem: &Problem, earlier: Counters, audience: &impl Audience) {
    let wanted = problem.options.threads;
    let start = |index, team_size| Worker::start(problem, Role { index, team_size }, audience);
    let mut measured = None;
    let room = audience.room_for_helpers(STACK_SIZE, || measured = Some(start(0, wanted)));
    if matches!(measured, Some(None)) {
        return;
    }
    // Roles depend on the size of the team, so helpers wait until that is known.
    let team: &OnceLock<Team<_>> = &OnceLock::new();
    thread::scope(|scope| {
        let size = hire(wanted, room, |index| {
            let help = move || team.wait().work(index, Counters::default(), |size| start(index, size));
            thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, help).map(drop)
        });
        // A smaller team needs other roles, but where there is room for no helper, building again could break the limit.
        let first = measured.flatten().filter(|_| size == wanted || size == 1);
        team.get_or_init(|| Team::new(size, audience)).work(0, earlier, |size| first.or_else(|| start(0, size)));
    });
}

/// Starts helpers while there is `room` and the system allows it. Returns the size of the team.
fn hire(wanted: usize, room: usize, spawn: impl Fn(usize) -> io::Result<()>) -> usize {
    for size in 1..wanted {
        let cause = if size > room {
            "memory has room for no more".into()
        } else if let Err(error) = spawn(size) {
            format!("the system refuses another: {error}")
        } else {
            continue;
        };
        log::warn!("searching with {size} of {wanted} threads, as {cause}");
        return size;
    }
    wanted
}

/// A worker leaves only when the run is over, or by a panic. Nobody may then wait for it.
struct CloseOnExit<'a, 'b, A>(&'a Team<'b, A>);

impl<A> Drop for CloseOnExit<'_, '_, A> {
    fn drop(&mut self) {
        self.0.pool.close();
        _ = self.0.digest.set(None);
    }
}

impl<'a, A: Audience> Team<'a, A> {
    fn new(size: usize, audience: &'a A) -> Self {
        Self {
            size,
            audience,
            pool: Pool::new(),
            is_race_over: AtomicBool::new(false),
            is_cut: AtomicBool::new(false),
            incumbent: Mutex::new(None),
            best_cost: AtomicI64::new(i64::MAX),
            inboxes: (0..size).map(|_| Mutex::default()).collect(),
            digest: OnceLock::new(),
        }
    }

    /// `start` makes the worker for a team of a given size.
    fn work<'b>(&self, index: usize, earlier: Counters, start: impl FnOnce(usize) -> Option<Worker<'b>>) {
        let _guard = CloseOnExit(self);
        let worker = start(self.size);
        let digest = worker.as_ref().map(|worker| worker.digest);
        if index == 0 {
            _ = self.digest.set(digest);
        }
        if *self.digest.wait() != digest {
            _ = self.end(Ending::Failed("internal fault: the threads disagree; please report this model".into()));
        } else if let Some(mut worker) = worker {
            worker.search.continue_counting(earlier);
            if self.size == 1 {
                worker.search.drop_role();
            }
            let is_racing = worker.search.prefers_racing();
            _ = Member { team: self, index, worker, is_racing, ceded: 0, next_offer: 0, pauses: 0 }.run();
        }
    }

    fn end(&self, ending: Ending) -> ControlFlow<()> {
        if self.pool.close() {
            self.audience.end(ending);
        }
        Break(())
    }

    fn tell_others(&self, sender: usize, deliver: impl Fn(&mut Inbox)) {
        (0..self.size).filter(|&index| index != sender).for_each(|index| deliver(&mut lock(&self.inboxes[index])));
    }
}

struct Member<'a, 'b, A> {
    team: &'a Team<'a, A>,
    index: usize,
    worker: Worker<'b>,
    is_racing: bool,
    /// How many jobs it has given away, and the number of nodes from which it may do so again.
    ceded: u64,
    next_offer: u64,
    pauses: usize,
}

impl<A: Audience> Member<'_, '_, A> {
    fn run(&mut self) -> ControlFlow<()> {
        if !self.is_racing && self.index > 0 {
            self.take_job()?;
        }
        while !self.team.pool.is_closed() {
            match self.worker.advance(u64::MAX) {
                Stop::Solution => self.deliver()?,
                Stop::Paused => self.pause()?,
                Stop::Exhausted => self.finish_job()?,
            }
        }
        Break(())
    }

    fn take_job(&mut self) -> ControlFlow<()> {
        let Some(job) = self.team.pool.take() else { return Break(()) };
        self.worker.search.take_job(job);
        self.worker.next_pause = 0;
        Continue(())
    }

    fn finish_job(&mut self) -> ControlFlow<()> {
        let team = self.team;
        self.admit_cut();
        team.audience.progress(self.index, self.worker.counters());
        if self.is_racing || self.worker.search.has_refuted_all() || team.pool.finish_job() {
            return team.end(Ending::of_search(team.is_cut.load(SeqCst)));
        }
        self.take_job()
    }

    fn admit_cut(&self) {
        if self.worker.search.domains().is_cut() {
            self.team.is_cut.store(true, SeqCst);
        }
    }

    fn deliver(&mut self) -> ControlFlow<()> {
        let (team, counters, found) = (self.team, self.worker.counters(), self.worker.incumbent());
        let values = match self.worker.solution() {
            Ok(values) => values,
            Err(ending) => return team.end(ending),
        };
        let Some(found) = found else { return team.audience.solution(self.index, counters, values) };
        let mut incumbent = lock(&team.incumbent);
        if incumbent.as_ref().is_none_or(|best| found.cost < best.cost) {
            // Others may prove it optimal as soon as they know of it, so the audience hears first.
            team.audience.solution(self.index, counters, values)?;
            team.best_cost.store(found.cost, SeqCst);
            *incumbent = Some(Arc::new(found));
        }
        Continue(())
    }

    fn pause(&mut self) -> ControlFlow<()> {
        let (team, counters) = (self.team, self.worker.counters());
        self.pauses += 1;
        // The audience has one lock for all.
        if self.pauses.is_multiple_of(team.size) {
            team.audience.progress(self.index, counters);
        }
        self.send();
        self.receive();
        if self.is_racing && self.worker.search.takes_jobs() {
            self.leave_race_if_over(counters.failures)?;
        }
        let is_wanted = !self.is_racing && team.pool.unfinished() < team.size;
        if is_wanted
            && counters.nodes >= self.next_offer
            && let Some(job) = self.worker.search.cede()
        {
            team.pool.add(job);
            self.ceded += 1;
            self.next_offer = counters.nodes + self.ceded.min(MAX_PATIENCE);
        }
        while self.worker.search.wants_new_job()
            && let Some(job) = self.worker.search.cede()
        {
            team.pool.add(job);
        }
        // A run starts with short steps, so that all have work at once.
        self.worker.next_pause = counters.nodes + (1 + counters.nodes / 16).min(NODES_BETWEEN_PAUSES);
        Continue(())
    }

    /// The first worker keeps the whole problem as its job, and the others get parts of that.
    fn leave_race_if_over(&mut self, failures: u64) -> ControlFlow<()> {
        if self.index == 0 && failures >= FAILURES_BEFORE_SPLITTING {
            log::info!("the threads now split the tree");
            self.team.is_race_over.store(true, SeqCst);
        }
        if self.team.is_race_over.load(SeqCst) {
            self.is_racing = false;
            self.worker.search.drop_role();
            if self.index > 0 {
                self.take_job()?;
            }
        }
        Continue(())
    }

    fn send(&mut self) {
        let (dominated, learned) = (self.worker.break_dominance(), self.worker.search.take_outgoing());
        self.admit_cut();
        if !dominated.is_empty() {
            let batch: Arc<[Nogood]> = dominated.into();
            self.team.tell_others(self.index, |inbox| inbox.dominated.push(batch.clone()));
        }
        if !learned.is_empty() {
            let batch: Arc<[SharedNogood]> = learned.into();
            self.team.tell_others(self.index, |inbox| {
                inbox.learned.extend((inbox.learned.len() < MAX_BATCHES).then(|| batch.clone()));
            });
        }
    }

    fn receive(&mut self) {
        let Inbox { learned, dominated } = std::mem::take(&mut *lock(&self.team.inboxes[self.index]));
        if self.team.best_cost.load(SeqCst) < self.worker.search.best_cost().unwrap_or(i64::MAX) {
            let incumbent = lock(&self.team.incumbent).clone();
            incumbent.inspect(|incumbent| self.worker.search.adopt_incumbent(incumbent));
        }
        dominated.iter().for_each(|batch| self.worker.forbid(batch));
        self.worker.search.receive(learned.iter().flat_map(|batch| batch.iter().cloned()));
    }
}
