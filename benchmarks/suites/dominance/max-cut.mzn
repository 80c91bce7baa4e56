% Split a graph with a tenth of all edges so that the edges between the sides weigh most.
include "random.mzn";
int: n;

array[1..n] of var 0..1: side;

solve :: int_search(side, input_order, indomain_min, complete)
  maximize sum(i, j in 1..n where i < j /\ chance(1, i, j, 100))(draw(2, i, j, 1..10) * (side[i] != side[j]));
