% Sets of four that share at most two elements, with elements to spare.
include "lenlex.mzn";

int: n;
array [1..n] of var set of 1..2 * n: s;
constraint forall (t in s) (card(t) = 4);
constraint atmost_k(2, s);
solve :: set_search(s, input_order, indomain_min) satisfy;
