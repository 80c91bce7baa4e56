% A chain of tables on four Booleans.
include "table.mzn";

int: n;
array [1..n] of var bool: x;
array [1..6, 1..4] of bool: rows = array2d(1..6, 1..4, [
  bits div pow(2, k) mod 2 = 1 | bits in [3, 5, 6, 9, 10, 12], k in 0..3
]);
constraint forall (i in 4..n) (table([x[j] | j in i - 3..i], rows));
solve :: bool_search(x, input_order, indomain_min) satisfy;
