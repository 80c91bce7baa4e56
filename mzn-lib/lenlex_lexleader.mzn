% Lexicographic orders, and constraints that keep one member of each class of symmetric solutions.
