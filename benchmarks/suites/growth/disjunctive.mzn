% Tasks on one machine, some of which take no time.
include "disjunctive.mzn";

int: n;
array [1..n] of int: duration = [i * 7 mod 5 | i in 1..n];
array [1..n] of var 0..4 * n: start;
constraint disjunctive(start, duration);
solve :: int_search(start, input_order, indomain_min) satisfy;
