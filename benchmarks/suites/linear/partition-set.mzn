% The cheapest columns that cover each row once, as a set.
include "data/partition.mzn";

var set of 1..n: picked;
constraint forall(i in 1..rows)(card(picked intersect covering[i]) = 1);
solve minimize sum(j in picked)(cost[j]);
