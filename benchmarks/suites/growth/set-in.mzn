% Each item is in a set of half of the values.

int: n;
array [1..n] of var 1..n: x;
var set of 1..n: s;
constraint card(s) = n div 2 /\ forall (item in x) (item in s);
solve :: seq_search([
  set_search([s], input_order, indomain_max),
  int_search(x, input_order, indomain_min)
]) satisfy;
