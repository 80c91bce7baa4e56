% A sunflower: triples with one element in common.
include "lenlex.mzn";

int: n;
array [1..n] of var set of 1..3 * n: s;
constraint forall (t in s) (card(t) = 3);
constraint forall (t in s) (1 in t) /\ exactly_k(1, s);
solve :: set_search(s, input_order, indomain_min) satisfy;
