//! The command line: flags, output, signals, exit codes, and registration with MiniZinc.
//!
//! It is a client of the library, and is compiled only into the executable.

mod arguments;
mod conflict;
mod delays;
mod faults;
mod generate;
mod memory;
mod merge;
mod misuse;
mod outbox;
mod printer;
mod profiler;
mod register;
mod report;
mod room;
mod shard_file;
mod signals;
mod tally;
mod watchdog;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::CommandFactory;
use clap::error::ErrorKind;
use lenlex::internals::{self, Context, Detail, Question};
use log::{Level, LevelFilter};

use self::arguments::Arguments;
use self::printer::Printer;
use self::profiler::Profiler;
use self::report::SharedReport;
use self::tally::Tally;
use self::watchdog::Limits;

pub fn run() -> ExitCode {
    let start = Instant::now();
    faults::catch();
    let arguments = Arguments::read();
    start_logging(arguments.verbose);
    if !arguments.files.is_empty() {
        solve(&arguments, start);
    } else if !arguments.merge.is_empty() {
        return merge::merge(&arguments.merge);
    }
    let printed = match arguments.generate {
        Some(document) => generate::print(document),
        None => match register::register(arguments.register.flatten().as_deref()) {
            Ok(path) => writeln!(io::stdout(), "Registered Lenlex in {}", path.display()),
            Err(error) => return fail(error),
        },
    };
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            fail(format_args!("cannot write the output: {error}"))
        }
        _ => ExitCode::SUCCESS,
    }
}

fn fail(cause: impl Display) -> ExitCode {
    log::error!("{cause}");
    ExitCode::FAILURE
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

fn solve(arguments: &Arguments, start: Instant) -> ! {
    let advice = misuse::minizinc_advice(&arguments.files);
    let [path] = &arguments.files[..] else {
        let message =
            advice.unwrap_or_else(|| "give one FlatZinc file, or use `--merge` on the outputs of shards".into());
        Arguments::command().error(ErrorKind::TooManyValues, message).exit()
    };
    let tuning =
        arguments.tuning().unwrap_or_else(|cause| Arguments::command().error(ErrorKind::InvalidValue, cause).exit());
    let context = Context { tuning: tuning.into(), ..Context::default() };
    let report: &SharedReport = Box::leak(Box::new(SharedReport::new(start, arguments.statistics)));
    let time = arguments.time_limit.filter(|&limit| limit > 0).map(Duration::from_millis);
    let options = arguments.solver_options();
    let limits = Limits {
        deadline: time.and_then(|time| start.checked_add(time)),
        memory_mib: arguments.memory_limit_mib(),
        threads: options.threads,
    };
    memory::limit_arenas();
    watchdog::watch(report, limits, &context.stop).unwrap_or_else(|error| report.lock().abort(error));

    let question = arguments.question();
    let names_constraints = question == Question::Conflict || arguments.proof_prefix().is_some();
    let detail = if names_constraints { Detail::Sources } else { Detail::Model };
    let (instance, model_digest) = internals::read(path, detail, &context.stop).unwrap_or_else(|error| match &advice {
        Some(advice) if path.exists() => report.lock().abort(advice),
        _ => report.lock().abort(error),
    });
    let model = &instance.model;
    if arguments.shard.is_some() && !(instance.further_goals.is_empty() && model.plan.hooks.is_empty()) {
        report.lock().abort("a model with `goal_hierarchy` or `on_restart` cannot be split into shards");
    }
    if arguments.count || arguments.classify {
        if !instance.goals().is_empty() {
            report.lock().abort("`--count` and `--classify` need a model without an objective; see `--all-optimal`");
        }
        report.lock().tally = Some(Tally::new(arguments.classify));
    }
    let connect = |address| Profiler::connect(address, path).inspect_err(|cause| log::warn!("{cause}")).ok();
    report.lock().profiler = arguments.cp_profiler.and_then(connect).map(Into::into);
    // A small MiniZinc model can be valid FlatZinc, which then shows nothing.
    advice.filter(|_| model.outputs.is_empty()).inspect(|advice| log::warn!("{advice}"));
    log::info!(
        "read {} constraints in {:.3} s",
        model.constraints.len() + instance.floats.constraints.len(),
        start.elapsed().as_secs_f64()
    );
    let printer = Printer::new(report, arguments, &instance, model_digest);
    match arguments.proof_prefix() {
        Some(prefix) => internals::certify(&instance, prefix, options, &context, &printer),
        None => internals::answer(&instance, question, options, &context, &printer),
    }
    report.lock().abort("internal fault: the search ended without a verdict; please report this model")
}
