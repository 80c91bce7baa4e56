% A reified order on two large sets, which decides last.
include "lenlex.mzn";

int: n;
var set of 1..n: a;
var set of 1..n: b;
var bool: holds;
constraint card(a) = n div 2 /\ card(b) = n div 2;
constraint holds <-> length_lex_less(a, b);
solve :: set_search([a, b], input_order, indomain_min) satisfy;
