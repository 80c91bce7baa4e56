% `diff` on two large sets.

int: n;
var set of 1..n: a;
var set of 1..n: b;
var set of 1..n: c;
constraint card(a) = n div 2 /\ card(b) = n div 3;
constraint c = a diff b;
solve :: set_search([a, b], input_order, indomain_min) satisfy;
