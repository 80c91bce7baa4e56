% A chain of tables of 200 rows.
include "table.mzn";

int: n;
array [1..n] of var 0..9: x;
array [int] of int: cells = [
  [a, b, c][k] | a, b, c in 0..9 where (a + 2 * b + 3 * c) mod 5 = 1, k in 1..3
];
constraint forall (i in 3..n) (table([x[i - 2], x[i - 1], x[i]], array2d(1..200, 1..3, cells)));
solve :: int_search(x, input_order, indomain_min) satisfy;
