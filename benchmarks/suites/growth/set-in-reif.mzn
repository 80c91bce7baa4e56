% Flags say which items are in a set, and half of them are.

int: n;
array [1..n] of var 1..n: x;
array [1..n] of var bool: is_in;
var set of 1..n: s;
constraint card(s) = n div 2 /\ sum(is_in) = n div 2;
constraint forall (i in 1..n) (is_in[i] <-> x[i] in s);
solve :: seq_search([
  bool_search(is_in, input_order, indomain_min),
  int_search(x, input_order, indomain_min),
  set_search([s], input_order, indomain_min)
]) satisfy;
