% Half of the items differ.
include "lenlex.mzn";

int: n;
array [1..n] of var 1..n: x;
var set of 1..n: scope;
constraint card(scope) = n div 2;
constraint open_all_different(scope, x);
solve :: seq_search([
  set_search([scope], input_order, indomain_min),
  int_search(x, input_order, indomain_min)
]) satisfy;
