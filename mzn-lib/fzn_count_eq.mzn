include "lenlex_integers.mzn";

predicate fzn_count_eq(array [int] of var int: xs, var int: value, var int: n) =
  lenlex_count(array1d(xs), value, n);
