% Tasks share a resource, with time to spare.
include "cumulative.mzn";

int: n;
array [1..n] of int: duration = [1 + i * 7 mod 5 | i in 1..n];
array [1..n] of var 0..4 * n: start;
constraint cumulative(start, duration, [1 + i mod 3 | i in 1..n], 5);
solve :: int_search(start, input_order, indomain_min) satisfy;
