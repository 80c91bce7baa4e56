include "lenlex_integers.mzn";

predicate fzn_among(var int: n, array [int] of var int: xs, set of int: values) =
  lenlex_among(array1d(xs), values, n);
