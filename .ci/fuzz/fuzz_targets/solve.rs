//! The whole solver, on whatever can be read.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lenlex_fuzz::solve(input));
