% Sets cover a set of half of the elements.
include "lenlex.mzn";

int: n;
array [1..n div 10] of var set of 1..n: s;
var set of 1..n: covered;
constraint card(covered) = n div 2 /\ subset_of_union(covered, s);
solve :: seq_search([
  set_search([covered], input_order, indomain_min),
  set_search(s, input_order, outdomain_min)
]) satisfy;
