% An array that is no greater than its reversal or its rotation by one.
include "lenlex.mzn";

int: n;
array [1..n] of var 1..5: x;
array [1..2, 1..n] of int: moves = array2d(1..2, 1..n, [n + 1 - i | i in 1..n] ++ [i mod n + 1 | i in 1..n]);
constraint lexleader(x, moves);
solve :: int_search(x, input_order, indomain_min) satisfy;
