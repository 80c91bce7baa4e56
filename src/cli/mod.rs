//! Flags, signals, exit codes, and registration with MiniZinc.

mod arguments;
mod delays;
mod register;
mod report;
mod watchdog;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use log::{Level, LevelFilter};

use self::arguments::Arguments;
use self::report::SharedReport;
use crate::flatzinc;
use crate::presolve::Symmetry;
use crate::solver::{Solver, Step};

pub fn run() -> ExitCode {
    let start = Instant::now();
    let arguments = Arguments::parse();
    start_logging(arguments.verbose);
    if let Some(path) = &arguments.model {
        solve(path, &arguments, start);
    }
    match register::register(arguments.register.flatten().as_deref()) {
        Ok(path) => {
            // A closed pipe is no reason to call the registration a failure.
            _ = writeln!(std::io::stdout(), "Registered Lenlex in {}", path.display());
            ExitCode::SUCCESS
        }
        Err(error) => {
            log::error!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn start_logging(is_verbose: bool) {
    env_logger::Builder::new()
        .filter_level(if is_verbose { LevelFilter::Info } else { LevelFilter::Warn })
        .parse_env("LENLEX_LOG")
        .format(|out, record| match record.level() {
            Level::Error => writeln!(out, "error: {}", record.args()),
            Level::Warn => writeln!(out, "warning: {}", record.args()),
            _ => writeln!(out, "% {}", record.args()),
        })
        .init();
}

fn solve(path: &Path, arguments: &Arguments, start: Instant) -> ! {
    let report: &SharedReport = Box::leak(Box::new(SharedReport::new(start, arguments.statistics)));
    let limit = arguments.time_limit.filter(|&limit| limit > 0).map(Duration::from_millis);
    watchdog::watch(report, limit.and_then(|limit| start.checked_add(limit)))
        .unwrap_or_else(|error| report.lock().abort(error));

    let model = flatzinc::read(path).unwrap_or_else(|error| report.lock().abort(error));
    log::info!("read {} constraints in {:.3} s", model.constraints.len(), start.elapsed().as_secs_f64());
    let mut solver = Solver::new(&model, arguments.solver_options());
    log::info!(
        "search starts after {:.3} s, with {} propagators",
        start.elapsed().as_secs_f64(),
        solver.propagator_count
    );
    report.lock().begin_search(&model, &solver);
    if let Some(symmetry) = solver.symmetry.filter(|_| arguments.symmetry == Symmetry::Unique) {
        report.lock().comment(symmetry);
    }

    let is_optimising = model.objective.is_some();
    let mut text = Vec::new();
    loop {
        let (objective, end) = match solver.step(|counters| report.lock().note_progress(counters)) {
            Ok(Step::Solution(values)) => {
                text.clear();
                flatzinc::write_solution(&mut text, &model.outputs, values);
                (model.objective.map(|objective| values.int(objective.value)), None)
            }
            Ok(Step::Exhausted) => (None, Some(true)),
            Ok(Step::OutOfRange) => {
                log::warn!(
                    "the range of an integer variable had to be cut, so the search is no proof; declare tighter bounds"
                );
                (None, Some(false))
            }
            Err(violation) => report
                .lock()
                .abort(format!("internal fault: a solution violates {violation}; please report this model")),
        };
        let mut report = report.lock();
        (report.counters, report.symmetry) = (solver.counters(), solver.symmetry);
        if let Some(is_complete) = end {
            report.finish(is_complete);
        }
        report.add_solution(&mut text, objective, arguments.streams(is_optimising));
        if is_optimising {
            report.log_progress();
        }
        if Some(report.solutions) == arguments.solution_limit(is_optimising) {
            report.finish(false);
        }
    }
}
