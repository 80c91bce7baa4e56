% Half of the items find a value of their own.
include "alldifferent_except_0.mzn";

int: n;
array [1..n] of var 0..n div 2: x;
constraint alldifferent_except_0(x);
solve :: int_search(x, input_order, indomain_max) satisfy;
