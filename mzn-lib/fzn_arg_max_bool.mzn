include "lenlex_integers.mzn";

predicate fzn_maximum_arg_bool(array [int] of var bool: xs, var int: idx) =
  lenlex_arg_max(lenlex_zero_one(xs), lenlex_first(index_set(xs)), idx);
