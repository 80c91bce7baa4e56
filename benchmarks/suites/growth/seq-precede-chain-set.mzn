% The search takes each element as soon as it may.
include "seq_precede_chain.mzn";

int: n;
array [1..n] of var set of 1..20: s;
constraint forall (t in s) (card(t) in 1..3);
constraint seq_precede_chain(s);
solve :: set_search(s, input_order, indomain_max) satisfy;
