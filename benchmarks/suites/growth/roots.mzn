% The items that take one of half of the values.
include "roots.mzn";

int: n;
array [1..n] of var 1..n: x;
var set of 1..n: s;
var set of 1..n: t;
constraint roots(x, s, t) /\ card(s) = n div 3 /\ card(t) = n div 2;
solve :: seq_search([
  set_search([t, s], input_order, indomain_min),
  int_search(x, input_order, indomain_min)
]) satisfy;
