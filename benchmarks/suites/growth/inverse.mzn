% A permutation and its inverse.
include "inverse.mzn";

int: n;
array [1..n] of var 1..n: x;
array [1..n] of var 1..n: y;
constraint inverse(x, y);
solve :: int_search(x, input_order, indomain_min) satisfy;
