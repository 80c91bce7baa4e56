% A roster with at most three shifts in a row.
include "regular.mzn";

int: n;
array [1..n] of var 1..3: x;
array [1..4, 1..3] of int: next = [| 2, 2, 1 | 3, 3, 1 | 4, 0, 1 | 0, 0, 1 |];
constraint regular(x, 4, 3, next, 1, 1..4);
solve :: int_search(x, input_order, indomain_min) satisfy;
