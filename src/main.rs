//! Lenlex, a FlatZinc solver with length-lex set domains and clause learning.
//!
//! `docs/architecture.md` describes the layers and the way a model travels through them.

mod cli;
mod context;
mod engine;
mod flatzinc;
mod lower;
mod model;
mod presolve;
mod propagators;
mod search;
mod sets;
mod solver;
#[cfg(test)]
mod tests;

fn main() -> std::process::ExitCode {
    cli::run()
}
