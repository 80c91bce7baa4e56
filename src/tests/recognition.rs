//! Recognising set systems never changes the solutions.
