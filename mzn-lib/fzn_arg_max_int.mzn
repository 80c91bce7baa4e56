include "lenlex_integers.mzn";

predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: idx) =
  lenlex_arg_max(array1d(xs), lenlex_first(index_set(xs)), idx);
