% The most profitable items that fit all capacities, as 0/1 variables.
include "data/knapsack.mzn";

array[1..n] of var 0..1: x;
constraint forall(k in 1..m)(sum(i in 1..n)(weight[k, i] * x[i]) <= capacity[k]);
solve maximize sum(i in 1..n)(profit[i] * x[i]);
