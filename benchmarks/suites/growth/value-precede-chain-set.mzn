% The search wants the elements in the opposite order.
include "value_precede_chain.mzn";

int: n;
array [1..n] of var set of 1..20: s;
constraint forall (t in s) (card(t) = 3);
constraint value_precede_chain([5, 4, 3, 2, 1], s);
solve :: set_search(s, input_order, indomain_min) satisfy;
