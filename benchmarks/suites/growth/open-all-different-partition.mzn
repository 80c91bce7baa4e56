% Groups of ten, in each of which the items differ.
include "lenlex.mzn";

int: n;
array [1..n] of var 1..12: x;
array [1..n div 10] of var set of 1..n: s;
constraint forall (t in s) (card(t) = 10);
constraint open_all_different_partition(s, x);
solve :: seq_search([
  set_search(s, input_order, indomain_min),
  int_search(x, input_order, indomain_min)
]) satisfy;
