% The fewest bins, as 0/1 variables.
include "data/bins.mzn";

array[1..bins] of var 0..1: used;
array[1..n, 1..bins] of var 0..1: x;
constraint forall(i in 1..n)(sum(row(x, i)) = 1);
constraint forall(b in 1..bins)(sum(i in 1..n)(weight[i] * x[i, b]) <= capacity * used[b]);
solve minimize sum(used);
