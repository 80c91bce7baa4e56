include "lenlex_integers.mzn";

predicate fzn_minimum_arg_bool(array [int] of var bool: xs, var int: idx) =
  lenlex_arg_min(lenlex_zero_one(xs), lenlex_first(index_set(xs)), idx);
