% A set and its flags.
include "link_set_to_booleans.mzn";

int: n;
array [1..n] of var bool: x;
var set of 1..n: s;
constraint link_set_to_booleans(s, x) /\ card(s) = n div 2;
solve :: bool_search(x, input_order, indomain_min) satisfy;
