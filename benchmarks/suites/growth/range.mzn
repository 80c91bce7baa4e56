% Some of the items take half of the values. The search first tries to give each item its own.
include "range.mzn";

int: n;
array [1..n] of var 1..n: x;
var set of 1..n: s;
var set of 1..n: t;
constraint range(x, s, t) /\ card(t) = n div 2;
solve :: seq_search([
  bool_search([x[i] = i | i in 1..n], input_order, indomain_max),
  set_search([t, s], input_order, indomain_min),
  int_search(x, input_order, indomain_min)
]) satisfy;
