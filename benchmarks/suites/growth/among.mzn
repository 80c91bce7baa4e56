% Half of the items take one of three values.
include "among.mzn";

int: n;
array [1..n] of var 1..10: x;
constraint among(n div 2, x, {1, 4, 7});
solve :: int_search(x, input_order, indomain_min) satisfy;
