% The same as nvalue.mzn, on a longer array.
include "nvalue.mzn";

int: n;
array [1..n] of var 1..n: x;
constraint nvalue(n div 2, x);
solve :: int_search(x, input_order, indomain_min) satisfy;
