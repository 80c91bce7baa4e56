% The cheapest columns that cover each row once, as 0/1 variables.
include "data/partition.mzn";

array[1..n] of var 0..1: x;
constraint forall(i in 1..rows)(sum(j in covering[i])(x[j]) = 1);
solve minimize sum(j in 1..n)(cost[j] * x[j]);
