% The winners of a combinatorial auction, as 0/1 variables.
include "data/auction.mzn";

array[1..n] of var 0..1: x;
constraint forall(g in 1..goods)(sum(b in bidding[g])(x[b]) <= 1);
solve maximize sum(b in 1..n)(price[b] * x[b]);
