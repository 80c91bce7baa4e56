% The first minimum lies in the second half.
include "arg_max.mzn";
include "arg_min.mzn";

int: n;
array [1..n] of var bool: x;
var n div 2..n: i;
constraint minimum_arg(x, i);
solve :: bool_search(x, input_order, indomain_min) satisfy;
