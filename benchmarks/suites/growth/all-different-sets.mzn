% Distinct sets of five elements.
include "all_different.mzn";

int: n;
array [1..n] of var set of 1..30: s;
constraint forall (t in s) (card(t) = 5);
constraint all_different(s);
solve :: set_search(s, input_order, indomain_min) satisfy;
