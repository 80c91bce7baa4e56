% Half of the sets cover half of the elements.
include "lenlex.mzn";

int: n;
array [1..n div 10] of var set of 1..n: s;
var set of 1..n: covered;
var set of 1..n div 10: chosen;
constraint card(covered) = n div 2 /\ card(chosen) = n div 20;
constraint subset_of_open_union(covered, chosen, s);
solve :: seq_search([
  set_search([covered, chosen], input_order, indomain_min),
  set_search(s, input_order, outdomain_min)
]) satisfy;
