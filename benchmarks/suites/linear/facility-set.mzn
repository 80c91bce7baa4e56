% Which sites to open, as a set, and a site for each customer.
include "data/facility.mzn";

var set of 1..sites: open;
array[1..n] of var 1..sites: site;
constraint forall(c in 1..n)(site[c] in open);
constraint forall(f in 1..sites)(sum(c in 1..n where site[c] = f)(demand[c]) <= capacity);
solve minimize sum(f in open)(rent[f]) + sum(c in 1..n)(way[c, site[c]]);
