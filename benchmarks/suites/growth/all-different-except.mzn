% Half of the items find a value of their own.
include "alldifferent_except.mzn";

int: n;
array [1..n] of var 1..n div 2 + 2: x;
constraint alldifferent_except(x, {1, 2});
solve :: int_search(x, input_order, indomain_max) satisfy;
