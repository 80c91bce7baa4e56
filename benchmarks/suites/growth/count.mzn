% A third of the items take a value that is itself a variable.
include "count.mzn";

int: n;
array [1..n] of var 1..10: x;
var 1..10: v;
constraint count(x, v, n div 3);
solve :: int_search([v] ++ x, input_order, indomain_min) satisfy;
