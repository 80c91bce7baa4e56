% Which sites to open and whom they serve, as 0/1 variables.
include "data/facility.mzn";

array[1..sites] of var 0..1: open;
array[1..n, 1..sites] of var 0..1: x;
constraint forall(c in 1..n)(sum(row(x, c)) = 1);
constraint forall(f in 1..sites)(sum(c in 1..n)(demand[c] * x[c, f]) <= capacity * open[f]);
solve minimize sum(f in 1..sites)(rent[f] * open[f]) + sum(c in 1..n, f in 1..sites)(way[c, f] * x[c, f]);
