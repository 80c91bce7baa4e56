% The search wants the later value first.
include "value_precede.mzn";

int: n;
array [1..n] of var 1..5: x;
constraint forall (i in 1..n div 2) (x[i] != 4) /\ value_precede(4, 5, x);
solve :: int_search(x, input_order, indomain_max) satisfy;
