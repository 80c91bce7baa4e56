//! The text form, in any encoding.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lenlex_fuzz::read(input));
