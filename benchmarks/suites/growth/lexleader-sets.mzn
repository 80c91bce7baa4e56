% Four large sets, up to their order and the names of their elements.
include "lenlex.mzn";

int: n;
array [1..4] of var set of 1..n: s;
constraint forall (t in s) (card(t) = n div 2);
constraint lexleader_sets(s);
solve :: set_search(s, input_order, indomain_min) satisfy;
