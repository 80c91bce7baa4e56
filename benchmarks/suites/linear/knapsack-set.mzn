% The most profitable items that fit all capacities, as a set.
include "data/knapsack.mzn";

var set of 1..n: packed;
constraint forall(k in 1..m)(sum(i in packed)(weight[k, i]) <= capacity[k]);
solve maximize sum(i in packed)(profit[i]);
