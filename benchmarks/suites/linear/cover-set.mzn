% The cheapest columns that cover all rows, as a set.
include "data/cover.mzn";

var set of 1..n: picked;
constraint forall(i in 1..rows)(card(picked intersect covering[i]) >= 1);
solve minimize sum(j in picked)(cost[j]);
