% The search takes each value as soon as it may.
include "seq_precede_chain.mzn";

int: n;
array [1..n] of var 1..n div 10: x;
constraint seq_precede_chain(x);
solve :: int_search(x, input_order, indomain_max) satisfy;
