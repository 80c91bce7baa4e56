% One set lies within the difference of two others.
include "lenlex.mzn";

int: n;
var set of 1..n: a;
var set of 1..n: b;
var set of 1..n: c;
constraint card(a) = n div 3 /\ card(b) = n div 2;
constraint set_formula("forall(a -> b & !c)", 1..n, [a, b, c]);
solve :: set_search([a, b, c], input_order, indomain_min) satisfy;
