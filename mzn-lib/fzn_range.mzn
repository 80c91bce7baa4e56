include "lenlex_builtins.mzn";

predicate fzn_range(array [int] of var int: xs, var set of int: domain, var set of int: image) =
  lenlex_range(array1d(xs), lenlex_first(index_set(xs)), domain, image);
