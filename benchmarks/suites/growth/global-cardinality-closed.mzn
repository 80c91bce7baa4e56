% Each value is taken 5 to 12 times, by a count that is a variable.
include "global_cardinality_closed.mzn";

int: n;
array [1..n] of var 1..n div 10: x;
array [1..n div 10] of var 5..12: counts;
constraint global_cardinality_closed(x, [v | v in 1..n div 10], counts);
solve :: int_search(x, input_order, indomain_min) satisfy;
