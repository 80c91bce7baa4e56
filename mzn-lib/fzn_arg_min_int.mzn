include "lenlex_integers.mzn";

predicate fzn_minimum_arg_int(array [int] of var int: xs, var int: idx) =
  lenlex_arg_min(array1d(xs), lenlex_first(index_set(xs)), idx);
