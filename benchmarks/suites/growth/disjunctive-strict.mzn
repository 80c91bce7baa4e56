% Tasks on one machine, with time to spare.
include "disjunctive_strict.mzn";

int: n;
array [1..n] of int: duration = [1 + i * 7 mod 5 | i in 1..n];
array [1..n] of var 0..4 * n: start;
constraint disjunctive_strict(start, duration);
solve :: int_search(start, input_order, indomain_min) satisfy;
