% Sets of six that share at least two elements.
include "lenlex.mzn";

int: n;
array [1..n] of var set of 1..30: s;
constraint forall (t in s) (card(t) = 6);
constraint atleast_k(2, s);
solve :: set_search(s, input_order, indomain_min) satisfy;
