% A roster whose symbols start at 0.
% Gecode's library hides this form of `regular`, so it is called by its own name.
include "fzn_regular_set.mzn";

int: n;
array [1..n] of var 0..2: x;
array [1..4, 1..3] of int: next = [| 2, 2, 1 | 3, 3, 1 | 4, 0, 1 | 0, 0, 1 |];
constraint fzn_regular_set(x, 4, 0..2, array2d(1..4, 0..2, next), 1, 1..4);
solve :: int_search(x, input_order, indomain_min) satisfy;
