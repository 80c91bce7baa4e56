% The winners of a combinatorial auction, as a set.
include "data/auction.mzn";

var set of 1..n: winners;
constraint forall(g in 1..goods)(card(winners intersect bidding[g]) <= 1);
solve maximize sum(b in winners)(price[b]);
