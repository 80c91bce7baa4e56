% Social golfers: two who meet in one week are apart in every later one.
int: g;
int: s;
int: w;
int: n = g * s;
include "global_cardinality.mzn";

array[1..w, 1..n] of var 1..g: group_of;

constraint forall(k in 1..w)(global_cardinality(group_of[k, ..], 1..g, [s | i in 1..g]));
constraint forall(p, q in 1..n where p < q, k, l in 1..w where k < l)(
  group_of[k, p] = group_of[k, q] -> group_of[l, p] != group_of[l, q]);

solve satisfy;
