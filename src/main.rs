//! `fzn-lenlex`, the command line of Lenlex. The solver itself is the library of this package.

mod cli;

fn main() -> std::process::ExitCode {
    cli::run()
}
