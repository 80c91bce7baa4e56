% Two disjoint sets.
include "disjoint.mzn";

int: n;
var set of 1..n: a;
var set of 1..n: b;
constraint card(a) = n div 3 /\ card(b) = n div 3;
constraint disjoint(a, b);
solve :: set_search([a, b], input_order, indomain_min) satisfy;
