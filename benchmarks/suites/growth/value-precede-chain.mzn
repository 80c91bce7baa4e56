% The search takes each value as soon as it may.
include "value_precede_chain.mzn";

int: n;
array [1..n] of var 1..n div 10: x;
constraint value_precede_chain([v | v in 1..n div 10], x);
solve :: int_search(x, input_order, indomain_max) satisfy;
