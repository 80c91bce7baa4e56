//! Lexicographic orders, and checkers that keep one member of each class of symmetric assignments.
