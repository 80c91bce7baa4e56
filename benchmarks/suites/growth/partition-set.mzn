% Groups of ten.
include "partition_set.mzn";

int: n;
array [1..n div 10] of var set of 1..n: s;
constraint forall (t in s) (card(t) = 10);
constraint partition_set(s, 1..n);
solve :: set_search(s, input_order, indomain_min) satisfy;
