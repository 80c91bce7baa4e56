% The first maximum lies in the second half.
include "arg_max.mzn";

int: n;
array [1..n] of var 1..100: x;
var n div 2..n: i;
constraint maximum_arg(x, i);
solve :: int_search(x, input_order, indomain_max) satisfy;
