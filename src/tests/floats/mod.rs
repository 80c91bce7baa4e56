//! Floats: scaled and continuous ones against brute force, problems with known answers, and the interval arithmetic.

mod enclosures;
mod functions_of_integers;
mod known_answers;
