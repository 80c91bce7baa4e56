include "lenlex_integers.mzn";

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  lenlex_inverse(array1d(f), lenlex_first(index_set(f)), array1d(invf), lenlex_first(index_set(invf)));
