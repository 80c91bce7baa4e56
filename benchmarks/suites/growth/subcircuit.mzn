% A tour of the even nodes of a complete graph.
include "subcircuit.mzn";

int: n;
array [1..n] of var 1..n: x;
constraint subcircuit(x) /\ forall (i in 1..n) (x[i] = i <-> i mod 2 = 1);
solve :: int_search(x, input_order, indomain_min) satisfy;
