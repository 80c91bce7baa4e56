include "lenlex_builtins.mzn";

predicate fzn_disjoint(var set of int: s, var set of int: t) = lenlex_set_system([s, t], 0, 0);
