% An ordered row of sets of five.
include "lenlex.mzn";

int: n;
array [1..n] of var set of 1..30: s;
constraint forall (t in s) (card(t) = 5);
constraint length_lex_chain(s);
solve :: set_search(s, input_order, indomain_min) satisfy;
