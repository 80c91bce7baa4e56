% A relation and its converse.
include "inverse_set.mzn";

int: n;
array [1..n] of var set of 1..n: s;
array [1..n] of var set of 1..n: dual;
constraint forall (t in s) (card(t) = 5);
constraint inverse_set(s, dual);
solve :: set_search(s, input_order, indomain_min) satisfy;
