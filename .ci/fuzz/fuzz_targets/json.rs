//! The JSON form. The input is what follows the opening brace.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lenlex_fuzz::read(&[b"{", input].concat()));
