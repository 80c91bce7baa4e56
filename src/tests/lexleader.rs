//! Lexleader constraints against brute-force orbits.
