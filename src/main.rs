//! Lenlex, a FlatZinc solver with length-lex set domains and clause learning.
//!
//! `docs/architecture.md` describes the layers and the way a model travels through them.

mod engine;
mod flatzinc;
mod model;
mod propagators;
mod sets;

fn main() {}
