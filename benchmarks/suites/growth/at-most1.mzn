% Triples that share at most one element, with elements to spare.
include "at_most1.mzn";

int: n;
array [1..n] of var set of 1..2 * n: s;
constraint forall (t in s) (card(t) = 3);
constraint at_most1(s);
solve :: set_search(s, input_order, indomain_min) satisfy;
