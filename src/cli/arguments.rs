//! The command line.

use std::path::PathBuf;

use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::model::SetDomain;
use crate::presolve::{Dominance, Symmetry};
use crate::search::{Learning, SearchOptions, Shard};
use crate::solver::{Enumeration, Options};

/// `-p` beyond this and beyond the number of cores would only cost memory.
const MAX_THREADS: usize = 256;

const EXAMPLES: &str = "\
Examples:
  fzn-lenlex -a model.fzn      Print all solutions
  fzn-lenlex --register        Make `minizinc --solver lenlex model.mzn` work";

/// A FlatZinc solver with length-lex set domains and clause learning.
#[derive(Parser)]
#[command(name = "fzn-lenlex", version, after_help = EXAMPLES, args_override_self = true)]
pub struct Arguments {
    /// A FlatZinc file, as text or JSON; `-` is standard input
    #[arg(required_unless_present_any = ["register", "merge"])]
    pub model: Option<PathBuf>,

    /// Print all solutions or, when optimising, every improvement
    #[arg(short, long, help_heading = "Solutions")]
    pub all_solutions: bool,

    /// Stop after N solutions (0: never)
    #[arg(short, long, value_name = "N", help_heading = "Solutions")]
    pub num_solutions: Option<u64>,

    /// When optimising, print every improvement
    #[arg(short, long, help_heading = "Solutions")]
    pub intermediate: bool,

    /// Stop after MS milliseconds, reading included (0: never)
    #[arg(short, long, value_name = "MS", help_heading = "Solutions")]
    pub time_limit: Option<u64>,

    /// Search by conflict activity, not only as the model says
    #[arg(short, long, help_heading = "Search")]
    pub free_search: bool,

    /// Seed the random value choices
    #[arg(short, long, value_name = "SEED", default_value = "0", value_parser = seed, allow_negative_numbers = true, help_heading = "Search")]
    pub random_seed: u64,

    /// Learn clauses from failures
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = named(&Learning::NAMES), help_heading = "Search")]
    pub learning: Learning,

    /// What to keep of a set variable's possible values
    #[arg(long, value_name = "KIND", default_value = "auto", value_parser = named(&SetDomain::NAMES), help_heading = "Search")]
    pub set_domain: SetDomain,

    /// Break the model's symmetry: where one solution or an optimum is wanted, never, or always and fully
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = named(&Symmetry::NAMES), help_heading = "Search")]
    pub symmetry: Symmetry,

    /// Rule out dominated assignments when optimising: auto, off, or all of up to N variables
    #[arg(long, value_name = "auto|off|N", default_value = "auto", help_heading = "Search")]
    pub dominance: Dominance,

    /// How to enumerate; `oracle` first solves each branch without the lexleader constraints
    #[arg(long, value_name = "HOW", default_value = "search", value_parser = named(&Enumeration::NAMES), help_heading = "Search")]
    pub enumerate: Enumeration,

    /// Search with N threads (0: one for each core)
    #[arg(short, long, value_name = "N", default_value = "1", help_heading = "Cores and clusters")]
    pub parallel: u64,

    /// Solve only the K-th of N parts of the problem
    #[arg(long, value_name = "K/N", requires = "model", help_heading = "Cores and clusters")]
    pub shard: Option<Shard>,

    /// Join the outputs of shards into one answer
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["model", "register"], help_heading = "Cores and clusters")]
    pub merge: Vec<PathBuf>,

    /// Print statistics
    #[arg(short, long, help_heading = "Reports")]
    pub statistics: bool,

    /// Say on standard error what the solver is doing
    #[arg(short, long, help_heading = "Reports")]
    pub verbose: bool,

    /// Tell MiniZinc about this executable, in DIR or in your solvers folder
    #[arg(long, value_name = "DIR", conflicts_with = "model", help_heading = "Set-up")]
    pub register: Option<Option<PathBuf>>,
}

/// MiniZinc passes a negative seed as its unsigned twin, so both spellings mean the same.
fn seed(text: &str) -> Result<u64, std::num::ParseIntError> {
    text.parse().or_else(|error| text.parse().map(i64::cast_unsigned).map_err(|_| error))
}

fn named<T: Copy + Send + Sync>(table: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    let lookup = |name: String| table.iter().find(|entry| entry.0 == name).map(|entry| entry.1).ok_or("unknown name");
    PossibleValuesParser::new(table.iter().map(|entry| entry.0)).try_map(lookup)
}

impl Arguments {
    /// After how many solutions to stop, if ever.
    pub fn solution_limit(&self, is_optimising: bool) -> Option<u64> {
        match self.num_solutions {
            Some(limit) => (limit > 0).then_some(limit),
            None => (!self.all_solutions && !is_optimising).then_some(1),
        }
    }

    /// Whether to print each solution as it is found, rather than the best at the end.
    pub fn streams(&self, is_optimising: bool) -> bool {
        !is_optimising || self.all_solutions || self.intermediate || self.num_solutions.is_some()
    }

    fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        match self.parallel {
            0 => cores(),
            1 => 1,
            count => count.min(cores().max(MAX_THREADS) as u64) as usize,
        }
    }

    pub fn solver_options(&self) -> Options {
        let enumerates = self.solution_limit(false) != Some(1);
        let search =
            SearchOptions { learning: self.learning, is_free: self.free_search, enumerates, seed: self.random_seed };
        Options {
            set_domain: self.set_domain,
            symmetry: self.symmetry,
            dominance: self.dominance,
            enumeration: self.enumerate,
            search,
            threads: self.threads(),
            shard: self.shard,
        }
    }
}
