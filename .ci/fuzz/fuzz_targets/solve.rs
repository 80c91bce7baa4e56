//! The whole solver, on whatever can be read.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lenlex_fuzz::solve(input));

libfuzzer_sys::fuzz_mutator!(|input: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let changed = match str::from_utf8(&input[..size]) {
        Ok(text) if random.u32(..8) > 0 => lenlex_fuzz::mutation::mutate(text, &mut random),
        _ => String::new(),
    };
    if changed.is_empty() || changed.len() > max_size {
        return libfuzzer_sys::fuzzer_mutate(input, size, max_size);
    }
    input[..changed.len()].copy_from_slice(changed.as_bytes());
    changed.len()
});
