//! The flags of the executable.
//!
//! Clap parses them into [`Arguments`], whose comments are the text of `--help` and of the man page. Its methods turn
//! the flags into the solver's options and tuning values.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, Parser, ValueHint};
use lenlex::internals::{
    Dominance, Enumeration, Learning, Options, Question, SearchOptions, SetDomain, Shard, Symmetry, Tuning,
    thread_count,
};

use super::generate::Document;
use super::profiler::Address;

const EXAMPLES: &str = "\
Where values are listed, the first is the default.

Examples:
  fzn-lenlex -f -t 60000 model.fzn   Search freely for up to a minute
  fzn-lenlex -a -p 0 model.fzn       Print all solutions, using every core
  fzn-lenlex --register              Make `minizinc --solver lenlex` work";

const HELP_LAYOUT: &str =
    "{about}\n{usage-heading} {usage}   (text or JSON; `-` is standard input)\n\n{all-args}{after-help}";

/// A FlatZinc solver with length-lex set domains and clause learning
#[derive(Parser)]
#[command(name = "fzn-lenlex", version, after_help = EXAMPLES, help_template = HELP_LAYOUT, args_override_self = true)]
#[command(override_usage = "fzn-lenlex [OPTIONS] MODEL.fzn", disable_help_flag = true, disable_version_flag = true)]
#[command(mut_args = without_clap_notes)]
pub struct Arguments {
    /// Several are accepted only to say what to do with a model and its data.
    #[arg(value_name = "MODEL", required_unless_present_any = ["register", "merge", "generate"])]
    #[arg(hide = true, value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Print all solutions, or every improvement
    #[arg(short, long, help_heading = "Solutions")]
    pub all_solutions: bool,

    /// Stop after N solutions (0: never)
    #[arg(short, long, value_name = "N", help_heading = "Solutions")]
    pub num_solutions: Option<u64>,

    /// When optimising, print every improvement
    #[arg(short, long, help_heading = "Solutions")]
    pub intermediate: bool,

    /// Print all optimal solutions
    #[arg(long, group = "question", help_heading = "Solutions")]
    all_optimal: bool,
    /// Print up to N optimal solutions (0: all)
    #[arg(long, value_name = "N", conflicts_with_all = ["pareto", "conflict", "shard"], help_heading = "Solutions")]
    num_optimal: Option<u64>,
    /// Print the best trade-offs between the goals
    #[arg(long, group = "question", help_heading = "Solutions")]
    pareto: bool,
    /// If there is no solution, name constraints that conflict
    #[arg(long, group = "question", help_heading = "Solutions")]
    conflict: bool,
    /// Count all solutions without printing them
    #[arg(long, conflicts_with_all = ["question", "num_optimal", "shard"], help_heading = "Solutions")]
    pub count: bool,
    /// List one solution of each class, and count the labelled ones
    #[arg(long, conflicts_with_all = ["question", "num_optimal", "shard"], help_heading = "Solutions")]
    pub classify: bool,
    /// Write PREFIX.opb and PREFIX.pbp, for VeriPB to check
    #[arg(long, value_name = "PREFIX", value_hint = ValueHint::FilePath, help_heading = "Solutions")]
    #[arg(conflicts_with_all = ["question", "num_optimal", "count", "classify", "shard"])]
    proof: Option<OsString>,
    /// Stop after MS milliseconds (0: never)
    #[arg(short, long, value_name = "MS", help_heading = "Solutions")]
    pub time_limit: Option<u64>,

    /// Stop when MIB mebibytes are in use (0: never)
    #[arg(long, value_name = "MIB", help_heading = "Solutions")]
    memory_limit: Option<usize>,

    /// Choose how to search, whatever the model says
    #[arg(short, long, help_heading = "Search")]
    pub free_search: bool,

    /// Seed the random choices
    #[arg(short, long, value_name = "N", help_heading = "Search")]
    #[arg(default_value = "0", value_parser = seed, allow_negative_numbers = true)]
    pub random_seed: u64,

    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = "Search")]
    #[arg(value_parser = named(&Learning::NAMES), help = listing("Learn from failures", &Learning::NAMES))]
    pub learning: Learning,

    #[arg(long, value_name = "KIND", default_value = "auto", help_heading = "Search")]
    #[arg(value_parser = named(&SetDomain::NAMES), help = listing("One of", &SetDomain::NAMES))]
    pub set_domain: SetDomain,

    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = "Search")]
    #[arg(value_parser = named(&Symmetry::NAMES), help = listing("Break symmetry", &Symmetry::NAMES))]
    pub symmetry: Symmetry,

    /// Break dominance: auto, off, or up to N variables
    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = "Search")]
    pub dominance: Dominance,

    #[arg(long, value_name = "HOW", default_value = "search", help_heading = "Search")]
    #[arg(value_parser = named(&Enumeration::NAMES), help = listing("Enumerate by", &Enumeration::NAMES))]
    pub enumerate: Enumeration,

    /// Search with N threads (0: one for each core)
    #[arg(short, long, value_name = "N", default_value = "1", help_heading = "Cores and clusters")]
    pub parallel: u64,

    /// Solve only the K-th of N parts of the problem
    #[arg(
        long,
        value_name = "K/N",
        requires = "files",
        conflicts_with = "question",
        help_heading = "Cores and clusters"
    )]
    pub shard: Option<Shard>,

    /// Join the outputs of shards into one answer
    #[arg(long, value_name = "FILES", num_args = 1.., help_heading = "Cores and clusters")]
    #[arg(conflicts_with_all = ["files", "register"])]
    pub merge: Vec<PathBuf>,

    /// Print statistics
    #[arg(short, long, help_heading = "Reports")]
    pub statistics: bool,

    /// Show progress and what presolve finds
    #[arg(short, long, help_heading = "Reports")]
    pub verbose: bool,

    /// Send the search tree to the profiler of the MiniZinc IDE
    #[arg(long, value_name = "ID,PORT", help_heading = "Reports")]
    pub cp_profiler: Option<Address>,
    /// Tell MiniZinc about this executable
    #[arg(long, value_name = "DIR", conflicts_with = "files", value_hint = ValueHint::DirPath, help_heading = "Set-up")]
    pub register: Option<Option<PathBuf>>,

    /// Print a page or completions: man, bash, zsh, fish, powershell
    #[arg(long, value_name = "WHAT", exclusive = true, help_heading = "Set-up")]
    pub generate: Option<Document>,

    /// Set a tuning value, for experiments. The names may change in any release.
    #[arg(long, value_name = "SECTION.NAME=VALUE", value_parser = setting, hide = true)]
    tune: Vec<(String, u64)>,

    /// Print this help
    #[arg(short, long, action = ArgAction::HelpShort, help_heading = "Set-up")]
    help: (),

    /// Print the version
    #[arg(short = 'V', long, action = ArgAction::Version, help_heading = "Set-up")]
    version: (),
}

/// MiniZinc passes a negative seed as its unsigned twin, so both spellings mean the same.
fn seed(text: &str) -> Result<u64, std::num::ParseIntError> {
    text.parse().or_else(|error| text.parse().map(i64::cast_unsigned).map_err(|_| error))
}

fn setting(text: &str) -> Result<(String, u64), &'static str> {
    let parsed = text.split_once('=').and_then(|(name, value)| Some((name.into(), value.parse().ok()?)));
    parsed.ok_or("use a name and a whole number, as in search.restart_scale=50")
}

fn named<T: Copy + Send + Sync>(table: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    let lookup = |name: String| table.iter().find(|entry| entry.0 == name).map(|entry| entry.1).ok_or("unknown name");
    PossibleValuesParser::new(table.iter().map(|entry| entry.0)).try_map(lookup)
}

fn listing<T>(topic: &str, table: &[(&str, T)]) -> String {
    format!("{topic}: {}", table.iter().map(|entry| entry.0).collect::<Vec<_>>().join(", "))
}

/// The help lists values in its own way, which takes half the width of clap's.
fn without_clap_notes(flag: Arg) -> Arg {
    let takes_values = flag.get_action().takes_values();
    flag.hide_default_value(takes_values).hide_possible_values(takes_values)
}

impl Arguments {
    /// Those of the process. MiniZinc spells two flags in a way that clap would read as several short ones.
    pub fn read() -> Self {
        Self::parse_from(std::env::args_os().map(|word| match word.to_str() {
            Some("-a-o") => "--all-optimal".into(),
            Some("-n-o") => "--num-optimal".into(),
            _ => word,
        }))
    }

    pub fn question(&self) -> Question {
        let limit = |count: Option<u64>| count.filter(|&count| count > 0);
        match self.num_optimal {
            _ if self.pareto => Question::Pareto(limit(self.num_solutions)),
            _ if self.conflict => Question::Conflict,
            None if self.all_optimal => Question::Optima(None),
            None if self.shard.is_some() => Question::Solve,
            None => Question::Core,
            count => Question::Optima(limit(count)),
        }
    }

    /// The IDE passes an empty text for a field that is left blank.
    pub fn proof_prefix(&self) -> Option<&Path> {
        self.proof.as_ref().filter(|prefix| !prefix.is_empty()).map(Path::new)
    }

    /// After how many solutions to stop, if ever. Without an objective, every solution is optimal.
    pub fn solution_limit(&self, is_optimising: bool) -> Option<u64> {
        let optima = self.num_optimal.or(self.all_optimal.then_some(0)).filter(|_| !is_optimising);
        match self.num_solutions.or(optima) {
            _ if is_optimising && self.pareto => None,
            Some(limit) => (limit > 0).then_some(limit),
            None => (!(self.all_solutions || self.count || self.classify || is_optimising)).then_some(1),
        }
    }

    /// Whether to print each solution as it is found, rather than the best at the end.
    pub fn streams(&self, is_optimising: bool) -> bool {
        !is_optimising || (!self.pareto && (self.all_solutions || self.intermediate || self.num_solutions.is_some()))
    }

    pub fn memory_limit_mib(&self) -> Option<usize> {
        self.memory_limit.filter(|&limit| limit > 0)
    }

    fn threads(&self) -> usize {
        let wanted = usize::try_from(self.parallel).unwrap_or(usize::MAX);
        let count = if self.cp_profiler.is_some() { 1 } else { thread_count(wanted) };
        if count < wanted && self.cp_profiler.is_none() {
            log::warn!("-p {wanted} is lowered to {count}, the most threads that Lenlex starts on this machine");
        }
        count
    }

    /// The shipped values, with those that `--tune` sets.
    pub fn tuning(&self) -> Result<Tuning, String> {
        let mut tuning = Tuning::default();
        self.tune.iter().try_for_each(|(name, value)| tuning.set(name, *value))?;
        Ok(tuning)
    }

    pub fn solver_options(&self) -> Options {
        let enumerates = self.solution_limit(false) != Some(1);
        let search = SearchOptions {
            learning: self.learning,
            is_free: self.free_search,
            enumerates,
            seed: self.random_seed,
            has_follower: false,
        };
        Options {
            set_domain: self.set_domain,
            symmetry: if self.classify { Symmetry::Unique } else { self.symmetry },
            classifies: self.classify,
            dominance: self.dominance,
            enumeration: self.enumerate,
            search,
            threads: self.threads(),
            shard: self.shard,
        }
    }
}
