% An item picks from an array of set variables.

int: n;
array [1..n] of var set of 1..30: s;
var 1..n: i;
var set of 1..30: picked;
constraint forall (t in s) (card(t) = 5);
constraint picked = s[i] /\ 30 in picked;
solve :: seq_search([
  set_search(s, input_order, indomain_min),
  int_search([i], input_order, indomain_min)
]) satisfy;
