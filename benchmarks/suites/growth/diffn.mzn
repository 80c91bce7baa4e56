% Small rectangles in a long strip.
include "diffn.mzn";

int: n;
array [1..n] of var 0..3 * n: x;
array [1..n] of var 0..7: y;
constraint diffn(x, y, [1 + i mod 3 | i in 1..n], [1 + i mod 2 | i in 1..n]);
solve :: int_search([[x[i], y[i]][k] | i in 1..n, k in 1..2], input_order, indomain_min) satisfy;
