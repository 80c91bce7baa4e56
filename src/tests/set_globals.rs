//! MiniZinc's set globals.
