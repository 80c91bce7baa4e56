% The most profitable items within a capacity.
include "items.mzn";

array[1..n] of var 0..1: take;

constraint sum(i in 1..n)(weight[i] * take[i]) <= capacity;

solve :: int_search(take, input_order, indomain_max, complete) maximize sum(i in 1..n)(profit[i] * take[i]);
