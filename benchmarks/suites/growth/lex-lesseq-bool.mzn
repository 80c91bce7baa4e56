% Two arrays that the search keeps equal for as long as it can.
include "lex_lesseq.mzn";

int: n;
array [1..n] of var bool: x;
array [1..n] of var bool: y;
constraint lex_lesseq(x, y);
solve :: bool_search([[x[i], y[i]][k] | i in 1..n, k in 1..2], input_order, indomain_min) satisfy;
