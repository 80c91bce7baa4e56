% Groups of ten, each of which takes a value at most three times.
include "lenlex.mzn";

int: n;
array [1..n] of var 1..4: x;
array [1..n div 10] of var set of 1..n: s;
constraint forall (t in s) (card(t) = 10);
constraint open_global_cardinality_partition(s, x, [1, 2, 3, 4], [0, 0, 0, 0], [3, 3, 3, 3]);
solve :: seq_search([
  set_search(s, input_order, indomain_min),
  int_search(x, input_order, indomain_min)
]) satisfy;
