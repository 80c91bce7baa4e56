//! Flags, signals, exit codes, and registration with MiniZinc.

mod arguments;
mod delays;
mod merge;
mod printer;
mod register;
mod report;
mod shard_file;
mod watchdog;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use log::{Level, LevelFilter};

use self::arguments::Arguments;
use self::printer::Printer;
use self::report::SharedReport;
use crate::{flatzinc, solver};

pub fn run() -> ExitCode {
    let start = Instant::now();
    let arguments = Arguments::parse();
    start_logging(arguments.verbose);
    if let Some(path) = &arguments.model {
        solve(path, &arguments, start);
    } else if !arguments.merge.is_empty() {
        return merge::merge(&arguments.merge);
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

    let (model, model_digest) = flatzinc::read(path).unwrap_or_else(|error| report.lock().abort(error));
    log::info!("read {} constraints in {:.3} s", model.constraints.len(), start.elapsed().as_secs_f64());
    solver::solve(&model, arguments.solver_options(), &Printer { report, arguments, model: &model, model_digest });
    report.lock().abort("internal fault: the search ended without a verdict; please report this model")
}
