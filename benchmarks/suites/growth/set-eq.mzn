% Two unions of large sets are equal.

int: n;
var set of 1..n: a;
var set of 1..n: b;
var set of 1..n: c;
constraint card(a) = n div 2 /\ card(b) = n div 3;
constraint a union c = b union c;
solve :: set_search([a, b, c], input_order, indomain_min) satisfy;
