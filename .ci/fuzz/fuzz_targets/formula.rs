//! The text of a set formula, and the propagators made from it.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let start = b"var set of 1..3: s; var set of 2..4: t; var bool: r; constraint lenlex_set_formula_reif(\"";
    lenlex_fuzz::solve(&[start, input, b"\", 1..4, [s, t, {2}], r); solve satisfy;"].concat());
});
