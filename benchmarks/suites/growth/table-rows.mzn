% One table of n rows.
include "table.mzn";

int: n;
array [1..8] of var 0..96: x;
array [1..n, 1..8] of int: rows = array2d(1..n, 1..8, [
  (r * k + r div 97 * k * k + r div 9409 * k * k * k) mod 97 | r in 1..n, k in 1..8
]);
constraint table(x, rows);
solve :: int_search(x, input_order, indomain_min) satisfy;
