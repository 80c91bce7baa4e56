//! Standard output: solutions, the final status and statistics.
//!
//! The solver's threads and the watchdog share one report under a lock, so any can end the run, and only
//! between whole solutions.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use lenlex::internals::{
    Counters, Extreme, Instance, Overview, Scale, Statistics, Status, TREE_SEARCH, ThreadCounters,
};

use super::delays::Delays;
use super::memory::{self, MIB};
use super::outbox::{self, Outbox};
use super::profiler::Profiler;
use super::shard_file::{Check, Header};
use super::tally::Tally;

const PROGRESS_PERIOD: Duration = Duration::from_secs(1);
/// Solutions that come closer together are written in batches, as a write takes longer than many of them.
const WRITE_PERIOD: Duration = Duration::from_micros(200);

pub struct SharedReport {
    report: Mutex<Report>,
    /// Set before the watchdog queues for the lock, which a solver that prints fast would keep taking.
    is_closing: AtomicBool,
}

pub struct Report {
    start: Instant,
    shows_statistics: bool,
    /// Output that is not yet written: a batch of solutions that is `due` at some time, or else the best one.
    held: Outbox,
    due: Option<Instant>,
    last_write: Option<Instant>,
    /// For a shard, the checks of all that is written, and of that together with what is held.
    written_check: Option<Check>,
    check: Option<Check>,
    /// Integer, Boolean, set and float variables.
    sizes: [usize; 4],
    init_time: Option<Duration>,
    next_progress: Duration,
    /// `None` for a satisfaction problem.
    direction: Option<Extreme>,
    is_complete: bool,
    objective: Option<i64>,
    /// If the objective is a float: how it is scaled to that integer, and its own value.
    scale: Option<Scale>,
    pub float_objective: Option<f64>,
    /// Why the search is complete. It is held back, as a shorter one may follow.
    pub explanation: Option<String>,
    pub profiler: Option<Arc<Profiler>>,
    pub tally: Option<Tally>,
    overview: Overview,
    delays: Delays,
    pub solutions: u64,
    /// How the last solution was found.
    pub method: String,
    counters: ThreadCounters,
}

impl SharedReport {
    pub fn new(start: Instant, shows_statistics: bool) -> Self {
        let (sizes, init_time, objective, overview, delays, solutions, counters) = Default::default();
        let report = Report {
            start,
            shows_statistics,
            held: Outbox,
            due: None,
            last_write: None,
            written_check: None,
            check: None,
            sizes,
            init_time,
            next_progress: PROGRESS_PERIOD,
            direction: None,
            is_complete: false,
            objective,
            scale: None,
            float_objective: None,
            explanation: None,
            profiler: None,
            tally: None,
            overview,
            delays,
            solutions,
            method: TREE_SEARCH.into(),
            counters,
        };
        Self { report: Mutex::new(report), is_closing: AtomicBool::new(false) }
    }

    pub fn lock(&self) -> MutexGuard<'_, Report> {
        let mut report = self.report.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_closing.load(Ordering::Relaxed) {
            report.finish(false);
        }
        report
    }

    /// Ends the run early, from whichever thread gets the lock next.
    pub fn close(&self) {
        self.is_closing.store(true, Ordering::Relaxed);
        drop(self.lock());
    }
}

impl Report {
    pub fn has_begun(&self) -> bool {
        self.init_time.is_some()
    }

    pub fn aim(&mut self, direction: Extreme, scale: Option<Scale>) {
        (self.direction, self.scale) = (Some(direction), scale);
    }

    pub fn begin_search(&mut self, Instance { model, floats, .. }: &Instance, overview: Overview) {
        let elapsed = self.start.elapsed();
        log::info!(
            "search starts after {:.3} s, with {} propagators",
            elapsed.as_secs_f64(),
            overview.propagator_count
        );
        self.sizes = [model.ints.len(), model.bool_count as usize, model.sets.len(), floats.domains.len()];
        self.overview = overview;
        self.init_time.get_or_insert(elapsed);
    }

    /// Those of all threads together.
    fn counters(&self) -> Counters {
        self.counters.total(self.direction, self.objective, self.is_complete)
    }

    /// How far the best solution is from the bound, as a part of the larger of the two in size.
    fn gap(&self) -> Option<f64> {
        let (best, bound) = self.objective.zip(self.counters().objective_bound)?;
        let Some(scale) = self.scale else {
            return Some(best.abs_diff(bound) as f64 / best.unsigned_abs().max(bound.unsigned_abs()).max(1) as f64);
        };
        let [best, bound] = [best, bound].map(|value| scale.value(value));
        Some((best - bound).abs() / best.abs().max(bound.abs()).max(1.0))
    }

    pub fn note_progress(&mut self, thread: usize, counters: Counters) {
        self.counters.set(thread, counters);
        if self.due.is_some_and(|due| Instant::now() >= due) {
            self.flush();
        }
        if log::log_enabled!(log::Level::Info) && self.start.elapsed() >= self.next_progress {
            self.log_progress();
            self.gap().inspect(|gap| log::info!("{:>20.2}% gap", 100.0 * gap));
        }
    }

    /// Lines come ever less often, so that a long run stays readable.
    fn log_progress(&mut self) {
        let elapsed = self.start.elapsed();
        self.next_progress = elapsed + (elapsed / 10).max(PROGRESS_PERIOD);
        let number = |value: i64| self.scale.map_or(value.to_string(), |scale| format!("{:.6}", scale.value(value)));
        let show = |value: Option<i64>| value.map_or("-".into(), number);
        let Counters { failures, objective_bound, .. } = self.counters();
        let state = if self.direction.is_some() {
            format!("best {:>10}  bound {:>10}", show(self.objective), show(objective_bound))
        } else {
            format!("{:>10} solutions", self.solutions)
        };
        log::info!("{:8.2} s {failures:>10} conflicts  {state}", elapsed.as_secs_f64());
    }

    /// Only for comments, before any solution.
    pub fn print(&mut self, lines: impl std::fmt::Display) {
        self.held.add(&[lines.to_string().as_bytes()]);
        self.flush();
    }

    /// Each solution and status from now on gets a check.
    pub fn begin_shard(&mut self, header: Header) {
        self.check = Some(Check::start(header));
        self.print(header);
    }

    /// Of a satisfaction problem.
    pub fn add_solution(&mut self, text: &[u8]) {
        let line = self.count_solution(text, self.check);
        self.held.add(&[line.as_bytes(), text]);
        if self.solutions == 1 {
            log::info!("a solution was found by {}", self.method);
        }
        if self.due.is_none() {
            self.due = self.last_write.map(|last| last + WRITE_PERIOD).filter(|&due| Instant::now() < due);
            if self.due.is_none() {
                self.flush();
            }
        }
    }

    /// It takes the place of a solution that is held.
    pub fn add_improvement(&mut self, text: &[u8], objective: Option<i64>, streams: bool) {
        let line = self.count_solution(text, self.written_check);
        self.held.replace(&[line.as_bytes(), text]);
        self.objective = objective.or(self.objective);
        log::info!("a solution was found by {}", self.method);
        if streams {
            self.flush();
        }
        self.log_progress();
    }

    /// Returns the line that a shard puts before it. `earlier` is the check of what precedes it.
    fn count_solution(&mut self, text: &[u8], earlier: Option<Check>) -> String {
        self.check = earlier.map(|check| check.after_solution(text));
        self.solutions += 1;
        if self.shows_statistics {
            self.delays.record(self.start.elapsed() - self.init_time.unwrap_or_default(), self.counters());
        }
        self.check.map(Check::line).unwrap_or_default()
    }

    /// Prints what is still owed, and ends the process without the delay of freeing its memory.
    pub fn finish(&mut self, is_complete: bool) -> ! {
        let is_complete = is_complete || self.explanation.is_some();
        self.is_complete = is_complete;
        self.tally.iter().for_each(|tally| self.held.add(&[tally.line(self.solutions, is_complete).as_bytes()]));
        self.explanation.iter().for_each(|text| self.held.add(&[text.as_bytes()]));
        self.profiler.iter().for_each(|profiler| profiler.close());
        if let Some(status) = Status::of(is_complete, self.solutions) {
            self.add_status(status);
        }
        if self.shows_statistics {
            self.held.add(&[self.statistics().to_string().as_bytes()]);
        }
        self.held.finish()
    }

    pub fn finish_unbounded(&mut self) -> ! {
        self.profiler.iter().for_each(|profiler| profiler.close());
        self.held.replace(&[]);
        self.check = self.written_check;
        self.add_status(Status::Unbounded);
        self.held.finish()
    }

    fn add_status(&mut self, status: Status) {
        let text = status.line().as_bytes();
        let line = self.check.map(|check| check.after_status(text).line()).unwrap_or_default();
        self.held.add(&[line.as_bytes(), text, b"\n"]);
    }

    /// Ends the run with an error, though not before the best solution is out.
    pub fn abort(&mut self, message: impl std::fmt::Display) -> ! {
        outbox::abort(message)
    }

    pub fn flush(&mut self) {
        self.held.flush();
        (self.due, self.last_write, self.written_check) = (None, Some(Instant::now()), self.check);
    }

    fn statistics(&self) -> Statistics {
        let (elapsed, counters) = (self.start.elapsed(), self.counters());
        let init_time = self.init_time.unwrap_or(elapsed);
        let ([ints, bools, sets, floats], propagators) = (self.sizes, self.overview.propagator_count);
        let mut block = Statistics::default();
        block.float("initTime", init_time.as_secs_f64()).float("solveTime", (elapsed - init_time).as_secs_f64());
        block.int("solutions", self.solutions);
        match (self.float_objective, self.objective) {
            (Some(objective), _) => _ = block.exact_float("objective", objective),
            (None, Some(objective)) => _ = block.int("objective", objective),
            (None, None) => {}
        }
        match (self.scale, counters.objective_bound) {
            (Some(scale), Some(bound)) => {
                let proved = self.float_objective.filter(|_| self.is_complete);
                block.exact_float("objectiveBound", proved.unwrap_or(scale.value(bound)));
            }
            (None, Some(bound)) => _ = block.int("objectiveBound", bound),
            (_, None) => {}
        }
        if let Some(gap) = self.gap() {
            block.float("gap", gap);
        }
        block.int("variables", ints + bools + sets + floats).int("intVariables", ints).int("boolVariables", bools);
        block.int("setVariables", sets);
        if floats > 0 {
            block.int("floatVariables", floats);
        }
        block.int("propagators", propagators).int("propagations", counters.propagations);
        block.int("nodes", counters.nodes).int("failures", counters.failures).int("restarts", counters.restarts);
        block
            .int("nogoods", counters.nogoods)
            .int("backjumps", counters.backjumps)
            .int("peakDepth", counters.peak_depth);
        if let Some(peak) = memory::peak() {
            block.float("peakMem", peak as f64 / MIB as f64);
        }
        let mut delays = self.delays;
        delays.record(elapsed - init_time, counters);
        block.float("longestDelay", delays.longest.time.as_secs_f64());
        block.int("longestDelayFailures", delays.longest.failures);
        if counters.oracle_calls > 0 {
            block.int("oracleCalls", counters.oracle_calls).int("longestDelayOracleCalls", delays.longest.oracle_calls);
        }
        if let Some(structure) = &self.overview.structure {
            block.text("structure", structure);
        }
        if self.solutions > 0 {
            block.text("solutionMethod", &self.method);
        }
        if let Some(symmetry) = self.overview.symmetry {
            block.int("symmetryGenerators", symmetry.generators);
        }
        if let Some(dominance) = &self.overview.dominance {
            let dominance = *dominance.lock().unwrap_or_else(PoisonError::into_inner);
            block.int("dominanceNogoods", dominance.nogoods.iter().sum::<usize>());
            for (length, count) in (1..).zip(dominance.nogoods).filter(|entry| entry.1 > 0) {
                block.int(&format!("dominanceNogoodsOfLength{length}"), count);
            }
            block.float("dominanceTime", dominance.time.as_secs_f64());
        }
        block
    }
}
