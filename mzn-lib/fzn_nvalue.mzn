include "lenlex_integers.mzn";

predicate fzn_nvalue(var int: n, array [int] of var int: xs) =
  lenlex_nvalue(array1d(xs), n);
