% Half of the items take each value at most six times.
include "lenlex.mzn";

int: n;
array [1..n] of var 1..n div 10: x;
var set of 1..n: scope;
constraint card(scope) = n div 2;
constraint open_global_cardinality(
  scope, x, [v | v in 1..n div 10], [0 | v in 1..n div 10], [6 | v in 1..n div 10]
);
solve :: seq_search([
  set_search([scope], input_order, indomain_min),
  int_search(x, input_order, indomain_min)
]) satisfy;
