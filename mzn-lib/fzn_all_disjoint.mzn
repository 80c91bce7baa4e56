include "fzn_disjoint.mzn";
include "lenlex_builtins.mzn";

predicate fzn_all_disjoint(array [int] of var set of int: xs) = lenlex_set_system(xs, 0, 0);
