include "lenlex_builtins.mzn";

predicate fzn_at_most1(array [int] of var set of int: xs) = lenlex_set_system(xs, 0, 1);
