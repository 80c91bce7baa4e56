% `<=` on two large sets.

int: n;
var set of 1..n: a;
var set of 1..n: b;
constraint card(a) = n div 2 /\ card(b) = n div 2;
constraint a <= b;
solve :: set_search([a, b], input_order, indomain_min) satisfy;
