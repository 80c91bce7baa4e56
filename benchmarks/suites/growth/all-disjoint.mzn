% Disjoint groups of eight.
include "all_disjoint.mzn";

int: n;
array [1..n div 10] of var set of 1..n: s;
constraint forall (t in s) (card(t) = 8);
constraint all_disjoint(s);
solve :: set_search(s, input_order, indomain_min) satisfy;
