include "lenlex_builtins.mzn";

predicate fzn_array_int_union(array [int] of var int: x, var set of int: y) =
  lenlex_range(array1d(x), 1, 1..length(x), y);
