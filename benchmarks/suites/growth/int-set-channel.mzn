% Items in groups of ten, seen both ways.
include "int_set_channel.mzn";

int: n;
array [1..n] of var 1..n div 10: x;
array [1..n div 10] of var set of 1..n: s;
constraint forall (t in s) (card(t) = 10);
constraint int_set_channel(x, s);
solve :: int_search(x, input_order, indomain_min) satisfy;
