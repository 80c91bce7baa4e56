include "lenlex_integers.mzn";

predicate fzn_all_different_int(array [int] of var int: xs) =
  lenlex_all_different(array1d(xs), {});
