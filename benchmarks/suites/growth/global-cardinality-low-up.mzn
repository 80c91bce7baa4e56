% Each value is taken 5 to 12 times.
include "global_cardinality_low_up.mzn";

int: n;
array [1..n] of var 1..n div 10: x;
constraint global_cardinality_low_up(x, [v | v in 1..n div 10], [5 | v in 1..n div 10], [12 | v in 1..n div 10]);
solve :: int_search(x, input_order, indomain_min) satisfy;
