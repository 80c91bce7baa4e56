% A permutation.
include "all_different.mzn";

int: n;
array [1..n] of var 1..n: x;
constraint all_different(x);
solve :: int_search(x, input_order, indomain_min) satisfy;
